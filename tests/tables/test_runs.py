"""Axes, formats, interrupted runs and executors."""

import itertools
import json
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import symmaint as sm

LAW = "weibull(shape=2.5, scale=1000)"
STORED = Path(__file__).with_name("format_1.jsonl")


def rows_of(text):
    return [json.loads(line) for line in text.splitlines()[1:]]


@pytest.mark.parametrize(
    ("axis", "values"),
    [
        ("2,5", ["2", "5"]),
        ("[7]", ["7"]),
        ("2:4", ["2", "3", "4"]),
        ("2..3", ["2", "3"]),
        ("1.1:1.3:0.1,9", ["1.1", "1.2", "1.3", "9"]),
        ("3:2:-2/3", ["3", "7/3"]),
        ("max(2, 3),4", ["max(2, 3)", "4"]),
    ],
)
def test_lists_and_ranges(table, axis, values):
    rows = rows_of(table("cp=1", f"cf={axis}", "--format", "jsonl").out)
    assert [row["inputs"]["cf"] for row in rows] == values
    assert all(row["certified"] for row in rows)


@pytest.mark.parametrize(
    ("axis", "cause"),
    [
        ("1,000", "grouping"),
        ("5:2", "never gets"),
        ("2,,3", "empty"),
        ("1:1e30", "more than"),
        ("a:b", "range"),
    ],
)
def test_a_bad_axis(table, axis, cause):
    outcome = table("cp=1", f"cf={axis}")
    assert outcome.status == 2
    assert cause in outcome.err


@pytest.mark.parametrize(
    "law",
    [
        {"failure": "weibull(shape=2.5, scale=[10, 1000])"},
        {"failure": "weibull(shape=2.5, scale=10:1000:990)"},
        {"failure": "weibull(shape=2.5, scale=s)", "s": [10, 1000]},
        {"failure": LAW, "failure.scale": "10,1000"},
        {"failure": [sm.Weibull(shape=2.5, scale=10), LAW]},
    ],
)
def test_an_axis_over_a_laws_parameter(law):
    rows = sm.table("age-replacement", cp=1, cf=5, digits=6, **law)
    assert [str(row.values["T"]) for row in rows] == ["4.93047", "493.047"]


def test_a_grid_puts_each_value_in_its_place(table):
    lines = table("cp=1,2", "cf=5,10", "--grid", "cp,failure_cost,T", "--digits", "4", "--format", "csv").out
    dear, cheap = (
        sm.model("age-replacement", failure=LAW, cp=1, cf=cf).solve(4).values["T"] for cf in (10, 2.5)
    )
    assert lines.splitlines() == ["cp,value,cf=5,cf=10", f"1,T,493.0,{dear}", f"2,T,{cheap},493.0"]
    assert "nothing else to vary" in table("cp=1,2", "cf=5,10", "discount=0,1", "--grid", "cp,cf").err


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    ("costs", "grid"), [(range(1, 4), None), (range(2, 20), None), ((2, 3), ("cf", "asset"))]
)
def test_latex_compiles_and_text_stays_text(tmp_path, costs, grid):
    cases = [
        {"asset": name}
        for name in (r"[x] \input{nothing} 5% & $_", "*#1\n}", "Pompe à eau", "Łódź Насос 水泵")
    ]
    sm.table("age-replacement", cases, failure=LAW, cp=1, cf=costs).write(tmp_path / "table.tex", grid=grid)
    (tmp_path / "main.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}\input{table}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "main"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout


def test_wide_letters_keep_the_columns_in_line():
    table = sm.table("age-replacement", [{"asset": "水泵"}, {"asset": "Pump"}], failure=LAW, cp=1, cf=5)
    wide, narrow = table.render().splitlines()[-2:]
    assert wide.replace("水泵", "Pump") == narrow


def test_an_existing_file_is_kept(table, tmp_path):
    (path := tmp_path / "out.csv").write_text("mine")
    for option in [], ["--resume"]:
        assert table("cp=1", "cf=5", "-o", path, *option).status == 2
        assert path.read_text() == "mine"
    assert table("cp=1", "cf=5", "-o", path, "--overwrite").status == 0
    assert "493.046957596634" in path.read_text()
    assert "also the file of cases" in table("--from", path, "-o", path, "--overwrite").err


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".jsonl"])
def test_resuming_a_file_cut_in_mid_row(table, tmp_path, suffix):
    (cases := tmp_path / "cases.csv").write_text(
        'asset,cf\n"two\nlines",-1\n=é,3\n"a ""b""",4\nc,5\n', "utf-8"
    )
    arguments = "cp=1", "--from", cases, "-o", (path := tmp_path / f"out{suffix}")
    table(*arguments)
    whole = path.read_bytes()
    path.write_bytes(whole[:-20])
    for change in ["--digits", "9"], ["discount=1"]:
        assert "cannot resume" in table(*arguments, "--resume", *change).err
    assert "cannot resume" in table("cp=2", *arguments[1:], "--resume").err
    assert path.read_bytes() == whole[:-20]
    assert table(*arguments, "--resume").status == 2, "the bad row of the first run still counts"
    assert path.read_bytes() == whole


