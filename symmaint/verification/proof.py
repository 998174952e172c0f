"""Symbolic proofs. None of them decides a verdict alone: the judge also evaluates the statement."""

from collections.abc import Iterator

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.algebra import is_zero
from symmaint.distributions import General, expand_stieltjes, through_survival
from symmaint.notation import Stieltjes
from symmaint.verification.binding import bound_variables, differentiated, flattened, separated, substituted
from symmaint.verification.equalities import linear_root
from symmaint.verification.limits import (
    attempt,
    is_bounded,
    is_modest,
    is_undefined,
    with_limits_taken,
)
from symmaint.verification.problem import Problem
from symmaint.verification.relations import Relation, in_order, sides
from symmaint.verification.specimens import CONTINUOUS, NO_ATOM_AT_ZERO

_BRANCHING = (sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.Heaviside, sp.sign, sp.log)
_MOST_DERIVATIVES = 4
_LARGEST_FOR_SIGNS = 120


def prove(problem: Problem) -> str | None:
    """How every relation of the problem was shown, in words, or None if one of them was not."""
    if problem.setting.cases is not None or not problem.elimination.complete:
        return None
    ways = []
    for relation in problem.relations:
        if not (way := attempt(_proof, problem, relation)):
            return None
        ways.append(str(way))
    return " ".join(dict.fromkeys(ways))


def has_stated_sign(relation: Relation) -> bool:
    """Whether a relation without general functions is shown to hold for all values of its symbols."""
    if relation.operator == "=":
        return is_zero(relation.gap)
    return relation.is_order and _is_positive(relation.margin, not relation.admits(0))


def may_diverge(problem: Problem) -> bool:
    """Whether an integral or series has an infinite range, or a term that may be unbounded within it."""
    nodes = {each for side in sides(problem.relations) for each in side.atoms(sp.Integral, sp.Sum, Stieltjes)}
    hazards = [law.hazard().func for law in problem.laws]
    for node in nodes:
        integrand, ends = (
            (node.integrand, node.args[3:]) if isinstance(node, Stieltjes) else (node.function, node.limits)
        )
        (*_, variable) = bound_variables(node)
        if sp.Tuple(*ends).has(sp.oo, -sp.oo) or integrand.has(*hazards):
            return True
        if not isinstance(node, sp.Sum) and not is_bounded(integrand, variable):
            return True
    return False


def _proof(problem: Problem, relation: Relation) -> str | None:
    relation = relation.mapped(lambda side: _in_common_terms(problem, side))
    left, operator, right = relation
    if is_undefined(left) or is_undefined(right):
        return None
    if left in (sp.oo, -sp.oo) or right in (sp.oo, -sp.oo):
        return "Both sides are the same infinity." if left == right and relation.admits(0) else None
    if operator == "=":
        shown = any(is_zero(*form) for form in _forms(problem, relation.gap))
        return "The difference of the two sides reduces to zero." if shown else None
    margins = [relation.margin] if relation.is_order else [relation.gap, -relation.gap]
    if (
        relation.gap.has(AppliedUndef, sp.Integral, sp.Limit, sp.Sum)
        or sp.count_ops(margins[0]) > _LARGEST_FOR_SIGNS
    ):
        return None
    strict = not relation.admits(0)
    if any(_is_positive(form, strict) for each in margins for form in (each, _with_slack(problem, each))):
        return "The difference of the two sides has the stated sign throughout."
    return None


def _in_common_terms(problem: Problem, side: sp.Expr) -> sp.Expr:
    """The side with each law written through its survival function and hazard, and its limits taken."""
    at_infinity = {}
    for law in problem.laws:
        survival = law.survival(sp.Dummy()).func
        at_infinity[survival] = sp.S.Zero
        if problem.laws[law].implies(CONTINUOUS) or problem.needs_density(law):
            side = _by_density(side, law)
        side = law.normalize(side)
        if problem.laws[law].implies(NO_ATOM_AT_ZERO) or problem.needs_density(law):
            side = side.xreplace({survival(0): sp.S.One})
    return flattened(with_limits_taken(expand_stieltjes(side), at_infinity))


def _by_density(side: sp.Expr, law: General) -> sp.Expr:
    def plain(node: Stieltjes) -> sp.Expr:
        density = differentiated(node.integrator.diff(node.variable))
        return sp.Integral(node.integrand * density, (node.variable, node.low, node.high))

    return side.replace(
        lambda node: isinstance(node, Stieltjes) and node.integrator.func in law.functions.values(), plain
    )


