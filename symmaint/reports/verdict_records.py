"""Verdicts as the plain data that `check --json` and `verify --json` print."""

from typing import Any

from symmaint.verification.results import ClaimResult, Counterexample, Judgement, PaperResult, Verification

Record = dict[str, Any]


def judgement_record(judgement: Judgement) -> Record:
    number, suggestion = judgement.number, judgement.suggestion
    return {
        "verdict": judgement.verdict,
        "read_as": judgement.statement.text,
        "latex": judgement.statement.latex,
        "assumptions": [each.text for each in judgement.domain],
        "evidence": judgement.evidence,
        "points": str(judgement.points),
        "skipped": str(judgement.skipped),
        "counterexample": judgement.counterexample and _counterexample_record(judgement.counterexample),
        "number": number and {"printed": number.printed, "computed": number.computed, "match": number.match},
        "difference": judgement.difference and judgement.difference.text,
        "ratio": judgement.ratio and judgement.ratio.text,
        "suggestion": suggestion
        and {"edit": suggestion.edit, "statement": suggestion.statement.text, "verdict": suggestion.verdict},
        "warnings": list(judgement.warnings),
    }


def verification_record(verification: Verification) -> Record:
    papers = verification.papers
    return {
        "as_expected": verification.as_expected,
        "summary": {verdict: str(count) for verdict, count in verification.counts.items()},
        "papers": [_paper_record(paper) for paper in papers],
        "claims": [_claim_record(claim) for claim in verification.claims],
        "definitions": [
            {"id": each.id, "about": each.about, "read_as": each.statement and each.statement.text}
            for paper in papers
            for each in paper.definitions
        ],
        "simulations": [
            {
                "id": each.id,
                "about": each.about,
                "estimate": each.estimate,
                "interval": list(each.interval),
                "analytic": each.analytic,
                "consistent": each.consistent,
            }
            for paper in papers
            for each in paper.simulations
        ],
    }


def _paper_record(paper: PaperResult) -> Record:
    return {
        "name": paper.name,
        "title": paper.title,
        "authors": paper.authors,
        "source": paper.source,
        "transcribed": paper.transcribed,
    }


def _claim_record(claim: ClaimResult) -> Record:
    return {
        "id": claim.id,
        "about": claim.about,
        **judgement_record(claim.judgement),
        "expected": claim.expected,
        "as_expected": claim.as_expected,
        "correction": claim.correction and judgement_record(claim.correction),
        "slip": claim.slip,
        "ours": claim.ours,
        "note": claim.note,
    }


def _counterexample_record(found: Counterexample) -> Record:
    return {
        "point": {name.text: value.text for name, value in found.point},
        "relation": found.relation.text,
        "left": found.left,
        "right": found.right,
        "gap": found.gap,
    }
