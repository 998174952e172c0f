import gc
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest

from symmaint.algebra import within
from symmaint.numerics.precision import working_precision


def spin():
    while True:
        sum(range(100))


def test_returns_the_result_or_the_default():
    assert within(5, pow, 2, 10) == 1024
    assert within(0.02, spin, default="late") == "late"


def test_passes_errors_on():
    with pytest.raises(ZeroDivisionError):
        within(5, divmod, 1, 0)


def test_waiting_is_not_counted():
    assert within(0.02, lambda: time.sleep(0.1) or "done") == "done"


def test_works_on_other_threads():
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda n: within(0.02, spin, default=n), range(3))) == [0, 1, 2]


def test_nests():
    assert within(5, lambda: within(0.02, spin, default="inner"), default="outer") == "inner"
    assert within(0.02, lambda: within(5, spin, default="inner"), default="outer") == "outer"


def test_is_not_swallowed():
    def stubborn():
        try:
            spin()
        except BaseException:
            while True:
                try:
                    spin()
                except Exception:
                    continue

    assert within(0.02, stubborn, default="late") == "late"


def test_leaves_precision_and_its_lock_as_they_were():
    def meddle():
        mpmath.mp.prec = 500
        while True:
            with working_precision(300):
                sum(range(100))

    before = mpmath.mp.prec, flint.ctx.prec
    for _ in range(100):
        within(0.005, meddle)
    assert (mpmath.mp.prec, flint.ctx.prec) == before
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(within, 1, abs, -1).result(timeout=30) == 1


def test_never_fires_into_the_caller():
    def work(seconds):
        end = time.thread_time() + seconds
        while time.thread_time() < end:
            pass
        return "done"

    outcomes = set()
    for step in range(40):
        outcomes.add(within(0.001, work, step / 2000, default="late"))
        work(0.002)
    assert "done" in outcomes


def test_a_callback_of_the_collector_is_left_to_finish():
    finished = []

    def callback(phase, _):
        deadline = time.thread_time() + 0.1
        while not finished and time.thread_time() < deadline:
            pass
        finished.append(phase)

    def collect_and_spin():
        gc.collect(0)
        while True:
            pass

    gc.callbacks.append(callback)
    try:
        assert within(0.02, collect_and_spin, default="late") == "late"
    finally:
        gc.callbacks.remove(callback)
    assert finished[0] == "start"


def test_a_watchdog_that_is_just_starting_is_not_killed_by_another(monkeypatch):
    def work():
        for _ in range(3000):
            pass

    def nested():
        for _ in range(30):
            within(9, work)

    lost = []
    monkeypatch.setattr(sys, "unraisablehook", lost.append)
    for _ in range(300):
        within(0.0005, nested)
    assert not lost
