"""Run the benchmarks and print their figures as Markdown."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from benchmarks import hard_inputs, machine, one_optimum, processes, simulation, tables
from benchmarks.measuring import Settings
from benchmarks.report import Section, as_markdown
from benchmarks.tools import missing_peers

PARTS: dict[str, Callable[[Settings], Section]] = {
    "solve": one_optimum.run,
    "hard": hard_inputs.run,
    "processes": processes.run,
    "tables": tables.run,
    "simulation": simulation.run,
}
NEED_PEERS = {"solve", "hard", "processes", "tables"}
PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
BEGIN, END = "<!-- figures begin -->", "<!-- figures end -->"


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--part", action="append", choices=PARTS, help="run only this part; may be repeated")
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--quick", action="store_true", help="less work, to try the command")
    size.add_argument("--long", action="store_true", help="stream 1,000,000 table rows instead of 100,000")
    parser.add_argument("--cpu-time", action="store_true", help="measure CPU time, for a busy machine")
    parser.add_argument("--write", action="store_true", help="also replace the figures in docs/benchmarks.md")
    options = parser.parse_args()
    if options.write and (options.part or options.quick):
        parser.error("--write takes a full run, without --part or --quick")
    options.part = options.part or list(PARTS)
    if NEED_PEERS.intersection(options.part) and (missing := missing_peers()):
        parser.error(f"not installed: {', '.join(missing)}; run pip install -e '.[benchmark]'")
    return options


def rewrite_page(figures: str) -> None:
    before, rest = PAGE.read_text(encoding="utf-8").split(BEGIN)
    _, after = rest.split(END)
    PAGE.write_text(f"{before}{BEGIN}\n\n{figures}\n\n{END}{after}", encoding="utf-8")


def main() -> None:
    options = read_options()
    settings = Settings(quick=options.quick, long=options.long, cpu_time=options.cpu_time)
    description = machine.describe(settings)
    sections = []
    for name in options.part:
        print(f"Running {name}", file=sys.stderr)
        sections.append(PARTS[name](settings))
    figures = as_markdown(description, sections)
    print(figures)
    if options.write:
        rewrite_page(figures)


if __name__ == "__main__":
    main()
