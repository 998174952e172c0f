"""V, G, U and x* as formulas for the given laws, closed where they can be."""

import functools
from collections.abc import Callable, Iterator

import sympy as sp

from symmaint.algebra import Integrated, integrate, is_zero, substitute, tidy
from symmaint.algebra.integration import combined
from symmaint.distributions import Distribution, General
from symmaint.distributions.pieces import Piece, joined
from symmaint.errors import UndecidedError
from symmaint.methods.derivation import Step
from symmaint.methods.stopping.closed_roots import rising_zero
from symmaint.methods.stopping.general import equation, functional_equations, repair_price, working_cost
from symmaint.methods.stopping.problem import INSTANT, THRESHOLD, X_STAR, XI, A, G, Problem, U, V, Y
from symmaint.methods.stopping.threshold import find_threshold
from symmaint.methods.stopping.uptime import LEFT, overlaps, survival_at

Life = tuple[Piece, ...]
_BY_SUBSTITUTION = "follows from the steps above by substitution"


def derive_steps(problem: Problem) -> tuple[Step, ...]:
    after = Y if problem.age_after_repair is None else A
    return (*functional_equations(after), *working_cost(), *repair_price(after), *_results(problem))


def _results(problem: Problem) -> Iterator[Step]:
    x, y = problem.time_to_go, problem.age
    stop = problem.stop_cost + problem.idle_cost * LEFT
    working, check = _cost(problem, INSTANT, y, stop)
    yield Step("The cost of a working unit.", equation(V(x, y), substitute(working, {LEFT: x})), check, "V")
    price, check = _cost(problem, problem.repair, problem.repaired_age, problem.setup_cost)
    now = substitute(price, {LEFT: x})
    yield Step("The price of a repair: it pays where this is negative.", equation(G(x), now), check, "G")
    failed = problem.cost_of_stopping + sp.Min(0, now, evaluate=False)
    yield Step("The cost of a failed unit.", equation(U(x, y), failed), _BY_SUBSTITUTION, "U")
    yield _residual_life(problem)
    yield Step(
        "The threshold is the least root of G. There is one if C m > K_2, and none if C m < K_2.",
        equation(substitute(price, {LEFT: X_STAR}), sp.S.Zero),
        _BY_SUBSTITUTION,
        "threshold",
    )
    if (threshold := _threshold(problem)) is not None:
        check = "an exact root of G, checked by substitution or by its enclosure"
        yield Step("Here the root has a closed form.", equation(THRESHOLD(y), threshold), check, "x_star")


def _lives(failure: Distribution, age: sp.Expr) -> Iterator[tuple[Life, sp.Basic]]:
    """The pieces from the one that holds `age` onwards, for each that may hold it, and when it does."""
    for index, piece in enumerate(failure.pieces):
        holds = sp.true if piece.high is sp.oo else age < piece.high
        if holds is not sp.false:
            yield failure.pieces[index:], holds
        if holds is sp.true:
            return


def _by_age(failure: Distribution, age: sp.Expr, formula: Callable[[Life], sp.Expr]) -> sp.Expr:
    """One flat list of cases."""
    cases = [(formula(life), holds) for life, holds in _lives(failure, age)]
    flat = [(value, sp.And(holds, own)) for whole, holds in cases for value, own in _branches(whole)]
    return sp.Piecewise(*flat) if len(flat) > 1 else flat[0][0]


def _branches(expr: sp.Expr) -> tuple[tuple[sp.Expr, sp.Basic], ...]:
    return tuple(map(tuple, expr.args)) if isinstance(expr, sp.Piecewise) else ((expr, sp.true),)


@functools.lru_cache(maxsize=256)
def _gained(life: Life, repair: Distribution, age: sp.Expr, x: sp.Expr) -> Integrated:
    """The working time that a repair gains; with an infinite `x`, the mean residual life."""
    if life[0].survival == 0:
        return combined(sp.S.Zero, [])
    lasting = joined(life, lambda piece: piece.survival, age + XI)
    integrand = lasting * (1 if repair == INSTANT else repair.cdf(x - XI))
    found = integrate(integrand, XI, 0, x, thorough=False)
    alive = survival_at(life[0], age)
    cases = [(tidy(value / alive), holds) for value, holds in _branches(found.value)]
    return found._replace(value=sp.Piecewise(*cases))


