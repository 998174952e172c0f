"""Working precision that neither depends on the caller's nor leaks into it."""

import math
import threading
import time
from collections.abc import Iterator

import flint
import mpmath

# Both libraries keep one precision for the whole process, so threads must take turns.
TURN = threading.RLock()


def bits_for(digits: int) -> int:
    """The binary precision that carries `digits` decimal digits."""
    return math.ceil(digits * math.log2(10))


class working_precision:
    """Run a block with Arb and mpmath at `bits`, then put both back as they were."""

    def __init__(self, bits: int = 53) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        TURN.acquire()
        self._before = flint.ctx.prec, mpmath.mp.prec
        flint.ctx.prec = mpmath.mp.prec = self._bits

    def __exit__(self, *details: object) -> None:
        try:
            flint.ctx.prec, mpmath.mp.prec = self._before
        finally:
            TURN.release()


def rising_precisions(start: int, ceiling: int, patience: float = 5.0) -> Iterator[int]:
    """Double from `start` up to `ceiling`; after two tries, only while `patience` CPU seconds should do."""
    began = time.thread_time()
    yield start
    bits = 2 * start
    yield bits
    while bits < ceiling and 3 * (time.thread_time() - began) < patience:
        bits *= 2
        yield bits
