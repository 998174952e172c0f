"""A context after reading: its vocabulary, conditions, restrictions and cases."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symmaint.distributions import Deterministic, Distribution, General, Hazard, Mixture, Survival, Uniform
from symmaint.notation import name_key
from symmaint.verification.assumptions import conditions_in, read_assumptions
from symmaint.verification.cases import Case, read_cases
from symmaint.verification.context import Context
from symmaint.verification.model_names import base_vocabulary
from symmaint.verification.relations import Condition, Relation
from symmaint.verification.specimens import (
    FUNCTION_WORDS,
    LAW_WORDS,
    Restriction,
    read_restriction,
)
from symmaint.verification.vocabulary import Vocabulary, read_name


@dataclass(frozen=True, eq=False)
class Setting:
    """A context after reading.

    `assumed` is as written, for display, and `conditions` is unfolded. The first `of_model` are the model's.
    """

    vocabulary: Vocabulary
    assumed: tuple[Condition, ...]
    conditions: tuple[Condition, ...]
    of_model: int
    law_restrictions: Mapping[General, Restriction]
    function_restrictions: Mapping[str, Restriction]
    cases: tuple[Case, ...] | None
    hint: Mapping[str, Any]

    def is_given(self, name: str) -> bool:
        """Whether the cases give this name its values."""
        return any(name_key(name) in case.values for case in self.cases or ())


def read_setting(context: Context) -> Setting:
    cases = None if context.cases is None else read_cases(context.cases)
    plain = read_vocabulary(context, (), cases)
    assumptions = read_assumptions(context.assumptions, plain, context.symbols)
    vocabulary = read_vocabulary(context, assumptions.symbols, cases)
    of_model = _model_conditions(context, vocabulary)
    return Setting(
        vocabulary,
        assumed=(*of_model, *assumptions.conditions),
        conditions=tuple(each.mapped(vocabulary.unfold) for each in (*of_model, *assumptions.conditions)),
        of_model=len(of_model),
        law_restrictions={
            _law_named(key, vocabulary.laws): read_restriction(given, LAW_WORDS)
            for key, given in context.laws
        },
        function_restrictions={
            name_key(_function_name(name)): read_restriction(given, FUNCTION_WORDS)
            for name, given in context.functions
        },
        cases=cases,
        hint={name_key(read_name(name)): value for name, value in context.at},
    )


def read_vocabulary(
    context: Context, retyped: tuple[sp.Symbol, ...] = (), cases: tuple[Case, ...] | None = None
) -> Vocabulary:
    laws = dict(base_vocabulary(context.model, (), (), ()).laws)
    added = []
    for key, _ in context.laws:
        if (law := _law_named(key, laws)) not in laws:
            laws[law] = law
            added.append(law)
    functions = tuple(dict.fromkeys(_function_name(name) for name, _ in context.functions))
    vocabulary = base_vocabulary(context.model, tuple(added), functions, retyped)
    names = dict.fromkeys(name for case in cases or () for name in case.names)
    known = {**vocabulary.symbols, **vocabulary.functions}
    vocabulary = vocabulary.with_symbols(
        tuple(sp.Symbol(name, real=True) for name in names if name_key(name) not in known)
    )
    for head, value in context.lets:
        vocabulary = vocabulary.with_let(head, value)
    return vocabulary


def _law_named(key: str | General, laws: Iterable[General]) -> General:
    if isinstance(key, General):
        return key
    name = read_name(key)
    return next((law for law in laws if name_key(name) in map(name_key, law.functions)), None) or General(
        name
    )


def _function_name(text: str) -> str:
    return read_name(text.partition("(")[0])


def _model_conditions(context: Context, vocabulary: Vocabulary) -> list[Condition]:
    if context.model is None:
        return []
    fixed = [Condition.that(Relation(symbol, "=", value)) for symbol, value in context.model.fixed.items()]
    stated = [condition for each in context.model._conditions() for condition in conditions_in(each)]
    stated += [Condition.that(each) for law in vocabulary.laws.values() for each in _law_conditions(law)]
    return [each.mapped(lambda side: side.xreplace(vocabulary.retyped)) for each in (*fixed, *stated)]


def _law_conditions(law: Distribution) -> list[Relation]:
    """What the symbols in a law's parameters must satisfy for it to be a law, beyond their signs."""
    if isinstance(law, Mixture):
        found = [Relation(weight, ">", sp.S.Zero) for weight, _ in law.components]
        found += [each for _, part in law.components for each in _law_conditions(part)]
    elif isinstance(law, Uniform):
        found = [Relation(law.support[0], ">=", sp.S.Zero), Relation(law.support[0], "<", law.support[1])]
    elif isinstance(law, General | Survival | Hazard) or not law.free_symbols:
        found = []
    else:
        sign = ">=" if isinstance(law, Deterministic) else ">"
        found = [Relation(value, sign, sp.S.Zero) for name, value in law.parameters.items() if name != "mu"]
    return [
        each
        for each in found
        if not (each.margin.is_positive or (each.admits(0) and each.margin.is_nonnegative))
    ]
