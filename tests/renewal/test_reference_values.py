"""Optima that were computed elsewhere.

optima.jsonl holds 40-digit values of the five models. published.json holds optima printed by the Python
packages reliability, RePyability (citing Reliability HotWire 156) and ReLife, and in the solutions manual of
Jardine and Tsang, each with the address of its source and beside its true value.
"""

import json
from decimal import Context, Decimal
from pathlib import Path

import pytest

import symmaint as sm

HERE = Path(__file__).parent
OPTIMA = [json.loads(line) for line in (HERE / "optima.jsonl").read_text().splitlines()]
PUBLISHED = json.loads((HERE / "published.json").read_text())


def rounded(text, digits=30):
    return Context(prec=digits).create_decimal(text)


@pytest.mark.parametrize("case", OPTIMA, ids=lambda case: case["id"])
def test_thirty_digits_are_right_and_proved(case):
    solution = sm.model(case["model"], **case["given"]).solve(30)
    assert {name: Decimal(str(value)) for name, value in solution.values.items()} == {
        name: rounded(text) for name, text in case["values"].items()
    }
    assert solution.certified
    assert solution.optimum == "proved"


@pytest.mark.parametrize("case", PUBLISHED, ids=lambda case: case["id"])
def test_published_optima(case):
    given = dict(case["parameters"])
    law = dict(given.pop("failure"))
    failure = f"{law.pop('family')}({', '.join(f'{name}={value}' for name, value in law.items())})"
    name = {"minimal-repair": "periodic-replacement"}.get(case["model"], case["model"])
    if "discount_rate" in given:
        given["discount"] = given.pop("discount_rate")
    model = sm.model(name, failure=failure, **given)
    for key, figures in case["values"].items():
        age = key.removeprefix("C_at_") if key.startswith("C_at_") else None
        value = model.replace(T=age).solve(30).values["T" if key == "T_opt" else "cost"]
        assert Decimal(str(value)) == rounded(figures["true"])
        # The least accurate source chose among ages 10,000 apart.
        assert float(value) == pytest.approx(float(figures["published"]), rel=0.025)
