"""A chart drawn with Matplotlib, through its objects alone so that no global state changes."""

import io
import math
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from symmaint.models.charts import Chart, Curve, Field, Label, Mark, Panel
from symmaint.notation import to_latex, to_text

# Okabe and Ito's colours, which stay apart under colour blindness; the dashes keep them apart in grey.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#555555")
_DASHES = ((4, 2), (1.2, 1.5), (6, 2, 1.2, 2), (8, 3), (2.5, 1.2))
_SHAPES = {"local worst": "s", "saddle": "D", "tie": "P"}
_BEST, _FAINT = "#D55E00", "#999999"
_WIDTH, _HEIGHT, _PANEL_HEIGHT = 5.4, 3.6, 1.5
_WORD_SIZE, _SYMBOL_SIZE = 9, 12
_LEVELS = 12


class ShownFigure(Figure):
    """A figure that Jupyter shows although pyplot knows nothing of it."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        return stream.getvalue()


def draw(chart: Chart, *, titled: bool = True) -> Figure:
    count = len(chart.panels)
    figure = ShownFigure(figsize=(_WIDTH, max(_HEIGHT, count * _PANEL_HEIGHT)), layout="constrained")
    for index, panel in enumerate(chart.panels, start=1):
        if panel.field and panel.field.style == "surface":
            _surface(figure.add_subplot(count, 1, index, projection="3d"), panel, panel.field)
        else:
            axes = figure.add_subplot(count, 1, index, sharex=figure.axes[0] if figure.axes else None)
            _panel(axes, panel)
            axes.label_outer()
    figure.align_ylabels()
    if titled:
        _write(figure.suptitle(""), chart.title, size=10)
    return figure


def _write(text: Text, label: Label, size: float | None = None) -> None:
    """Words stay words, even with dollar signs in them; a formula is typeset if Matplotlib can."""
    text.set(usetex=False, parse_math=False, math_fontfamily="cm", fontsize=size or _WORD_SIZE)
    if isinstance(label, str):
        text.set_text(label)
        return
    # Matplotlib sets a fraction small, and a star as if it were a product's sign.
    formula = "$" + to_latex(label).replace(r"\frac", r"\dfrac").replace("^*", r"^{\!*\!}") + "$"
    try:
        MathTextParser("path").parse(formula)
    except ValueError:
        text.set_text(to_text(label))
    else:
        text.set(text=formula, parse_math=True, fontsize=size or _SYMBOL_SIZE)


def _panel(axes: Axes, panel: Panel) -> None:
    axes.spines[["top", "right"]].set_visible(panel.field is not None)
    axes.tick_params(labelsize=_WORD_SIZE)
    axes.ticklabel_format(scilimits=(-3, 5), useMathText=True, useOffset=False)
    axes.margins(x=0)
    _write(axes.xaxis.label, panel.x_label)
    _write(axes.yaxis.label, panel.y_label)
    if panel.field:
        _contours(axes, panel.field)
    if panel.zero_line:
        axes.axhline(0, color=_FAINT, linewidth=0.7)
    if panel.y_range:
        axes.set_ylim(*panel.y_range)
    entries = _curves(axes, panel) + _marks(axes, panel.marks)
    if entries:
        handles = [handle for handle, _ in entries]
        legend = axes.legend(handles, ["" for _ in entries], loc="best", edgecolor="#DDDDDD", framealpha=0.85)
        for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
            _write(text, label, size=None if isinstance(label, str) else _SYMBOL_SIZE - 1)


def _curves(axes: Axes, panel: Panel) -> list[tuple[Artist, Label]]:
    entries: list[tuple[Artist, Label | None]] = []
    dashes = cycle(_DASHES)
    for curve, colour in zip(panel.curves, cycle(_COLOURS)):
        style: dict[str, Any] = {"linewidth": 1.7}
        if curve.style == "dashed":
            style = {"linewidth": 1.2, "dashes": next(dashes)}
        heights = _in_view(curve, panel.y_range)
        (line,) = axes.plot(curve.x, heights, color=colour, **style)
        if curve.style.startswith("shade"):
            entries.append((_shade(axes, curve, colour), curve.label))
        elif np.isfinite(heights).any():
            entries.append((line, curve.label))
    return [(handle, label) for handle, label in entries if label is not None]


def _in_view(curve: Curve, y_range: tuple[float, float] | None) -> np.ndarray:
    """The curve without its stretches that lie beyond the panel or run along its top."""
    heights = np.array(curve.y, dtype=float)
    low, high = y_range or (-math.inf, math.inf)
    for beyond in heights < low, heights >= high:
        padded = np.pad(beyond, 1, mode="edge")
        heights[padded[:-2] & beyond & padded[2:]] = math.nan
    return heights


def _shade(axes: Axes, curve: Curve, colour: str) -> Artist:
    limits = axes.get_ylim()
    edge = limits[curve.style == "shade above"]
    region = axes.fill_between(curve.x, curve.y, edge, color=colour, alpha=0.18, linewidth=0)
    axes.set_ylim(*limits)
    return region


def _marks(axes: Axes, marks: tuple[Mark, ...]) -> list[tuple[Artist, Label]]:
    """A symbol is written beside its point, and words go to the legend, once each."""
    _make_room(axes, marks)
    entries: dict[Label, Artist] = {}
    for mark in marks:
        place = _clamped(mark.x, axes.get_xlim()), _clamped(mark.y, axes.get_ylim())
        (point,) = axes.plot(
            *place,
            linestyle="none",
            marker=_marker(mark),
            markersize=6.5,
            markeredgecolor=_BEST if mark.best else "#333333",
            markerfacecolor=_BEST if mark.best else "white",
            clip_on=False,
            zorder=5,
        )
        if isinstance(mark.label, str):
            entries.setdefault(f"{mark.label}{_beyond(mark)}", point)
        else:
            _annotate(axes, mark, place)
    return [(point, label) for label, point in entries.items()]


def _make_room(axes: Axes, marks: tuple[Mark, ...]) -> None:
    """Take in every finite coordinate, then fix the limits so that a mark at an edge does not move it."""
    for mark in marks:
        axes.update_datalim([(mark.x, 0)], updatex=math.isfinite(mark.x), updatey=False)
        axes.update_datalim([(0, mark.y)], updatex=False, updatey=math.isfinite(mark.y))
    axes.autoscale_view()
    start, end = axes.get_xlim()
    axes.set(xlim=(0 if 0 < start < end / 10 else start, end), ylim=axes.get_ylim())


def _clamped(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])


def _marker(mark: Mark) -> str:
    shape = _SHAPES.get(str(mark.label), "o")
    return ">" if mark.x == math.inf else {math.inf: "^", -math.inf: "v"}.get(mark.y, shape)


def _beyond(mark: Mark) -> str:
    return " (at ∞)" if math.isinf(mark.x) or math.isinf(mark.y) else ""


def _annotate(axes: Axes, mark: Mark, place: tuple[float, float]) -> None:
    left = axes.transLimits.transform(place)[0] > 0.9
    text = axes.annotate(
        "",
        place,
        xytext=(-4 if left else 4, 6),
        textcoords="offset points",
        horizontalalignment="right" if left else "left",
        annotation_clip=False,
    )
    _write(text, mark.label)
    if mark.x == math.inf:
        text.set_text(text.get_text() + (r"$\,=\infty$" if text.get_parse_math() else " = ∞"))


def _contours(axes: Axes, field: Field) -> None:
    heights = np.ma.masked_invalid(np.array(field.z, dtype=float))
    levels = _levels(heights.compressed())
    axes.set(xlim=(0, max(field.x)), ylim=(0, max(field.y)))
    if len(levels) < 2:
        return
    lines = axes.contour(field.x, field.y, heights, levels=levels, colors=_COLOURS[0], linewidths=0.8)
    axes.clabel(lines, fmt=lambda level: f"{level:.6g}", fontsize=_WORD_SIZE - 2)
    _write(axes.set_title("", loc="right"), field.label)


def _levels(heights: np.ndarray) -> list[float]:
    """Round values that part the plane into similar areas: even steps would all crowd against a pole."""
    if not heights.size or np.ptp(heights) <= 1e-12 * np.abs(heights).max():
        return []
    shares = np.quantile(heights, np.linspace(0.1, 0.98, _LEVELS + 1) ** 2)
    steps = np.diff(shares)
    rounded = {
        round(level, -math.floor(math.log10(step / 3)))
        for level, step in zip(shares, steps, strict=False)
        if step > 1e-9 * abs(level)
    }
    return sorted(rounded)


def _surface(axes: Any, panel: Panel, field: Field) -> None:
    across, up = np.meshgrid(field.x, field.y)
    heights = np.array(field.z, dtype=float)
    axes.plot_surface(across, up, heights, cmap="viridis", edgecolor="#00000040", linewidth=0.2)
    axes.view_init(elev=24, azim=-58)
    axes.set_box_aspect((1.3, 1.3, 0.85), zoom=1.0)
    axes.tick_params(labelsize=_WORD_SIZE - 1, pad=0)
    for axis, label in (axes.xaxis, panel.x_label), (axes.yaxis, panel.y_label), (axes.zaxis, field.label):
        axis.set_major_locator(MaxNLocator(5))
        axis.set_rotate_label(False)
        _write(axis.label, label)
    axes.zaxis.labelpad = 10
