"""`solve` under the paper's rule, against known values and against plain quadrature."""

import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import symmaint as sm

INSTANT, QUICK = "deterministic(value=0)", "exponential(rate=2)"
RISING, FALLING = "weibull(shape=2, scale=1)", "weibull(shape=1/2, scale=1)"
LINEAR, STRAIGHT = "uniform(low=0, high=4)", "uniform(low=0, high=2)"


def unit(failure, repair, **others):
    return sm.RepairOrStop(failure=failure, repair=repair, **{"K1": 5, "K2": 1, "C": 4, "y": 0} | others)


@pytest.mark.parametrize(
    ("model", "name", "digits"),
    [
        (unit(LINEAR, "exponential(rate=1)", C=2, y=1), "x_star", "1.33405714698666316979503035144"),
        (unit(LINEAR, STRAIGHT, y=1), "x_star", "1.06499521953580199345559469352"),
        (unit(RISING, QUICK, y="1/2"), "x_star", "0.736258241425163191534473151804"),
        (unit(RISING, QUICK, C=100, y=30, x="1/20"), "V", "8.41684557892731431312877816312"),
        (unit(FALLING, QUICK, C=1), "x_star", "3.36142408375381163375884833841"),
        (unit(FALLING, QUICK, C=1, y=4, x=5), "G", "-1.85570944097890492812497055732"),
        (
            unit("lognormal(mu=0.5, sigma=0.75)", "lognormal(mu=-1, sigma=0.5)", C=2, y=1),
            "x_star",
            "1.02152460762096594691641854539",
        ),
    ],
)
def test_known_values_are_certified(model, name, digits):
    solution = model.solve(30)
    assert str(solution.values[name]) == digits
    assert solution.certified


@pytest.mark.parametrize(
    ("model", "exact"),
    [
        (unit("exponential(rate=2)", "exponential(rate=1)", C=8), sp.log(2)),
        (unit(LINEAR, STRAIGHT, y=3), sp.Rational(4, 3)),
        (unit(STRAIGHT, "exponential(rate=1)", K2=2, C=5, y=1), sp.log(10 * sp.E - 20)),
        pytest.param(unit(LINEAR, STRAIGHT, C=2, y=3), 3, id="tie at the last plateau"),
        pytest.param(
            unit("uniform(low=0, high=1)", f"0.5*{INSTANT} + 0.5*deterministic(value=5)"), 1, id="plateau"
        ),
        pytest.param(unit("uniform(low=2, high=3)", INSTANT), sp.Rational(1, 4), id="no early failure"),
        pytest.param(unit("exponential(rate=2)", QUICK, C=2), sp.oo, id="tie"),
        pytest.param(unit(FALLING, QUICK, C="1/2"), sp.oo, id="tie through a closed mean"),
        pytest.param(unit(LINEAR, QUICK, y=4), sp.oo, id="at the end of life"),
        pytest.param(unit(RISING, QUICK, K2=0), 0, id="free repair"),
        pytest.param(unit(RISING, QUICK, C=0), sp.oo, id="free idling"),
    ],
)
def test_exact_thresholds(model, exact):
    assert model.solve(20).values["x_star"].exact == exact


def test_a_hair_beyond_the_tie_has_a_root():
    root = unit("exponential(rate=2)", INSTANT, C="2 + 1e-40").solve(20).values["x_star"]
    assert float(root) == pytest.approx(float(sp.log(2 * 10**40) / 2), rel=1e-14)


def test_an_infinite_mean_always_has_a_root():
    root = unit("survival(1/(1 + t))", INSTANT, C="1/50").solve(20).values["x_star"]
    assert str(root) == str((sp.exp(50) - 1).evalf(20))


def test_ten_thousand_digits_round_to_thirty():
    model = unit(RISING, QUICK, y="1/2", x=2)
    long, short = model.solve(10_000), model.solve(30)
    assert long.certified
    assert {name: format(value, ".30g") for name, value in long.values.items()} == short.as_dict()["values"]


LAWS = {
    "weibull(shape=2.37, scale=1)": (lambda t: mpmath.exp(-(t ** mpmath.mpf("2.37"))), []),
    "loglogistic(shape=1/2, scale=1)": (lambda t: 1 / (1 + mpmath.sqrt(t)), []),
    "survival(sqrt(1 - t/3))": (lambda t: mpmath.sqrt(max(1 - t / 3, 0)), [3]),
    "uniform(low=1/2, high=2)": (lambda t: min(max((2 - t) / 1.5, 0), 1), [0.5, 2]),
    f"1/4*{INSTANT} + 3/4*exponential(rate=1)": (lambda t: 0.75 * mpmath.exp(-t), []),
    "1/4*deterministic(value=1) + 3/4*uniform(low=0, high=4)": (
        lambda t: (t < 1) / 4 + 0.75 * max(1 - t / 4, 0),
        [1, 4],
    ),
}


