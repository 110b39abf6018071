"""Basins of attraction in the plane, as the pieces that separatrices and unstable cycles cut out.

Following every pixel would be slow, and would never end near a nearly neutral cycle.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from finefocus.orbits.equilibria import holds
from finefocus.orbits.flow import Array, Flow
from finefocus.orbits.separatrices import Fate
from finefocus.orbits.shooting import patience
from finefocus.report.figures import Window, fractions, visible

PIXELS = 400
#: Orbits followed from each piece. If they part, a boundary is missing and the piece stays blank.
SAMPLES = 4
MOST_PIECES = 12


def _pixels(points: Array, window: Window) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    inside = fractions(points[visible(points, window)], window)
    columns, rows = np.minimum(inside * PIXELS, PIXELS - 1).astype(np.intp).T
    return rows, columns


def basins(
    flow: Flow, window: Window, walls: Sequence[Array], attractors: Sequence[Array]
) -> NDArray[np.intp]:
    """Return, row by row from below, the index of each pixel's attractor, or -1 if unknown."""
    from PIL import Image, ImageDraw
    from scipy import ndimage

    image = Image.new("1", (PIXELS, PIXELS))
    for wall in walls:
        corners = np.clip(fractions(wall, window), -100, 100) * PIXELS
        ImageDraw.Draw(image).line(corners.ravel().tolist(), fill=1)
    middles = (np.arange(PIXELS) + 0.5) / PIXELS
    grid = np.meshgrid(*(low + middles * (high - low) for low, high in window))
    with np.errstate(all="ignore"):
        admitted = np.broadcast_to(holds(flow, flow.system.assume, list(grid)), grid[0].shape)
    blocked = np.array(image)
    # An invariant axis is a wall too.
    for k in flow.invariant_axes:
        blocked |= np.abs(grid[k]) <= (window[k][1] - window[k][0]) / PIXELS / 1.99
    pieces, count = ndimage.label(admitted & ~blocked)
    owners = np.full(count + 1, -1)
    residents: dict[int, list[int]] = {}
    for index, attractor in enumerate(attractors):
        met = pieces[_pixels(attractor, window)]
        if len(attractor) == 1 and not met.any():
            # A sink on the edge of the admitted set lives in the piece beside it.
            shifts = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)]) * np.ptp(window, axis=1)
            met = pieces[_pixels(attractor + 3 * shifts / PIXELS, window)]
        if met.any():
            residents.setdefault(int(np.bincount(met[met > 0]).argmax()), []).append(index)
    for piece, indices in residents.items():
        owners[piece] = indices[0] if len(indices) == 1 else -1
    settled, rough = owners[pieces], flow.at({}, rtol=1e-6)
    sizes = np.bincount(pieces.ravel())[1:]
    for piece in 1 + np.argsort(-sizes, kind="stable")[:MOST_PIECES]:
        # Sample well inside, for a wall is only as sharp as a pixel.
        places = np.flatnonzero(ndimage.binary_erosion(pieces == piece, iterations=2))
        if len(places) and len(residents.get(piece, ())) < 2:
            chosen = np.random.default_rng(0).choice(places, SAMPLES)
            starts = [np.array([grid[0].flat[k], grid[1].flat[k]]) for k in chosen]
            fates = {_fate(rough, start, window, attractors, walls, settled) for start in starts}
            owners[piece] = fates.pop() if len(fates) == 1 else -1
    nearest = ndimage.distance_transform_edt(blocked, return_distances=False, return_indices=True)
    return np.where(admitted, owners[pieces[tuple(nearest)]], -1)


def _fate(
    flow: Flow,
    start: Array,
    window: Window,
    attractors: Sequence[Array],
    walls: Sequence[Array],
    settled: NDArray[np.intp],
) -> int:
    """Return the attractor that an orbit reaches, or else the one in whose piece it stays."""
    stop = Fate(flow, 1, float(np.abs(window).max()))
    duration = 100 * patience(flow, start)
    end = flow.paths_only().orbit(start, duration, stop=stop, steps=250).states[-20:]
    for index, attractor in enumerate(attractors):
        gaps = np.abs(fractions(attractor, window) - fractions(end[-1], window)).max(axis=1)
        if gaps.min() < 0.01:
            return index
    if visible(end[-1], window) and (met := int(settled[_pixels(end, window)].max())) >= 0:
        return met
    return _enclosing_cycle(end[-1], attractors, walls)


def _enclosing_cycle(point: Array, attractors: Sequence[Array], walls: Sequence[Array]) -> int:
    """Return the stable cycle next around a point that no wall shields from it, or -1."""
    from matplotlib.path import Path

    around = [
        (float(np.ptp(curve[:, 0])), index)
        for index, curve in [*enumerate(attractors), *((-1, wall) for wall in walls)]
        if len(curve) > 2 and Path(curve).contains_point((point[0], point[1]))
    ]
    return min(around, default=(0.0, -1))[1]
