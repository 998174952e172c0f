"""The order in which an author writes terms, factors and conditions; shared by text and LaTeX."""

import numbers
from dataclasses import dataclass
from decimal import Decimal

import sympy as sp
from sympy.core.function import AppliedUndef

from symmaint.errors import InputError
from symmaint.notation.names import GREEK, Name, name_key
from symmaint.notation.stieltjes import Stieltjes

OPERATORS = (sp.Integral, Stieltjes, sp.Sum, sp.Product, sp.Limit, sp.Piecewise)
_VARIABLES = ("x", "y", "t", "u", "T", "S", "z", "xi", "tau")
_SPARE_NAMES = ("u", "v", "w", "z", "s", "xi", "eta", "zeta")


@dataclass(frozen=True)
class Quotient:
    """A product as it is written: a sign, and the factors above and below the line."""

    negative: bool
    above: list[sp.Expr]
    below: list[sp.Expr]


def is_negative(term: sp.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_extended_negative)


def ordered_terms(total: sp.Expr) -> list[sp.Expr]:
    """Simple terms before involved ones, and a positive one first: K + Cx, x - t, 1 - exp(-x), k + 1."""
    terms = sorted(total.args, key=_term_rank)
    is_linear = all(_size(term) <= 1 and not is_negative(term) for term in terms)
    if terms[0].is_Number and (is_negative(terms[0]) or is_linear):
        terms.append(terms.pop(0))
    first = next((place for place, term in enumerate(terms) if not is_negative(term)), 0)
    terms.insert(0, terms.pop(first))
    return terms


def quotient(product: sp.Expr) -> Quotient:
    negative, above, below = False, [], []
    for factor in _flat_factors(product):
        if factor.is_Number and factor.is_extended_negative:
            negative, factor = not negative, -factor
        if factor.is_Rational and not (factor.p > 1 and factor.q >= 100 and decimal_text(factor)):
            above += [sp.Integer(factor.p)] * (factor.p != 1)
            below += [sp.Integer(factor.q)] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp.is_negative:
            below.append(
                factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False)
            )
        else:
            above.append(factor)
    return Quotient(negative, sorted(above, key=_factor_rank), sorted(below, key=_factor_rank))


def _flat_factors(product: sp.Expr) -> list[sp.Expr]:
    return (
        [part for factor in product.args for part in _flat_factors(factor)] if product.is_Mul else [product]
    )


