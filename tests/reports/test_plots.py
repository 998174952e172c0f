"""Figures: that they show the model's own numbers, and leave Matplotlib as they found it."""

import math
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp

import symmaint as sm
from symmaint.models.charts import Chart, Curve, Mark, Panel
from symmaint.reports.drawing import draw
from symmaint.reports.plots import chart_of, image_bytes

ARGUMENTS = ("age-replacement", "failure=weibull(shape=2.5, scale=1000)", "cp=1", "cf=5")
AGE = sm.AgeReplacement(failure="weibull(shape=2.5, scale=1000)", cp=1, cf=5)


def height(curve, x):
    return np.interp(x, curve.x, curve.y)


def test_the_objective_is_drawn_with_its_optimum():
    (axes,) = sm.plot(AGE).axes
    best = AGE.solve().values
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$T$", "$C(T)$")
    assert axes.lines[-1].get_xydata().tolist() == [[float(best["T"]), float(best["cost"])]]
    fixed = AGE.replace(T=900).solve().values["cost"]
    assert np.interp(900, *axes.lines[0].get_data()) == pytest.approx(float(fixed), rel=1e-4)


def test_an_optimum_at_infinity_is_marked_at_the_edge():
    (axes,) = sm.plot(AGE.replace(failure="exponential(rate=1)")).axes
    assert axes.lines[-1].get_xydata().tolist() == [[axes.get_xlim()[1], 5]]
    # The marginal rate lies below the panel, so the legend does not promise it.
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["$C(T)$", "optimum (at ∞)"]


def test_the_repair_region_and_g_agree_with_solve():
    model = sm.RepairOrStop(failure="weibull(shape=2, scale=1)", repair="exponential(rate=2)", K2=0.2)
    model = model.replace(K1=1, C=1, y=0.5)
    solved = model.replace(x=1).solve().values
    assert height(chart_of(model, "G").panels[0].curves[0], 1) == pytest.approx(float(solved["G"]), rel=1e-3)
    edge = chart_of(model, "region").panels[0].curves[0]
    assert height(edge, 0.5) == pytest.approx(float(solved["x_star"]), rel=1e-3)


def test_the_switching_function_vanishes_where_the_policy_switches():
    model = sm.SaleDate(S0=100, U=1, p=0.1, r=0.05, f="2/sqrt(1 + t)", delta=2)
    best = {name: float(value) for name, value in model.solve().values.items()}
    switching, control, salvage = (panel.curves[0] for panel in chart_of(model).panels)
    assert height(switching, best["switch_1"]) == pytest.approx(0, abs=1e-3)
    assert [height(control, best["switch_1"] + step) for step in (-0.1, 0.1)] == [1, 0]
    assert salvage.y[-1] == pytest.approx(best["S_T"], rel=1e-2)


@pytest.mark.parametrize(("name", "start"), [("a.pdf", b"%PDF"), ("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG")])
def test_the_command_writes_each_format_once(run, tmp_path, name, start):
    outcome = run("plot", *ARGUMENTS, "-o", tmp_path / name)
    first = (tmp_path / name).read_bytes()
    assert (outcome.status, outcome.err) == (0, "") and first.startswith(start)
    assert "--overwrite" in run("plot", *ARGUMENTS, "-o", tmp_path / name).err
    assert run("plot", *ARGUMENTS, "-o", tmp_path / name, "--overwrite").status == 0
    assert (tmp_path / name).read_bytes() == first


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((*ARGUMENTS, "-o", "a.gif"), ".pdf, .svg or .png"),
        ((*ARGUMENTS, "-o", "a.png", "--chart", "cots"), "Did you mean 'cost'"),
        ((*ARGUMENTS[:-1], "-o", "a.png"), "failure_cost (cf)"),
    ],
)
def test_bad_input_writes_nothing(run, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    outcome = run("plot", *arguments)
    assert outcome.status == 2 and cause in outcome.err and not [*tmp_path.iterdir()]


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(sm.InputError, match=r'pip install "\.\[plot\]"'):
        sm.plot(AGE)


def test_a_users_text_is_not_read_as_mathematics():
    words = r"_costs $5 \nosuchcommand{ or $6"
    marks = Mark(math.inf, 1, sp.Symbol(words)), Mark(0.5, 0.5, words)
    figure = draw(Chart(words, (Panel(words, sp.Symbol(words), (Curve([0, 1], [0, 1], words),), marks),)))
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert image_bytes(figure, "svg").decode().count(f"<!-- {words} -->") >= 4


def test_pyplot_and_its_settings_are_left_alone():
    script = """
import sys, matplotlib, symmaint as sm
before = list(dict.items(matplotlib.rcParams))
sm.plot(sm.AgeReplacement(failure="uniform(low=0, high=1)", cp=1, cf=5))._repr_png_()
assert list(dict.items(matplotlib.rcParams)) == before and "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
