"""Optima of the sale-date model: known digits, each regime, and what is said about them."""

from functools import cache

import flint
import mpmath
import pytest
import sympy as sp

import symmaint as sm

THOMPSON = sm.SaleDate(S0=100, U=1, p="0.1", r="0.05", f="2/sqrt(1 + t)", delta=2)
VIRTANEN = THOMPSON.replace(f="2*exp(-t/10)", delta="2 + t/20", beta="0.01")
EXPONENTIAL = VIRTANEN.replace(failure="exponential(rate=0.1)")

# Computed apart from symmaint, to 40 digits.
KNOWN = [
    (VIRTANEN, "11.42193460767909136110765736259438220751", "129.9432999812626744369556170873770861405"),
    (EXPONENTIAL, "10.04072700955893064687757430535323745282", "118.0424486257672023852216562203183559792"),
    (THOMPSON, "10.58855528185463794932731353088687759335", "134.4670864558228434766029895366840003433"),
    (
        VIRTANEN.replace(failure="weibull(shape=2, scale=15)"),
        "9.864900366666598603470572534697019189816",
        "124.1787143273648263274018252116203540209",
    ),
    (
        EXPONENTIAL.replace(T="inf"),
        "10.73919676077738190380937561485835460023",
        "117.6704111041655482436571220220416975930",
    ),
]


@cache
def solved(model):
    return model.solve(30)


def texts(solution):
    return {name: str(value) for name, value in solution.values.items()}


def rounded(text, digits):
    with mpmath.workdps(len(text) + 10):
        return mpmath.nstr(mpmath.mpf(text), digits, strip_zeros=False)


@pytest.mark.parametrize(("model", "switch", "value"), KNOWN)
def test_known_digits(model, switch, value):
    best = solved(model)
    assert (texts(best)["switch_1"], texts(best)["V"]) == (rounded(switch, 30), rounded(value, 30))
    assert best.certified
    assert best.optimum == "proved"


@pytest.mark.parametrize(
    ("model", "digits"), [(EXPONENTIAL, 2000), (THOMPSON.replace(failure="weibull(shape=1.5, scale=15)"), 60)]
)
def test_many_digits_round_to_the_few(model, digits):
    many = model.solve(digits)
    assert many.certified
    assert all(len(text) == digits + 1 for text in texts(many).values())
    assert {name: rounded(text, 30) for name, text in texts(many).items()} == texts(solved(model))


def test_exact_answers_are_recognised():
    never_maintained = solved(THOMPSON.replace(f="2/5")).values
    assert [never_maintained[name].exact for name in ("T", "S_T")] == [30, 40]
    assert never_maintained["V"].exact == 120 + 40 * sp.exp(-sp.Rational(3, 2))
    assert solved(THOMPSON).values["S_T"].exact == 40
    switch = solved(EXPONENTIAL.replace(T="inf")).values["switch_1"].exact
    assert sp.simplify(switch - 10 * sp.log(sp.Rational(120, 41))) == 0


def test_a_rounding_tie_is_settled():
    best = THOMPSON.replace(delta="9/4").solve(digits=1)
    assert best.values["S_T"].exact == 45
    assert best.certified


@pytest.mark.parametrize(
    ("changes", "regime", "end", "levels"),
    [
        ({"delta": 7}, "at once", 0, []),
        ({"delta": 5, "f": "0.4"}, "at once", 0, []),  # the slope at 0 is exactly 0
        ({"p": "0.02"}, "at once", 0, []),
        ({"p": "0.05"}, "at once", 0, []),
        ({"failure": "deterministic(value=0)"}, "at once", 0, []),
        ({"f": 1}, "interior", 60, [1]),  # the switching function ends at exactly 0
        ({"f": "0.4", "delta": "25/13"}, "interior", 32, [0]),  # on the border of two searches
        ({"U": 0}, "interior", 30, [0]),
        ({"f": 3}, "never", sp.oo, [1]),
        ({"f": "0.8", "delta": "0.5"}, "never", sp.oo, [1]),  # with a finite T it is off shortly before T
        ({"delta": "2*exp(-t)"}, "never", sp.oo, [1, 0]),
        ({"delta": "2 + 5*Heaviside(t - 20)"}, "breakpoint", 20, [1, 0]),
        ({"failure": "uniform(low=5, high=15)"}, "end of life", 15, [1, 0]),
        ({"f": "2*exp(-t/10)", "beta": "0.01", "T": 10**6}, "fixed end", 10**6, [1, 0]),
        ({"p": "0.02", "f": "1.2", "T": 20}, "fixed end", 20, [0, 1]),
        ({"f": "t*exp(-t/5)", "T": 40}, "fixed end", 40, [0, 1, 0]),
        ({"f": "1/2", "T": "inf"}, "fixed end", sp.oo, [0]),  # every control is as good
        ({"T": 0}, "fixed end", 0, []),
    ],
)
def test_regimes(changes, regime, end, levels):
    best = THOMPSON.replace(**changes).solve()
    assert (best.regime, best.values["T"].exact) == (regime, end)
    assert [piece.level for piece in best.policy] == levels
    assert (best.optimum, best.certified) == ("proved", True)


def test_the_pieces_join_at_the_switches():
    best = solved(VIRTANEN)
    switch, end = best.values["switch_1"], best.values["T"]
    assert [(piece.start, piece.end) for piece in best.policy] == [(0, switch), (switch, end)]
    assert tuple(best.values) == VIRTANEN._value_names() == ("T", "S_T", "V", "switch_1")


def test_a_first_root_that_is_a_minimum_is_listed_and_passed_over():
    best = solved(THOMPSON.replace(f="0.4", delta="2 + 6*exp(-t)"))
    assert texts(best)["T"] == "26.9999999998928668574457947420"
    others = {each.kind: float(each.values["T"]) for each in best.candidates}
    assert others == {"local optimum": 0, "local worst": pytest.approx(0.7763, abs=1e-4)}


