"""From SymPy to LaTeX, plain text and source code."""
