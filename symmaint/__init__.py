"""Symbolic derivations and proven optima for maintenance optimization."""