def test_a_stored_table_of_format_1_is_resumed(table, tmp_path):
    path = Path(shutil.copy(STORED, tmp_path))
    assert table("cp=1", "cf=1,5,10", "-o", path, "--resume").status == 0
    assert path.read_text().startswith(STORED.read_text())
    assert [row["values"]["T"][:5] for row in rows_of(path.read_text())] == ["inf", "493.0", "354.5"]


@pytest.mark.parametrize(("name", "jobs"), [("out.csv", "2"), ("out.tex", "1")])
def test_an_interrupted_run_keeps_its_rows(table, tmp_path, name, jobs):
    path = tmp_path / name
    journal = path if name.endswith("csv") else tmp_path / "out.tex.partial.jsonl"
    command = [sys.executable, "-m", "symmaint", "table", "age-replacement", f"failure={LAW}", "cp=1"]
    command += ["cf=2:1e7", "-o", path, "--jobs", jobs]
    # A test run that was started in the background would hand down its deafness to Ctrl-C.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=listen) as process:
        while process.poll() is None and not (journal.exists() and journal.read_text().count("\n") > 3):
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        errors = process.communicate()[1].decode()
    assert process.returncode == 130
    assert "--resume" in errors
    assert "Traceback" not in errors
    costs = f"cf=2:{journal.read_text().count(chr(10)) + 5}"
    assert table("cp=1", costs, "-o", path, "--resume").status == 0
    assert path.read_text() == table("cp=1", costs, "--format", "csv" if journal == path else "latex").out
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"cases": 5}, "cases must be"),
        ({"cases": [{"T": 1}], "compare": "T=T"}, "compare must map"),
        ({"executor": 4}, "executor must be"),
    ],
)
def test_a_bad_option_in_python(options, cause):
    with pytest.raises(sm.InputError, match=cause):
        sm.table("age-replacement", failure=LAW, cp=1, cf=5, **options)


def test_a_column_is_compared_with_one_value(table):
    outcome = table("cp=1", "cf=5", "--compare", "T=cost", "--compare", "T")
    assert outcome.status == 2 and "two values" in outcome.err


def test_a_dash_is_standard_output(table):
    assert "493.046957596634" in table("cp=1", "cf=5", "-o", "-", "--format", "csv").out


def test_a_class_that_cannot_travel_is_refused():
    class Local(sm.AgeReplacement):
        pass

    with ProcessPoolExecutor(1) as executor, pytest.raises(sm.InputError, match="top of a module"):
        sm.table(Local, failure=LAW, cp=1, cf=5, executor=executor)


def test_a_grid_in_python_takes_the_names_that_the_command_line_does():
    table = sm.table("age-replacement", failure=LAW, planned_cost=[1], failure_cost=[5])
    assert table.render(grid="planned_cost, failure_cost") == table.render(grid=("cp", "cf"))


@pytest.fixture
def endless():
    """The command for a table that will not finish."""
    arguments = "table", "age-replacement", f"failure={LAW}", "cp=1", "cf=2:1e7", "--format", "csv"
    return [sys.executable, "-m", "symmaint", *arguments]


def test_a_closed_pipe_does_not_read_as_a_wrong_entry(endless):
    with subprocess.Popen(endless, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
    assert process.returncode == 141


def test_the_workers_end_with_a_killed_run(endless):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*endless, "--jobs", "2"], **options) as process:
        _, row = process.stdout.readline(), process.stdout.readline()
        process.kill()
        # The workers share the pipe, which therefore ends only once they have.
        process.communicate(timeout=60)
    assert b"proved" in row


def test_a_stream_solves_no_more_than_is_taken():
    with ThreadPoolExecutor(2) as executor:
        rows = sm.table(
            "age-replacement", failure=LAW, cp=1, cf=range(2, 10**9), stream=True, executor=executor
        )
        assert [row.inputs["cf"] for row in itertools.islice(rows, 3)] == ["2", "3", "4"]
        rows.close()


def test_a_cluster_loses_a_worker_and_no_row(table, tmp_path):
    script = Path(__file__).with_name("lose_a_worker.py")
    done = subprocess.run(
        [sys.executable, script, tmp_path / "out.csv"], capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "out.csv").read_text() == table("cp=1", "cf=2:600", "--format", "csv").out
