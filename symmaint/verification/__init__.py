"""Claims, verdicts and papers."""
