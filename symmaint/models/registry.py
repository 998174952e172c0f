"""Models by name. A model's module is imported only when it is asked for."""

import importlib
from functools import cache
from pathlib import Path

from symmaint.errors import InputError, unknown_name
from symmaint.models.base import Model
from symmaint.models.userfiles import run_file

MODEL_NAMES = (
    "repair-or-stop",
    "preventive-maintenance",
    "repair-time-limit",
    "age-and-repair-limit",
    "sale-date",
    "repair-cost-limit",
    "age-replacement",
    "periodic-replacement",
)


def model(name: str, /, **arguments: object) -> Model:
    """The model of this name, or the one in a Python file (`mine.py` or `mine.py:Class`).

    Parameters go by keyword or by symbol, and their values may be text.
    """
    return model_class(name)(**arguments)


def model_class(name: str) -> type[Model]:
    name = str(name)
    path, separator, chosen = name.rpartition(".py:")
    if separator:
        return _class_in_file(Path(path + ".py"), chosen)
    if name.endswith(".py"):
        return _class_in_file(Path(name), None)
    return _built_in(name)


@cache
def _built_in(name: str) -> type[Model]:
    if name not in MODEL_NAMES:
        raise unknown_name("model", name, MODEL_NAMES)
    module = importlib.import_module(f"symmaint.models.{name.replace('-', '_')}")
    return getattr(module, name.title().replace("-", ""))


def _class_in_file(path: Path, chosen: str | None) -> type[Model]:
    module = run_file(path)
    found = {
        name: each
        for name, each in vars(module).items()
        if isinstance(each, type) and issubclass(each, Model) and each.__module__ == module.__name__
    }
    if not found:
        raise InputError(f"{path} defines no model class")
    if chosen is None and len(found) > 1:
        raise InputError(f"{path} defines several models ({', '.join(found)}); choose one as {path}:Class")
    if chosen is not None and chosen not in found:
        raise unknown_name("model class", chosen, found)
    return found[chosen or next(iter(found))]
