"""Repair or stop before a fixed horizon, where the next failure is met by stopping."""
