"""Two sides and the sign between them, which SymPy never gets the chance to evaluate."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from symmaint.notation import escape_latex, to_latex, to_text
from symmaint.notation.printing.lines import breakable_latex
from symmaint.verification.results import Formula

# The signs of right - left that each operator admits.
_SIGNS = {"=": {0}, "!=": {-1, 1}, "<": {1}, "<=": {0, 1}, ">": {-1}, ">=": {-1, 0}}
_LATEX = {"!=": r"\neq", "<=": r"\leq", ">=": r"\geq"}
_NARROWEST_LINE = 56  # letters; no report sets a formula narrower
REVERSED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


class Relation(NamedTuple):
    left: sp.Expr
    operator: str
    right: sp.Expr

    @classmethod
    def of(cls, relational: Relational) -> "Relation":
        return cls(relational.lhs, "=" if relational.rel_op == "==" else relational.rel_op, relational.rhs)

    @property
    def gap(self) -> sp.Expr:
        return self.right - self.left

    @property
    def margin(self) -> sp.Expr:
        """The larger side of an inequality less the smaller."""
        return -self.gap if self.operator in (">", ">=") else self.gap

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return self.left.free_symbols | self.right.free_symbols

    @property
    def is_order(self) -> bool:
        return self.operator not in ("=", "!=")

    def admits(self, sign: int) -> bool:
        """Whether the relation holds where right - left has this sign."""
        return sign in _SIGNS[self.operator]

    def mapped(self, change: Callable[[sp.Expr], sp.Expr]) -> "Relation":
        return Relation(change(self.left), self.operator, change(self.right))

    def has(self, *patterns: object) -> bool:
        return self.left.has(*patterns) or self.right.has(*patterns)

    def reversed(self) -> "Relation":
        return Relation(self.right, REVERSED[self.operator], self.left)


class Condition(NamedTuple):
    """Holds where all the relations of at least one alternative do."""

    alternatives: tuple[tuple[Relation, ...], ...]

    @classmethod
    def that(cls, relation: Relation) -> "Condition":
        return cls(((relation,),))

    @property
    def relations(self) -> list[Relation]:
        return [relation for alternative in self.alternatives for relation in alternative]

    @property
    def single(self) -> Relation | None:
        return self.relations[0] if len(self.relations) == 1 else None

    def mapped(self, change: Callable[[sp.Expr], sp.Expr]) -> "Condition":
        return Condition(tuple(tuple(each.mapped(change) for each in part) for part in self.alternatives))


def sides(relations: Iterable[Relation]) -> list[sp.Expr]:
    return [side for relation in relations for side in (relation.left, relation.right)]


def in_order(symbols: Iterable[sp.Symbol]) -> tuple[sp.Symbol, ...]:
    """Symbols by name, so that nothing depends on the order of a set."""
    return tuple(sorted(symbols, key=lambda symbol: (symbol.name, str(symbol.assumptions0))))


def formula(expression: sp.Basic) -> Formula:
    return Formula(
        to_text(expression), to_latex(expression), (), breakable_latex(expression, _NARROWEST_LINE)
    )


def words(text: str) -> Formula:
    return Formula(text, rf"\text{{{escape_latex(text)}}}")


def joined(parts: Iterable[Formula], text: str, latex: str) -> Formula:
    pieces = tuple(piece for part in parts for piece in (Formula(text, latex), part))[1:]
    return Formula("".join(each.text for each in pieces), "".join(each.latex for each in pieces), pieces)


def chain_formula(relations: Sequence[Relation]) -> Formula:
    """The relations on one line, with a side that two of them share written once."""
    chains: list[Formula] = []
    for index, (left, operator, right) in enumerate(relations):
        start = chains.pop() if index and left == relations[index - 1].right else formula(left)
        chains.append(joined([start, formula(right)], f" {operator} ", f" {_LATEX.get(operator, operator)} "))
    return joined(chains, ", ", r",\quad ")


def condition_formula(condition: Condition) -> Formula:
    return joined(map(chain_formula, condition.alternatives), " or ", r"\ \text{or}\ ")
