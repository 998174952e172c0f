"""Choosing one of a model's figures, and writing it to a file."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symmaint.errors import InputError, import_extra, unknown_name
from symmaint.models.base import Model
from symmaint.models.charts import Chart
from symmaint.numerics.precision import working_precision

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without a date, the same figure is the same file.
_METADATA: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_DOTS_PER_INCH = 160


def plot(model: Model, chart: str | None = None) -> "Figure":
    """One of the model's figures (by default its first), as a Matplotlib figure.

    It shows itself in Jupyter, and `figure.savefig("cost.pdf")` writes it. No screen is needed, and pyplot,
    its backend and its settings are left alone.
    """
    if not isinstance(model, Model):
        raise InputError(f"plot takes a model, such as sm.AgeReplacement(...), not {type(model).__name__}")
    require_matplotlib()
    from symmaint.reports.drawing import draw

    return draw(chart_of(model, chart))


def require_matplotlib() -> None:
    import_extra("matplotlib", "plot", "A figure")


def chart_names(model: Model) -> tuple[str, ...]:
    model._require_numbers()
    with working_precision():
        return tuple(model._charts())


def chart_of(model: Model, name: str | None = None) -> Chart:
    names = chart_names(model)
    if not names:
        raise InputError(f"{model.name} has no figures")
    if name is not None and name not in names:
        raise unknown_name("chart", str(name), names)
    with working_precision():
        return model._charts()[name or names[0]]()


def image_format(path: Path) -> str:
    extension = path.suffix.lower().removeprefix(".")
    if extension not in _METADATA:
        raise InputError(f"cannot tell the format of {path}: end its name with .pdf, .svg or .png")
    return extension


def image_bytes(figure: "Figure", extension: str) -> bytes:
    from matplotlib import rc_context

    stream = io.BytesIO()
    # Journals refuse the Type 3 fonts that Matplotlib embeds by default.
    settings: Any = {"pdf.fonttype": 42, "svg.hashsalt": "symmaint", "svg.fonttype": "path"}
    with rc_context(settings), _without_font_remarks():
        figure.savefig(stream, format=extension, dpi=_DOTS_PER_INCH, metadata=_METADATA[extension])
    return stream.getvalue()


@contextmanager
def _without_font_remarks() -> Iterator[None]:
    """On each embedding, fontTools remarks on the dates inside Matplotlib's own fonts."""
    logger, silence = logging.getLogger("fontTools.ttLib.tables._h_e_a_d"), logging.Filter("nothing")
    logger.addFilter(silence)
    try:
        yield
    finally:
        logger.removeFilter(silence)