def _cost(problem: Problem, repair: Distribution, age: sp.Expr, base: sp.Expr) -> tuple[sp.Expr, str]:
    """`base` less the idle cost that is saved, and how the integrals were checked."""

    def formula(life: Life) -> sp.Expr:
        cases = _branches(_gained(life, repair, age, LEFT).value)
        return sp.Piecewise(*((_shortest(base, problem.idle_cost * saved), holds) for saved, holds in cases))

    parts = [_gained(life, repair, age, LEFT) for life, _ in _lives(problem.failure, age)]
    cost = _by_age(problem.failure, age, formula)
    return cost, combined(cost, parts).check


def _shortest(base: sp.Expr, saved: sp.Expr) -> sp.Expr:
    """A polynomial may cancel against the base; anything else reads best beside it."""
    return tidy(base - saved) if saved.is_polynomial(LEFT) else base - saved


def _residual_life(problem: Problem) -> Step:
    failure, age = problem.failure, problem.repaired_age
    parts = {life: _gained(life, INSTANT, age, sp.oo) for life, _ in _lives(failure, age)}
    mean = _by_age(failure, age, lambda life: parts[life].value)
    sentence = "G falls from K_2 towards K_2 - C m, where m is the mean residual life after a repair."
    return Step(
        sentence, equation(sp.Symbol("m", positive=True), mean), combined(mean, parts.values()).check, "m"
    )


def _threshold(problem: Problem) -> sp.Expr | None:
    failure, repair, age, needed = problem.failure, problem.repair, problem.repaired_age, problem.break_even
    if isinstance(failure, General) or isinstance(repair, General):
        return None
    if not (failure.free_symbols | repair.free_symbols | age.free_symbols | needed.free_symbols):
        try:
            return find_threshold(problem).exact
        except UndecidedError:
            return None
    roots = {life: _root(problem, life) for life, _ in _lives(failure, age)}
    return None if None in roots.values() else _by_age(failure, age, roots.__getitem__)


def _root(problem: Problem, life: Life) -> sp.Expr | None:
    """Where G has a single branch that is not constant, and that one can be inverted."""
    if life[0].survival == 0:
        return sp.oo
    cases = _branches(_gained(life, problem.repair, problem.repaired_age, LEFT).value)
    mean = _gained(life, INSTANT, problem.repaired_age, sp.oo).value
    rising = [value for value, _ in cases if value.has(LEFT)]
    if len(rising) != 1 or problem.break_even in (0, sp.oo) or mean.has(sp.Integral, sp.Piecewise):
        return None
    root = rising_zero(rising[0] - problem.break_even, LEFT)
    if root is None or not is_zero(substitute(rising[0], {LEFT: (root := tidy(root))}) - problem.break_even):
        return None
    is_bounded = life[-1].survival == 0 and problem.repair.support[1] is not sp.oo
    pays = (sp.Ge if is_bounded else sp.Gt)(problem.idle_cost * mean, problem.setup_cost)
    return sp.Piecewise((root, pays), (sp.oo, True))


def open_uptime(failure: Distribution, repair: Distribution, age: sp.Expr, x: sp.Expr) -> sp.Expr:
    """As integrals of smooth formulas, so that SymPy's derivatives lose no atom."""

    def formula(life: Life) -> sp.Expr:
        total = sp.S.Zero
        for integrand, lows, highs in overlaps(life, repair, age, x) if life[0].survival != 0 else ():
            low, high = sp.Max(*lows), sp.Min(*highs)
            inside = sp.true if (low, high) == (0, x) else low < high
            total += sp.Piecewise((sp.Integral(integrand, (XI, low, high)), inside), (0, True))
        return total

    return _by_age(failure, age, formula)
