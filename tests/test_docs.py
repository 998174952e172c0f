"""The examples in the README and the docs are run, a page at a time, and must print what they show."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:^<!-- file: (\S+) -->\n+)?^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def page_name(page):
    return str(page.relative_to(ROOT))


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def has_examples(page):
    return any(language in ("python", "pycon", "console") for _, language, _ in blocks(page))


@pytest.mark.parametrize("page", [*filter(has_examples, PAGES)], ids=page_name)
def test_examples(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    namespace = {"__name__": "example"}
    for file, language, body in blocks(page):
        named = re.match(r"# file: (\S+)", body)
        if file or named:
            Path(file or named[1]).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(body, namespace)  # noqa: S102
        elif language == "pycon":
            run_doctest(body, namespace, page)
        elif language == "console":
            run_commands(body, run)


def run_doctest(body, namespace, page):
    example = doctest.DocTestParser().get_doctest(body, namespace, page.name, str(page), 0)
    report = []
    outcome = doctest.DocTestRunner(verbose=False, optionflags=LOOSELY).run(
        example, out=report.append, clear_globs=False
    )
    assert not outcome.failed, "".join(report)
    namespace.update(example.globs)


def run_commands(body, run):
    commands = COMMAND.findall(body)
    assert commands, f"no command in:\n{body}"
    for line, shown in commands:
        program, *arguments = shlex.split(line.replace("\\\n", " "), comments=True)
        if program == "cat":
            printed = [Path(arguments[0]).read_text(encoding="utf-8")]
        else:
            assert program == "symmaint", f"only symmaint and cat can be run: {line}"
            outcome = run(*arguments)
            assert outcome.status < 2 or "symmaint:" in shown or "undecided" in shown, outcome.err
            printed = [outcome.out + outcome.err, outcome.err + outcome.out, outcome.out]
        matches = (doctest.OutputChecker().check_output(shown, text, LOOSELY) for text in printed)
        assert not shown.strip() or any(matches), f"$ {line}\nshown:\n{shown}\nprinted:\n{printed[0]}"


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    prose = re.sub(
        r"```.*?```|\$\$.*?\$\$|`[^`]*`|\$[^$\n]*\$", "", page.read_text(encoding="utf-8"), flags=re.DOTALL
    )
    targets = [target for target in re.findall(r"\]\(([^)#\s]+)[^)]*\)", prose) if "://" not in target]
    assert [target for target in targets if not (page.parent / target).exists()] == []
