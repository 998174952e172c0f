"""A report as a LaTeX document, and as the PDF that pdfLaTeX makes of it."""

import os
import re
import shutil
import subprocess
import tempfile
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path

from symmaint.errors import InputError, UndecidedError
from symmaint.notation import escape_latex
from symmaint.reports.document import (
    Badge,
    Block,
    Cell,
    Code,
    Document,
    Equation,
    Inline,
    Math,
    Paragraph,
    Picture,
    Section,
    Table,
)

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=24mm]{geometry}
\usepackage[T1]{fontenc}
\usepackage{lmodern,amsmath,amssymb,array,booktabs,longtable,graphicx,xcolor}
\usepackage[hidelinks]{hyperref}
\definecolor{proved}{HTML}{1A7F37}
\definecolor{agrees}{HTML}{0B62A4}
\definecolor{refuted}{HTML}{C4320A}
\definecolor{undecided}{HTML}{8A6100}
\raggedright
\raggedbottom
\setlength{\parindent}{0pt}
\setlength{\parskip}{5pt}
\setlength{\tabcolsep}{4pt}
\setlength{\LTpre}{4pt}
\setcounter{tocdepth}{2}
\newcolumntype{P}[1]{>{\raggedright\arraybackslash}p{\dimexpr#1\textwidth-2\tabcolsep-1sp\relax}}
\AtBeginDocument{\abovedisplayskip=5pt \belowdisplayskip=5pt \belowdisplayshortskip=5pt}
% A long table does not hold on to the heading above it.
\newcommand{\needlines}[1]{\par\ifdim\dimexpr\pagegoal-\pagetotal<#1\baselineskip\newpage\fi}
\newcommand{\mayend}{\penalty500\relax}
\newcommand{\verdict}[1]{\textcolor{#1}{\textbf{#1}}}
\newcommand{\aside}[1]{{\footnotesize\leavevmode\textcolor{black!65}{#1}\par}}
% A formula that cannot be broken any further is made smaller, so that it stays on the page.
\newsavebox{\formulabox}
\newcommand{\fit}[2][\displaystyle]{\sbox{\formulabox}{$#1 #2$}%
  \ifdim\wd\formulabox>\linewidth
    \typeout{Formula shrunk from \the\wd\formulabox\space to \the\linewidth}%
    \resizebox{\linewidth}{!}{\usebox{\formulabox}}%
  \else\usebox{\formulabox}\fi}
\newcommand{\cellformula}[1]{\raisebox{0pt}[\dimexpr\height+4pt][\dimexpr\depth+4pt]{\fit{#1}}}
% A character that the fonts lack is shown by its code.
\newcommand{\provideletter}[2]{\ifcsname u8:\detokenize{#1}\endcsname\else
  \ifdefined\Umathcode\else\DeclareUnicodeCharacter{#2}{[U+#2]}\fi\fi}"""
_HEADINGS = ("section", "subsection", "subsubsection")
# How many letters a word may have before it is allowed to break anywhere.
_WORD_IN_NO_ROOM, _WORD_IN_A_LINE = 7, 28
_LINES_UNDER_A_SECTION = 17
_SECONDS_A_PASS = 600


def latex(document: Document, files: Mapping[Picture, str]) -> str:
    blocks = list(_blocks(document.blocks, 0, files))
    first = next(place for place, block in enumerate(blocks) if block.startswith(r"\needlines"))
    blocks.insert(first, r"{\setlength{\parskip}{0pt}\tableofcontents}")
    title = rf"{{\LARGE {_text(document.title)}\par}}\bigskip"
    body = "\n\n".join([title, *blocks])
    # A display belongs to the paragraph before it, and so does a remark on it.
    body = body.replace("\n\n\\[", "\n\\[").replace("\\]\n\n\\aside", "\\]\n\\aside")
    letters = [
        rf"\provideletter{{{each}}}{{{ord(each):04X}}}" for each in sorted(set(body)) if ord(each) > 127
    ]
    return "\n".join([_PREAMBLE, *letters, r"\begin{document}", body, r"\end{document}", ""])


def require_pdflatex() -> str:
    if program := shutil.which("pdflatex"):
        return program
    raise InputError("a .pdf report needs pdflatex, which is not installed; install TeX Live, or write .tex")


def compile_pdf(source: str, figures: Mapping[str, bytes]) -> bytes:
    command = [require_pdflatex(), "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, content in {"report.tex": source.encode(), **figures}.items():
            (folder / file).write_bytes(content)
        # The first pass only gathers the table of contents.
        for options in ["-draftmode"], []:
            _run([*command, *options, "report.tex"], folder)
        return (folder / "report.pdf").read_bytes()


def _run(command: list[str], folder: Path) -> None:
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env={**os.environ, "max_print_line": "1000"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS_A_PASS,
        )
    except subprocess.TimeoutExpired:
        raise UndecidedError(f"pdflatex did not finish in {_SECONDS_A_PASS} seconds") from None
    if done.returncode:
        found = re.search(r"^! (.*)", done.stdout.decode(errors="replace"), re.MULTILINE)
        cause = found[1] if found else f"exit status {done.returncode}"
        raise InputError(f"pdflatex failed ({cause}); write .tex and compile it to see more")


def _blocks(blocks: tuple[Block, ...], level: int, files: Mapping[Picture, str]) -> Iterator[str]:
    for block, following in zip(blocks, (*blocks[1:], None), strict=False):
        match block:
            case Section():
                yield _heading(block, level)
                yield from _blocks(block.blocks, level + 1, files)
            case Paragraph():
                yield _paragraph(block) + r"\smallskip" * block.aside
            case Equation():
                stays = isinstance(following, Paragraph) and following.aside
                yield rf"\[ \fit{{{block.latex}}}" + r" \postdisplaypenalty=10000" * stays + r" \]"
            case Table():
                yield "\n".join(_table(block))
            case Picture():
                caption = f"Figure {[*files].index(block) + 1}. {_text(block.chart.title)}"
                image = rf"\includegraphics[width=0.68\textwidth]{{{files[block]}}}"
                yield rf"\medskip\parbox{{\textwidth}}{{\centering{image}\par\small {caption}}}\medskip"


def _heading(section: Section, level: int) -> str:
    if section.kind or level >= len(_HEADINGS):
        return rf"\subsubsection*{{{_text(section.title)}}}"
    bookmark = escape_latex(re.sub(r"[^\w .,:;()'/-]|_", " ", section.title, flags=re.ASCII))
    title = _text(section.title)
    if title != bookmark:
        title = rf"\texorpdfstring{{{title}}}{{{bookmark}}}"
    return rf"\needlines{{{_LINES_UNDER_A_SECTION - 3 * level}}}\{_HEADINGS[level]}{{{title}}}"


def _table(table: Table) -> Iterator[str]:
    shares = table.columns.values()
    yield rf"{{\small\begin{{longtable}}{{{''.join(f'P{{{share}}}' for share in shares)}}}"
    yield rf"\toprule {' & '.join(table.columns)} \\ \midrule\endhead"
    yield r"\bottomrule\endfoot"
    for row in table.rows:
        cells = (_cell(cell, share) for cell, share in zip(row.cells, shares, strict=True))
        yield " & ".join(cells) + r" \\ \addlinespace[3pt]"
    yield r"\end{longtable}}"


def _cell(cell: Cell, share: float) -> str:
    return "\n\\par ".join(
        _paragraph(each, share) if isinstance(each, Paragraph) else rf"\cellformula{{{each.latex}}}"
        for each in cell
    )


def _paragraph(paragraph: Paragraph, share: float = 1) -> str:
    lead = rf"\textbf{{{_text(paragraph.lead)}}} " if paragraph.lead else ""
    text = lead + "".join(_inline(each, share) for each in paragraph.content)
    return rf"\aside{{{text}}}" if paragraph.aside else text


def _inline(content: Inline, share: float) -> str:
    match content:
        case Math():
            return rf"\fit[]{{{content.latex}}}" if r"\begin" in content.latex else f"${content.latex}$"
        case Code():
            return rf"\texttt{{{_verbatim(content.text, share)}}}".replace("'", r"\textquotesingle{}")
        case Badge():
            return rf"\verdict{{{content.verdict}}}"
    return _text(content, share)


def _text(text: str, share: float = 1) -> str:
    return _verbatim(re.sub(r'"([^"]*)"', r"“\1”", text), share)


def _verbatim(text: str, share: float) -> str:
    """Escaped, with no ligature that makes one sign of two, and no word too long for its share of a line."""
    longest = round(_WORD_IN_NO_ROOM + share * _WORD_IN_A_LINE)
    pieces = re.split(rf"([^\s-]{{{longest},}}|[^\s!-\u024f]{{2,}})", unicodedata.normalize("NFC", text))
    written = "".join(
        _breakable(each) if place % 2 else escape_latex(each) for place, each in enumerate(pieces)
    )
    return re.sub(r"([-,'])(?=\1)", r"\1{}", written)


def _breakable(word: str) -> str:
    """A letter beyond the Latin ones may be shown by its code, and so is a piece by itself."""
    return r"\mayend{}".join(map(escape_latex, re.findall(r"[!-\u024f]{1,4}|.", word)))