def test_a_minimum_that_only_a_moving_switch_makes_is_isolated():
    model = THOMPSON.replace(U=2, p="0.11", f="0.74 + 0.11*sin(t/2.99)", delta="1.95 + 7*exp(-t/3.53)")
    best = model.solve(digits=6)
    assert best.optimum == "proved"
    assert ("local worst", "63.1451") in [(each.kind, str(each.values["T"])) for each in best.candidates]


def test_of_two_equal_optima_the_first_is_returned_and_the_tie_is_listed():
    wear = "piecewise(1 if t < 1; -1 if t < 2; 1 otherwise)"
    best = THOMPSON.replace(p=0, r=0, U=0, delta=wear).solve()
    assert best.values["T"] == 0
    assert [(each.kind, each.values["T"]) for each in best.candidates] == [("tie", 2)]


@pytest.mark.parametrize("unit", [sp.Rational(1, 10**9), sp.Integer(10**12)])
def test_the_time_unit_only_rescales_the_times(unit):
    t = sp.Symbol("t", positive=True)
    rates = {"U": 1, "p": sp.Rational(1, 10), "r": sp.Rational(1, 20), "beta": sp.Rational(1, 100)}
    rates["delta"] = 2 + t / unit / 20
    scaled = VIRTANEN.replace(
        f=2 * sp.exp(-t / unit / 10), **{name: rate / unit for name, rate in rates.items()}
    )
    best, plain = scaled.solve(30), solved(VIRTANEN)
    assert best.optimum == "proved"
    assert texts(best)["V"] == texts(plain)["V"]
    assert float(best.values["T"]) == pytest.approx(float(plain.values["T"]) * float(unit), rel=1e-14, abs=0)


def test_an_optimum_far_in_the_tail_is_found_by_the_slope():
    best = VIRTANEN.replace(failure="weibull(shape=3, scale=1)").solve()
    switch, end, salvage = (float(best.values[name]) for name in ("switch_1", "T", "S_T"))
    assert salvage == pytest.approx(20 * (2 + end / 20 - switch / 100))
    assert switch == pytest.approx(10 * mpmath.log(2), abs=0.01)
    assert best.optimum == "proved"
    assert "next to nothing" in best.notes[0]


@pytest.mark.parametrize(
    "changes", [{"f": "exp(t/10)"}, {"f": "exp(t/10)", "T": "inf"}, {"r": 0, "delta": 0}]
)
def test_an_unbounded_objective_is_reported(changes):
    best = THOMPSON.replace(**changes).solve()
    assert (best.regime, texts(best)) == ("unbounded", {"T": "inf", "V": "inf"})
    assert "unbounded" in best.warnings[0]


@pytest.mark.parametrize(("changes", "salvage"), [({"p": 10, "r": 5}, sp.Rational(2, 5)), ({"U": 10**6}, 40)])
def test_a_sale_after_hundreds_of_discounting_times_is_not_taken_for_never(changes, salvage):
    best = THOMPSON.replace(**changes).solve()
    assert (best.regime, best.optimum, best.values["S_T"].exact) == ("interior", "proved", salvage)


def test_a_negative_salvage_value_is_reported():
    assert "negative at about t = 39.2" in solved(EXPONENTIAL.replace(T="inf")).warnings[0]
    assert "negative at about t = 50" in THOMPSON.replace(U=0, T=60).solve().warnings[0]
    assert solved(EXPONENTIAL).warnings == ()


def test_a_sale_after_the_end_of_life_has_no_salvage_value():
    model = VIRTANEN.replace(failure="uniform(low=0, high=30)")
    late, last = model.replace(T=40).solve(), model.replace(T=30).solve()
    assert texts(late)["V"] == texts(last)["V"]
    assert (late.values["T"], late.policy[-1].end) == (40, 30)
    assert "S_T" not in late.values


def test_a_degenerate_optimum_is_neither_proved_nor_certified():
    best = THOMPSON.replace(p="0.05", delta=0).solve()  # V is constant from T = 3 on
    assert (best.values["T"], best.optimum, best.certified) == (3, "searched", False)


def test_endless_switching_is_cut_off_and_marked():
    best = THOMPSON.replace(f="1 + sin(t)/2", failure="exponential(rate=2)", T="inf").solve(digits=5)
    assert len(best.policy) > 6
    assert (best.optimum, best.certified) == ("searched", False)
    assert "may switch" in best.reason


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"beta": "general"}, sm.InputError, "beta"),
        ({"failure": "general"}, sm.InputError, "particular lifetime"),
        ({"f": None}, sm.InputError, "missing parameter"),
        ({"f": "sqrt(10 - t)"}, sm.InputError, "not a finite real number"),
        ({"U": -1}, sm.InputError, "budget"),
        ({"f": "1/(t - 5)"}, sm.InputError, "diverges at t = 5"),
        ({"delta": "1/t"}, sm.InputError, "diverges at t = 0"),
        ({"f": "Heaviside(sin(t))"}, sm.UndecidedError, "piece by piece"),
        ({"r": 0, "T": "inf"}, sm.UndecidedError, "converge"),
    ],
)
def test_refusals(changes, error, words):
    with pytest.raises(error, match=words):
        THOMPSON.replace(**changes).solve()


def test_the_callers_precision_is_neither_used_nor_changed():
    with mpmath.workprec(10), flint.ctx.workprec(10):
        best = THOMPSON.solve(30)
        assert (mpmath.mp.prec, flint.ctx.prec) == (10, 10)
    assert texts(best) == texts(solved(THOMPSON))
