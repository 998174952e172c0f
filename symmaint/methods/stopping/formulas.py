"""V, G, U and x* as formulas for the given laws, closed where they can be."""

from collections.abc import Callable, Iterator

import sympy as sp

from symmaint.algebra import is_zero, substitute, tidy
from symmaint.algebra.integration import combined
from symmaint.distributions import Distribution, General
from symmaint.errors import UndecidedError
from symmaint.methods.derivation import Step
from symmaint.methods.stopping.closed_roots import rising_zero
from symmaint.methods.stopping.forms import with_natural_signs
from symmaint.methods.stopping.general import equation, functional_equations, repair_price, working_cost
from symmaint.methods.stopping.problem import INSTANT, THRESHOLD, X_STAR, XI, A, G, Problem, U, V, Y
from symmaint.methods.stopping.regions import Life, mean_residual_life, regions
from symmaint.methods.stopping.threshold import find_threshold
from symmaint.methods.stopping.uptime import LEFT, WORKED, overlaps

BY_SUBSTITUTION = "G was substituted"


def derive_steps(problem: Problem) -> tuple[Step, ...]:
    after = Y if problem.age_after_repair is None else A
    results = [*_costs(problem), *threshold_steps(problem)]
    return (*functional_equations(after), *working_cost(), *repair_price(after), *results)


def _costs(problem: Problem) -> Iterator[Step]:
    x, y = problem.time_to_go, problem.age
    working, check = _cost(problem, INSTANT, y, problem.stop_cost + problem.idle_cost * LEFT)
    yield Step("The cost of a working unit.", equation(V(x, y), substitute(working, {LEFT: x})), check, "V")
    price, check = _cost(problem, problem.repair, problem.repaired_age, problem.setup_cost)
    price = substitute(price, {LEFT: x})
    yield Step("The price of a repair: it pays where this is negative.", equation(G(x), price), check, "G")
    failed = problem.cost_of_stopping + sp.Min(0, price, evaluate=False)
    yield Step("The cost of a failed unit.", equation(U(x, y), failed), BY_SUBSTITUTION, "U")


def threshold_steps(problem: Problem) -> Iterator[Step]:
    failure, age = problem.failure, problem.repaired_age
    means = {life: mean_residual_life(life, age) for life, _ in _lives(failure, age)}
    mean = _by_age(failure, age, lambda life: means[life].value)
    yield Step(
        "G falls from K_2 towards K_2 - C m, where m is the mean residual life after a repair.",
        equation(sp.Function("m")(age), mean),
        combined(mean, means.values()).check,
        "residual_life",
    )
    price, _ = _cost(problem, problem.repair, age, problem.setup_cost)
    yield Step(
        "The threshold is the least root of G. There is one if C m > K_2, and none if C m < K_2.",
        equation(substitute(price, {LEFT: X_STAR}), sp.S.Zero),
        BY_SUBSTITUTION,
        "threshold",
    )
    if (threshold := _threshold(problem)) is not None:
        yield Step(
            "The threshold, the least root of G, has a closed form.",
            equation(THRESHOLD(problem.age), threshold),
            "a root of G in exact arithmetic, on the branch where G falls through 0",
            "x_star",
        )


def _lives(failure: Distribution, age: sp.Expr) -> Iterator[tuple[Life, sp.Basic]]:
    """The pieces from the one that holds `age` onwards, for each that may hold it, and when it does."""
    for index, piece in enumerate(failure.pieces):
        holds = sp.true if piece.high is sp.oo else age < piece.high
        if holds is not sp.false:
            yield failure.pieces[index:], holds
        if holds is sp.true:
            return


def _by_age(failure: Distribution, age: sp.Expr, formula: Callable[[Life], sp.Expr]) -> sp.Expr:
    """With the paper's variable of integration, unless the user has taken its name."""
    whole = flat_cases([(formula(life), holds) for life, holds in _lives(failure, age)])
    return whole if XI in whole.free_symbols else whole.xreplace({WORKED: XI})


def flat_cases(cases: list[tuple[sp.Expr, sp.Basic]]) -> sp.Expr:
    """One flat list, also where a case has cases of its own."""
    flat = [(value, sp.And(holds, own)) for whole, holds in cases for value, own in _branches(whole)]
    return sp.Piecewise(*flat) if len(flat) > 1 else flat[0][0]


def _branches(expr: sp.Expr) -> tuple[tuple[sp.Expr, sp.Basic], ...]:
    return tuple(map(tuple, expr.args)) if isinstance(expr, sp.Piecewise) else ((expr, sp.true),)


def _gained(life: Life, repair: Distribution, age: sp.Expr) -> sp.Expr:
    return flat_cases([(each.gained.value, each.condition) for each in regions(life, repair, age)])


def _cost(problem: Problem, repair: Distribution, age: sp.Expr, base: sp.Expr) -> tuple[sp.Expr, str]:
    """`base` less the idle cost that is saved, and how the integrals were checked."""

    def formula(life: Life) -> sp.Expr:
        cases = _branches(_gained(life, repair, age))
        return flat_cases([(_less(base, problem.idle_cost * gained), holds) for gained, holds in cases])

    parts = [each.gained for life, _ in _lives(problem.failure, age) for each in regions(life, repair, age)]
    cost = _by_age(problem.failure, age, formula)
    return cost, combined(cost, parts).check


def _less(base: sp.Expr, saved: sp.Expr) -> sp.Expr:
    """Terms in the time to go may cancel."""
    if not saved.has(LEFT):
        return base - tidy(saved)
    return (
        with_natural_signs(tidy(base - saved))
        if base.has(LEFT) and saved.is_polynomial(LEFT)
        else base - saved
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
    age, needed = problem.repaired_age, problem.break_even
    if needed in (0, sp.oo) or life[0].survival == 0:
        return sp.S.Zero if needed == 0 else sp.oo
    rising = [value for value, _ in _branches(_gained(life, problem.repair, age)) if value.has(LEFT)]
    mean = mean_residual_life(life, age).value
    if len(rising) != 1 or mean.has(sp.Integral, sp.Piecewise):
        return None
    root = rising_zero(rising[0] - needed, LEFT)
    if root is None or not is_zero(substitute(rising[0], {LEFT: (root := tidy(root))}) - needed):
        return None
    is_bounded = life[-1].survival == 0 and problem.repair.support[1] is not sp.oo
    top, bottom = mean.as_numer_denom()
    top, bottom = (top, bottom) if bottom.is_positive else (mean, 1)
    pays = (sp.Ge if is_bounded else sp.Gt)(problem.idle_cost * top, problem.setup_cost * bottom)
    return sp.Piecewise((root, pays), (sp.oo, True))


def open_uptime(failure: Distribution, repair: Distribution, age: sp.Expr, x: sp.Expr) -> sp.Expr:
    """As integrals of smooth formulas, so that SymPy's derivatives lose no atom."""

    def formula(life: Life) -> sp.Expr:
        total = sp.S.Zero
        for integrand, lows, highs in overlaps(life, repair, age, x):
            low, high = sp.Max(*lows), sp.Min(*highs)
            inside = sp.true if (low, high) == (0, x) else low < high
            total += sp.Piecewise((sp.Integral(integrand, (WORKED, low, high)), inside), (0, True))
        return total

    return _by_age(failure, age, formula)
