"""Text and LaTeX to SymPy, and back."""

from symmaint.notation.first import (
    LawTerm,
    Statement,
    escape_latex,
    exact,
    read_condition,
    read_expression,
    read_law,
    read_statement,
    to_latex,
    to_latex_lines,
    to_source,
    to_text,
)
from symmaint.notation.names import TIME, name_key
from symmaint.notation.scope import Scope
from symmaint.notation.stieltjes import Stieltjes

__all__ = [
    "TIME",
    "LawTerm",
    "Scope",
    "Statement",
    "Stieltjes",
    "escape_latex",
    "exact",
    "name_key",
    "read_condition",
    "read_expression",
    "read_law",
    "read_statement",
    "to_latex",
    "to_latex_lines",
    "to_source",
    "to_text",
]
