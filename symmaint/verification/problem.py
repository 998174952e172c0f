"""A statement together with its domain, read and ready to be judged."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.core.relational import Relational

from symmaint.distributions import General
from symmaint.errors import InputError
from symmaint.notation import name_key, read_statement
from symmaint.verification.assumptions import attached_conditions
from symmaint.verification.binding import differentiated, separated, with_limits_at_infinity
from symmaint.verification.context import Context
from symmaint.verification.equalities import Elimination, eliminate
from symmaint.verification.ranges import with_ranges_assumed
from symmaint.verification.relations import Condition, Relation, in_order, sides
from symmaint.verification.setting import Setting, read_setting
from symmaint.verification.specimens import (
    CONTINUOUS,
    UNBOUNDED,
    Restriction,
)

_WORD = re.compile(r"\\?[A-Za-z]\w*")


@dataclass(frozen=True, eq=False)
class Problem:
    """`written` still has its placeholders, unless it came `unfolded` from a callable."""

    written: tuple[Relation, ...]
    setting: Setting
    unfolded: bool = False
    warnings: tuple[str, ...] = ()

    def rewritten(self, written: Iterable[Relation]) -> "Problem":
        return replace(self, written=tuple(written))

    @cached_property
    def stated(self) -> tuple[Relation, ...]:
        """The relations with every name unfolded."""
        unfold = _finished if self.unfolded else self.setting.vocabulary.unfold
        return tuple(relation.mapped(unfold) for relation in self.written)

    @cached_property
    def elimination(self) -> Elimination:
        conditions = [self.setting.conditions[index] for index in self._relevant]
        symbols = {
            each for condition in conditions for part in condition.relations for each in part.free_symbols
        }
        return eliminate(conditions, {each for each in symbols if self.setting.is_given(each.name)})

    @cached_property
    def relations(self) -> tuple[Relation, ...]:
        """The relations in the symbols that the assumed equations leave."""
        return tuple(relation.mapped(self.elimination.applied) for relation in self.stated)

    @property
    def conditions(self) -> tuple[Condition, ...]:
        return self.elimination.conditions

    @property
    def assumed(self) -> list[Condition]:
        """The conditions that bear on the statement, as they were written."""
        return [self.setting.assumed[index] for index in self._relevant]

    @property
    def idle(self) -> list[Condition]:
        """The conditions that the user wrote and that have no bearing on the statement."""
        written = list(enumerate(self.setting.assumed))[self.setting.of_model :]
        return [condition for index, condition in written if index not in self._relevant]

    @property
    def strangers(self) -> tuple[sp.Symbol, ...]:
        """The symbols of a statement about a model that neither it nor an assumption knows."""
        vocabulary = self.setting.vocabulary
        known = {*vocabulary.symbols, *vocabulary.meanings}
        for condition in self.setting.assumed:
            known |= {name_key(symbol.name) for each in condition.relations for symbol in each.free_symbols}
        used = {symbol for each in self.written for symbol in each.free_symbols}
        return in_order(each for each in used if vocabulary.model and name_key(each.name) not in known)

    @cached_property
    def calls(self) -> set[AppliedUndef]:
        """The calls of general functions, those of laws included."""
        relations = [
            *self.relations,
            *(each for condition in self.conditions for each in condition.relations),
        ]
        expressions = [*sides(relations), *(value for _, value in self.elimination.values)]
        return {call for expression in expressions for call in expression.atoms(AppliedUndef)}

    @cached_property
    def laws(self) -> dict[General, Restriction]:
        used = {call.func for call in self.calls}
        return {
            law: self.setting.law_restrictions.get(law, Restriction())
            for law in self.setting.vocabulary.laws
            if used & set(law.functions.values())
        }

    @cached_property
    def functions(self) -> dict[UndefinedFunction, int]:
        """The general functions that belong to no law, with their numbers of arguments."""
        of_laws = {function for law in self.laws for function in law.functions.values()}
        found: dict[UndefinedFunction, int] = {}
        for call in sorted(self.calls, key=lambda each: (each.name, len(each.args))):
            if call.func not in of_laws and found.setdefault(call.func, len(call.args)) != len(call.args):
                raise InputError(f"{call.name} is called with different numbers of arguments")
        return found

    def restriction_of(self, function: UndefinedFunction) -> Restriction:
        return self.setting.function_restrictions.get(name_key(function.name), Restriction())

    def needs_density(self, law: General) -> bool:
        """Whether the statement makes sense only if this law is continuous."""
        _, _, *rates = law.functions.values()
        derivatives = {each for side in sides(self.stated) for each in side.atoms(sp.Derivative)}
        return (
            any(call.func in rates for call in self.calls)
            or any(each.has(*law.functions.values()) for each in derivatives)
            or self.differentiates
        )

    def implied(self, law: General) -> frozenset[str]:
        """What the statement itself asks of a law. Past the end of life, the hazard has no integral."""
        *_, hazard = law.functions.values()
        integrals = {
            each for side in sides(self.relations) for each in through_density(side, law).atoms(sp.Integral)
        }
        unbounded = any(each.function.has(hazard) for each in integrals)
        return frozenset([CONTINUOUS] * self.needs_density(law) + [UNBOUNDED] * unbounded)

    @cached_property
    def differentiates(self) -> bool:
        return any(relation.has(sp.Derivative) for relation in self.written)

    @cached_property
    def _relevant(self) -> list[int]:
        """The conditions that are linked to the statement through a shared symbol or law, or have none."""
        unknowns = [self._unknowns(each.relations) for each in self.setting.conditions]
        if self.setting.cases is not None:
            return list(range(len(unknowns)))
        reached = self._unknowns(self.stated)
        for _ in unknowns:
            reached = reached.union(*(each for each in unknowns if each & reached))
        return [index for index, each in enumerate(unknowns) if each <= reached]

    def _unknowns(self, relations: Iterable[Relation]) -> set[object]:
        laws = {each: law for law in self.setting.vocabulary.laws for each in law.functions.values()}
        found: set[object] = set()
        for side in sides(relations):
            found |= side.free_symbols | {laws.get(call.func, call.func) for call in side.atoms(AppliedUndef)}
        return found


@lru_cache(maxsize=1024)
def through_density(expression: sp.Expr, law: General) -> sp.Expr:
    """With the density for survival times hazard in each integrand, since that outlasts the end of life."""
    _, survival, density, hazard = law.functions.values()

    def rewritten(integral: sp.Integral) -> sp.Expr:
        integrand = sp.expand_mul(integral.function.replace(hazard, lambda age: density(age) / survival(age)))
        divides = any(each.base.has(survival) and each.exp.is_negative for each in integrand.atoms(sp.Pow))
        return integral if divides else sp.Integral(integrand, *integral.limits)

    return expression.replace(
        lambda node: isinstance(node, sp.Integral) and node.function.has(hazard), rewritten
    )


def read_problem(statement: object, context: Context) -> Problem:
    if isinstance(statement, sp.Basic | list | tuple):
        context = replace(context, symbols=_typed_symbols(statement))
    setting = read_setting(context)
    problem, attached = _read(statement, setting)
    if (spaced := _with_products_spaced(context.assumptions, problem)) != context.assumptions:
        return read_problem(statement, replace(context, assumptions=spaced))
    if attached := [*attached, *_counters(problem)]:
        problem, _ = _read(statement, read_setting(context.extended({"assume": attached})))
    return problem


def _read(statement: object, setting: Setting) -> tuple[Problem, list[sp.Basic]]:
    """The problem, and the conditions that its text attaches with "for" or "if"."""
    vocabulary = setting.vocabulary
    computed = callable(statement) and not isinstance(statement, sp.Basic)
    if computed:
        statement = statement(vocabulary)  # type: ignore[operator]
    if not isinstance(statement, str):
        relations = tuple(Relation.of(each).mapped(vocabulary.adopt) for each in _relationals(statement))
        return Problem(relations, setting, unfolded=computed), []
    read = with_ranges_assumed(read_statement(statement, vocabulary.scope), vocabulary)
    defined = tuple(Condition.that(Relation.of(each)) for each in read.defined_where)
    setting = replace(
        setting,
        assumed=setting.assumed + defined,
        conditions=setting.conditions + tuple(each.mapped(vocabulary.unfold) for each in defined),
    )
    problem = Problem(tuple(map(Relation.of, read.relations)), setting, warnings=read.warnings)
    return problem, attached_conditions(statement, vocabulary) if read.conditions else []


def _with_products_spaced(
    assumptions: tuple[str | sp.Basic, ...], problem: Problem
) -> tuple[str | sp.Basic, ...]:
    """Read alone, the xy of "xy < 1" is one name. Beside a statement in x and y, it is their product."""
    vocabulary = problem.setting.vocabulary
    names = {symbol.name for each in problem.written for symbol in each.free_symbols}
    names |= {each.name for each in vocabulary.symbols.values()}
    assumed = sides(each for condition in problem.setting.assumed for each in condition.relations)
    unknown = {symbol.name for side in assumed for symbol in side.free_symbols} - names
    products = {name for name in unknown if set(name) <= names and name_key(name) not in vocabulary.meanings}

    def spaced(word: re.Match[str]) -> str:
        return " ".join(word[0]) if word[0] in products else word[0]

    return tuple(_WORD.sub(spaced, each) if isinstance(each, str) else each for each in assumptions)


def _typed_symbols(statement: object) -> tuple[sp.Symbol, ...]:
    """The symbols of a SymPy statement that bring their own assumptions."""
    return in_order(
        {s for each in _relationals(statement) for s in each.free_symbols if s.is_real is not None}
    )


def _counters(problem: Problem) -> list[str]:
    """The assumptions that make whole numbers of the ends of sums and products."""
    series = {each for side in sides(problem.stated) for each in side.atoms(sp.Sum, sp.Product)}
    ends = {
        symbol
        for each in series
        for _, *limits in each.limits
        for end in limits
        for symbol in end.free_symbols
    }
    return [
        f"{symbol.name} integer {'positive' if symbol.is_positive else ''}"
        for symbol in in_order(ends)
        if not symbol.is_integer and not isinstance(symbol, sp.Dummy)
    ]


def _finished(expression: sp.Expr) -> sp.Expr:
    return separated(differentiated(with_limits_at_infinity(expression)))


def _relationals(statement: object) -> list[Relational]:
    if isinstance(statement, Relational):
        return [statement]
    parts = statement.args if isinstance(statement, sp.And) else statement
    if isinstance(parts, list | tuple) and parts:
        return [relation for part in parts for relation in _relationals(part)]
    if isinstance(statement, bool) or statement is sp.true or statement is sp.false:
        raise InputError(
            f"the statement was already evaluated to {statement}; write it as sympy.Eq(a, b, evaluate=False)"
        )
    raise InputError(
        f"a statement is an equation or an inequality, as text or SymPy, but this is {statement!r}"
    )
