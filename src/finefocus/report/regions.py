"""Region maps, drawn from the cells of a certified decomposition."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import cos, dist, pi, sin
from typing import TYPE_CHECKING, Any

from flint import fmpq

from finefocus.algebra.point import rational_point
from finefocus.algebra.rational import RationalFunction
from finefocus.certificate.base import ProofBase
from finefocus.errors import InputError
from finefocus.report.latex import name_in_latex

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

Cell = dict[str, Any]
Range = tuple[float, float]

_COLUMNS = 120
#: Curves are located to 2^-_BITS, which suits even a tiny window.
_BITS = 100
_SHADES = ("#f7f7f7", "#c6dbef", "#fdd9a8", "#c7e9c0", "#dadaeb", "#fcc5c0", "#d9d9d9")
_HATCHES = ("", "//", "..", "\\\\", "xx", "--", "||", "oo", "++")
#: As fractions of a panel: the room that a number needs, and how far it stands from a sliver.
_ROOM, _REACH = 0.02, 0.09


@dataclass
class _Band:
    """Neighbouring cells with one label, between two curves."""

    label: str
    xs: list[float]
    lows: list[float]
    highs: list[float]


def region_map(
    proof: ProofBase,
    reference: str,
    x_range: Range,
    y_range: Range,
    at: Mapping[str, str | int] | None = None,
    label: Callable[[Cell], str] | None = None,
    axes: Axes | None = None,
) -> Figure:
    """Draw a `cells` step over its last two parameters; `at` gives rationals for earlier ones.

    `label` names the region of a cell; by default, its count and signs do. Each region has a
    number and a hatching, so the map reads without colour.
    """
    from matplotlib.figure import Figure

    if axes is None:
        axes = Figure(figsize=(7, 5.6), layout="constrained").subplots()
    handles = _draw(proof, reference, [(axes, (x_range, y_range))], at, label)
    axes.legend(handles=handles, loc="upper left", bbox_to_anchor=(0, -0.12), frameon=False)
    figure = axes.get_figure(root=True)
    assert figure is not None
    return figure


def region_panels(
    proof: ProofBase,
    reference: str,
    windows: Sequence[tuple[Range, Range]],
    label: Callable[[Cell], str] | None = None,
) -> Figure:
    """Draw one `region_map` for each window, side by side, with common numbers and one legend."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(1.5 + 3.7 * len(windows), 5.4), layout="constrained")
    panels = figure.subplots(1, len(windows), squeeze=False).flat
    handles = _draw(proof, reference, list(zip(panels, windows, strict=True)), None, label)
    figure.legend(handles=handles, loc="outside lower center", ncols=2, frameon=False)
    return figure


def _draw(
    proof: ProofBase,
    reference: str,
    panels: list[tuple[Axes, tuple[Range, Range]]],
    at: Mapping[str, str | int] | None,
    label: Callable[[Cell], str] | None,
) -> list[Patch]:
    """Paint each panel's window, and return the legend's entries."""
    from matplotlib.patches import Patch

    step, owner, _ = proof.locate(reference)
    if step["kind"] != "cells" or len(step["parameters"]) < 2:
        raise InputError(f"{reference} is not a decomposition in two or more parameters")
    *earlier, x_name, y_name = step["parameters"]
    fixed = {name: value.as_fmpq() for name, value in owner.values(at or {}).items()}
    if sorted(fixed) != sorted(earlier):
        raise InputError(f"a map of {reference} needs values for exactly: {', '.join(earlier)}")
    geometry = _Geometry(step["parameters"], [owner.formula(text) for text in step["curves"]])
    values = tuple(fixed[name] for name in earlier)
    cells = [cell for cell in step["cells"] if geometry.is_area_over(cell, values)]
    name_of = label or (lambda cell: _default_label(step, cell))
    columns = [list(strip) for _, strip in groupby(cells, key=lambda cell: cell["ends"][-2])]
    maps = [
        [bands for strip in columns if (bands := geometry.bands(strip, values, *window, name_of))]
        for _, window in panels
    ]
    names = sorted({band.label for strips in maps for strip in strips for band in strip})
    numbers = {name: number for number, name in enumerate(names, 1)}
    for (axes, (x_range, y_range)), strips in zip(panels, maps, strict=True):
        axes.set(xlim=x_range, ylim=y_range)
        axes.set(xlabel=f"${name_in_latex(x_name)}$", ylabel=f"${name_in_latex(y_name)}$")
        axes.set_title(", ".join(f"${name_in_latex(name)}$ = {fixed[name]}" for name in earlier))
        _paint(axes, strips, numbers, x_range)
        _number(axes, [band for strip in strips for band in strip], numbers, x_range, y_range)
    return [Patch(label=f"Region {k}: {name}", **_style(k)) for name, k in numbers.items()]


