"""The report of each bundled paper in every format, and its part of docs/errata.md, from one verification."""

import re
from collections import Counter
from pathlib import Path

import pytest

import symmaint as sm
from symmaint.reports.as_markdown import markdown
from symmaint.reports.contents import errata_report
from symmaint.verification.loading import bundled_papers, load

ERRATA = Path(__file__).parents[2] / "docs" / "errata.md"
REGENERATE = "symmaint report --errata-only -o docs/errata.md --overwrite"


def parts(page):
    return re.split(r"^## ", page, flags=re.MULTILINE)


@pytest.mark.parametrize("name", bundled_papers())
def test_report(name, tmp_path, typeset, browse):
    paper = load(name).paper
    tex, html, md = (tmp_path / f"report.{extension}" for extension in ("tex", "html", "md"))
    verification = sm.report(paper, output=[tex, html, md])
    (result,) = verification.papers

    text = md.read_text(encoding="utf-8")
    figures = re.findall(r"^!\[.*\]\((.*)\)$", text, re.MULTILINE)
    assert figures and all((tmp_path / figure).is_file() for figure in figures)
    assert "is left out:" not in text
    assert text.count("**As transcribed.**") == sum(not claim.ours for claim in result.findings)
    for entry in (*result.claims, *result.definitions):
        assert f"\n| {entry.label} |" in text.replace("\\", "")

    assert typeset(tex) == []

    assert html.read_text(encoding="utf-8").count("<code>") == 1, "only the command, and no formula, is code"
    page = browse(html)
    assert (page["figures"], page["too_wide"], page["lost_glyphs"]) == (len(figures), 0, 0)
    assert page["headings"][0] == "Errata"
    everything = Counter(page["seen"]["all"])
    for verdict, count in result.counts.items():
        assert everything[verdict] >= count
        assert page["seen"][verdict] == [verdict] * everything[verdict]

    opening, errata = parts(markdown(errata_report(verification, [paper], REGENERATE), {}))
    recorded = [part.strip() for part in parts(ERRATA.read_text(encoding="utf-8"))]
    current = recorded[0], recorded[1 + list(bundled_papers()).index(name)]
    assert (opening.strip(), errata.strip()) == current, f"docs/errata.md is out of date; run {REGENERATE}"


def test_the_errata_page_has_no_other_paper():
    assert [part.split()[0] for part in parts(ERRATA.read_text(encoding="utf-8"))[1:]] == [*bundled_papers()]
