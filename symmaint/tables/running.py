"""Solving cases in order, here or on an executor, with a bounded number in flight."""

import multiprocessing
import os
import signal
import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from itertools import islice

from symmaint.errors import InputError, UndecidedError, import_extra
from symmaint.tables.cases import Case
from symmaint.tables.rows import ModelReference, Row, solve_case
from symmaint.workers import end_with_parent

# A batch should outweigh the cost of sending it, yet lose little when a run is interrupted.
_BATCH_SECONDS = 0.25
_LARGEST_BATCH = 200
_CONNECT_SECONDS = 10


def solve_cases(
    reference: ModelReference,
    cases: Iterable[Case],
    digits: int,
    executor: Executor | None = None,
    workers: int | None = None,
) -> Generator[Row, None, None]:
    if executor is None:
        yield from (solve_case(reference, case, digits) for case in cases)
        return
    remaining = iter(cases)
    in_flight: deque[Future[tuple[list[Row], float]]] = deque()
    most_in_flight = 4 * (workers or max(8, os.cpu_count() or 1))
    size = 1
    try:
        while True:
            while len(in_flight) < most_in_flight and (batch := list(islice(remaining, size))):
                in_flight.append(executor.submit(_solve_batch, reference, batch, digits))
            if not in_flight:
                return
            rows, seconds = in_flight.popleft().result()
            size = max(1, min(int(len(rows) * _BATCH_SECONDS / max(seconds, 1e-6)), 2 * size, _LARGEST_BATCH))
            yield from rows
    except BrokenExecutor:
        raise UndecidedError(
            "a worker process died; it may lack memory, or be unable to import the model"
        ) from None
    finally:
        for future in in_flight:
            future.cancel()


def _solve_batch(reference: ModelReference, batch: list[Case], digits: int) -> tuple[list[Row], float]:
    start = time.perf_counter()
    return [solve_case(reference, case, digits) for case in batch], time.perf_counter() - start


@contextmanager
def open_executor(jobs: int, scheduler: str | None) -> Iterator[tuple[Executor | None, int]]:
    """The executor that the command line asks for, and how many workers it has."""
    if scheduler is not None:
        with _cluster(scheduler) as opened:
            yield opened
    elif jobs == 1:
        yield None, 1
    else:
        workers = jobs or os.cpu_count() or 1
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
        try:
            yield pool, workers
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    # Only the main process answers Ctrl-C, so that the workers print no tracebacks.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    distributed = import_extra("distributed", "dask", "--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
    with client:
        yield client.get_executor(pure=False), max(2, sum(client.nthreads().values()))
