"""Clocks for calls and for whole processes."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")
FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float
    output: str


@dataclass(frozen=True)
class Settings:
    quick: bool
    long: bool
    cpu_time: bool

    def repeats(self, full: int) -> int:
        return max(1, full // 5) if self.quick else full

    def timed(self, work: Callable[[], Result]) -> tuple[float, Result]:
        clock = time.process_time if self.cpu_time else time.perf_counter
        start = clock()
        result = work()
        return clock() - start, result

    def median(self, work: Callable[[], Result], repeats: int) -> tuple[float, Result]:
        runs = [self.timed(work) for _ in range(self.repeats(repeats))]
        return statistics.median(seconds for seconds, _ in runs), runs[-1][1]

    def python(self, *arguments: str, repeats: int = 1) -> Usage:
        """The median time and the greatest peak memory of `python ARGUMENTS`, which must succeed."""
        runs = [_launch(arguments) for _ in range(self.repeats(repeats))]
        seconds = statistics.median(run["cpu" if self.cpu_time else "wall"] for run in runs)
        return Usage(seconds, max(run["megabytes"] for run in runs), runs[-1]["output"])


def _launch(arguments: tuple[str, ...]) -> dict:
    command = [sys.executable, str(FOLDER / "launcher.py"), sys.executable, *arguments]
    # Without cached bytecode, the time would be that of compiling the source.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    finished = subprocess.run(command, cwd=FOLDER.parent, env=environment, stdout=subprocess.PIPE, check=True)
    return json.loads(finished.stdout)