def working_time(failure, age, x, repair=(lambda t: 0, [])):
    (lasts, ends), (takes, kinks) = LAWS[failure], repair
    cuts = sorted({0, x, *(u for u in [e - age for e in ends] + [x - k for k in kinks] if 0 < u < x)})
    return mpmath.quad(lambda u: lasts(age + u) * (1 - takes(x - u)), cuts) / lasts(mpmath.mpf(age))


@settings(max_examples=20, deadline=None)
@given(
    failure=st.sampled_from(list(LAWS)),
    repair=st.sampled_from(list(LAWS)),
    y=st.sampled_from([0, 0.25, 1]),
    renewed=st.booleans(),
    x=st.sampled_from([0.5, 2, 3]),
)
def test_any_pair_of_laws_matches_quadrature(failure, repair, y, renewed, x):
    values = unit(failure, repair, y=y, x=x, A=0 if renewed else None).solve(20).values
    age = 0 if renewed else y
    with mpmath.workdps(25):
        price = 1 - 4 * working_time(failure, age, x, LAWS[repair])
        expected = {
            "V": 5 + 4 * (x - working_time(failure, y, x)),
            "G": price,
            "U": 5 + 4 * x + min(price, 0),
        }
        assert all(abs(values[name] - value) < 1e-17 for name, value in expected.items())
        assert abs(4 * working_time(failure, age, +values["x_star"], LAWS[repair]) - 1) < 1e-17


@pytest.mark.parametrize("power", [-9, 12])
def test_the_threshold_scales_with_the_time_unit(power):
    def root(unit_of_time):
        life, repair = sm.Gamma(shape="5/2", scale=unit_of_time), sm.Weibull(shape="1/2", scale=unit_of_time)
        return unit(life, repair, C=4 / unit_of_time, y=unit_of_time).solve(20).values["x_star"]

    with mpmath.workdps(30):
        assert abs(root(sp.Integer(10) ** power) / root(sp.S.One) / mpmath.mpf(10) ** power - 1) < 1e-19


@pytest.mark.parametrize(
    ("model", "fails"),
    [
        (unit(FALLING, QUICK, C=1, y="0.24"), True),
        (unit(FALLING, QUICK, C=1, y="0.27"), False),
        (unit(FALLING, QUICK, C="2/5"), True),
        (unit(FALLING, QUICK, C=1, A=0), False),
        (unit(RISING, QUICK), False),
        (unit("lognormal(mu=0.5, sigma=0.75)", QUICK), False),
        (unit("gamma(shape=1/2, rate=1)", QUICK, C=1), False),
        (unit("0.5*deterministic(value=1) + 0.5*deterministic(value=5)", INSTANT, C="0.3"), True),
    ],
)
def test_it_warns_just_where_a_later_failure_is_worth_repairing(model, fails):
    solution = model.solve()
    assert ["exactness fails" in warning for warning in solution.warnings] == [True] * fails
    assert "assume a stop at the next failure" in solution.notes[0]


def test_a_equal_to_y_is_minimal_repair():
    assert unit(RISING, QUICK, y=1, A="y") == unit(RISING, QUICK, y=1) != unit(RISING, QUICK, y=1, A=1)


def test_a_repair_that_ages_the_unit_is_pointed_out():
    assert "A exceeds y" in unit(RISING, QUICK, A=1).solve().warnings[0]


@pytest.mark.parametrize("parameter", ["C", "y", "repair.value", "failure.high"])
def test_sensitivities_match_differences_across_an_atom_and_a_kink(parameter):
    point = {"C": 4, "y": 3, "repair.value": sp.Rational(1, 2), "failure.high": 4}
    model, step = unit(LINEAR, "deterministic(value=1/2)", y=3, x="5/4"), sp.Rational(1, 10**8)
    above, below = (
        model.replace(**{parameter: point[parameter] + h}).solve(30).values for h in (step, -step)
    )
    slopes = model.sensitivity(parameter).values
    for name in above:
        assert float(slopes[name]) == pytest.approx(float(above[name] - below[name]) / 2e-8, abs=1e-9)


def test_a_threshold_so_early_that_hardly_any_repair_has_ended():
    best = unit("exponential(rate=1)", "gamma(shape=15/2, rate=1)", C=10**8).solve(20)
    with mpmath.workdps(30):
        x = mpmath.mpf(str(best.values["x_star"]))
        gained = mpmath.quad(
            lambda u: mpmath.exp(u - x) * mpmath.gammainc(7.5, 0, u, regularized=True), [0, x]
        )
        assert best.certified
        assert abs(gained * 10**8 - 1) < 1e-18
