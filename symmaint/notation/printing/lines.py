"""Breaks a long formula over the lines of an `aligned` block."""

import re

import sympy as sp

from symmaint.notation.printing.arrangement import Quotient, as_basic
from symmaint.notation.printing.latex import PaperPrinter, relation_latex

# Marks for the places where a line may end; no printed name can contain them.
_TERM, _FACTOR, _OPEN, _CLOSE = "\x01", "\x02", "\x03", "\x04"
# A mark that ranks above all of these: between the sides of a relation, or between two relations.
JOINT = "\x05"
_INDENT = 4
_SCRIPT_SCALE = 0.75
_GROUP = r"\{([^{}]*)\}"


def to_latex_lines(equation: object, width: int = 70) -> str:
    """LaTeX for math mode, as an `aligned` block if it would be wider than about `width` letters.

    A letter is 5.5 points: 62 of them fill the line of a 10-point article, 85 one with 1-inch margins.
    """
    basic = as_basic(equation)
    if basic.is_Relational and basic.lhs.is_Piecewise and not basic.rhs.has(sp.Piecewise):
        basic = basic.reversed  # nothing reads well after the conditions of `cases`
    plain = PaperPrinter(basic).doprint(basic)
    if typeset_width(plain) <= width:
        return plain
    head, body, lines = "", basic, []
    if basic.is_Relational:
        head, body = PaperPrinter(basic).doprint(basic.lhs), basic.rhs
        if typeset_width(head) > width / 4:
            lines, head = _broken(basic, basic.lhs, width), ""
    relation = relation_latex(basic) + " " if basic.is_Relational else ""
    first, *others = _broken(basic, body, width - typeset_width(head + relation))
    lines = [*lines, relation + first, *others]
    if len(lines) == 1:
        return f"{head} {lines[0]}".strip()
    return "\\begin{aligned}\n" + f"{head} &".lstrip() + " \\\\\n&".join(lines) + "\n\\end{aligned}"


def breakable_latex(expr: object, width: int) -> str:
    """LaTeX with marks where its lines may end, so that `fill_latex` can break it without the expression."""
    basic = as_basic(expr)
    return _BreakingPrinter(basic, width - _INDENT).doprint(basic)


def fill_latex(marked: str, width: int) -> str:
    """Results of `breakable_latex`, joined by `JOINT`, as lines no wider than `width`."""
    lines = _filled(marked, width)
    return (
        lines[0] if len(lines) == 1 else "\\begin{aligned}\n&" + " \\\\\n&".join(lines) + "\n\\end{aligned}"
    )


def typeset_width(latex: str) -> float:
    """An estimate, in letters."""
    latex = re.sub(
        r"\\begin\{cases\}((?:(?!\\begin).)*?)\\end\{cases\}", _cases_stand_in, latex, flags=re.DOTALL
    )
    latex = re.sub(r"\\(?:left|right|[bB]igg?[lr]?)(?![a-z])", ",", latex)
    latex = re.sub(
        r"\\(?:mathrm|operatorname|text|bar|hat|tilde|dot|underline|mathcal|mathbf)(?![a-z])", "", latex
    )
    latex = re.sub(r"\\(exp|ln|min|max|lim|sin|cos|tan)(?![a-z])", r" \1", latex)
    latex = re.sub(r"\\(?:int|sum|prod|sqrt|quad|times|le|ge|ne)(?![a-z])", " xx", latex)
    latex = re.sub(r"\\(?!frac)(?:[A-Za-z]+|.)", "x", latex)
    latex = re.sub(r"[_^]([^{])", r"^{\1}", latex)
    while "{" in latex:
        shorter = re.sub(
            rf"\\frac{_GROUP}{_GROUP}", lambda m: _letters(max(map(_flat_width, m.groups())) + 0.5), latex
        )
        shorter = re.sub(
            rf"[_^]{_GROUP}", lambda m: _letters(_SCRIPT_SCALE * _flat_width(m[1], spaced=False)), shorter
        )
        if shorter == latex:
            shorter = re.sub(rf"(?<!\\frac)(?<!\}}){_GROUP}", r"\1", latex)
        if shorter == latex:
            break
        latex = shorter
    return _flat_width(latex)


def _flat_width(latex: str, *, spaced: bool = True) -> float:
    widths = {" ": 0, ",": 0.5, ".": 0.5, "·": 0.25, **dict.fromkeys("()[]|", 0.7)}
    widths |= dict.fromkeys("+-=<>", 2.3 if spaced else 1.4)
    return sum(
        widths.get(letter, 1.4 if letter.isupper() else float(letter.isprintable())) for letter in latex
    )


