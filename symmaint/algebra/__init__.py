"""Checked integration, tidy forms and time limits for SymPy."""
