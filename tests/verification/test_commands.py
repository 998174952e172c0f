"""`symmaint check` and `symmaint verify`, as a user runs them."""

import dataclasses
import io
import json
import sys

import pytest

HEAD = 'import symmaint as sm\npaper = sm.Paper("mine", title="A title", transcribed=True)\n'


@pytest.fixture
def run(run, monkeypatch):
    def with_input(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return dataclasses.astuple(run(*arguments))

    return with_input


@pytest.fixture
def written(tmp_path):
    def written(body, head=HEAD):
        path = tmp_path / "mine.py"
        path.write_text(head + body, encoding="utf-8")
        return path

    return written


@pytest.mark.parametrize(
    ("arguments", "status", "verdict"),
    [
        (["ln(1 + x) <= x"], 0, "proved"),
        (["-x < 0"], 0, "proved"),
        (["-h*x < 0", "--assume", "-1 < x < 1"], 1, "refuted"),
        (["--assume", "x real", "--x = x"], 0, "proved"),
        (["f(x) = g(x)", "--function", "f, g"], 1, "refuted"),
        (["F(0) = 0", "--law", "F: continuous"], 0, "proved"),
        (
            ["cost = c_f lambda", "--model", "age-replacement", "failure=exponential(rate=lambda)", "T=inf"],
            0,
            "proved",
        ),
        (["x = 1", "--assume", "x > 2", "--assume", "x < 1"], 3, "undecided"),
    ],
)
def test_check_reports_by_json_and_exit_status(run, arguments, status, verdict):
    code, out, _ = run("check", *arguments, "--json")
    assert (code, json.loads(out)["verdict"]) == (status, verdict)


def test_check_shows_how_it_read_the_statement_and_what_it_assumed(run):
    _, out, _ = run("check", r"\frac{a}{b} = a b")
    assert all(
        part in out for part in ("Read as         a/b = a*b", "a, b > 0", "Counterexample", "Suggestion")
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_check_reads_files_and_standard_input(run, tmp_path, encoding):
    data = "λ − 1 ≤ λ\r\n".encode(encoding)
    (path := tmp_path / "formula.tex").write_bytes(data)
    assert run("check", "--file", path)[0] == 0
    assert run("check", "-", stdin=data)[0] == 0
    assert run("check", "--file", "-", stdin=data)[0] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["x", "=", "x"], "Put quotes around"),
        (["--file", "missing.tex"], "cannot read missing.tex"),
        (["-"], "no statement in standard input"),
        (["x = x", "--model", "age-replacment"], "Did you mean 'age-replacement'"),
    ],
)
def test_check_refuses_bad_input(run, arguments, message):
    code, out, error = run("check", *arguments)
    assert (code, out) == (2, "")
    assert message in error


def test_verify_prints_a_table_findings_and_a_summary_within_80_columns(run, written):
    path = written(
        'paper.claim("1", "x < x + 1", about="long " * 40)\n'
        'paper.claim("2", "(x + 1)^2 = x^2 + 1", correction="(x + 1)^2 = x^2 + 2*x + 1", slip=True)\n'
    )
    code, out, _ = run("verify", path)
    assert code == 0
    assert max(map(len, out.splitlines())) <= 80
    for part in (
        "As transcribed",
        "at x = 1",
        "Correction",
        "transcription slip",
        "1 proved, 0 agree, 1 refuted",
    ):
        assert part in out
    assert "Corrected:" in run("verify", path, "--claim", "2")[1]


@pytest.mark.parametrize(
    "body",
    [
        'paper.claim("1", "x = 2*x")',
        'paper.claim("1", "x = x", expect="refuted")',
        'paper.claim("1", "x = 2*x", correction="x = 3*x")',
        'paper.claim("1", "x = x", assume=["x > 2", "x < 1"])',
        'paper.claim("1", "x = 2*x", correction="x = x", requires=["x > 2", "x < 1"])',
    ],
)
def test_verify_fails_on_any_verdict_but_the_recorded_one(run, written, body):
    code, out, _ = run("verify", written(body))
    assert code == 1
    assert "Not as recorded: mine/1" in out


def test_two_processes_give_what_one_does_and_a_files_prints_stay_out_of_the_json(run, written):
    path = written('print("noise")\nfor n in range(24):\n    paper.claim(str(n), f"x + {n} > {n % 5}*x")\n')
    one, two = (run("verify", path, "--json", "--jobs", jobs) for jobs in (1, 2))
    assert json.loads(one[1]) == json.loads(two[1])
    assert len(json.loads(two[1])["claims"]) == 24
    assert "verifying: 24 of 24" in two[2]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("paper.claim(", "line 3"),
        ("\npaper.clam()", "line 4: AttributeError"),
        ('\n\npaper.claim("1", "x ( = 1")', "line 5, in mine/1"),
        (
            'def broken(s):\n    return 1 / 0\npaper.claim("1", broken)',
            "line 4, in mine/1: ZeroDivisionError",
        ),
        (
            'def broken(s):\n    return 1 / 0\npaper.claim("1", "k = 1", let={"k": broken})',
            "line 4, in mine/1",
        ),
        ('paper.simulation("1", lambda: 3)', "line 3, in mine/1: a simulation must return"),
        ('other = sm.Paper("other")', "must define one paper"),
        ("", "has no claims"),
    ],
)
def test_a_broken_file_gives_its_line_and_no_traceback(run, written, body, message):
    code, out, error = run("verify", written(body))
    assert (code, out) == (2, "")
    assert message in error
    assert "Traceback" not in error


def test_unknown_papers_and_claims_get_the_nearest_name(run, written):
    assert "Did you mean 'nakagawa'" in run("verify", "nakagava")[2]
    assert (
        "Did you mean 'limit'"
        in run("verify", written('paper.claim("limit", "x = x")'), "--claim", "limt")[2]
    )


def test_a_file_that_is_not_unicode_gets_a_note(run, tmp_path):
    path = tmp_path / "greek.txt"
    path.write_bytes("λ > 0".encode("cp1253"))
    assert "read as Windows-1252" in run("check", "--file", path)[2]
    assert run("check", "--file", path, "--encoding", "cp1253")[0] == 0
