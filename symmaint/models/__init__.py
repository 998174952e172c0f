"""One module a model: its parameters, its primitives and how it is solved."""
