"""What all commands share: help, errors, JSON and the look of the terminal."""

import json
import re
import subprocess
import sys

import pytest

import symmaint as sm
from symmaint.cli import app
from symmaint.models.registry import MODEL_NAMES

AGE = ["age-replacement", "failure=weibull(shape=2.5, scale=1000)", "cp=1", "cf=5"]


def imported_by(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "symmaint", *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_does_not_import_sympy():
    assert "sympy" not in imported_by("--help")


def test_solve_does_not_import_the_double_precision_libraries():
    modules = imported_by("solve", *AGE)
    assert "sympy" in modules
    assert not modules & {"numpy", "scipy", "matplotlib"}


def test_version(run):
    assert run("--version").out == f"symmaint {sm.__version__}\n"


@pytest.mark.parametrize("command", [each.name for each in app.registered_commands])
def test_help_has_an_example_and_fits(run, command):
    text = run(command, "--help").out
    assert f"symmaint {command}" in text.partition("Example")[2]
    assert max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_list_and_derive_fit_80_columns(run, name):
    assert name in run("list").out
    for command in "list", "derive":
        outcome = run(command, name)
        assert outcome.status == 0
        assert max(map(len, outcome.out.splitlines())) <= 80
        assert "\033" not in outcome.out


@pytest.mark.parametrize("name", ["repair-or-stop", "age-and-repair-limit"])
def test_a_derivation_shows_each_equation_once(run, name):
    derivation = sm.model(name).derive()
    distinct = len({step.equation for step in derivation.steps})
    assert run("derive", name).out.count("The equation of step") == len(derivation.steps) - distinct > 0
    assert derivation.latex().count(r"\begin{equation}") == distinct
    assert derivation._repr_markdown_().count("$$") == 2 * distinct


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_a_result_can_be_shown_without_the_other_steps(name):
    derivation = sm.model(name).derive()
    for step in derivation.only(*derivation.results).steps:
        assert not re.search(r"^(So|Their|Here|Both) |\b(above|earlier|that chance)\b", step.sentence)
        assert "above" not in step.check


def test_the_json_of_solve(run):
    record = json.loads(run("solve", *AGE, "--digits", 20, "--json").out)
    assert record["values"] == {"T": "493.04695759663410229", "cost": "0.0034620427387892685718"}
    assert (record["certified"], record["optimum"], record["regime"]) == (True, "proved", "interior")
    low, high = record["enclosures"]["T"]
    assert low < "493.0469575966341022916047535665" < high
    assert sm.model(record["model"], **record["parameters"]).solve(20).as_dict().items() <= record.items()


def test_derived_source_runs(run):
    namespace = {}
    exec(run("derive", *AGE, "--format", "numpy", "--result", "cost").out, namespace)  # noqa: S102
    assert namespace["cost"](493.046957596634) == pytest.approx(0.00346204273878927, rel=1e-13)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "age-replacment"], "Did you mean 'age-replacement'"),
        (["solve", *AGE[:3]], "missing parameter: failure_cost (cf)"),
        (["solve", *AGE[:3], "cf=-1"], "failure_cost (cf) must be zero or positive"),
        (["solve", *AGE[:3], "cf=inf"], "must be finite"),
        (["solve", *AGE[:3], "cf=sqrt(-1)"], "failure_cost (cf)"),
        (["solve", *AGE[:3], "cf=2*k"], "needs a number for k"),
        (["solve", *AGE[:3], "cf=cf + 1"], "in terms of itself"),
        (["solve", *AGE[:3], "cf=T"], "decision variable T"),
        (["solve", *AGE[:3], "cf", "=", "5"], "NAME=VALUE"),
        (["solve", *AGE[:3], "cf="], "no value"),
        (["solve", *AGE, "failure_cost=5"], "given twice"),
        (["solve", *AGE, "discont=1"], "Did you mean 'discount'"),
        (["solve", *AGE, "failure.shap=1"], "Did you mean 'shape'"),
        (["solve", *AGE, "T=-1"], "age (T) must be"),
        (["solve", *AGE, "--digits", "0"], "digits must be"),
        (["solve", AGE[0], "failure=survival(exp(t))", *AGE[2:]], "survival"),
        (["derive", "sale-date", "f=u"], "effectiveness (f) cannot depend on the control u"),
        (["derive", "sale-date", "beta=S"], "lasting_effect (beta) cannot depend on the state S"),
        (["solve", "nowhere.py"], "cannot read nowhere.py"),
        (["derive", *AGE, "--result", "cots"], "Did you mean 'cost'"),
        (["derive", AGE[0], "--result", "cost", "--format", "c"], "cannot be written in c"),
    ],
)
def test_bad_input(run, arguments, cause):
    outcome = run(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_running_out_of_time(run):
    outcome = run("solve", *AGE, "discount=1/1000", "--digits", 3000, "--time-limit", 0.01)
    assert outcome.status == 3
    assert "out of time" in outcome.err


def test_an_error_in_a_model_file_names_its_line(run, tmp_path):
    (path := tmp_path / "mine.py").write_text("import symmaint as sm\n\n1 / 0\n")
    assert "mine.py, line 3: ZeroDivisionError" in run("derive", path).err


def test_a_missing_extra_says_how_to_install_it(run, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    message = run("table", *AGE, "--from", tmp_path / "cases.xlsx").err
    assert 'pip install ".[xlsx]"' in message and "pip install openpyxl" in message