def decimal_text(number: sp.Rational) -> str | None:
    """0.05 for 1/20: the decimal of a number that was probably given as one."""
    fives, twos = sp.multiplicity(5, number.q), sp.multiplicity(2, number.q)
    if number.q < 10 or not fives or 5**fives * 2**twos != number.q:
        return None
    places = max(fives, twos)
    digits = whole_text(abs(number.p) * 10**places // number.q).rjust(places + 1, "0")
    return f"{'-' * (number.p < 0)}{digits[:-places]}.{digits[-places:]}"


def whole_text(number: int) -> str:
    """Unlike str, this has no limit on the number of digits."""
    return f"{Decimal(number):f}"


def _size(expr: sp.Expr) -> int:
    if expr.is_Atom:
        return 0 if expr.is_Number else 1
    own = 10 if isinstance(expr, OPERATORS) else 0 if expr.is_Mul else 1 if expr.is_Pow or expr.is_Add else 2
    return own + sum(map(_size, expr.args))


def _term_rank(term: sp.Expr) -> tuple[object, ...]:
    coefficient, rest = term.as_coeff_Mul()
    names = sorted(_summand_rank(symbol.name) for symbol in rest.atoms(sp.Symbol))
    return _size(term), is_negative(term), names, sp.default_sort_key(rest), abs(coefficient)


def _summand_rank(name: str) -> tuple[int, bool, str]:
    place = len(_VARIABLES) if name.startswith("Delta_") else -1
    return _VARIABLES.index(name) if name in _VARIABLES else place, Name.of(name).stem in GREEK, name.lower()


def _name_rank(name: str) -> tuple[int, str, str]:
    stem = Name.of(name).stem
    return 2 if name in _VARIABLES else 0 if stem in GREEK else 1, name.lower(), name


def _factor_rank(factor: sp.Expr) -> tuple[object, ...]:
    """Numbers, parameters, variables, then everything else by size, with exponentials and integrals last."""
    base = factor.base if factor.is_Pow else factor
    if factor.is_Number:
        return (0,)
    if base.is_Symbol:
        return 2, _name_rank(base.name)
    if isinstance(base, OPERATORS):
        group = 5
    elif isinstance(factor, sp.exp) or (
        isinstance(factor, sp.Function) and not isinstance(factor, AppliedUndef)
    ):
        group = 4
    else:
        group = 1 if base.is_Atom and factor.is_number else 3
    return group, 0 if base.is_Add and _size(base) <= 3 else _size(factor), sp.default_sort_key(factor)


def oriented(relation: sp.Rel) -> sp.Rel:
    """A condition with its variable on the left: x < D, not D > x."""

    def claim(side: sp.Expr) -> tuple[int, bool]:
        names = {symbol.name for symbol in side.free_symbols if symbol.is_Symbol}
        return max(
            (len(_VARIABLES) - _VARIABLES.index(name) for name in names if name in _VARIABLES), default=0
        ), bool(names)

    return relation.reversed if claim(relation.rhs) > claim(relation.lhs) else relation


def chained(conjunction: sp.And) -> list[list[sp.Basic]]:
    """The parts of a conjunction, with a < x and x < b joined in one list of ascending relations."""
    parts = sorted(conjunction.args, key=sp.default_sort_key)
    chains: list[list[sp.Basic]] = []
    for part in parts:
        if not isinstance(part, sp.Lt | sp.Le | sp.Gt | sp.Ge):
            chains.append([part])
            continue
        link = part.reversed if isinstance(part, sp.Gt | sp.Ge) else part
        for chain in (chain for chain in chains if isinstance(chain[0], sp.Lt | sp.Le)):
            if chain[-1].rhs == link.lhs and link.lhs.free_symbols:
                chain.append(link)
                break
            if chain[0].lhs == link.rhs and link.rhs.free_symbols:
                chain.insert(0, link)
                break
        else:
            chains.append([link])
    return chains


def primed(expr: sp.Expr) -> tuple[AppliedUndef, int] | None:
    """f(a) and the order n, if the expression is the nth derivative of f at a, for n up to 3."""
    derivative = expr.expr if isinstance(expr, sp.Subs) else expr
    if not isinstance(derivative, sp.Derivative) or not isinstance(derivative.expr, AppliedUndef):
        return None
    (variable, order), *others = derivative.variable_count
    if others or derivative.expr.args != (variable,) or order not in (1, 2, 3):
        return None
    if derivative is expr:
        return derivative.expr, int(order)
    return (derivative.expr.func(*expr.point), int(order)) if expr.variables == (variable,) else None


def dummy_names(expr: sp.Basic) -> dict[sp.Dummy, str]:
    """For each Dummy, a name that no other symbol in the expression has."""
    taken = {name_key(symbol.name) for symbol in expr.atoms(sp.Symbol) if not symbol.is_Dummy}
    names = {}
    for dummy in sorted(expr.atoms(sp.Dummy), key=lambda dummy: dummy.dummy_index):
        own = [] if dummy.name.startswith(("Dummy", "_")) else [dummy.name]
        choices = [*own, *_SPARE_NAMES, *(f"u_{number}" for number in range(1, len(taken) + 2))]
        names[dummy] = next(name for name in choices if name_key(name) not in taken)
        taken.add(name_key(names[dummy]))
    return names


def as_basic(value: object) -> sp.Basic:
    """Python numbers and truth values as SymPy's. Text is refused: SymPy would run it."""
    if isinstance(value, sp.Basic):
        return value
    if isinstance(value, bool):
        return sp.true if value else sp.false
    if isinstance(value, numbers.Real):
        return sp.S.Zero + value
    raise InputError(f"a SymPy expression is expected, not {type(value).__name__}")
