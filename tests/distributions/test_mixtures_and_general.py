import numpy as np
import pytest
import sympy as sp

import symmaint as sm
from symmaint.algebra import is_zero
from symmaint.distributions import as_distribution, expand_stieltjes, through_survival
from symmaint.notation import TIME as t
from symmaint.notation import Stieltjes

x, y = sp.symbols("x y", positive=True)
quick, slow = sm.Exponential(rate=1), sm.Exponential(rate="1/10")
general = sm.General()
F, F_bar, f, r = general.functions.values()


def test_python_and_text_give_one_mixture():
    law = as_distribution("0.1*exponential(rate=1) + 0.9*exponential(rate=0.1)")
    assert 0.1 * quick + slow * 0.9 == np.float64(0.1) * quick + 0.9 * slow == law
    assert (law.mean, law.hazard(0), law.hazard(sp.oo)) == tuple(map(sp.Rational, ("9.1", "0.19", "0.1")))
    assert law.hazard_shape == "decreasing"


def test_a_sum_needs_weights():
    assert quick / 2 + slow / 2 == 0.5 * quick + 0.5 * slow
    with pytest.raises(sm.InputError, match="needs a weight"):
        quick + slow


def test_mixtures_flatten_and_reweigh():
    law = 0.5 * (0.5 * quick + 0.5 * slow) + 0.5 * sm.Deterministic(value=1)
    changed = law.with_parameters(weight_3="0.2", rate_1=3)
    assert [5 * weight for weight, _ in changed.components] == [2, 2, 1]
    assert changed.components[0][1].rate == 3


def test_mixing_rising_hazards_proves_nothing():
    assert (0.5 * sm.Weibull(shape=6, scale=1) + 0.5 * sm.Weibull(shape=6, scale=4)).hazard_shape == "unknown"


def test_pieces_of_a_mixture():
    law = (
        0.25 * sm.Deterministic(value=3) + 0.5 * sm.Uniform(low=1, high=4) + 0.25 * sm.Deterministic(value=0)
    )
    assert (law.breakpoints, law.support, law.hazard(0)) == ((1, 3, 4), (0, 4), 0)
    assert [at for at, _ in law.atoms] == [0, 3]
    assert law.survival_before(3) - law.survival(3) == sp.Rational(1, 4)
    assert law.integrate(x, x, 0, sp.oo).value == law.mean == 2


def test_breakpoints_that_cannot_be_ordered():
    law = as_distribution("1/2*deterministic(value=x) + 1/2*deterministic(value=y)")
    assert law.mean == (x + y) / 2
    with pytest.raises(sm.UndecidedError, match="order"):
        _ = law.pieces


def test_normalize():
    assert general.normalize(F(t).diff(t) - f(t)) == 0
    assert is_zero(general.normalize(f(x + y).diff(x) - (r(x + y).diff(x) - r(x + y) ** 2) * (1 - F(x + y))))


def test_through_survival_allows_integration_by_parts():
    gap = sp.Integral((x - t) * f(y + t), (t, 0, x)) - x * F_bar(y) + sp.Integral(1 - F(t), (t, y, x + y))
    assert is_zero(through_survival(general, gap))
    assert not is_zero(through_survival(general, gap + r(x) - r(y)))


def test_specialize_differentiates():
    law = sm.Weibull(shape=2, scale=1)
    assert is_zero(general.specialize(F(x + y).diff(x) - r(x + y) * F_bar(x + y), law))
    assert general.specialize(sp.Limit(F_bar(t), t, sp.oo), law).doit() == 0


@pytest.mark.parametrize(
    "text",
    [
        "deterministic(value=0)",
        "deterministic(value=2)",
        "uniform(low=1, high=3)",
        "1/2*deterministic(value=0) + 1/2*exponential(rate=1)",
    ],
)
def test_stieltjes_integrals_count_atoms(text):
    law = as_distribution(text)
    against_cdf, against_survival = (Stieltjes(1, each, t, 0, 2) for each in (F(t), F_bar(t)))
    assert general.specialize(against_cdf, law).doit() == law.cdf(2)
    assert general.specialize(against_survival, law).doit() == -law.cdf(2)
    assert expand_stieltjes(Stieltjes(1, law.cdf(t), t, 0, 2)).doit() == law.cdf(2)
    assert expand_stieltjes(Stieltjes(1, law.survival(t), t, 0, 2)).doit() == -law.cdf(2)


def test_an_integrator_that_is_no_law_has_no_atom():
    assert expand_stieltjes(Stieltjes(1, t**2 + 1, t, 0, 2)).doit() == 4
