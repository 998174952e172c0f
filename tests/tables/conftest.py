import csv
import io

import pytest

WEIBULL = "failure=weibull(shape=2.5, scale=1000)"


@pytest.fixture
def table(run):
    """`symmaint table` for Weibull age replacement."""
    return lambda *arguments: run("table", "age-replacement", WEIBULL, *arguments)


@pytest.fixture
def from_file(table, tmp_path):
    """The outcome and the CSV rows for a file with this content."""

    def from_file(content, *arguments):
        path = tmp_path / "cases.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        outcome = table("--from", path, "--format", "csv", *arguments)
        return outcome, list(csv.DictReader(io.StringIO(outcome.out)))

    return from_file
