"""Working precision that neither depends on the caller's nor leaks into it."""

import math
import threading
import time
from collections.abc import Iterator
from typing import ClassVar

import flint
import mpmath

# Both libraries keep one precision for the whole process, so threads must take turns.
_TURN = threading.Lock()


def bits_for(digits: int) -> int:
    """The binary precision that carries `digits` decimal digits."""
    return math.ceil(digits * math.log2(10))


class working_precision:
    """Run a block with Arb and mpmath at `bits` (None: as they are), then put both back as they were.

    Only a thread's outermost block takes the lock. A time limit can strike an inner one at any instruction,
    and would leave a lock of its own held for ever.
    """

    _holder: ClassVar[int | None] = None

    def __init__(self, bits: int | None = 53) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        self._is_outermost = working_precision._holder != threading.get_ident()
        if self._is_outermost:
            _TURN.acquire()
            working_precision._holder = threading.get_ident()
        self._before = flint.ctx.prec, mpmath.mp.prec
        if self._bits is not None:
            flint.ctx.prec = mpmath.mp.prec = self._bits

    def __exit__(self, *details: object) -> None:
        try:
            flint.ctx.prec, mpmath.mp.prec = self._before
        finally:
            if self._is_outermost:
                working_precision._holder = None
                _TURN.release()


def rising_precisions(start: int, ceiling: int, patience: float = 5.0) -> Iterator[int]:
    """Double from `start` up to `ceiling`; after two tries, only while `patience` CPU seconds should do."""
    began = time.thread_time()
    yield start
    bits = 2 * start
    yield bits
    while bits < ceiling and 3 * (time.thread_time() - began) < patience:
        bits *= 2
        yield bits
