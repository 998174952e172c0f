"""Running a Python file that defines a model or a paper."""

import hashlib
import sys
import traceback
from pathlib import Path
from types import ModuleType

from symmaint.errors import InputError, SymmaintError
from symmaint.textfiles import read_python


def run_file(path: Path) -> ModuleType:
    """Run the file as a module, as the user asked. An error in it is reported with its line."""
    source = read_python(path)
    module = ModuleType("symmaint_file_" + hashlib.sha256(bytes(path.resolve())).hexdigest()[:16])
    module.__file__ = str(path)
    # Dataclasses and pickle look a class's module up by name.
    sys.modules[module.__name__] = module
    folder = str(path.resolve().parent)
    sys.path.append(folder)
    try:
        exec(compile(source, str(path), "exec"), vars(module))  # noqa: S102
    except (Exception, SystemExit) as error:
        del sys.modules[module.__name__]
        raise InputError(describe_failure(error, path)) from error
    finally:
        sys.path.remove(folder)
    return module


def describe_failure(error: BaseException, path: Path) -> str:
    """The error's message, after the last line of `path` that it passed through."""
    if isinstance(error, SyntaxError) and error.filename == str(path):
        return f"{path}, line {error.lineno}: {error.msg}"
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
    ]
    place = f"{path}, line {lines[-1]}" if lines else str(path)
    kind = "" if isinstance(error, SymmaintError) else f"{type(error).__name__}: "
    return f"{place}: {kind}{error}"
