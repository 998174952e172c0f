"""Working precision that neither depends on the caller's nor leaks into it."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint
import mpmath

# Both libraries keep one precision for the whole process, so threads must take turns.
_TURN = threading.RLock()


def bits_for(digits: int) -> int:
    """The binary precision that carries `digits` decimal digits."""
    return math.ceil(digits * math.log2(10))


@contextmanager
def working_precision(bits: int = 53) -> Iterator[None]:
    """Run a block with Arb and mpmath at `bits`, then put both back as they were."""
    with _TURN:
        before = flint.ctx.prec, mpmath.mp.prec
        flint.ctx.prec = mpmath.mp.prec = bits
        try:
            yield
        finally:
            flint.ctx.prec, mpmath.mp.prec = before
