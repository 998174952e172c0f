"""Verifying papers and writing their report, in the formats that the files' names ask for."""

import os
import re
import warnings
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path

from symmaint.errors import InputError, import_extra
from symmaint.outputfiles import replacing, require_writable
from symmaint.reports.as_latex import compile_pdf, latex, require_pdflatex
from symmaint.reports.as_markdown import markdown
from symmaint.reports.contents import errata_report, full_report
from symmaint.reports.document import Document, Picture
from symmaint.reports.plots import image_bytes
from symmaint.verification.loading import Source, load_all
from symmaint.verification.paper import Paper
from symmaint.verification.results import Verification
from symmaint.verification.running import verify_loaded

Destination = str | os.PathLike[str]

# Each format, and that of its figures.
_FORMATS = {".tex": "pdf", ".pdf": "pdf", ".html": "svg", ".md": "svg"}
_WITH_FIGURES_APART = (".tex", ".md")


def report(
    *papers: Source,
    output: Destination | Iterable[Destination],
    errata_only: bool = False,
    overwrite: bool = False,
    jobs: int = 1,
) -> Verification:
    """Verify papers as `verify` does, and write their report to one or more files.

    A name ends in .tex, .pdf, .html or .md. The figures of `out.tex` or `out.md` go to `out-figures/`.
    """
    paths = destinations(output, overwrite=overwrite)
    loaded = load_all(papers)
    verification = verify_loaded(loaded, jobs)
    compose = errata_report if errata_only else full_report
    write(
        compose(verification, [each.paper for each in loaded], _as_called(papers, paths, errata_only)), paths
    )
    return verification


def destinations(output: Destination | Iterable[Destination], *, overwrite: bool) -> list[Path]:
    """Refuse whatever would stop the writing, before any time is spent on the verdicts."""
    names = list(output) if isinstance(output, Iterable) and not isinstance(output, str) else [output]
    if not names or not all(isinstance(name, str | os.PathLike) for name in names):
        raise InputError(f"output is a file's name or a list of them, but it is {output!r}")
    paths = list(dict.fromkeys(map(Path, names)))
    for path in paths:
        extension = path.suffix.lower()
        if extension not in _FORMATS:
            raise InputError(f"cannot tell the format of {path}: end its name with .tex, .pdf, .html or .md")
        require_writable(path, overwrite=overwrite)
        if extension == ".pdf":
            require_pdflatex()
        if extension == ".html":
            _require_ziamath()
        if extension in _WITH_FIGURES_APART:
            _require_room(_figure_folder(path), _FORMATS[extension], overwrite)
    return paths


def _require_ziamath() -> None:
    # It loads its font by a call that Python 3.11 and 3.12 warn about.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        import_extra("ziamath", "html", "An .html report")


def _require_room(folder: Path, extension: str, overwrite: bool) -> None:
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder} is in the way of the folder for the figures")
    for figure in sorted(folder.glob(f"figure-*.{extension}")):
        require_writable(figure, overwrite=overwrite)


def write(document: Document, paths: Sequence[Path]) -> None:
    """Everything is made before anything is written, and a document is written after its figures."""
    images = {kind: _images(document, kind) for kind in {_FORMATS[path.suffix.lower()] for path in paths}}
    contents: dict[Path, bytes] = {}
    for path in paths:
        contents |= _files(document, path, images[_FORMATS[path.suffix.lower()]])
    for path, content in contents.items():
        with replacing(path) as temporary:
            temporary.parent.mkdir(exist_ok=True)
            temporary.write_bytes(content)


def _images(document: Document, extension: str) -> dict[Picture, bytes]:
    if not document.pictures:
        return {}
    from symmaint.reports.drawing import draw

    return {each: image_bytes(draw(each.chart, titled=False), extension) for each in document.pictures}


def _files(document: Document, path: Path, images: dict[Picture, bytes]) -> dict[Path, bytes]:
    extension = path.suffix.lower()
    names = {each: f"figure-{place}.{_FORMATS[extension]}" for place, each in enumerate(images, start=1)}
    figures = {names[each]: image for each, image in images.items()}
    if extension == ".pdf":
        return {path: compile_pdf(latex(document, names), figures)}
    if extension == ".html":
        from symmaint.reports.as_html import html

        return {path: _encoded(html(document, images))}
    folder = _figure_folder(path)
    links = {each: f"{folder.name}/{name}" for each, name in names.items()}
    text = latex(document, links) if extension == ".tex" else markdown(document, links)
    return {**{folder / name: image for name, image in figures.items()}, path: _encoded(text)}


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")


def _figure_folder(path: Path) -> Path:
    """Its name needs no escaping in LaTeX or in a link, and still differs from one report to another."""
    stem = re.sub(r"[^A-Za-z0-9_-]", "", path.stem)
    if stem != path.stem:
        stem += f"{zlib.crc32(os.fsencode(path.stem)):08x}"
    return path.with_name(f"{stem}-figures")


def _as_called(papers: Sequence[Source], paths: Sequence[Path], errata_only: bool) -> str:
    arguments = [repr(each if isinstance(each, Paper) else os.fspath(each)) for each in papers]
    names = [str(path) for path in paths]
    arguments.append(f"output={names if names[1:] else names[0]!r}")
    return f"symmaint.report({', '.join(arguments + ['errata_only=True'] * errata_only)})"
