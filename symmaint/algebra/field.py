"""Rational functions of generators, with the rules for exponentials, powers and logarithms.

Every power is exp(exponent * log(base)) on the principal branch, and a logarithm is split only
over factors that are known to be positive.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import flint
import sympy as sp

from symmaint.algebra.facts import Facts
from symmaint.algebra.ratio import GaveUp, Ratio

_EXPONENTIAL = -1
_HIGHEST_MULTIPLE = 6
# Higher powers get generators of their own, to keep the polynomials small.
HIGHEST_PLAIN_POWER = 100


class OutOfGenerators(GaveUp):
    """A larger field might do."""


class _Power(NamedTuple):
    """exp(exponent * logarithm), where the logarithm is a generator's index or `_EXPONENTIAL` for 1."""

    logarithm: int
    exponent: Ratio


class Field:
    """Hands out a generator for each thing that it cannot express through earlier ones."""

    def __init__(self, size: int, facts: Facts) -> None:
        self._context = flint.fmpq_mpoly_ctx.get(("g", size))
        self._facts = facts
        self._meanings: list[sp.Expr] = []
        self._applications: dict[Hashable, list[tuple[Sequence[Ratio], Ratio]]] = defaultdict(list)
        self._powers: dict[int, _Power] = {}
        self._logarithms: dict[int, Ratio] = {}

    def number(self, top: int, bottom: int = 1) -> Ratio:
        return Ratio.whole(self._context.constant(flint.fmpq(top, bottom)))

    def applications(self, name: Hashable) -> list[tuple[Sequence[Ratio], Ratio]]:
        """The arguments that a function has been applied to, with the generators for the results."""
        return self._applications[name]

    def applied(self, name: Hashable, arguments: Sequence[Ratio], meaning: sp.Expr) -> Ratio:
        """The generator for a function of these arguments, the same one whenever they are equal."""
        for known, value in self._applications[name]:
            if len(known) == len(arguments) and all(map(self.equal, known, arguments)):
                return value
        if len(self._meanings) == self._context.nvars():
            raise OutOfGenerators
        value = self._generator(len(self._meanings))
        self._meanings.append(meaning)
        self._applications[name].append((arguments, value))
        return value

    def equal(self, one: Ratio, other: Ratio) -> bool:
        return self.vanishes(one - other)

    def vanishes(self, value: Ratio) -> bool:
        """Whether the numerator is zero once the powers of each base have been merged."""
        if value.top.is_zero():
            return True
        present = [index for index in Ratio.whole(value.top).generators if index in self._powers]
        if not present or len(value.top) == 1:
            return False
        # A base holds only earlier generators, so going from the latest to the earliest ends.
        latest = max(self._powers[index].logarithm for index in present)
        indices = [index for index in present if self._powers[index].logarithm == latest]
        return all(map(self.vanishes, self._merge_powers(value.top, latest, indices)))

    def split(self, top: flint.fmpq_mpoly, indices: Sequence[int]) -> dict[tuple[int, ...], Ratio]:
        """The polynomial's coefficients with respect to some generators, by their degrees."""
        groups: dict[tuple[int, ...], dict[tuple[int, ...], flint.fmpq]] = defaultdict(dict)
        for degrees, number in top.terms():
            rest = list(degrees)
            for index in indices:
                rest[index] = 0
            groups[tuple(int(degrees[index]) for index in indices)][tuple(rest)] = number
        return {key: Ratio.whole(self._context.from_dict(terms)) for key, terms in groups.items()}

    def monomial(self, indices: Sequence[int], degrees: Sequence[int]) -> Ratio:
        product = self.number(1)
        for index, degree in zip(indices, degrees, strict=True):
            product *= self._generator(index) ** degree
        return product

    def exp(self, argument: Ratio) -> Ratio:
        result = self.number(1)
        indices = sorted(argument.generators & self._logarithms.keys())
        bottom = Ratio.whole(argument.bottom)
        if indices and not bottom.generators & set(indices):
            for degrees, coefficient in self.split(argument.top, indices).items():
                if sum(degrees) == 1:
                    index, exponent = indices[degrees.index(1)], coefficient / bottom
                    result *= self._power(index, exponent)
                    argument -= exponent * self._generator(index)
        return result * self._power(_EXPONENTIAL, argument)

    def log(self, argument: Ratio) -> Ratio:
        if argument.top.is_zero():
            raise GaveUp
        result, rest = self.number(0), self.number(1)
        for part, direction in ((argument.top, 1), (argument.bottom, -1)):
            content, factors = part.factor()
            for prime, count in sp.factorrat(abs(_rational(content)), limit=2**12).items():
                result += self._log_of_factor(self.number(int(prime))) * (direction * int(count))
            rest *= 1 if content > 0 else -1
            for polynomial, count in factors:
                factor, times = Ratio.whole(polynomial), direction * int(count)
                if side := self._side(factor):
                    result += self._log_of_positive(factor * side) * times
                    rest *= side ** int(count)
                else:
                    rest *= factor**times
        return result if rest.integer == 1 else result + self._log_of_factor(rest)

    def meaning(self, value: Ratio) -> sp.Expr:
        """The value as a SymPy expression."""

        def polynomial(part: flint.fmpq_mpoly) -> sp.Expr:
            return sp.Add(
                *(
                    sp.Mul(
                        _rational(number),
                        *(m ** int(n) for m, n in zip(self._meanings, degrees, strict=False) if n),
                    )
                    for degrees, number in part.terms()
                )
            )

        return polynomial(value.top) / polynomial(value.bottom)

    def holding(self, value: Ratio, variable: sp.Symbol) -> list[int]:
        """The generators of `value` that depend on `variable`."""
        return sorted(index for index in value.generators if variable in self._meanings[index].free_symbols)

    def _generator(self, index: int) -> Ratio:
        return Ratio.whole(self._context.gen(index))

    def _side(self, factor: Ratio) -> int | None:
        meaning = self.meaning(factor)
        return 1 if meaning.is_nonnegative else self._facts.sign(meaning)

    def _power(self, logarithm: int, exponent: Ratio) -> Ratio:
        count = exponent.integer
        if count == 0:
            return self.number(1)
        if count is not None and abs(count) <= HIGHEST_PLAIN_POWER and logarithm != _EXPONENTIAL:
            return self._logarithms[logarithm] ** count
        for (known,), value in self._applications["power", logarithm]:
            multiple = (exponent / known).integer
            if multiple is not None and abs(multiple) <= _HIGHEST_MULTIPLE:
                return value**multiple
        if logarithm == _EXPONENTIAL:
            meaning = sp.exp(self.meaning(exponent), evaluate=False)
        else:
            meaning = sp.Pow(
                self.meaning(self._logarithms[logarithm]), self.meaning(exponent), evaluate=False
            )
        value = self.applied(("power", logarithm), [exponent], meaning)
        self._powers.setdefault(min(value.generators), _Power(logarithm, exponent))
        return value

    def _log_of_positive(self, factor: Ratio) -> Ratio:
        index = min(factor.generators)
        if index not in self._powers or (factor - self._generator(index)).integer != 0:
            return self._log_of_factor(factor)
        logarithm, exponent = self._powers[index]
        if not self.meaning(exponent).is_real:
            return self._log_of_factor(factor)
        if logarithm == _EXPONENTIAL:
            return exponent
        is_real = self._side(self._logarithms[logarithm]) == 1
        return exponent * self._generator(logarithm) if is_real else self._log_of_factor(factor)

    def _log_of_factor(self, factor: Ratio) -> Ratio:
        value = self.applied("log", [factor], sp.log(self.meaning(factor), evaluate=False))
        self._logarithms.setdefault(min(value.generators), factor)
        return value

    def _merge_powers(self, top: flint.fmpq_mpoly, logarithm: int, indices: list[int]) -> list[Ratio]:
        """The coefficients of those powers of one base that are not rational multiples of each other."""
        exponents: list[Ratio] = []
        sums: list[Ratio] = []
        for degrees, coefficient in self.split(top, indices).items():
            exponent = self.number(0)
            for index, degree in zip(indices, degrees, strict=True):
                exponent += self._powers[index].exponent * degree
            for place, known in enumerate(exponents):
                if (quotient := self._quotient(logarithm, exponent - known)) is not None:
                    sums[place] += coefficient * quotient
                    break
            else:
                exponents.append(exponent)
                sums.append(coefficient)
        return sums

    def _quotient(self, logarithm: int, difference: Ratio) -> Ratio | None:
        if logarithm != _EXPONENTIAL and (count := difference.integer) is not None:
            return self._logarithms[logarithm] ** count
        return self.number(1) if self.vanishes(difference) else None


def _rational(number: flint.fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))
