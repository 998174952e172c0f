"""Figures and targets, and their Markdown."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Target:
    work: str
    goal: str
    measured: str
    met: bool


@dataclass(frozen=True)
class Section:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    targets: Sequence[Target]


def at_least(work: str, measured: float, goal: float, unit: str) -> Target:
    return Target(work, f"≥ {goal:g} {unit}", figure(measured), measured >= goal)


def at_most(work: str, measured: float, goal: float, unit: str) -> Target:
    return Target(work, f"≤ {goal:g} {unit}", figure(measured), measured <= goal)


def figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 1 else f"{figure(1000 * seconds)} ms"


def as_markdown(machine: str, sections: Sequence[Section]) -> str:
    targets = [
        (target.work, target.goal, target.measured, "met" if target.met else "**missed**")
        for section in sections
        for target in section.targets
    ]
    blocks = [machine, _table("Targets", ("Work", "Target", "Measured", "Outcome"), targets)]
    return "\n\n".join(blocks + [_table(each.title, each.header, each.rows) for each in sections])


def _table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    return "\n".join([f"### {title}", "", *lines])
