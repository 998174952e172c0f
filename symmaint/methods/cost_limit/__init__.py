"""Repair cost limits: what a limit B(t) costs, the best of a family, and the best of all."""
