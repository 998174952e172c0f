"""Compiled expressions, quadrature, roots and correct rounding."""
