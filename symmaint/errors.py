"""The errors that symmaint raises on purpose, and the wording that they share."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class SymmaintError(Exception):
    """Base of every error that symmaint raises on purpose."""


class InputError(SymmaintError, ValueError):
    """The input cannot be used; the message names the cause."""


class UndecidedError(SymmaintError):
    """The input is fine, but no answer could be established; the message says why."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one when there is one."""
    names = list(dict.fromkeys(known))
    nearest = [other for other in names if other.lower() == name.lower()]
    nearest = nearest or difflib.get_close_matches(name, names, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return InputError(f"unknown {kind} {name!r}.{hint} Known: {', '.join(names)}.")


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise InputError(
            f"{purpose} needs {package}, which is not installed. "
            f'Run pip install ".[{extra}]" in the symmaint checkout, or else pip install {package}'
        ) from error
