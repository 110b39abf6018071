"""Periodic orbits in floating point: Newton's method, started where an orbit nearly closes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import islice

import numpy as np
from flint import arb

from finefocus.errors import Undecided
from finefocus.local.newton import newton
from finefocus.orbits.flow import Arc, Array, Flow, Point, Section

#: Crossings of one hyperplane that a cycle may make in a period.
LAPS = 8
#: The same for a cycle that is known to close, such as a burst of many spikes.
_CROSSINGS = 200


@dataclass(frozen=True)
class Seed:
    """An unproved cycle: a point of it, its period, and the log of its multipliers' product.

    A cycle that floats cannot resolve has its point in `precise`, and in `faintness` the number
    of digits that its return map shares with the identity.
    """

    point: Array
    period: float
    divergence: float
    precise: tuple[arb, ...] = ()
    faintness: int = 0

    @property
    def direction(self) -> int:
        """The direction of time in which to integrate: backward on a very repelling cycle."""
        return -1 if self.divergence > 5 else 1

    def arc(self, flow: Flow, points: int = 200, *, derivative: bool = False) -> Arc:
        """Return one period of the orbit, with at least so many points."""
        duration, longest = self.direction * self.period, self.period / points
        for method, steps in ((flow, 5000), (flow.stiff(), 20000)):
            arc = method.orbit(
                self.point, duration, derivative=derivative, max_step=longest, steps=steps
            )
            if arc.complete:
                break
        return arc


def extent(states: Array) -> Array:
    """Return the range of each variable, with a floor for those that hardly move."""
    ranges = np.ptp(states, axis=0)
    return np.asarray(np.maximum(ranges, 1e-6 * ranges.max() + 1e-300))


def stability(flow: Flow, seed: Seed) -> str:
    """Estimate whether a cycle is "stable", "unstable" or a "saddle"."""
    if flow.dimension == 2:
        return "stable" if seed.divergence < 0 else "unstable"
    arc = seed.arc(flow, 1, derivative=True)
    assert arc.derivative is not None
    normals = np.linalg.svd(flow.velocity(seed.point)[None])[2][1:]
    growing = np.abs(np.linalg.eigvals(normals @ arc.derivative @ normals.T)) > 1
    if growing.any() and not growing.all():
        return "saddle"
    return "unstable" if growing.all() == (seed.direction > 0) else "stable"


def shoot(flow: Flow, point: Point, period: float) -> Seed | None:
    """Solve for a hyperbolic cycle near a point and a period, backward if that is negative."""
    n = flow.dimension
    arcs: list[Arc] = []
    gaps, sizes = [math.inf], [math.inf]

    def correction(unknowns: Array) -> Array:
        state, time, rough = unknowns[:n], unknowns[n], sizes[-1] > 1e-3
        arc = (flow.at({}, rtol=1e-8) if rough else flow).orbit(state, time, derivative=True)
        if not arc.complete or arc.derivative is None:
            raise Undecided("the orbit ends early")
        arcs.append(arc)
        scale = extent(arc.states)
        gap = (arc.point - state) / scale
        gaps.append(np.abs(gap).max())
        shrunk = np.max(scale / extent(arcs[0].states)) < 0.02
        if shrunk or (len(arcs) > 4 and gaps[-1] > gaps[-2] + 1e-6):
            raise Undecided("the orbit does not close")
        matrix = np.zeros((n + 1, n + 1))
        matrix[:n, :n] = (arc.derivative - np.eye(n)) * scale / scale[:, None]
        matrix[:n, n] = _tangent(flow, arc.point, time) * time / scale
        matrix[n, :n] = _tangent(flow, arc.point if flow.is_stiff else state, time) * time / scale
        if not np.isfinite(matrix).all() or np.linalg.svd(matrix)[1][-1] < 1e-8:
            raise Undecided("the closed orbit is not isolated")
        step = np.linalg.solve(matrix, np.append(gap, 0.0))
        sizes.append(np.abs(step).max())
        # Once the gap is rounding error, a further step would only be noise.
        noise = not rough and gaps[-1] < 1e-10 and sizes[-1] < 1e-4
        return np.asarray(step * units(unknowns) * (not noise))

    def units(unknowns: Array) -> Array:
        return np.append(extent(arcs[-1].states), unknowns[n])

    try:
        start = np.append(point, period)
        unknowns = newton(correction, start, units, digits=7, steps=14, longest=0.2)
    except (Undecided, np.linalg.LinAlgError):
        return None
    # The multiplier 1 is a simple root of a hyperbolic cycle's characteristic polynomial.
    assert arcs[-1].derivative is not None
    if not abs(np.polyval(np.polyder(np.poly(arcs[-1].derivative)), 1.0)) > 1e-7:
        return None
    return _primitive(flow, unknowns[:n], float(unknowns[n]), extent(arcs[-1].states))


def _tangent(flow: Flow, point: Array, period: float) -> Array:
    """The velocity. In a stiff flow a short implicit step damps the fast modes' noise in it."""
    velocity = flow.velocity(point)
    if not flow.is_stiff:
        return velocity
    damping = np.eye(flow.dimension) - 1e-5 * period * flow.jacobian(point)
    return np.asarray(np.linalg.solve(damping, velocity))


