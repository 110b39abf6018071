"""Separatrices of planar saddles, and homoclinic loops as the zeros of their splitting."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from finefocus.errors import InputError
from finefocus.orbits.equilibria import find_equilibria, settle
from finefocus.orbits.flow import Array, Flow, Section


@dataclass(frozen=True)
class Loop:
    """A homoclinic loop around `center`. It attracts from inside if the saddle's trace is < 0."""

    value: float
    saddle: Array
    center: Array
    trace: float


class Fate:
    """Stops an orbit that rests in a sink of its direction of time, on the scale of `size`.

    It also stops one that goes beyond `far`, which is by default 100 times the size.
    """

    def __init__(self, flow: Flow, direction: float, size: float, far: float = 0.0) -> None:
        self._flow, self._direction, self._size = flow, direction, size
        self._far = far or 100 * size
        self.last, self.sealed, self._steps = [math.inf] * flow.dimension, False, 0

    def __call__(self, _: float, state: list[float]) -> bool:
        stride, self.last = math.dist(state, self.last), state
        self._steps += 1
        if stride < 1e-6 * self._size and self._steps % 16 == 0:
            rest = settle(self._flow, state)
            if rest is not None and math.dist(rest, state) < 1e-5 * self._size:
                rates = np.linalg.eigvals(self._flow.jacobian(rest)).real
                self.sealed = bool((self._direction * rates < 0).all())
        self.sealed |= max(map(abs, state)) > self._far
        return self.sealed


def saddle_directions(flow: Flow, saddle: Array) -> list[tuple[float, Array]]:
    """Return the real eigenvalues with their unit eigenvectors, the most stable first."""
    values, vectors = np.linalg.eig(flow.jacobian(saddle))
    order = [k for k in np.argsort(values.real) if values[k].imag == 0]
    return [(float(values[k].real), vectors[:, k].real) for k in order]


def splitting(flow: Flow, saddle: Array, center: Array) -> float:
    """Return how far the unstable separatrix passes outside the stable one, behind `center`.

    Both are followed to the half-line that continues the segment from the saddle to the center.
    A distance s along it counts as s/(1 + s), so a separatrix that ends in the center counts
    as 0 and one that never arrives as 1. The result is NaN if neither arrives, or one is too slow.

    >>> from finefocus import make_model
    >>> model = make_model({"x": "y", "y": "x - x^2 + y*(p - y^2/2 + x^2/2 - x^3/3)"})
    >>> splitting(Flow(model.system(), {"p": 0.1}), np.array([0, 0.0]), np.array([1, 0.0])) > 0
    True
    """
    chord, spin = center - saddle, flow.jacobian(center)
    length = float(np.linalg.norm(chord))
    turn = np.sign(spin[1, 0] - spin[0, 1])
    section, reached = Section(center, turn * np.array([-chord[1], chord[0]])), []
    rates, (inward, outward) = zip(*saddle_directions(flow, saddle), strict=True)
    # The loop turns as the flow does at the center, and its corner opens towards the center.
    inward = inward * turn * np.sign(np.linalg.det([outward, inward]))
    corner = np.array([inward, outward]) * np.sign((inward + outward) @ chord)
    for rate, across, vector in zip(rates, rates[::-1], corner, strict=True):
        # The error of a start on the tangent shrinks like this power of its distance.
        start = saddle + length * min(1e-3, 1e-12 ** (1 / (2 - across / rate))) * vector
        fate = Fate(flow, rate, length + float(np.abs(saddle).max()))
        duration = math.copysign(1e4 / min(map(abs, rates)), rate)
        arc = flow.paths_only().first_return(start, section, duration, stop=fate)
        if arc is None and not fate.sealed:
            return math.nan
        offset = (arc.point if arc else fate.last) - center
        s = float(offset @ chord) / length**2
        if arc is None:
            reached.append(0.0 if np.linalg.norm(offset) < 1e-3 * length else 1.0)
        else:
            reached.append(s / (1 + s) if s > 0 else 0.0 if s > -1 else 1.0)
    stable, unstable = reached
    return math.nan if stable == unstable and stable in (0.0, 1.0) else unstable - stable


def find_loops(
    flow: Flow,
    parameter: str,
    values: Sequence[float],
    equilibria: Callable[[Flow], Sequence[Array]] = find_equilibria,
) -> list[Loop]:
    """Return the homoclinic loops at which the splitting changes sign between adjacent values.

    >>> from finefocus import make_model
    >>> model = make_model({"x": "y", "y": "x - x^2 + y*(p - y^2/2 + x^2/2 - x^3/3)"})
    >>> (loop,) = find_loops(Flow(model.system(), {"p": 0}), "p", [-0.05, 0.1])
    >>> abs(loop.value) < 1e-8
    True
    """
    if flow.dimension != 2:
        raise InputError("the splitting of separatrices needs a planar system")
    tables = []
    for value in values:
        there = flow.at({parameter: value})
        points = [(point, np.linalg.det(there.jacobian(point))) for point in equilibria(there)]
        pairs = [np.array([s, c]) for s, low in points for c, high in points if low < 0 < high]
        # No loop surrounds, or passes through, a point of an invariant axis.
        pairs = [pair for pair in pairs if pair[:, flow.invariant_axes].all()]
        tables.append([(pair, splitting(there, *pair)) for pair in pairs])
    loops = []
    for (low, before), (high, after) in pairwise(zip(values, tables, strict=True)):
        for pair, gap in before if after else ():
            twin, other = after[int(np.argmin([np.abs(row[0] - pair).max() for row in after]))]
            if gap * other < 0 and (loop := _loop(flow, parameter, low, high, pair, twin)):
                loops.append(loop)
    return loops


def _loop(
    flow: Flow, parameter: str, low: float, high: float, first: Array, last: Array
) -> Loop | None:
    from scipy.optimize import brentq

    def situation(value: float) -> tuple[Flow, Array, Array]:
        there = flow.at({parameter: value})
        guesses = first + (value - low) / (high - low) * (last - first)
        saddle, center = (settle(there, guess) for guess in guesses)
        if saddle is None or center is None or np.linalg.det(there.jacobian(saddle)) >= 0:
            raise ValueError
        return there, saddle, center

    try:
        tolerance = 1e-13 * max(abs(low), abs(high))
        value = brentq(lambda value: splitting(*situation(value)), low, high, xtol=tolerance)
        there, saddle, center = situation(value)
    except (ValueError, RuntimeError):
        return None
    # The sign also changes where a separatrix jumps across another saddle.
    if not abs(splitting(there, saddle, center)) < 1e-5:
        return None
    return Loop(value, saddle, center, float(np.trace(there.jacobian(saddle))))
