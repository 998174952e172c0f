"""`sympy.factor` for rational functions, through FLINT, which is several times faster."""

import functools
import operator

import flint
import sympy as sp

from symmaint.algebra.ratio import GaveUp, Ratio

# Beyond this FLINT could take long, and a time limit cannot interrupt it.
_HIGHEST_DEGREE = 40


def factored(expr: sp.Expr) -> sp.Expr:
    """The same factors as SymPy gives, with the same signs."""
    if not expr.free_symbols or expr.is_Atom:
        return sp.factor(expr)
    symbols = sp.Poly(sp.Add(*expr.free_symbols), expand=False).gens
    context = flint.fmpq_mpoly_ctx.get(("g", len(symbols)))
    try:
        ratio = _read(expr, dict(zip(symbols, map(Ratio.whole, context.gens()), strict=True)), context)
        (top, above), (bottom, below) = _factors(ratio.top, symbols), _factors(ratio.bottom, symbols)
    except GaveUp:
        return sp.factor(expr)
    number, product = top / bottom, above / below
    # Left to itself, SymPy multiplies a number into a lone sum.
    keeps = product.is_Add and abs(number) not in (0, 1)
    return sp.Mul(number, product, evaluate=not keeps)


def _read(expr: sp.Expr, generators: dict[sp.Symbol, Ratio], context: flint.fmpq_mpoly_ctx) -> Ratio:
    if expr.is_Symbol:
        return generators[expr]
    if expr.is_Rational:
        return Ratio.whole(context.constant(flint.fmpq(expr.p, expr.q)))
    if expr.is_Pow and expr.exp.is_Integer:
        return _read(expr.base, generators, context) ** int(expr.exp)
    if not (expr.is_Add or expr.is_Mul):
        raise GaveUp
    parts = (_read(part, generators, context) for part in expr.args)
    return functools.reduce(operator.add if expr.is_Add else operator.mul, parts)


def _factors(polynomial: flint.fmpq_mpoly, symbols: tuple[sp.Symbol, ...]) -> tuple[sp.Rational, sp.Expr]:
    if polynomial.total_degree() > _HIGHEST_DEGREE:
        raise GaveUp
    number, factors = polynomial.factor()
    return _number(number), sp.Mul(*(_written(each, symbols) ** int(count) for each, count in factors))


def _written(polynomial: flint.fmpq_mpoly, symbols: tuple[sp.Symbol, ...]) -> sp.Expr:
    return sp.Add(
        *(
            sp.Mul(_number(number), *(each ** int(n) for each, n in zip(symbols, degrees, strict=True) if n))
            for degrees, number in polynomial.terms()
        )
    )


def _number(number: flint.fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))
