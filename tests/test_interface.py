"""The public names, and what all models share."""

import pickle
import re
from pathlib import Path

import pytest

import symmaint as sm

LAW = sm.Weibull(shape="5/2", scale=1000)


@pytest.mark.parametrize("name", [name for name in sm.__all__ if name != "__version__"])
def test_every_public_name_loads_and_is_documented(name):
    assert getattr(sm, name).__doc__


def test_keywords_symbols_and_text_make_one_model():
    model = sm.AgeReplacement(failure=LAW, planned_cost=0.1, failure_cost=5)
    assert model == sm.model(
        "age-replacement", failure="weibull(shape=2.5, scale=1e3)", cp="1/10", **{"c_{f}": 5}
    )
    assert model == sm.AgeReplacement(failure="weibull(shape=k, scale=1000)", cp=0.1, cf="50*cp").replace(
        failure=LAW
    )
    assert model != model.replace(cf=6)


def test_models_and_solutions_are_immutable_and_can_be_pickled():
    model = sm.AgeReplacement(failure=LAW, cp=1, cf=5)
    best = model.solve(30)
    for owner, name in (model, "planned_cost"), (best, "regime"), (best.values["T"], "enclosure"):
        with pytest.raises(AttributeError):
            setattr(owner, name, None)
    with pytest.raises(TypeError):
        best.values["T"] = 1
    assert pickle.loads(pickle.dumps(best)).as_dict() == best.as_dict()
    assert pickle.loads(pickle.dumps(model)).solve(30) == best


def test_a_users_text_stays_text_in_a_notebook():
    class Marked(sm.AgeReplacement):
        title = "<script>*$x$*</script>"

    for shown in Marked(), Marked().derive():
        assert shown._repr_markdown_().startswith(r"**&lt;script&gt;\*<span>$</span>x")


def test_the_api_reference_names_everything_public():
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in sm.__all__ if not re.search(rf"`(sm\.)?{name}[`(]", page)] == []
