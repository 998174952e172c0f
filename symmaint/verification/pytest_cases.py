"""A paper's claims as pytest cases."""

from collections.abc import Callable

from symmaint.errors import import_extra
from symmaint.verification.entries import blamed_on, judge_claim, judge_entry
from symmaint.verification.loading import Source, load_all
from symmaint.verification.mutation import caught_mutant
from symmaint.verification.paper import Claim, Entry
from symmaint.verification.results import SimulationResult


def claim_tests(*papers: Source, mutate: bool = False) -> Callable[[Entry], None]:
    """A test function with one case for each entry: `test_claims = sm.claim_tests("my_paper.py")`.

    A claim passes if its verdict is the one recorded and its correction holds. With `mutate`, whatever holds
    must also be refuted once a coefficient or a sign in it is changed.
    """
    pytest = import_extra("pytest", "test", "claim_tests")
    entries = [entry for loaded in load_all(papers) for entry in loaded.paper._entries]

    @pytest.mark.parametrize("entry", entries, ids=[entry.id for entry in entries])
    def test(entry: Entry) -> None:
        if fault := _claim_fault(entry, mutate) if isinstance(entry, Claim) else _other_fault(entry):
            pytest.fail(f"{entry.id}: {fault}", pytrace=False)

    return test


def _claim_fault(claim: Claim, mutate: bool) -> str:
    result = judge_claim(claim)
    if result.surprise:
        return "\n\n".join(
            str(each) for each in (result.surprise, result.judgement, result.correction) if each
        )
    for assertion, judgement in (claim._printed, result.judgement), (claim._corrected, result.correction):
        if mutate and assertion and judgement and judgement.verdict.holds:
            with blamed_on(claim):
                if caught_mutant(assertion, claim.id) is None:
                    return f"it still holds after every change of a coefficient or a sign\n\n{judgement}"
    return ""


def _other_fault(entry: Entry) -> str:
    result = judge_entry(entry)
    if isinstance(result, SimulationResult) and not result.consistent:
        return (
            f"the analytic value {result.analytic} lies outside the interval {' to '.join(result.interval)}"
        )
    return ""
