"""The vocabulary that a model brings: its parameters, its laws and what it derives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symmaint.distributions import General
from symmaint.methods.derivation import Step
from symmaint.models.base import Model
from symmaint.models.parameters import FunctionParameter, Law, Parameter
from symmaint.notation import name_key
from symmaint.verification.binding import differentiated, separated, substituted
from symmaint.verification.cases import parameter_values
from symmaint.verification.relations import in_order
from symmaint.verification.vocabulary import Meaning, Vocabulary


@lru_cache(maxsize=256)
def base_vocabulary(
    model: Model | None, laws: tuple[General, ...], functions: tuple[str, ...], retyped: tuple[sp.Symbol, ...]
) -> Vocabulary:
    """A model's names, those of further general laws and functions, and symbols with a stated domain."""
    vocabulary = Vocabulary() if model is None else _model_vocabulary(model)
    known = dict(vocabulary.functions)
    for law in laws:
        known |= {name_key(name): function for name, function in law.functions.items()}
    for name in functions:
        known.setdefault(name_key(name), sp.Function(name, real=True))
    stated = {name_key(symbol.name): symbol for symbol in retyped}
    changes = {vocabulary.symbols[key]: symbol for key, symbol in stated.items() if key in vocabulary.symbols}
    meanings = {
        key: replace(
            each,
            body=cache(partial(_replaced, each.body, changes)),
            parameters=tuple(changes.get(symbol, symbol) for symbol in each.parameters),
        )
        for key, each in vocabulary.meanings.items()
    }
    return replace(
        vocabulary,
        symbols={**vocabulary.symbols, **stated},
        functions=known,
        meanings=meanings,
        laws={**vocabulary.laws, **{law: law for law in laws}},
        retyped=changes,
    )


def _replaced(body: Callable[[], sp.Expr], changes: Mapping[sp.Symbol, sp.Symbol]) -> sp.Expr:
    return body().xreplace(changes)


@lru_cache(maxsize=64)
def _model_vocabulary(model: Model) -> Vocabulary:
    steps = model.derive().steps
    values = parameter_values(model)
    declared = model.declarations()
    held = {each: getattr(model, each.keyword) for each in declared}
    laws = {
        law if isinstance(law, General) else each.general: law
        for each, law in held.items()
        if isinstance(each, Law)
    }
    formulas = {each.symbol: found for each, found in held.items() if isinstance(found, sp.Lambda)}
    inside = {
        symbol
        for each in (*values.values(), *formulas.values(), *laws.values())
        for symbol in each.free_symbols
    }
    parameters = [*in_order(inside), *(each.variable for each in declared if isinstance(each, Parameter))]
    taken = {name_key(symbol.name) for symbol in parameters}

    symbols = in_order({each for step in steps for each in step.equation.free_symbols})
    functions = [call.func for step in steps for call in step.equation.atoms(AppliedUndef)]
    functions += [each.function for each in declared if isinstance(each, FunctionParameter)]
    functions += [function for law in laws for function in law.functions.values()]
    given = [Meaning(name, partial(separated, each.expr), each.variables) for name, each in formulas.items()]
    given += [Meaning(symbol.name, partial(separated, value)) for symbol, value in values.items()]
    results = [meaning for step in steps for meaning in _results(step, values)]
    return Vocabulary(
        model,
        symbols={name_key(symbol.name): symbol for symbol in [*symbols, *parameters]},
        functions={name_key(each.name): each for each in functions if name_key(each.name) not in taken},
        laws=laws,
    ).with_meanings(given + _linked(results + _aliases(steps, results, taken)))


def _results(step: Step, values: Mapping[sp.Symbol, sp.Expr]) -> list[Meaning]:
    """What a named step puts in scope: its result, or the two sides of a relation."""

    def body(expression: sp.Expr) -> Callable[[], sp.Expr]:
        return cache(lambda: separated(differentiated(substituted(expression, values))))

    if step.name is None:
        return []
    if isinstance(step.result, Relational):
        return [
            Meaning(f"{step.name}_left", body(step.result.lhs), derived=True),
            Meaning(f"{step.name}_right", body(step.result.rhs), derived=True),
        ]
    if not isinstance(step.result, sp.Expr):
        return []
    arguments = step.defined.args if isinstance(step.defined, AppliedUndef) else ()
    parameters = arguments if all(isinstance(each, sp.Symbol) for each in arguments) else ()
    return [Meaning(step.name, body(step.result), parameters, derived=True)]


def _aliases(steps: Sequence[Step], meanings: Sequence[Meaning], parameters: set[str]) -> list[Meaning]:
    """Each result again under the symbol on its left, such as C_1 for `rate`, unless that name is in use."""
    named = {each.name: each for each in meanings}
    results = [step.result for step in steps if step.name and isinstance(step.result, sp.Expr)]
    used = {each.name for result in results for each in (*result.free_symbols, *result.atoms(AppliedUndef))}
    taken = {*map(name_key, (*named, *used)), *parameters}
    found = []
    for step in steps:
        left = step.defined
        if step.name in named and left is not None and all(each.is_Symbol for each in left.args):
            if name_key(left.name) not in taken:
                found.append(replace(named[step.name], name=left.name))
            taken.add(name_key(left.name))
    return found


def _linked(results: list[Meaning]) -> list[Meaning]:
    """The results with each one that another mentions by name put in, as it is in a user's statement."""
    by_name = {name_key(each.name): each for each in results}

    @cache
    def body(key: str, outer: frozenset[str]) -> sp.Expr:
        def is_result(node: sp.Basic) -> bool:
            other = name_key(node.name) if isinstance(node, sp.Symbol | AppliedUndef) else key
            known = other in by_name and other not in {key, *outer} and not isinstance(node, sp.Dummy)
            return known and len(node.args) == len(by_name[other].parameters)

        def put_in(node: sp.Expr) -> sp.Expr:
            other = name_key(node.name)
            return replace(by_name[other], body=partial(body, other, outer | {key})).called(*node.args)

        return separated(differentiated(by_name[key].body().replace(is_result, put_in)))

    return [replace(each, body=partial(body, key, frozenset())) for key, each in by_name.items()]
