"""Names of symbols, and the spellings that mean one name."""

import sympy as sp

TIME = sp.Symbol("t", positive=True)


def name_key(name: str) -> str:
    """What all spellings of a name share: `K1`, `K_1` and `K_{1}` give `K1`. Letter case is kept."""
    return name.translate(_DECORATION)


_DECORATION = str.maketrans("", "", "_{}\\")
