"""What judging returns: plain records that can be pickled, shown and turned into JSON."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from symmaint.errors import unknown_name


class Verdict(StrEnum):
    """What was established about a statement."""

    PROVED = "proved"
    AGREES = "agrees"
    REFUTED = "refuted"
    UNDECIDED = "undecided"

    @property
    def holds(self) -> bool:
        return self in (Verdict.PROVED, Verdict.AGREES)


Expectation = Literal["holds", "proved", "agrees", "refuted"]


@dataclass(frozen=True)
class Formula:
    """One piece of mathematics, as plain text and as LaTeX for math mode."""

    text: str
    latex: str
    # For reports, which break long formulas: what this one was joined from, or its LaTeX with break marks.
    _parts: tuple["Formula", ...] = field(default=(), compare=False, repr=False)
    _breakable: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"


@dataclass(frozen=True)
class Counterexample:
    """Where a statement fails: `point` holds pairs of a name and its exact value, law or function.

    `relation` is the part of the statement that fails, and `gap` its right side less its left.
    """

    point: tuple[tuple[Formula, Formula], ...]
    relation: Formula
    left: str
    right: str
    gap: str

    @property
    def sides(self) -> str:
        hidden = self.left == self.right and self.gap != "0"
        return f"left side {self.left}, right side {self.right}" + (f", {self.gap} apart" if hidden else "")

    def __str__(self) -> str:
        place = ", ".join(f"{name} = {value}" for name, value in self.point)
        return f"at {place}: {self.sides}" if place else self.sides


@dataclass(frozen=True)
class PrintedNumber:
    """A number in print beside the computed one."""

    printed: str
    computed: str
    match: Literal["exact", "rounded", "truncated", "wrong"]
    certified: bool


@dataclass(frozen=True)
class Suggestion:
    """One small edit after which a refuted statement holds."""

    edit: str
    statement: Formula
    verdict: Verdict


@dataclass(frozen=True)
class Judgement:
    """The verdict on one statement, with how it was read, where it was tested and the evidence.

    `points` counts the points at which it was confirmed, and `skipped` those that decided nothing because a
    side was undefined there or could not be enclosed.
    """

    verdict: Verdict
    statement: Formula
    domain: tuple[Formula, ...]
    evidence: str
    points: int = 0
    skipped: int = 0
    counterexample: Counterexample | None = None
    number: PrintedNumber | None = None
    difference: Formula | None = None
    ratio: Formula | None = None
    suggestion: Suggestion | None = None
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "\n".join(f"{label:16}{text}" for label, text in self.details())

    def details(self) -> list[tuple[str, Formula | str]]:
        """All that there is to say, as labelled rows in the order in which to say it."""
        domain = Formula(
            "; ".join(map(str, self.domain)), r";\quad ".join(each.latex for each in self.domain)
        )
        rows: list[tuple[str, Formula | str]] = [("Verdict", self.verdict), ("Read as", self.statement)]
        rows += [("Assuming", domain)] * bool(self.domain) + [("Evidence", self.evidence)]
        if self.counterexample and not self.number:
            if self.counterexample.relation != self.statement:
                rows.append(("Fails", self.counterexample.relation))
            rows.append(("Counterexample", str(self.counterexample)))
        rows += [
            (label, each)
            for label, each in (("Right - left", self.difference), ("Right / left", self.ratio))
            if each
        ]
        if self.suggestion:
            rows += [
                ("Suggestion", f"{self.suggestion.edit} ({self.suggestion.verdict}):"),
                ("", self.suggestion.statement),
            ]
        return rows + [("Warning", warning) for warning in self.warnings]

    def __repr__(self) -> str:
        return f"<Judgement {self.verdict}: {self.statement}>"

    def _repr_markdown_(self) -> str:
        from symmaint.verification.display import judgement_markdown

        return judgement_markdown(self)


@dataclass(frozen=True)
class ClaimResult:
    """A paper's claim as judged. `added` is what its correction assumes beyond the claim's own domain."""

    id: str
    label: str
    section: str
    about: str
    expected: Expectation
    judgement: Judgement
    correction: Judgement | None = None
    slip: bool = False
    ours: bool = False
    note: str = ""
    seconds: float = 0.0

    @property
    def verdict(self) -> Verdict:
        return self.judgement.verdict

    @property
    def added(self) -> tuple[Formula, ...]:
        corrected = self.correction.domain if self.correction else ()
        return tuple(each for each in corrected if each not in self.judgement.domain)

    @property
    def surprise(self) -> str:
        """How the outcome differs from the one that the file records; empty if it does not."""
        if not (self.verdict.holds if self.expected == "holds" else self.verdict == self.expected):
            recorded = "that it holds" if self.expected == "holds" else self.expected
            return f"the verdict is {self.verdict}, but the file records {recorded}"
        if self.correction and not self.correction.verdict.holds:
            return f"the correction is {self.correction.verdict}"
        return ""

    @property
    def as_expected(self) -> bool:
        return not self.surprise

    @property
    def remarks(self) -> tuple[str, ...]:
        """The marks that the file puts on the claim."""
        return ("not in the paper",) * self.ours + ("probably a transcription slip",) * self.slip

    def __repr__(self) -> str:
        return f"<{self.id}: {self.verdict}>"

    def _repr_markdown_(self) -> str:
        from symmaint.verification.display import claim_markdown

        return claim_markdown(self)


@dataclass(frozen=True)
class DefinitionResult:
    """A formula or convention that the paper lays down, and so is listed without a verdict."""

    id: str
    label: str
    section: str
    about: str
    statement: Formula | None


@dataclass(frozen=True)
class SimulationResult:
    """Statistical evidence, which is never a verdict."""

    id: str
    label: str
    section: str
    about: str
    estimate: str
    interval: tuple[str, str]
    analytic: str
    consistent: bool

    def __str__(self) -> str:
        fit = "consistent with" if self.consistent else "NOT consistent with"
        return f"{self.estimate} ({' to '.join(self.interval)}), {fit} the analytic {self.analytic}"


@dataclass(frozen=True)
class PaperResult:
    """Everything that was found about one paper. `entries` is in the order of its file."""

    name: str
    title: str
    authors: str
    source: str
    transcribed: bool
    entries: tuple[ClaimResult | DefinitionResult | SimulationResult, ...]

    @property
    def claims(self) -> tuple[ClaimResult, ...]:
        return tuple(each for each in self.entries if isinstance(each, ClaimResult))

    @property
    def definitions(self) -> tuple[DefinitionResult, ...]:
        return tuple(each for each in self.entries if isinstance(each, DefinitionResult))

    @property
    def simulations(self) -> tuple[SimulationResult, ...]:
        return tuple(each for each in self.entries if isinstance(each, SimulationResult))

    @property
    def findings(self) -> tuple[ClaimResult, ...]:
        """The refuted claims."""
        return tuple(each for each in self.claims if each.verdict is Verdict.REFUTED)

    @property
    def wording(self) -> str:
        """How to speak of the paper's formulas."""
        return "as transcribed" if self.transcribed else "as printed"

    @property
    def citation(self) -> str:
        return ". ".join(part.rstrip(".") for part in (self.authors, self.title, self.source) if part) + "."

    @property
    def counts(self) -> dict[Verdict, int]:
        return _counts(self.claims)

    def __repr__(self) -> str:
        return f"<{self.name}: {tally(self.claims)}>"

    def _repr_markdown_(self) -> str:
        from symmaint.verification.display import paper_markdown

        return paper_markdown(self)


