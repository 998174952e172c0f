"""Settings that every test shares."""

import os
import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from symmaint.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every optional tool, so a skip there means that something went untested."""
    report = yield
    if report.skipped and os.environ.get("SYMMAINT_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped where skips are not allowed: {report.longrepr}"
    return report


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def run(monkeypatch, capsys):
    """Run the command line in this process, at 80 columns: `run("list", "sale-date")`."""

    def run(*arguments):
        monkeypatch.setenv("COLUMNS", "80")
        monkeypatch.setenv("SYMMAINT_TRACEBACK", "1")
        monkeypatch.setattr(sys, "argv", ["symmaint", *map(str, arguments)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(int(stop.value.code or 0), *capsys.readouterr())

    return run
