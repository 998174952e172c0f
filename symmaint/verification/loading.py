"""Finding papers: the bundled ones by name, and anyone's by path. Both are loaded in the same way."""

import os
import sys
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from symmaint.errors import InputError, unknown_name
from symmaint.models.userfiles import run_file
from symmaint.verification.paper import Paper

Source = str | os.PathLike[str] | Paper

_PACKAGE = Path(__file__).resolve().parents[1]
_FIRST = ("tabata-akakabe", "jang-lie", "zijlstra", "virtanen", "nakagawa")


@dataclass(frozen=True)
class Loaded:
    """A paper, and the file from which another process can load it too."""

    paper: Paper
    path: Path | None


def bundled_papers() -> dict[str, Path]:
    in_wheel = _PACKAGE / "bundled_derivations"
    folder = in_wheel if in_wheel.is_dir() else _PACKAGE.parent / "derivations"
    found = {path.stem.replace("_", "-"): path for path in sorted(folder.glob("[!_.]*.py"))}
    return {name: found[name] for name in (*_FIRST, *found) if name in found}


def load(source: Source) -> Loaded:
    if isinstance(source, Paper):
        return Loaded(source, None)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a paper is given by its name, by its file or as a Paper, but this is {source!r}")
    path = _path_of(source)
    # What a file prints must not mix with the results.
    with redirect_stdout(sys.stderr):
        module = run_file(path)
    papers = list({id(each): each for each in vars(module).values() if isinstance(each, Paper)}.values())
    if len(papers) != 1:
        raise InputError(
            f"{path} must define one paper, as in paper = sm.Paper('name'), but has {len(papers)}"
        )
    return Loaded(papers[0], path)


def load_all(sources: tuple[Source, ...]) -> list[Loaded]:
    """These papers, each once, or all the bundled ones."""
    loaded = [load(source) for source in dict.fromkeys(sources) or bundled_papers()]
    names = [each.paper.name for each in loaded]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two of the papers are named {repeated[0]!r}")
    for each in loaded:
        if not each.paper._entries:
            raise InputError(f"the paper {each.paper.name!r} has no claims")
    return loaded


def _path_of(source: str | os.PathLike[str]) -> Path:
    bundled = bundled_papers()
    if isinstance(source, str) and (name := source.lower().replace("_", "-")) in bundled:
        return bundled[name]
    path = Path(source)
    if isinstance(source, str) and not path.suffix and len(path.parts) <= 1 and not path.is_file():
        raise unknown_name("paper", source, bundled)
    if path.suffix.lower() != ".py":
        raise InputError(f"{path} is not a Python file; a paper's file ends in .py")
    return path
