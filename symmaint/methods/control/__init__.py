"""The maximum principle for problems that are linear in the states and in one bounded control.

`problem` states such a problem and `principle` derives its formulas. To solve it, `timeline` cuts time into
smooth segments, `switching` bounds the best control, `search` and `tails` bound the best end time, `plans`
writes out and solves the equations of a candidate, and `optimum` compares the candidates.
"""