class _Geometry:
    def __init__(self, names: list[str], curves: list[RationalFunction]) -> None:
        self.names, self.curves = names, curves
        self._roots: dict[tuple[int, tuple[fmpq, ...]], list[float]] = {}

    def is_area_over(self, cell: Cell, values: tuple[fmpq, ...]) -> bool:
        for level, value in enumerate(values):
            symbol = RationalFunction.symbol(self.names[level])
            lower, upper = (
                self._points(end[0], values[:level])[end[1] - 1].sign(symbol - value)
                if end
                else far
                for end, far in zip(cell["ends"][level], (-1, 1), strict=True)
            )
            if not (lower < 0 < upper or (lower == upper == 0)):
                return False
        return all(lower is None or lower != upper for lower, upper in cell["ends"][-2:])

    def bands(
        self,
        strip: list[Cell],
        values: tuple[fmpq, ...],
        x_range: Range,
        y_range: Range,
        name_of: Callable[[Cell], str],
    ) -> list[_Band]:
        left, right = self._extent(strip[0]["ends"][-2], values, x_range)
        if right - left < 1e-9 * (x_range[1] - x_range[0]):
            return []
        count = 12 + int(_COLUMNS * (right - left) / (x_range[1] - x_range[0]))
        # Curves turn sharply at a strip's ends, so the columns crowd there.
        shares = [
            1e-5,
            *((k / count) ** 2 * (3 - 2 * k / count) for k in range(1, count)),
            1 - 1e-5,
        ]
        xs = [left + (right - left) * share for share in shares]
        merged: list[tuple[str, list[Any]]] = []
        for cell in strip:
            name, (lower, upper) = name_of(cell), cell["ends"][-1]
            if merged and merged[-1][0] == name and merged[-1][1][1] == lower:
                merged[-1][1][1] = upper
            else:
                merged.append((name, [lower, upper]))
        found = []
        for name, ends in merged:
            spans = [
                self._extent(ends, (*values, fmpq(*x.as_integer_ratio())), y_range) for x in xs
            ]
            if any(low < high for low, high in spans):
                found.append(_Band(name, xs, [s[0] for s in spans], [s[1] for s in spans]))
        return found

    def _points(self, curve: int, base: tuple[fmpq, ...]) -> list[Any]:
        point = rational_point(dict(zip(self.names, base, strict=False)))
        return point.roots(self.names[len(base)], self.curves[curve - 1])

    def _extent(self, ends: list[Any], base: tuple[fmpq, ...], limits: Range) -> Range:
        found = []
        for end, value in zip(ends, limits, strict=True):
            if end is not None:
                if (key := (end[0], base)) not in self._roots:
                    lasts = (point.tower[-1] for point in self._points(*key))
                    self._roots[key] = [float(root.ball(_BITS)) for root in lasts]
                value = self._roots[key][end[1] - 1]
            found.append(float(min(max(value, limits[0]), limits[1])))
        return found[0], found[1]


def _default_label(step: dict[str, Any], cell: Cell) -> str:
    relations = {"+": "> 0", "-": "< 0", "0": "= 0", "?": "has a pole"}
    if "unknown" not in step:
        pairs = zip(step["signs"], cell.get("signs", [""])[0], strict=True)
        return ", ".join(f"{text} {relations[sign]}" for text, sign in pairs) or step["where"]
    text = f"{cell['count']} solution{'s' * (cell['count'] != 1)} {step['unknown']}"
    if cell.get("signs"):
        signs = "; ".join(" ".join(each) for each in cell["signs"]).replace("-", "−")
        text += f", with signs of {', '.join(step['signs'])}: {signs}"
    return text


