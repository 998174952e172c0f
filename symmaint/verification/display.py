"""Results as Markdown with typeset mathematics, for Jupyter. A user's words stay words."""

from symmaint.notation.markdown import escape_markdown, inline_math, markdown_table
from symmaint.verification.results import ClaimResult, Formula, Judgement, PaperResult, tally

_LONGEST_IN_A_TABLE = 200


def judgement_markdown(judgement: Judgement) -> str:
    (_, verdict), *rows = judgement.details()
    return markdown_table(
        ["Verdict", str(verdict)], [[escape_markdown(label), _cell(each)] for label, each in rows]
    )


def claim_markdown(claim: ClaimResult) -> str:
    heading = ". ".join(
        part for part in (claim.about, *map(str.capitalize, claim.remarks), claim.note) if part
    )
    parts = [
        f"**{escape_markdown(claim.id)}** {escape_markdown(heading)}",
        judgement_markdown(claim.judgement),
    ]
    if claim.correction:
        parts += ["Corrected:", judgement_markdown(claim.correction)]
    if claim.surprise:
        parts.append(f"**Not as recorded:** {claim.surprise}.")
    return "\n\n".join(parts)


def paper_markdown(paper: PaperResult) -> str:
    parts = [
        f"**{escape_markdown(paper.name)}** {escape_markdown(paper.citation)}",
        markdown_table(
            ["Claim", f"Statement, {paper.wording}", "Verdict", "Correction"], map(_row, paper.claims)
        ),
        f"{tally(paper.claims)}.",
    ]
    parts += [escape_markdown(f"Simulation {each.label}: {each}.") for each in paper.simulations]
    return "\n\n".join(parts)


def _row(claim: ClaimResult) -> list[str]:
    statement = claim.judgement.statement
    shown = statement if len(statement.text) <= _LONGEST_IN_A_TABLE else claim.about or "(long)"
    verdict = ", ".join([claim.verdict, *claim.remarks, *["**not as recorded**"] * bool(claim.surprise)])
    correction = ""
    if claim.correction:
        changed = [claim.correction.statement] * (claim.correction.statement != statement)
        correction = f"{'; '.join(map(_cell, [*changed, *claim.added]))} ({claim.correction.verdict})"
    return [escape_markdown(claim.label), _cell(shown), verdict, correction]


def _cell(content: Formula | str) -> str:
    return inline_math(content.latex) if isinstance(content, Formula) else escape_markdown(content)
