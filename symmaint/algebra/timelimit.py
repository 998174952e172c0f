"""A limit on the CPU time of a call that may not return."""

import _thread
import contextlib
import ctypes
import functools
import gc
import sys
import threading
import time
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any, TypeVar

from symmaint.numerics.precision import working_precision

Result = TypeVar("Result")
Default = TypeVar("Default")

_POLL_SECONDS = 0.005
# An exception thrown into these would leave a lock held or a setting changed.
_DELICATE_MODULES = frozenset({__name__, working_precision.__module__, "contextlib", "threading", "weakref"})
_DELICATE_FUNCTIONS = frozenset({"__enter__", "__exit__", "__del__"})


def within(
    seconds: float,
    function: Callable[..., Result],
    *args: Any,
    default: Default = None,  # type: ignore[assignment]
) -> Result | Default:
    """`function(*args)`, or `default` once the calling thread has spent `seconds` of CPU time on it.

    It works on any thread and nests. A single call into C is not interrupted.
    """
    with working_precision(None):
        watchdog = _Watchdog(seconds)
        try:
            try:
                watchdog.start()
                return function(*args)
            finally:
                watchdog.armed = False
                watchdog.stop()
        except watchdog.expired:
            watchdog.stop()
            return default


def attempt(seconds: float, function: Callable[..., Result], *args: Any) -> Result | None:
    """Like `within`, but None also when SymPy fails, which it does with exceptions of many kinds."""
    try:
        return within(seconds, function, *args)
    except Exception:
        return None


class _OutOfTime(BaseException):
    """Not an Exception, which SymPy would swallow."""


class _Watchdog:
    """Throws its own exception into the thread that made it, again and again until it is disarmed."""

    def __init__(self, seconds: float) -> None:
        # A class of its own, so that limits nest.
        self.expired: type[BaseException] = type("OutOfTime", (_OutOfTime,), {})
        self.armed = True
        self._target = threading.get_ident()
        self._clock = _cpu_clock(self._target)
        self._deadline = self._clock() + seconds
        self._firing = threading.Lock()
        self._asleep = threading.Lock()
        self._asleep.acquire()

    def start(self) -> None:
        next(life := self._life())
        _thread.start_new_thread(next, (life, None))

    def stop(self) -> None:
        with self._firing:
            if self._asleep.locked():
                self._asleep.release()
        _take_delivery()

    def _life(self) -> Iterator[None]:
        """Until it runs, a thread has its maker's identity, and may get an exception meant for that.

        A generator lets the thread begin inside the `with`. The watchdog that missed will throw again.
        """
        with contextlib.suppress(_OutOfTime):
            yield
        self._watch()

    def _watch(self) -> None:
        while True:
            with self._firing:
                if not self.armed:
                    return
                left = self._deadline - self._clock()
                if left <= 0 and _can_interrupt(sys._current_frames().get(self._target)):
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(self._target), ctypes.py_object(self.expired)
                    )
                    left = 20 * _POLL_SECONDS
            self._asleep.acquire(timeout=min(max(left, _POLL_SECONDS), threading.TIMEOUT_MAX))


def _take_delivery() -> None:
    """Entering a Python function raises any exception that is still on its way to this thread."""


def _cpu_clock(thread: int) -> Callable[[], float]:
    if hasattr(time, "pthread_getcpuclockid"):
        return functools.partial(time.clock_gettime, time.pthread_getcpuclockid(thread))
    return time.process_time


def _can_interrupt(frame: FrameType | None) -> bool:
    if frame is None or frame.f_globals.get("__name__") in _DELICATE_MODULES:
        return False
    # The collector prints an exception from one of its callbacks, and carries on.
    callbacks = {getattr(callback, "__code__", None) for callback in gc.callbacks}
    while frame is not None and frame.f_code is not within.__code__:
        code = frame.f_code
        if code in callbacks:
            return False
        if code.co_name in _DELICATE_FUNCTIONS or code.co_filename.startswith("<frozen importlib"):
            return False
        frame = frame.f_back
    return True
