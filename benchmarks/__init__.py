"""symmaint beside other tools: `python -m benchmarks`."""
