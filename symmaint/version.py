"""The package's version, apart so that every floor can read it."""

__version__ = "0.1.0"
