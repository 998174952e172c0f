"""The solution for a limit that is typed as a formula."""

from dataclasses import replace

import sympy as sp
from flint import arb

from symmaint.algebra import limit, substitute
from symmaint.errors import InputError
from symmaint.methods.cost_limit.family import Member, best_member
from symmaint.methods.cost_limit.landscape import ROUGH, Landscape, parameters_of
from symmaint.methods.cost_limit.objective import Cost
from symmaint.methods.cost_limit.policies import FormulaPolicy
from symmaint.methods.cost_limit.problem import Criterion
from symmaint.methods.cost_limit.proof import proven_values
from symmaint.methods.cost_limit.shape import report, shape_of
from symmaint.models.cost_limit.question import MOST_ESTIMATED_DIGITS, Question, both_criteria, estimated
from symmaint.models.solution import Candidate, Solution
from symmaint.notation import TIME, to_text
from symmaint.numerics.balls import evaluate
from symmaint.numerics.panels import panel_precision, resolved
from symmaint.numerics.rounding import exact_value
from symmaint.numerics.value import Value

_QUADRATURE = "no enclosure of the cost's nested integrals was found, so two precisions agree on these digits"
_SEARCH = "The parameters were searched over all their positive values, on a logarithmic scale."
_FIXED = "The limit has no free parameter, so this is its cost."


def solve_family(question: Question, formula: sp.Expr, digits: int) -> Solution:
    member = best_member(question.problem, formula, question.criterion, min(digits, MOST_ESTIMATED_DIGITS))
    if member is None:
        return _diverging(question, formula)
    symbols = parameters_of(formula)
    values = _values(question, member, digits)
    values = {name: values[name] for name in (*map(str, symbols), "cost", "B") if name in values}

    def cost(criterion: Criterion, places: int) -> Cost:
        landscape = Landscape(question.problem, member.landscape.formula, criterion)
        return replace(member, landscape=landscape).cost(places)

    notes, warnings = both_criteria(question, cost)
    chosen = _rounded_parameters(member)
    return Solution(
        values,
        optimum="searched" if symbols else "fixed",
        regime=member.regime if symbols else "fixed",
        reason=" ".join([_SEARCH, *member.remarks]) if symbols else _FIXED,
        notes=(*notes, report(shape_of(question.problem, member.landscape.formula, chosen))),
        warnings=tuple(warnings),
        candidates=tuple(_rival(member, point) for point in member.rivals),
        policy=FormulaPolicy(substitute(member.landscape.formula, chosen)),
    )


def _values(question: Question, member: Member, digits: int) -> dict[str, Value]:
    symbols = member.landscape.symbols
    at_age = None if question.age is None else _limit_at(member.landscape.formula, question.age)
    exact = {symbol.name: value for symbol, value in member.held.items()}
    if at_age is not None and not at_age.free_symbols:
        exact["B"], at_age = at_age, None

    def compute(places: int) -> dict[str, arb]:
        member.refine(places)
        with panel_precision(places):
            chosen = {symbol: x.exp().mid() for symbol, x in zip(symbols, member.point, strict=True)}
            numbers = {symbol.name: value for symbol, value in chosen.items()}
            if at_age is not None:
                numbers["B"] = resolved(lambda: evaluate(at_age, chosen), 4 * places)
            return {**numbers, "cost": member.cost(places).rate}

    known = {name: exact_value(value, digits) for name, value in exact.items()}
    proven = proven_values(member, {} if at_age is None else {"B": at_age}, digits)
    return {**(proven or estimated(compute, digits, _QUADRATURE)), **known}


def _limit_at(formula: sp.Expr, age: sp.Expr) -> sp.Expr:
    value = limit(formula, TIME, age) if age == 0 else substitute(formula, {TIME: age})
    if value is None or value.has(sp.nan, sp.zoo, sp.I):
        raise InputError(f"limit (B) has no value at t = {to_text(age)}")
    return value


def _rounded_parameters(member: Member) -> dict[sp.Symbol, sp.Expr]:
    with panel_precision(20):
        texts = [x.exp().mid().str(15, radius=False) for x in member.point]
    return dict(zip(member.landscape.symbols, map(sp.Rational, texts), strict=True))


def _rival(member: Member, point: tuple[arb, ...]) -> Candidate:
    """A rough survey found it, so few digits are shown."""
    landscape, reason = member.landscape, "it was located only roughly"
    with panel_precision(ROUGH):
        texts = {
            str(s): x.exp().mid().str(2, radius=False) for s, x in zip(landscape.symbols, point, strict=True)
        }
        texts["cost"] = landscape.cost(point, ROUGH).rate.str(5, radius=False)
    return Candidate("local optimum", {name: Value(text, reason=reason) for name, text in texts.items()})


def _diverging(question: Question, formula: sp.Expr) -> Solution:
    landscape = Landscape(question.problem, formula, question.criterion)
    remark = landscape.cost((arb(0),) * len(landscape.symbols), ROUGH).remark
    return Solution(
        {"cost": Value("inf", reason="it is infinite for every member of the family that was tried")},
        optimum="searched",
        regime="diverges",
        reason=f"{_SEARCH} None gave a finite cost, so none is best.",
        warnings=(remark,) if remark else (),
    )
