"""Reports on a user's own paper: what they say, how they are written, and that text stays text."""

import re
import shutil
import sys
from html import unescape

import pytest
from markdown_it import MarkdownIt

import symmaint as sm

PAPER = """
import symmaint as sm

model = sm.AgeReplacement(failure="weibull(shape=5/2, scale=1000)", cp=1, cf=5)
paper = sm.Paper("mine", title="Squares", authors="A. Author")
paper.show(model, "An example")
paper.claim("1", "(a + b)^2 = a^2 + 2 a b + b^2")
paper.claim("2", "q = x^2 + 1", let={"q": "(x + 1)^2"}, correction="q = x^2 + 2 x + 1", at={"x": 3})
paper.number("3", "T = 490.1", model=model, correction="T = 493.0")
paper.simulation("4", lambda: model.simulate(cycles=20_000))
"""
HOSTILE = [
    r"\input{notes} $x$ 100% a_b ^^5cx ~ & # } {",
    '<script>alert(1)</script> <img src=x onerror="alert(1)"> &amp; </title>',
    "[link](x) ![a](b) *b* `c` | d --- ,,e",
    "Müller Łukasz λ ≤ Жук 保全 🙂",
]


@pytest.fixture
def paper_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(PAPER)
    return tmp_path / "mine.py"


def small_paper(statement="x + x = 2 x"):
    paper = sm.Paper("small")
    paper.claim("1", statement)
    return paper


def hostile_paper():
    every = " ".join(HOSTILE)
    paper = sm.Paper("a_b<i>%", title=every, authors=HOSTILE[3], source="W" * 150)
    section = paper.section(every)
    for place, text in enumerate(HOSTILE):
        section.claim(f"[{place}]&{'W' * 30}", "x = 2 x", correction="x = 2 x - x", about=text, note=text)
    section.define("*", about="1. " + "".join(map(chr, range(0xA1, 0x250))) + "\n\n# heading \0\x1b")
    section.define("words", r"}\input{notes} <b>$", bind=False)
    section.number("number", "<b>$}\\input{notes} = 2", value="2")
    return paper


def test_the_report_says_what_was_found(run, paper_file):
    outcome = run("report", "mine.py", "-o", "my report.md", "-o", "two.tex", "--jobs", 1)
    assert outcome.status == 0
    assert "1 proved, 0 agree, 2 refuted" in outcome.out
    text = paper_file.with_name("my report.md").read_text(encoding="utf-8")
    assert re.findall(r"^## (.*)", text, re.MULTILINE) == [
        "Errata",
        "Verdicts",
        "Printed and true numbers",
        "Models and derivations",
        "Simulation",
        "References",
        "How this report was made",
    ]
    for expected in (
        "**As printed.**",
        "```math\nq = (x + 1)^2\n```",
        "At $`x = 3`$, the left side is $`16`$ and the right side is $`10`$.",
        "| $`T = 490.1`$ | $`493.04",
        "**Model.** age-replacement, with failure = weibull(shape=5/2, scale=1000)",
        "`symmaint report mine.py -o 'my report.md' -o two.tex --jobs 1`",
        f"symmaint {sm.__version__} on Python",
    ):
        assert expected in text
    assert "transcri" not in text and "operatorname" not in text
    assert paper_file.with_name("two-figures").joinpath("figure-1.pdf").read_bytes().startswith(b"%PDF")
    assert "<svg" in (paper_file.parent / re.search(r"\]\((.*\.svg)\)", text)[1]).read_text()


def test_a_surprise_is_reported_and_sets_the_status(run, paper_file):
    paper_file.write_text("import symmaint as sm\npaper = sm.Paper('mine')\npaper.claim('1', 'x = 2 x')")
    outcome = run("report", "mine.py", "-o", "out.md")
    assert (outcome.status, outcome.out.splitlines()[-1]) == (1, "Not as recorded: mine/1")
    assert "**Not as recorded:** the verdict is refuted" in paper_file.with_name("out.md").read_text()


def test_a_papers_symbols_are_typeset_in_its_notes(tmp_path):
    paper = sm.Paper("small")
    paper.claim("1", "K_2 = 2 K_2", correction="K_2 < 2 K_2", note="Only K_2 = 0 would do, not my_name.")
    paper.claim("2", "K_2 > 0", about="The price K_2", note="It holds for any K_2.")
    sm.report(paper, output=tmp_path / "out.md")
    text = (tmp_path / "out.md").read_text(encoding="utf-8")
    for expected in r"Only $`K_2 = 0`$ would do, not my\_name.", "The price $`K_2`$", "for any $`K_2`$.":
        assert expected in text


