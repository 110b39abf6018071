"""What figures share. Stable is solid or filled and unstable dashed or open: colour only helps."""

from __future__ import annotations

import io
import re
import unicodedata
from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from finefocus.errors import InputError
from finefocus.orbits.flow import Array
from finefocus.report.latex import name_in_latex

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: The ranges of the horizontal and the vertical axis.
Window: TypeAlias = tuple[tuple[float, float], tuple[float, float]]
Style: TypeAlias = dict[str, Any]

BLUE, RED, GREEN, PURPLE, GREY = "#0b5394", "#c8440a", "#1b7f5c", "#8a4f9e", "#555555"
#: Something that fills less of the window than this, both ways, gets an inset.
TINY = 0.13
_INSET = 0.33
_COLOURS = 96


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.2, 5.4)
) -> tuple[Figure, list[Axes]]:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, layout="constrained")
    FigureCanvasAgg(figure)
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def in_greek(name: str) -> str:
    """Return a name for plain text, with a Greek letter in place of its spelling.

    >>> [in_greek(name) for name in ("lambda", "Omega_c", "beta1", "pigs")]
    ['λ', 'Ω_c', 'β1', 'pigs']
    """
    word = re.split("[^A-Za-z]", name)[0]
    if name_in_latex(word) != "\\" + word:
        return name
    case, letter = "SMALL" if word.islower() else "CAPITAL", word.upper().replace("MBD", "MD")
    return unicodedata.lookup(f"GREEK {case} LETTER {letter}") + name[len(word) :]


def label(axes: Axes, horizontal: str, vertical: str, title: str = "") -> None:
    """Name the axes and the panel. The text is never read as mathematics."""
    axes.set_xlabel(in_greek(horizontal), style="italic", parse_math=False)
    axes.set_ylabel(in_greek(vertical), style="italic", parse_math=False)
    axes.set_title(title, fontsize=10, parse_math=False)
    axes.tick_params(labelsize=8)


def add_legend(figure: Figure) -> Figure:
    """Put one legend for all panels and insets under the figure."""
    entries: dict[str, Any] = {}
    for panel in figure.axes:
        for axes in (panel, *panel.child_axes):
            handles, labels = axes.get_legend_handles_labels()  # type: ignore[attr-defined]
            entries = dict(zip(labels, handles, strict=True)) | entries
    names = sorted(entries, key=lambda name: name.lower().split()[::-1])
    figure.legend(
        [entries[name] for name in names],
        [name.replace("$", r"\$") for name in names],
        loc="outside lower center",
        ncols=max(1, min(len(names), int(figure.get_figwidth() / 1.75))),
        fontsize=8,
        frameon=False,
        handlelength=3,
    )
    return figure


def png(figure: Figure, dpi: int = 110) -> bytes:
    """Return the figure as a small palette PNG that holds no date or version.

    >>> from matplotlib.figure import Figure
    >>> png(Figure())[1:4]
    b'PNG'
    """
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    # `savefig` would draw it twice.
    canvas, own_dpi = figure.canvas, figure.dpi
    try:
        drawn: Any = FigureCanvasAgg(figure)
        figure.set_dpi(dpi)
        drawn.draw()
        pixels, small = np.array(drawn.buffer_rgba()), io.BytesIO()
    finally:
        figure.set_dpi(own_dpi)
        figure.set_canvas(canvas)
    codes, places, counts = np.unique(pixels.view("<u4"), return_inverse=True, return_counts=True)
    colours = codes.view(np.uint8).reshape(-1, 4)[:, :3].astype(int)
    # Pillow's own palettes merge pale tints. Take the colour that is worst served, in turn.
    errors, nearest, palette = np.full(len(colours), 1e9), np.zeros(len(colours), np.uint8), []
    for index in range(_COLOURS):
        palette.append(colours[np.argmax(errors * np.sqrt(counts))])
        distances = ((colours - palette[-1]) ** 2).sum(axis=1)
        nearest[distances < errors] = index
        errors = np.minimum(errors, distances)
    image = Image.fromarray(nearest[places].reshape(pixels.shape[:2]))
    image.putpalette(np.array(palette, np.uint8).tobytes())
    image.save(small, format="png")
    return small.getvalue()


def column_of(name: str, variables: Sequence[str]) -> int:
    if name not in variables:
        raise InputError(f"{name} is not a variable; the system has {', '.join(variables)}")
    return list(variables).index(name)


def padded(values: Array, margin: float) -> tuple[float, float]:
    """Return the range of the values with a margin, or a range around their one value."""
    low, high, size = float(values.min()), float(values.max()), float(np.abs(values).max())
    room = margin * (high - low) if high - low > 1e-12 * size else 0.6 * size or 1.0
    return low - room, high + room


def frame(points: Array, margin: float) -> Window:
    return padded(points[:, 0], margin), padded(points[:, 1], margin)


def fractions(points: Array, window: Window) -> Array:
    """Return the points in coordinates in which the window is the unit square."""
    low, high = np.array(window).T
    return np.asarray((points - low) / (high - low))


def visible(points: Array, window: Window) -> Any:
    return (np.abs(fractions(points, window) - 0.5) <= 0.5).all(axis=-1)


def set_window(axes: Axes, window: Window) -> None:
    if not all(np.isfinite(high - low) and low < high for low, high in window):
        raise InputError("each range of a window must be finite, with its lower end first")
    axes.set(xlim=window[0], ylim=window[1])


def _beads(curve: Array) -> Array:
    """Return evenly spaced points of a curve. A single point counts as a long stretch."""
    if len(curve) == 1:
        return np.repeat(curve, 100, axis=0)
    curve = np.clip(curve, -1, 2)
    lengths = np.append(0.0, np.cumsum(np.hypot(*np.diff(curve, axis=0).T)))
    return np.array([np.interp(np.arange(0, lengths[-1], 0.01), lengths, c) for c in curve.T]).T


def add_inset(axes: Axes, window: Window, zoom: Window, avoid: Sequence[Array]) -> Axes:
    """Add axes that enlarge `zoom`, where they hide the least of these curves and points."""
    from matplotlib.ticker import MaxNLocator

    points = np.concatenate([_beads(fractions(curve, window)) for curve in avoid])
    target = fractions(np.mean(zoom, axis=1), window)

    def hidden(corner: tuple[float, float]) -> float:
        middle, reach = np.array(corner) + _INSET / 2 - 0.03, _INSET / 2 + 0.05
        covered = (np.abs(points - middle) < reach).all(axis=1).sum()
        return float(covered + 1e6 * (np.abs(target - middle) < reach + 0.03).all())

    far = 0.98 - _INSET
    places = product(np.linspace(far, 0.1, 7), np.linspace(far, 0.08, 7))
    left, bottom = min(places, key=hidden)
    inset = axes.inset_axes((left, bottom, _INSET, _INSET), zorder=20)
    set_window(inset, zoom)
    inset.tick_params(labelsize=7, pad=1.5, length=2)
    for axis in (inset.xaxis, inset.yaxis):
        axis.set_major_locator(MaxNLocator(2))
        axis.set_major_formatter("{x:.12g}")
        for tick in axis.get_major_ticks():
            tick.label1.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 0.8, "alpha": 0.8})
    axes.indicate_inset_zoom(inset, edgecolor=GREY, alpha=0.8, linewidth=0.6)
    return inset
