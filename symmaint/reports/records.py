"""Results as the plain data that `--json` prints. Numbers are strings, so that no digit is lost."""

from typing import TYPE_CHECKING, Any

from symmaint.methods.derivation import Derivation
from symmaint.models.base import Model
from symmaint.models.solution import Solution, value_texts
from symmaint.notation import to_latex, to_text

if TYPE_CHECKING:
    from symmaint.models.sensitivity import Sensitivity
    from symmaint.models.simulation.run import Simulation

Record = dict[str, Any]


def solution_record(model: Model, solution: Solution, digits: int) -> Record:
    return {
        "model": model.name,
        "parameters": model.arguments_as_text(),
        "digits": digits,
        **solution.as_dict(),
    }


def derivation_record(model: Model, derivation: Derivation) -> Record:
    return {
        "model": model.name,
        "parameters": model.arguments_as_text(),
        "steps": [
            {
                "name": step.name,
                "sentence": step.sentence,
                "text": to_text(step.equation),
                "latex": to_latex(step.equation),
                "check": step.check,
                "ours": step.ours,
            }
            for step in derivation.steps
        ],
        "results": {name: to_text(result) for name, result in derivation.results.items()},
        "notes": list(derivation.notes),
    }


def sensitivity_record(sensitivity: "Sensitivity") -> Record:
    return {
        "values": value_texts(sensitivity.values),
        "certified": sensitivity.certified,
        "formulas": {name: to_text(formula) for name, formula in sensitivity.formulas.items()},
    }


def simulation_record(model: Model, simulation: "Simulation") -> Record:
    return {
        "model": model.name,
        "parameters": model.arguments_as_text(),
        "quantity": simulation.quantity,
        "estimate": repr(simulation.estimate),
        "interval": [repr(end) for end in simulation.interval],
        "confidence": repr(simulation.confidence),
        "analytic": repr(simulation.analytic),
        "consistent": simulation.consistent,
        "policy": value_texts(simulation.policy),
        "cycles": simulation.cycles,
        "seed": simulation.seed,
    }
