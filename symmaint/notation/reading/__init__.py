"""From text to SymPy: lexemes, brackets, rows, names, differentials, the grammar, and the builder."""
