"""Warnings about a statement that may not mean what its writer takes it to."""

from collections.abc import Iterator

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.notation import name_key
from symmaint.verification.binding import bound_variables
from symmaint.verification.problem import Problem
from symmaint.verification.relations import Relation, condition_formula, in_order, sides
from symmaint.verification.results import Verdict


def on_assumptions(problem: Problem, verdict: Verdict) -> list[str]:
    notes = [f"Nothing in the statement depends on {condition_formula(each)}." for each in problem.idle]
    varied = [each for relation in problem.written for each in variations(relation)]
    for condition in problem.setting.assumed[problem.setting.of_model :]:
        calls = [call for side in sides(condition.relations) for call in side.atoms(AppliedUndef)]
        if verdict is Verdict.REFUTED and any(each.is_Symbol for call in calls for each in call.args):
            notes.append(
                f"{condition_formula(condition)} is assumed at the point alone, not for all arguments."
            )
        if condition.single and condition.single.operator == "=" and condition.single.left.is_Symbol:
            symbol, _, value = condition.single
            moving = {each for body, each in varied if symbol in body.free_symbols and each != symbol}
            notes += [
                f"{symbol.name} is held fixed as {each.name} varies, although {condition_formula(condition)} "
                "is assumed; to have it vary, write its formula in its place."
                for each in in_order(moving & value.free_symbols)
            ]
    return notes


def on_strangers(problem: Problem, verdict: Verdict) -> list[str]:
    """A new symbol may explain a refutation. One like V_x may be meant as a result, whatever the verdict."""
    meanings = problem.setting.vocabulary.meanings
    names = [
        each.name
        for each in problem.strangers
        if verdict is Verdict.REFUTED
        or ((stem := meanings.get(name_key(each.name.rpartition("_")[0] or each.name))) and stem.derived)
    ]
    return (
        [f"Not among the model's names, and so free to take any value: {', '.join(names)}."] if names else []
    )


def variations(relation: Relation, *, derivatives: bool = True) -> Iterator[tuple[sp.Expr, sp.Symbol]]:
    """The body and the variable of each integral, sum, limit and derivative."""
    for node in sp.preorder_traversal(sp.Tuple(relation.left, relation.right)):
        is_derivative = derivatives and isinstance(node, sp.Derivative)
        variables = node.variables if is_derivative else bound_variables(node)
        yield from ((node.args[0], each) for each in variables if each.is_Symbol)
