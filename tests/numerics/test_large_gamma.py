import mpmath
import pytest
from flint import arb

from symmaint.numerics.balls import to_ball
from symmaint.numerics.precision import working_precision
from symmaint.numerics.special import lower_gamma


@pytest.mark.parametrize(
    ("order", "x"),
    [
        (401, 1e-3),
        (401, 190),
        (401, 360.5),
        (401.5, 401.5),
        (401, 410),
        (2001, 1900),
        (51, 1e9),
        (100000, 99000),
    ],
)
def test_the_lower_gamma_function_of_a_large_order_is_tight(order, x):
    with working_precision(400):
        truth = to_ball(mpmath.gammainc(order, 0, x)) * arb(1, 2.0**-300)
    with working_precision(128):
        ball = lower_gamma(arb(order), arb(x))
    assert ball.overlaps(truth)
    assert ball.rel_accuracy_bits() > 110
