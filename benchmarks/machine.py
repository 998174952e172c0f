"""What the figures were measured on."""

import os
import platform
import re
from importlib import metadata
from pathlib import Path

from benchmarks.measuring import Settings

PACKAGES = {
    "symmaint",
    "sympy",
    "mpmath",
    "python-flint",
    "numpy",
    "scipy",
    "relife",
    "reliability",
    "repyability",
}


def describe(settings: Settings) -> str:
    installed = {each.name.lower(): each.version for each in metadata.distributions()}
    versions = ", ".join(f"{name} {installed[name]}" for name in sorted(PACKAGES & installed.keys()))
    clock = "CPU time" if settings.cpu_time else "wall time"
    quick = " This is a quick run: its work is smaller than the targets mean." if settings.quick else ""
    return (
        f"Measured in {clock} on {_processor()}, {os.cpu_count()} cores, {platform.system()}, with a load "
        f"average of {os.getloadavg()[0]:.1f} at the start.{quick}\n"
        f"Python {platform.python_version()}, {versions}."
    )


def _processor() -> str:
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    return named[1] if named else platform.machine()