def _letters(width: float) -> str:
    return "·" * round(4 * width)


def _cases_stand_in(match: re.Match[str]) -> str:
    rows = [row.partition("&") for row in match[1].split("\\\\")]
    return _letters(4 + sum(max(typeset_width(row[column]) for row in rows) for column in (0, 2)))


def _broken(whole: sp.Basic, part: sp.Basic, width: float) -> list[str]:
    return _filled(_BreakingPrinter(whole, width - _INDENT).doprint(part), width)


def _filled(marked: str, width: float) -> list[str]:
    """Lines of the pieces between marks, each ended where the brackets are shallowest."""
    pieces = re.split(f"(?=[{_TERM}{_FACTOR}{JOINT}])", marked)
    lines: list[str] = []
    while pieces:
        indent = r"\quad " * bool(lines)
        ends: list[tuple[bool, bool, float, int]] = []  # the least is the best
        depth = 0
        for count, piece in enumerate(pieces, start=1):
            used = typeset_width(_line(indent, pieces[:count]))
            if ends and used > width:
                break
            depth += piece.count(_OPEN) - piece.count(_CLOSE)
            following = pieces[count][0] if pieces[count:] else None
            rank = depth + ((following == _FACTOR) - (following == JOINT)) / 2
            ends.append((following is not None, used < width / 3, rank, -count))
        count = -min(ends)[-1]
        lines.append(_line(indent, pieces[:count]))
        pieces = pieces[count:]
    return lines


def _line(indent: str, pieces: list[str]) -> str:
    text = "".join(pieces)
    text = re.sub(f"^{_FACTOR}", r"\\times ", re.sub(f"^{_TERM} ([-+])", r"{} \1", text))
    text = re.sub(f"{_FACTOR}(?=[0-9])", r" \\cdot ", text).replace(_FACTOR, " ")
    return indent + re.sub(f"[{_TERM}{_OPEN}{_CLOSE}{JOINT}]", "", text)


class _BreakingPrinter(PaperPrinter):
    """Prints whatever fits a line as usual, and the rest in forms that can span lines."""

    term_break, factor_break = _TERM, _FACTOR

    def __init__(self, whole: sp.Basic, width: float) -> None:
        super().__init__(whole)
        self._whole, self._width = whole, width
        self._plain = PaperPrinter(whole)

    def _print(self, expr: object, **settings: object) -> str:
        plain = self._plain._print(expr)
        is_breakable = isinstance(expr, sp.Basic) and not isinstance(
            expr, sp.Derivative | sp.Subs | sp.binomial
        )
        return super()._print(expr) if is_breakable and typeset_width(plain) > self._width else plain

    def _script(self, expr: sp.Expr) -> str:
        return self._plain._script(expr)

    def fenced(self, latex: str, left: str, right: str) -> str:
        if _TERM in latex or _FACTOR in latex:
            return rf"\biggl{left}{_OPEN}{latex}{_CLOSE}\biggr{right}"
        return super().fenced(latex, left, right)

    def arguments(self, parts: list[sp.Expr]) -> str:
        return f",{_TERM} ".join(map(self._print, parts))

    def root(self, radicand: sp.Expr) -> str:
        return self.bracketed(self._print(radicand)) + "^{1/2}"

    def fraction(self, parts: Quotient) -> str:
        below = self._plain.alone(parts.below)
        if typeset_width(below) > self._width / 3:
            inverse = self.bracketed(self.alone(parts.below)) + "^{-1}"
            return self.product(parts.above, followed=True) + _FACTOR * bool(parts.above) + inverse
        short = [factor for factor in parts.above if factor.is_Atom]
        others = self.product([factor for factor in parts.above if factor not in short])
        return rf"\frac{{{self._plain.alone(short)}}}{{{below}}}" + _FACTOR * bool(others) + others

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        """Each condition goes under its value."""
        room, rows = self._width - _INDENT, []
        for value, condition in expr.args:
            rows += _broken(self._whole, value, room)
            marked = _BreakingPrinter(self._whole, room - _INDENT).case_condition(condition)
            rows += [r"\qquad " + line for line in _filled(marked, room - _INDENT)]
        return "\\begin{cases}\n" + " \\\\\n".join(rows) + "\n\\end{cases}"
