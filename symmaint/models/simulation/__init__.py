"""A second route to each built-in model's objective: play the process out, and average what it costs.

A story here draws lives, repairs and costs and applies the policy. It uses the model's arguments and the
policy to follow, and none of its formulas.
"""
