"""Text and LaTeX to SymPy, and back."""

from symmaint.notation.names import TIME, name_key
from symmaint.notation.printing.latex import to_latex
from symmaint.notation.printing.lines import to_latex_lines
from symmaint.notation.printing.source import LANGUAGES, to_source
from symmaint.notation.printing.symbols import escape_latex
from symmaint.notation.printing.text import to_text
from symmaint.notation.reading.exact import exact
from symmaint.notation.reading.laws import LawTerm, read_law
from symmaint.notation.reading.statements import Statement, read_expression, read_statement
from symmaint.notation.scope import Scope
from symmaint.notation.stieltjes import Stieltjes

__all__ = [
    "LANGUAGES",
    "TIME",
    "LawTerm",
    "Scope",
    "Statement",
    "Stieltjes",
    "escape_latex",
    "exact",
    "name_key",
    "read_expression",
    "read_law",
    "read_statement",
    "to_latex",
    "to_latex_lines",
    "to_source",
    "to_text",
]
