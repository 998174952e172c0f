"""Checked integration."""

from typing import NamedTuple

import sympy as sp


class Integrated(NamedTuple):
    value: sp.Expr
    check: str
    closed: bool


def integrate(
    integrand: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, *, thorough: bool = True
) -> Integrated:
    return Integrated(sp.Integral(integrand, (variable, low, high)), "left as an integral", False)


def combined(value: sp.Expr, parts: list[Integrated]) -> Integrated:
    return Integrated(value, parts[0].check, not value.has(sp.Integral))