def _primitive(flow: Flow, state: Array, period: float, scale: Array) -> Seed | None:
    """Cut a closed orbit at its first return, for it may have gone round several times."""
    time = divergence = 0.0
    section = Section(state, _tangent(flow, state, period))
    for arc in islice(flow.returns(state, section, 1.01 * period), _CROSSINGS):
        time, divergence = time + arc.time, divergence + arc.divergence
        if np.abs((arc.point - state) / scale).max() < 1e-4 or time / period > 0.999:
            # On a stiff cycle the time of a crossing is noisy, so Newton's period is better.
            return Seed(
                state,
                abs(period) / max(round(period / time), 1),
                math.copysign(1, period) * divergence,
            )
    return None


def patience(flow: Flow, point: Point) -> float:
    """Return a time far longer than any cycle through this point is likely to take."""
    matrix = flow.jacobian(point)
    rate = np.abs(np.linalg.eigvals(matrix)).max() if np.isfinite(matrix).all() else 0.0
    return 1e4 / float(rate or 1.0)


def recurrence(flow: Flow, start: Point, direction: int, *, transient: bool = True) -> Seed | None:
    """Follow an orbit, and shoot from where it comes closest to closing."""
    rough, duration = flow.at({}, rtol=1e-8).paths_only(), direction * patience(flow, start)
    point = np.array(start, dtype=float)
    if transient:
        arc = rough.orbit(point, 100 * duration, steps=1200)
        tail = arc.states[len(arc.states) * 2 // 3 :]
        if np.ptp(tail, axis=0).max() <= 1e-5 * np.abs(arc.states).max() or len(tail) < 20:
            return None
        speeds = np.abs(flow.velocity(list(tail.T)).T / extent(tail)).max(axis=1)
        point = tail[np.argmax(speeds)]
    crossings = rough.returns(point, rough.section_at(point), duration, steps=1200)
    arcs = list(islice(crossings, 3 * LAPS if transient else LAPS))
    if not arcs:
        return None
    hits = np.array([point] + [arc.point for arc in arcs])
    scale = extent(np.concatenate([arc.states for arc in arcs]))
    bar = 0.3
    for lag in range(1, min(LAPS, len(arcs)) + 1):
        gaps = np.abs((hits[lag:] - hits[:-lag]) / scale).max(axis=1)
        best = int(np.argmin(gaps)) if transient else 0
        if gaps[best] < bar:
            seed = shoot(flow, hits[best], sum(arc.time for arc in arcs[best : best + lag]))
            if seed is not None:
                return seed
        # More laps are worth a try only if they close much better.
        bar = min(bar, 0.03, gaps[best] / 4 - 1e-6)
    return None
