import pytest
import sympy as sp

import symmaint as sm
from symmaint.algebra import is_zero

t, T, t0, k, eta, mu, life_rate = sp.symbols("t T t_0 k eta mu lambda", positive=True)
c0, c1, c2 = sp.symbols("c_0 c_1 c_2", real=True)
c3 = sp.Symbol("c_3", nonpositive=True)
cp, cf, cm = sp.symbols("c_p c_f c_m", nonnegative=True)
F_bar, G_bar, r, h = (sp.Function(name, real=True) for name in ("F_bar", "G_bar", "r", "h"))


@pytest.mark.parametrize(
    "model",
    [
        sm.PreventiveMaintenance(),
        sm.PreventiveMaintenance(pm_mean="1/mu_1"),
        sm.RepairTimeLimit(),
        sm.RepairTimeLimit(repair_time_known=True),
        sm.AgeReplacement(discount="alpha"),
        sm.AgeReplacement(failure="uniform(low=2, high=10)", cp=1, cf=2),
        sm.AgeReplacement(failure="deterministic(value=2)", cp=1, cf=1),
        sm.PeriodicReplacement(failure="weibull(shape=k, scale=eta)"),
        sm.AgeAndRepairLimit(discount="alpha"),
        sm.AgeAndRepairLimit(failure="exponential(rate=1)", repair="weibull(shape=2, scale=1)", k1="u", k2=5),
        sm.AgeAndRepairLimit(T="inf"),
    ],
    ids=repr,
)
def test_every_step_passes_its_check(model):
    derivation = model.derive()
    assert [step.sentence for step in derivation.steps if "could not" in step.check] == []
    assert not any(step.equation.has(sp.nan, sp.zoo) for step in derivation.steps)
    assert r"\begin{equation}" in derivation.latex()


def test_preventive_maintenance_gives_nakagawas_equations():
    results = sm.PreventiveMaintenance().derive()
    working, mean = sp.Integral(F_bar(t), (t, 0, t0)), sp.Integral(F_bar(t), (t, 0, sp.oo))
    assert is_zero(results["optimality"].lhs - (r(t0) * (working + 1 / mu) + F_bar(t0)))
    assert is_zero(results["optimality"].rhs - (c0 - c2) / (c1 - c2))
    assert is_zero(results["threshold_at_infinity"] - (c0 - c2) / ((mean + 1 / mu) * (c1 - c2)))
    assert results["rate_at_zero"] == c1
    assert isinstance(results["zero_is_best"], sp.Ge)
    assert isinstance(results["infinity_is_best"], sp.Le)


def test_the_repair_limit_turns_the_inequalities_round():
    results = sm.RepairTimeLimit().derive()
    assert isinstance(results["zero_is_best"], sp.Le)
    assert isinstance(results["upper_bound"], sp.Gt)
    assert results["bound_from_zero"] == h(t0) / life_rate + 1


def test_a_known_repair_time_cancels_the_repair_rate():
    equation = sm.RepairTimeLimit(repair_time_known=True).derive()["optimality"]
    slope = (c0 - c2) / (life_rate * -c3)
    assert is_zero(equation.lhs - (slope * t0 - sp.Integral(G_bar(t), (t, 0, t0))))
    assert equation.rhs == 1 / life_rate


def test_a_closed_root_is_derived():
    optimum = sm.PeriodicReplacement(failure=sm.Weibull(shape=k, scale=eta)).derive()["optimum"]
    assert optimum == eta * (cp / (cm * (k - 1))) ** (1 / k)


@pytest.mark.parametrize(
    "failure",
    [
        "weibull(shape=5/2, scale=3)",
        "gamma(shape=3, rate=1)",
        "0.5*deterministic(value=0.1) + 0.5*uniform(low=0, high=3)",
    ],
)
def test_the_solution_satisfies_the_derived_formulas(failure):
    model = sm.AgeReplacement(failure=failure, cp=1, cf=8)
    results, best = model.derive(), model.solve(30).values
    at_best = {T: sp.Rational(str(best["T"]))}
    assert abs((results["optimality"].lhs - results["optimality"].rhs).subs(at_best).evalf(40)) < 1e-27
    assert abs(results["cost"].subs(at_best).evalf(40) / sp.Rational(str(best["cost"])) - 1) < 1e-28


def test_a_theorem_is_not_stated_for_a_law_outside_it():
    names = sm.PreventiveMaintenance(failure="lognormal(mu=0, sigma=1)").derive().results
    assert "threshold_at_zero" in names
    assert not {"zero_is_best", "upper_bound", "infinity_beats_zero"} & names.keys()


@pytest.mark.parametrize(
    ("model", "parameter", "value"),
    [
        (sm.AgeReplacement(failure="weibull(shape=2, scale=1)", cp=1, cf=5), "failure.shape", 2),
        (sm.AgeReplacement(failure="uniform(low=2, high=10)", cp=1, cf=10), "failure.low", 2),
        (sm.AgeReplacement(failure="deterministic(value=2)", cp=1, cf=10), "failure.value", 2),
        (sm.PeriodicReplacement(failure="exponential(rate=2)", cp=1, cm=10), "cm", 10),
        (
            sm.AgeAndRepairLimit(
                failure="exponential(rate=1)", repair="exponential(rate=1)", c1=2, c2=1, k1="u", k2="1 + u"
            ),
            "c1",
            2,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_sensitivities_match_finite_differences(model, parameter, value):
    step = sp.Rational(1, 10**6)
    above, below = (model.replace(**{parameter: value + side}).solve(25).values for side in (step, -step))
    for name, slope in model.sensitivity(parameter).values.items():
        change = 0 if above[name] == below[name] else float(above[name]) - float(below[name])
        assert float(slope) == pytest.approx(change / (2 * float(step)), rel=1e-6, abs=1e-9)


def test_the_chart_shows_the_optimum_at_the_foot_of_the_curve():
    model = sm.AgeReplacement(
        failure="0.1*weibull(shape=6, scale=1) + 0.9*weibull(shape=6, scale=4)", cp=1, cf=10
    )
    (panel,) = model._charts()["cost"]().panels
    best, other = panel.marks
    assert (best.best, other.best) == (True, False)
    assert min(panel.curves[0].y) == pytest.approx(best.y, rel=1e-12)
