"""The steps from a cycle's cost and length to the equation that an optimal decision solves."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symmaint.algebra import is_zero, substitute, tidy
from symmaint.algebra.tidying import size
from symmaint.distributions import General
from symmaint.methods.derivation import Step
from symmaint.methods.renewal.closed_roots import closed_roots, is_algebraic
from symmaint.methods.renewal.cycle import Cycle, Terms, is_definite, margin, terms, total
from symmaint.methods.renewal.regimes import regime_steps
from symmaint.methods.renewal.setting import Setting, checked, function, quotient, starred

_GIVEN = "a primitive of the model"


def derive(setting: Setting) -> Iterator[Step]:
    yield from _laws(setting)
    yield from _ratio(setting)
    decisions = setting.cycle.decisions
    for x in decisions:
        slopes = _Slopes.of(setting, x)
        if slopes.length == 0 and slopes.cost == 0:
            continue
        yield from _margins(setting, slopes)
        if len(decisions) == 2:
            yield _as_single_ratio(setting, slopes)
        else:
            yield from _optimality(setting, slopes)


@dataclass(frozen=True)
class _Slopes:
    x: sp.Symbol
    weight: sp.Expr
    cost: sp.Expr
    length: sp.Expr
    suffix: str

    @staticmethod
    def of(setting: Setting, x: sp.Symbol) -> "_Slopes":
        weight, cost, length = margin(setting.cycle, x)
        suffix = f"_{x.name}" if len(setting.cycle.decisions) == 2 else ""
        return _Slopes(x, weight, total(cost), total(length), suffix)

    @property
    def rate(self) -> sp.Expr:
        """The marginal rate, with what its two parts share cancelled."""
        whole = sp.factor_terms(self.cost) / sp.factor_terms(self.length)
        if self.length.has(self.x):
            return min(whole, total(terms(whole, self.x)), key=size)
        parts = terms(self.cost, self.x).items()
        return min(
            sp.Add(*(quotient(weight, self.length) * factor for factor, weight in parts)), whole, key=size
        )


def _laws(setting: Setting) -> Iterator[Step]:
    for name, law in zip(setting.cycle.laws, setting.laws, strict=True):
        if not isinstance(law, General):
            sentence = f"The law {name} is {law}, with this survival function."
            yield Step(sentence, sp.Eq(name.survival(), law.survival(), evaluate=False), "by definition")
            hazard = sp.Eq(name.hazard(), setting.written(name.hazard()), evaluate=False)
            yield Step("Its hazard is the density over the survival function.", hazard, "by differentiation")


def _ratio(setting: Setting) -> Iterator[Step]:
    cycle, words = setting.cycle, setting.words
    at = cycle.decisions
    cost, length = setting.written(cycle.cost), setting.written(cycle.length)
    discounted = "discounted " if setting.discount != 0 else ""
    sentence = f"The expected {discounted}{words.amount} of one cycle."
    yield Step(
        sentence,
        setting.define("N", at, cost),
        setting.provenance(cycle.cost, _GIVEN),
        f"cycle_{words.amount}",
    )
    if setting.discount == 0:
        sentence = "The expected length of one cycle."
        ratio = f"By the renewal-reward theorem, the long-run {words.amount} per unit time is N/D."
    else:
        sentence = "One less the expected discount factor over a cycle: the rate times its discounted length."
        ratio = (
            f"The cycles form a geometric series, whose sum is the expected total discounted {words.amount}."
        )
    yield Step(
        sentence, setting.define("D", at, length), setting.provenance(cycle.length, _GIVEN), "cycle_length"
    )
    equation = setting.define(words.symbol, at, setting.ratio(cost, length))
    yield Step(ratio, equation, f"a cycle's {words.amount} N over its length D", words.objective)


def _margins(setting: Setting, slopes: _Slopes) -> Iterator[Step]:
    cycle, words, x = setting.cycle, setting.words, slopes.x
    at, suffix = cycle.decisions, slopes.suffix
    for letter, word, whole, part in (
        ("N", words.amount, cycle.cost, slopes.cost),
        ("D", "length", cycle.length, slopes.length),
    ):
        check = checked(
            cycle.derivative(whole, x) - slopes.weight * part, "equal to the derivative, term by term"
        )
        equation = setting.define(
            letter + (suffix or "_prime"),
            at,
            setting.written(slopes.weight * min(part, sp.factor_terms(part), key=size)),
        )
        yield Step(f"The derivative of the cycle's {word} by {x}.", equation, check, f"{word}_slope{suffix}")
    if slopes.length == 0:
        return
    rate = setting.written(slopes.rate)
    check = checked(slopes.rate * slopes.length - slopes.cost, "multiplied back")
    sentence = f"The marginal rate is the {words.amount} added for each unit of length added."
    yield Step(sentence, setting.define(f"rho{suffix}", at, rate), check, f"marginal_rate{suffix}")
    yield _slope_step(setting, slopes)
    optimal = tuple(map(starred, at))
    sentence = f"At an interior optimum in {x} the objective equals the marginal rate."
    equation = setting.define(words.symbol, optimal, substitute(rate, dict(zip(at, optimal, strict=True))))
    yield Step(
        sentence, equation, "the objective's slope is zero there", f"{words.objective}_at_optimum{suffix}"
    )


def _slope_step(setting: Setting, slopes: _Slopes) -> Step:
    cycle, x, suffix = setting.cycle, slopes.x, slopes.suffix
    at, symbol = cycle.decisions, setting.words.symbol
    cost, length = function("N")(x), function("D")(x)
    residue = (cost / length).diff(x) - length.diff(x) / length * (
        cost.diff(x) / length.diff(x) - cost / length
    )
    growth = function("D" + (suffix or "_prime"))(*at) / function("D")(*at)
    slope = growth * (function(f"rho{suffix}")(*at) - function(symbol)(*at))
    equation = sp.Eq(sp.Derivative(function(symbol)(*at), x), slope, evaluate=False)
    return Step(
        "The objective moves towards the marginal rate.",
        equation,
        checked(sp.expand(residue), "by the quotient rule"),
    )


def _as_single_ratio(setting: Setting, slopes: _Slopes) -> Step:
    """With the other decision held, the objective is a constant plus an integral, over the same."""
    cycle, x = setting.cycle, slopes.x
    age = setting.age
    parts, residues = [], []
    for whole, part in ((cycle.cost, slopes.cost), (cycle.length, slopes.length)):
        shared, moving = sp.factor_terms(slopes.weight * part).as_independent(x, as_Add=False)
        parts.append(
            setting.at(whole, x, sp.S.Zero) + shared * sp.Integral(substitute(moving, {x: age}), (age, 0, x))
        )
        residues.append(cycle.derivative(parts[-1] - whole, x))
    sentence = f"As a function of {x} alone, the objective is a ratio of two running integrals."
    equation = setting.define(
        setting.words.symbol, cycle.decisions, setting.written(parts[0]) / setting.written(parts[1])
    )
    check = checked(
        sp.Tuple(*residues),
        f"numerator and denominator agree with the cycle's at {x} = 0 and in their derivatives",
    )
    return Step(sentence, equation, check, f"{setting.words.objective}_in{slopes.suffix}")


def _optimality(setting: Setting, slopes: _Slopes) -> Iterator[Step]:
    cycle, x = setting.cycle.mapped(setting.cycle.reduced), slopes.x
    slope = slopes.cost * cycle.length - slopes.length * cycle.cost
    shortest = min(terms(slope, x), terms(_by_parts(cycle, slope), x), key=len)
    left, right, divisor = _solved_for_constant(setting, shortest, x)
    residue = divisor * (left - right) - slope
    if not is_zero(residue):
        residue = sp.Tuple(cycle.derivative(residue, x), setting.at(residue, x, sp.S.Zero))
    check = checked(residue, "the two sides differ by a multiple of the slope's numerator")
    written = setting.written(left)
    if setting.concrete and is_algebraic(written, x):
        written = min(written, tidy(sp.powsimp(sp.expand(written))), key=size)
    equation = sp.Eq(written, setting.written(right), evaluate=False)
    yield Step(
        "The optimality equation says that the slope is zero, without fractions.",
        equation,
        check,
        "optimality",
    )
    yield from _closed_optimum(equation, x)
    yield from regime_steps(setting, x, left)


def _by_parts(cycle: Cycle, expr: sp.Expr) -> sp.Expr:
    """`expr` with each partial mean, the integral of t dF, written through the restricted mean."""

    def rewritten(node: sp.Integral) -> sp.Expr:
        age, low, high = node.limits[0]
        found = cycle.law_of_density(node.function, age)
        if found is None or found[1] != age or low != 0 or high is sp.oo:
            return node
        return sp.Integral(found[0].survival(age), (age, 0, high)) - high * found[0].survival(high)

    return expr.replace(is_definite, rewritten)


def _solved_for_constant(setting: Setting, slope: Terms, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """The two sides of slope = 0, with the hazard collected; and the divisor, which is known not to be 0."""
    hazards = [law.hazard(x) for law in setting.cycle.laws]
    constant = -slope.get(sp.S.One, sp.S.Zero)
    moving = {factor: weight for factor, weight in slope.items() if factor != 1}
    leading = max(
        moving,
        key=lambda f: (f.has(*hazards), f.has(sp.Integral), f.has(x) and f.is_Mul, str(f)),
        default=None,
    )
    divisor = moving[leading] if leading is not None and setting.sign(moving[leading]) else sp.S.One
    if setting.sign(constant / divisor) == -1:
        divisor = -divisor
    groups: dict[sp.Expr, sp.Expr] = {}
    for factor, weight in moving.items():
        hazard = next((each for each in hazards if each in sp.Mul.make_args(factor)), sp.S.One)
        groups[hazard] = groups.get(hazard, sp.S.Zero) + quotient(weight, divisor) * factor / hazard
    return total(groups), quotient(constant, divisor), divisor


def _closed_optimum(equation: sp.Eq, x: sp.Symbol) -> Iterator[Step]:
    sides = [each.expr for each in equation.lhs.args] if equation.lhs.is_Piecewise else [equation.lhs]
    residues = [side - equation.rhs for side in sides if side.has(x) and not side.has(sp.oo)]
    roots = closed_roots(residues[0], x) if len(residues) == 1 else []
    roots = [root for root in roots if root.is_positive is not False]
    if len(roots) == 1:
        # The root is real only where what is under its radical is positive.
        radicands = {
            node.base: sp.Dummy(positive=True)
            for node in roots[0].atoms(sp.Pow)
            if not node.exp.is_Integer and not node.base.is_positive
        }
        residue = sp.expand(substitute(residues[0], {x: roots[0].xreplace(radicands)}))
        check = checked(residue.xreplace({new: old for old, new in radicands.items()}), "substituted back")
        sentence = "Where the optimality equation has a positive root, it is this."
        yield Step(sentence, sp.Eq(starred(x), roots[0], evaluate=False), check, "optimum")