@dataclass(frozen=True)
class Verification:
    """The result of `verify`. `verification["nakagawa/19"]` is one claim."""

    papers: tuple[PaperResult, ...]

    @property
    def claims(self) -> tuple[ClaimResult, ...]:
        return tuple(claim for paper in self.papers for claim in paper.claims)

    @property
    def counts(self) -> dict[Verdict, int]:
        return _counts(self.claims)

    @property
    def as_expected(self) -> bool:
        """Whether every verdict is the one that its file records, and every correction holds."""
        return all(claim.as_expected for claim in self.claims)

    def __getitem__(self, name: str) -> ClaimResult:
        for claim in self.claims:
            if name in (claim.id, claim.label):
                return claim
        raise unknown_name("claim", str(name), (claim.id for claim in self.claims))

    def __repr__(self) -> str:
        return f"<Verification of {', '.join(paper.name for paper in self.papers)}: {tally(self.claims)}>"

    def _repr_markdown_(self) -> str:
        return "\n\n".join(paper._repr_markdown_() for paper in self.papers)


def tally(claims: Sequence[ClaimResult]) -> str:
    """As in "12 proved, 3 agree, 1 refuted, 0 undecided"."""
    return ", ".join(
        f"{count} {'agree' if verdict is Verdict.AGREES and count != 1 else verdict}"
        for verdict, count in _counts(claims).items()
    )


def _counts(claims: Sequence[ClaimResult]) -> dict[Verdict, int]:
    counted = Counter(claim.verdict for claim in claims)
    return {verdict: counted[verdict] for verdict in Verdict}