def _forms(problem: Problem, gap: sp.Expr) -> Iterator[tuple[sp.Expr, tuple[sp.Expr, ...]]]:
    """Forms of the gap that equal it on the domain, each with some formulas that are positive there."""
    facts = [each.single for each in problem.conditions if each.single and each.single.operator == "="]
    for fact in facts:
        equation = _in_common_terms(problem, fact.gap)
        for call in sorted(equation.atoms(AppliedUndef), key=sp.default_sort_key):
            unknown = sp.Dummy()
            root = linear_root(equation.xreplace({call: unknown}), unknown)
            if root and root[1] and call.free_symbols <= equation.free_symbols:
                gap = gap.xreplace({call: root[0]})
                break
    radicals = any(not each.exp.is_integer for each in gap.atoms(sp.Pow))
    if (radicals or gap.has(*_BRANCHING)) and (slack := _with_slack(problem, gap)) != gap:
        yield slack, ()
    bounds = [each.single for each in problem.conditions if each.single and each.single.is_order]
    yield (
        gap,
        tuple(each.margin for each in bounds if not each.admits(0) and each.margin.is_rational_function()),
    )
    if gap.has(sp.Sum) and (summed := gap.replace(lambda node: isinstance(node, sp.Sum), _summed)) != gap:
        yield summed, ()
    for law in problem.laws:
        yield from ((form, ()) for form in _without_hazard(gap, law))


def _without_hazard(gap: sp.Expr, law: General) -> Iterator[sp.Expr]:
    """Forms that let the prover see how a continuous law's hazard and survival function are related."""
    _, survival, _, hazard = law.functions.values()
    if any(each.function.func == hazard for each in gap.atoms(sp.Integral)):
        yield separated(gap.replace(survival, lambda age: sp.exp(-law.cumulative_hazard(age))))
    if any(each.has(hazard) for each in gap.atoms(sp.Integral)):
        # Dividing by a survival at 0, which is 1, makes the form homogeneous in the survival function.
        yield through_survival(law, gap.replace(survival, lambda age: survival(age) / survival(0)))


def _summed(series: sp.Sum) -> sp.Expr:
    return series.doit(deep=False)


def _with_slack(problem: Problem, expression: sp.Expr) -> sp.Expr:
    """The expression in variables whose signs alone say what the conditions do: x > 1 makes x into 1 + s."""
    bounds = [each.single for each in problem.conditions if each.single and each.single.is_order]
    margins = [(each.margin, each.admits(0)) for each in bounds if each.margin.is_rational_function()]
    while margins:
        margin, weak = margins.pop(0)
        slack = sp.Dummy("slack", **{"nonnegative" if weak else "positive": True})
        roots = [
            (symbol, sp.together(root[0]))
            for symbol in in_order(margin.free_symbols)
            if not symbol.is_integer and (root := linear_root(margin - slack, symbol)) and root[1]
        ]
        if roots and not margin.is_nonnegative:
            symbol, value = max(
                roots, key=lambda each: (each[0].is_positive is None, bool(each[1].is_nonnegative))
            )
            expression = substituted(expression, {symbol: value})
            margins = [(sp.together(each.xreplace({symbol: value})), weak) for each, weak in margins]
    return separated(expression)


def _is_positive(expression: sp.Expr, strict: bool, derivatives: int = _MOST_DERIVATIVES) -> bool:
    """By the signs of its terms or factors, or because it starts at or above zero and grows."""
    for form in _rewritings(expression):
        if form.is_positive or (not strict and form.is_nonnegative):
            return True
    if not (derivatives and is_modest(expression) and _is_smooth(expression)):
        return False
    for symbol in in_order(expression.free_symbols)[:2]:
        if symbol.is_nonnegative and _is_smooth(expression.xreplace({symbol: sp.Dummy(nonnegative=True)})):
            start = expression.xreplace({symbol: sp.S.Zero})
            if _is_positive(start, strict and not symbol.is_positive, 0):
                # The slope must have its sign between the whole numbers too.
                slope = expression.diff(symbol).xreplace({symbol: sp.Dummy(positive=True)})
                if _is_positive(slope, strict, derivatives - 1):
                    return True
    return False


def _rewritings(expression: sp.Expr) -> Iterator[sp.Expr]:
    yield expression
    if is_modest(expression):
        yield sp.expand(expression)
        yield sp.factor(expression)


def _is_smooth(node: sp.Basic) -> bool:
    if isinstance(node, sp.Pow):
        smooth = (node.exp.is_Integer and node.exp > 0) or node.base.is_positive
    elif isinstance(node, sp.log):
        smooth = node.args[0].is_positive
    else:
        smooth = node.is_Atom or isinstance(node, sp.Add | sp.Mul | sp.exp | sp.erf | sp.atan)
    return bool(smooth) and all(map(_is_smooth, node.args))
