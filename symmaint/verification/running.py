"""Verifying papers, in this process or in several."""

import gc
import multiprocessing
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path

from symmaint.errors import InputError, UndecidedError, unknown_name
from symmaint.verification.entries import EntryResult, judge_entry
from symmaint.verification.loading import Loaded, Source, load, load_all
from symmaint.verification.results import PaperResult, Verification
from symmaint.workers import end_with_parent

Task = tuple[int, int]
Progress = Callable[[int, int, EntryResult], None]

# Starting a process costs about as much as judging this many entries.
_ENTRIES_PER_PROCESS = 12


def verify(*papers: Source, jobs: int = 1) -> Verification:
    """Judge every claim of these papers: bundled names, files or `Paper` objects; by default, all bundled.

    A file is run as Python. With several `jobs`, files are judged in that many processes.
    """
    return verify_loaded(load_all(papers), jobs)


def verify_loaded(
    loaded: Sequence[Loaded], jobs: int, only: Sequence[str] = (), progress: Progress | None = None
) -> Verification:
    """`only` selects entries by id or label, and `progress` hears of each as it is done."""
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs must be a whole number of at least 1, but it is {jobs!r}")
    tasks = _selected(loaded, only)
    workers = min(jobs, len(tasks) // _ENTRIES_PER_PROCESS) if all(each.path for each in loaded) else 1
    results: dict[Task, EntryResult] = {}
    for task, result in _in_processes(loaded, tasks, workers) if workers > 1 else _here(loaded, tasks):
        results[task] = result
        if progress:
            progress(len(results), len(tasks), result)
    papers = []
    for rank, paper in enumerate(each.paper for each in loaded):
        if entries := tuple(results[task] for task in tasks if task[0] == rank):
            papers.append(
                PaperResult(paper.name, paper.title, paper.authors, paper.source, paper.transcribed, entries)
            )
    return Verification(tuple(papers))


def _selected(loaded: Sequence[Loaded], only: Sequence[str]) -> list[Task]:
    entries = {
        (rank, index): entry
        for rank, each in enumerate(loaded)
        for index, entry in enumerate(each.paper._entries)
    }
    for name in only:
        if not any(name in (entry.id, entry.label) for entry in entries.values()):
            raise unknown_name(
                "claim", name, (each.id if "/" in name else each.label for each in entries.values())
            )
    return [task for task, entry in entries.items() if not only or entry.id in only or entry.label in only]


def _here(loaded: Sequence[Loaded], tasks: list[Task]) -> Iterator[tuple[Task, EntryResult]]:
    for rank, index in tasks:
        yield (rank, index), judge_entry(loaded[rank].paper._entries[index])


def _in_processes(
    loaded: Sequence[Loaded], tasks: list[Task], workers: int
) -> Iterator[tuple[Task, EntryResult]]:
    """Each process keeps to one paper while it can, because a paper's claims share their derivations."""
    paths = [each.path for each in loaded if each.path]
    queues = [deque(task for task in tasks if task[0] == rank) for rank in range(len(loaded))]
    unstarted = iter(queues)
    shares = [_share(queues, unstarted) for _ in range(workers)]
    context = multiprocessing.get_context("spawn")
    pools = [ProcessPoolExecutor(1, context, _start_worker) for _ in range(workers)]
    running: dict[Future[EntryResult], tuple[int, Task]] = {}

    def feed(worker: int) -> None:
        if task := next(shares[worker], None):
            running[pools[worker].submit(_judge_in_file, paths[task[0]], task[1])] = worker, task

    try:
        for worker in range(workers):
            feed(worker)
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                worker, task = running.pop(future)
                result = future.result()
                feed(worker)
                yield task, result
    except BrokenProcessPool:
        raise UndecidedError("a worker process died; try again with one job") from None
    finally:
        for pool in pools:
            pool.shutdown(cancel_futures=True)


def _share(queues: list[deque[Task]], unstarted: Iterator[deque[Task]]) -> Iterator[Task]:
    """Whole papers from their start, and then the end of whichever has the most left."""
    for queue in unstarted:
        while queue:
            yield queue.popleft()
    while queue := max(queues, key=len):
        while queue:
            yield queue.pop()


def _start_worker() -> None:
    # An interrupt then ends a worker at once and in silence; the main process reports it.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    end_with_parent()
    # Formulas hold few cycles, and searching the caches for them would take a twentieth of the time.
    gc.set_threshold(100_000, 20, 100)


def _judge_in_file(path: Path, index: int) -> EntryResult:
    with redirect_stdout(sys.stderr):
        return judge_entry(_loaded(path).paper._entries[index])


@cache
def _loaded(path: Path) -> Loaded:
    return load(path)
