"""Single small edits of a statement: to suggest a repair for a false one, and to mutate a true one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from symmaint.notation import Stieltjes, to_text
from symmaint.verification.binding import bound_variables
from symmaint.verification.problem import Problem
from symmaint.verification.relations import REVERSED, Relation, in_order, sides


@dataclass(frozen=True)
class Site:
    """A part of one side: a `term` of a sum, a `factor` of a product, or a `whole` argument or side."""

    relation: int
    side: str
    path: tuple[int, ...]
    node: sp.Expr
    role: str
    bound: tuple[sp.Symbol, ...]


@dataclass(frozen=True)
class Edit:
    """`new` takes the place of a site; or, with no site, `operator` that of relation `index`."""

    site: Site | None
    new: sp.Expr | None = None
    index: int = 0
    operator: str = ""

    def describe(self, written: Sequence[Relation]) -> str:
        if self.site is None:
            return f"Write {self.operator} for {written[self.index].operator}"
        return f"On the {self.site.side}, write {to_text(self.new)} for {to_text(self.site.node)}"

    def applied(self, written: Sequence[Relation]) -> list[Relation]:
        relations = list(written)
        if self.site is None:
            relations[self.index] = relations[self.index]._replace(operator=self.operator)
            return relations
        index, side = self.site.relation, self.site.side
        old = getattr(relations[index], side)
        new = _replaced(old, self.site.path, self.new)
        relations[index] = relations[index]._replace(**{side: new})
        # The middle of a chain is one expression, though two relations hold it.
        neighbour, other = (index + 1, "left") if side == "right" else (index - 1, "right")
        if 0 <= neighbour < len(relations) and getattr(relations[neighbour], other) == old:
            relations[neighbour] = relations[neighbour]._replace(**{other: new})
        return relations


def sites(written: Sequence[Relation], index: int, side: str) -> list[Site]:
    """The parts of one side, outermost first."""
    found = []
    queue = [Site(index, side, (), getattr(written[index], side), "whole", ())]
    while queue:
        site = queue.pop(0)
        if isinstance(site.node, sp.Expr):
            found.append(site)
        role = "factor" if site.node.is_Mul else "term" if site.node.is_Add else "whole"
        bound = site.bound + bound_variables(site.node)
        queue += [
            Site(index, side, (*site.path, place), site.node.args[place], role, bound)
            for place in _editable(site.node)
        ]
    return found


def sign_edits(site: Site) -> Iterator[Edit]:
    if site.role != "factor" and site.node != 0:
        yield Edit(site, -site.node)


def coefficient_edits(site: Site) -> Iterator[Edit]:
    if site.node.is_Rational and site.role != "factor":
        yield from (Edit(site, site.node + step) for step in (1, -1))
    elif site.role != "factor" and not site.node.is_infinite:
        yield from (Edit(site, factor * site.node) for factor in (2, sp.S.Half))


def operator_edits(written: Sequence[Relation], index: int) -> Iterator[Edit]:
    operator = written[index].operator
    if written[index].is_order:
        reverse = REVERSED[operator]
        others = (operator[0] + "=", reverse, reverse[0] + "=")
        yield from (
            Edit(None, index=index, operator=each) for each in dict.fromkeys(others) if each != operator
        )


def symbol_edits(problem: Problem) -> list[Callable[[Site], Iterator[Edit]]]:
    """The edits that leave out, put in or exchange something that the statement mentions."""
    named = {each for side in sides([*problem.written, *problem.stated]) for each in side.free_symbols}
    symbols = [each for each in in_order(named) if not isinstance(each, sp.Dummy)]
    alone = {side for side in sides(problem.written) if side.is_Symbol} - {
        each for side in sides(problem.stated) for each in side.free_symbols
    }
    symbols = [each for each in symbols if each not in alone]
    functions = [each for law in problem.laws for each in law.functions.values()] + list(problem.functions)

    def exchanged(site: Site) -> Iterator[Edit]:
        if site.node.is_Symbol:
            yield from (Edit(site, each) for each in (*symbols, *site.bound) if each != site.node)
        if isinstance(site.node, AppliedUndef) and site.node.func in functions:
            yield from (Edit(site, each(*site.node.args)) for each in functions if each != site.node.func)

    def left_out(site: Site) -> Iterator[Edit]:
        if site.role == "factor" and site.node != -1:
            yield from (Edit(site, each) for each in (sp.S.One, 1 / site.node))
        elif site.role == "term":
            yield Edit(site, sp.S.Zero)

    def put_in(site: Site) -> Iterator[Edit]:
        if site.role != "factor" and site.node != 0:
            yield from (Edit(site, site.node * each**power) for each in symbols for power in (1, -1))

    return [exchanged, left_out, put_in]


def _editable(node: sp.Basic) -> Sequence[int]:
    """The places of the arguments that an edit may reach: never a bound variable or a branch's condition."""
    if isinstance(node, ExprWithLimits):
        return range(len(node.args))
    if isinstance(node, sp.Tuple):
        return range(1, len(node.args))
    if isinstance(node, Stieltjes):
        return 0, 3, 4
    if isinstance(node, sp.Limit | sp.Derivative | sp.Subs | sp.functions.elementary.piecewise.ExprCondPair):
        return (0,)
    if isinstance(node, sp.Pow) and node.exp == -1:
        return (0,)
    return range(len(node.args))


def _replaced(node: sp.Basic, path: tuple[int, ...], new: sp.Basic) -> sp.Basic:
    if not path:
        return new
    arguments = list(node.args)
    arguments[path[0]] = _replaced(arguments[path[0]], path[1:], new)
    return node.func(*arguments)
