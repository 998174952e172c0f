"""Derivation methods that turn a model's primitives into closed forms and optima."""