def test_several_papers_have_their_errata_first(tmp_path):
    other = sm.Paper("other")
    other.claim("1", "x = 2 x", correction="x = 2 x - x")
    sm.report(small_paper(), other, output=tmp_path / "both.md")
    headings = re.findall(r"^#+ .*", (tmp_path / "both.md").read_text(), re.MULTILINE)
    assert headings[1:6] == ["## Errata", "### small", "### other", "#### other/1", "## small"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("out.docx", "end its name with"),
        ("nowhere/out.md", "there is no folder"),
        ("old.md", "--overwrite"),
        ("drawn.md", "figure-1.svg exists"),
        ("blocked.tex", "in the way"),
    ],
)
def test_a_destination_is_refused_before_the_paper_is_read(run, paper_file, name, cause):
    paper_file.with_name("drawn-figures").mkdir()
    for file in "old.md", "drawn-figures/figure-1.svg", "blocked-figures":
        (paper_file.parent / file).write_text("kept")
    outcome = run("report", "missing.py", "-o", name)
    assert outcome.status == 2 and cause in outcome.err


def test_a_file_is_replaced_only_on_request_and_only_by_a_whole_report(tmp_path):
    (out := tmp_path / "out.md").write_text("kept")
    broken = small_paper()
    broken.show(sm.AgeReplacement(failure="exponential(rate=1)", cp=1, cf=5), charts=["cots"])
    with pytest.raises(sm.InputError, match="Did you mean 'cost'"):
        sm.report(broken, output=out, overwrite=True)
    assert out.read_text() == "kept"
    assert sm.report(small_paper(), output=out, overwrite=True).as_expected
    assert out.read_text(encoding="utf-8").startswith("# Verification") and [*tmp_path.iterdir()] == [out]


def test_missing_tools_are_named(run, paper_file, monkeypatch):
    monkeypatch.setitem(sys.modules, "ziamath", None)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.setattr(shutil, "which", lambda name: None)
    assert 'pip install ".[html]"' in run("report", "mine.py", "-o", "out.html").err
    assert "needs pdflatex" in run("report", "mine.py", "-o", "out.pdf").err
    outcome = run("report", "mine.py", "-o", "out.md")
    assert outcome.status == 0 and 'pip install ".[plot]"' in outcome.err
    assert "is left out" in paper_file.with_name("out.md").read_text(encoding="utf-8")


def test_a_long_statement_is_broken_and_not_shrunk(tmp_path, typeset):
    terms = " + ".join(rf"\frac{{c_{n} e^{{-{n} x}}}}{{x + {n}}}" for n in range(2, 10))
    sm.report(small_paper(f"0 < {terms} < 1 + 2 ({terms}) + ({terms})^2"), output=tmp_path / "long.tex")
    assert r"\begin{aligned}" in (tmp_path / "long.tex").read_text(encoding="utf-8")
    assert typeset(tmp_path / "long.tex") == []


def test_text_stays_text_in_latex(tmp_path, typeset, pdf_text):
    sm.report(hostile_paper(), output=tmp_path / "out.tex")
    assert typeset(tmp_path / "out.tex") == []
    sm.report(hostile_paper(), output=tmp_path / "a b%$.pdf")
    text = pdf_text(tmp_path / "a b%$.pdf")
    for expected in (HOSTILE[0], "<script>alert(1)</script>", "[link](x) ![a](b) *b*", "d --- ,,e"):
        assert expected in text
    assert "Müller Łukasz" in text and "[U+4FDD]" in text


def test_text_stays_text_in_html(tmp_path, browse):
    sm.report(hostile_paper(), output=tmp_path / "out.html")
    page = browse(tmp_path / "out.html")
    assert all(f"Note. {text}" in page["text"] for text in HOSTILE)
    assert not {"script", "img", "i", "link"} & set(page["tags"])


def test_text_stays_text_in_markdown(tmp_path):
    sm.report(hostile_paper(), output=tmp_path / "out.md")
    page = MarkdownIt().enable("table").render((tmp_path / "out.md").read_text(encoding="utf-8"))
    tags = {"h1", "h2", "h3", "p", "strong", "span", "br", "pre", "code", "table", "thead", "tbody", "tr"}
    assert set(re.findall(r"<(\w+)", page)) <= tags | {"th", "td"}
    words = unescape(re.sub(r"<[^>]*>", "", page))
    assert all(f"Note. {text}" in words for text in HOSTILE)
    assert "$x$" not in page
