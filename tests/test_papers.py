"""Every entry of every bundled paper, and the mutation test on each claim and correction that holds."""

import symmaint as sm
from symmaint.verification.loading import bundled_papers

test_claim = sm.claim_tests(mutate=True)


def test_all_five_papers_are_bundled():
    assert list(bundled_papers()) == ["tabata-akakabe", "jang-lie", "zijlstra", "virtanen", "nakagawa"]