def _style(number: int) -> dict[str, Any]:
    shade, hatch = (choices[(number - 1) % len(choices)] for choices in (_SHADES, _HATCHES))
    return {"facecolor": shade, "edgecolor": "#999999", "hatch": hatch}


def _paint(axes: Axes, strips: list[list[_Band]], numbers: dict[str, int], x_range: Range) -> None:
    for band in (band for strip in strips for band in strip):
        style = _style(numbers[band.label])
        axes.fill_between(band.xs, band.lows, band.highs, linewidth=0, antialiased=False, **style)
        for curve in (band.lows, band.highs):
            axes.plot(band.xs, curve, color="black", linewidth=0.9)
    _vertical_edges(axes, strips, x_range)


def _number(
    axes: Axes, bands: list[_Band], numbers: dict[str, int], x_range: Range, y_range: Range
) -> None:
    """Mark each region with its number. A letter could be taken for a parameter or a case."""
    spots = {}
    for name in sorted({band.label for band in bands}):
        room, place = _roomiest([band for band in bands if band.label == name], x_range, y_range)
        x, y = (
            (value - low) / (high - low)
            for value, (low, high) in zip(place, (x_range, y_range), strict=True)
        )
        spots[numbers[name]] = room, (x, y)
    taken = [spot for _, spot in spots.values()]
    for number, (room, spot) in spots.items():
        # A number would hide a sliver, so it stands aside and points at it.
        beside = None if room > _ROOM else _clearest_beside(spot, taken)
        taken.append(beside or spot)
        axes.annotate(
            str(number),
            spot,
            beside,
            xycoords="axes fraction",
            ha="center",
            va="center",
            bbox={"boxstyle": "circle,pad=0.2", "facecolor": "white", "linewidth": 0.5},
            arrowprops={"arrowstyle": "->", "linewidth": 0.6, "shrinkB": 0} if beside else None,
        )


def _clearest_beside(spot: Range, taken: list[Range]) -> Range:
    """Return the place around a spot that is furthest from the frame and from the other marks."""

    def clearance(place: Range) -> float:
        to_frame = [2 * min(share, 1 - share) for share in place]
        return min(*to_frame, *(dist(place, other) for other in taken if other != spot))

    angles = (k * pi / 6 for k in range(12))
    return max(
        ((spot[0] + _REACH * cos(angle), spot[1] + _REACH * sin(angle)) for angle in angles),
        key=clearance,
    )


def _roomiest(bands: list[_Band], x_range: Range, y_range: Range) -> tuple[float, Range]:
    """Return a point of a region that is far from its edges, after that distance."""
    width, height = x_range[1] - x_range[0], y_range[1] - y_range[0]

    def room(band: _Band, k: int) -> tuple[float, float]:
        across = min(band.xs[k] - band.xs[0], band.xs[-1] - band.xs[k]) / width
        return min(across, (band.highs[k] - band.lows[k]) / height / 2), across

    band, k = max(((b, k) for b in bands for k in range(len(b.xs))), key=lambda pair: room(*pair))
    return room(band, k)[0], (band.xs[k], (band.lows[k] + band.highs[k]) / 2)


def _vertical_edges(axes: Axes, strips: list[list[_Band]], x_range: Range) -> None:
    """Draw the line between two strips where the regions on its two sides differ."""
    tolerance = 1e-3 * (x_range[1] - x_range[0])
    sides: list[tuple[list[_Band], list[_Band]]] = []
    for left, right in pairwise([[], *strips, []]):
        apart = left and right and right[0].xs[0] - left[0].xs[-1] > tolerance
        sides += [(left, []), ([], right)] if apart else [(left, right)]
    for left, right in sides:
        spans = [[(b.lows[k], b.highs[k], b.label) for b in s] for s, k in ((left, -1), (right, 0))]
        for low, high in pairwise(sorted(y for side in spans for span in side for y in span[:2])):
            before, after = ([n for a, b, n in side if a < (low + high) / 2 < b] for side in spans)
            if before != after:
                x = left[0].xs[-1] if left else right[0].xs[0]
                axes.plot([x, x], [low, high], color="black", linewidth=0.9)
