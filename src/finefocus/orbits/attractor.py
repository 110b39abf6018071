"""The cycle on which an orbit settles, found with a stiff solver and at any time scale."""

from __future__ import annotations

import numpy as np

from finefocus.orbits.flow import Arc, Array, Flow, Point
from finefocus.orbits.shooting import Seed, extent, patience, shoot

#: The steps of each stretch of the orbit. Each starts where the one before has ended.
STRETCHES = (300, 600, 1200, 2400)
#: How far an orbit may miss itself, relative to its range, for Newton's method to be tried.
_NEARLY_CLOSED = 0.05


def attracting_cycle(flow: Flow, start: Point) -> Seed | None:
    """Follow an orbit until it rests, escapes or nearly closes, and solve for that cycle."""
    flow = flow.stiff()
    rough, point = flow.at({}, rtol=1e-8).paths_only(), np.array(start, dtype=float)
    for steps in STRETCHES if flow.velocity(point).any() else ():
        arc = rough.orbit(point, 1e7 * patience(flow, point), steps=steps)
        point, tail = arc.point, arc.states[len(arc.states) // 2 :]
        resting = (np.ptp(tail, axis=0) <= 1e-6 * np.abs(tail).max(axis=0) + 1e-12).all()
        if len(arc.times) < steps or resting:
            return None
        if (lap := last_lap(arc)) is None:
            continue
        if seed := shoot(flow, *lap):
            return seed
    return None


def last_lap(arc: Arc) -> tuple[Array, float] | None:
    """Return a point at which the orbit nearly closes, and the time it takes.

    Laps are counted by the variable that passes its middle least often, so not by the spikes of
    a burst.
    """
    times, states = arc.times[len(arc.times) // 4 :], arc.states[len(arc.times) // 4 :]
    scale, heights = extent(states), states - (states.min(axis=0) + states.max(axis=0)) / 2
    rises = (heights[:-1] < 0) & (heights[1:] >= 0) & (np.ptp(states, axis=0) >= scale)
    counts = np.where(rises.sum(axis=0) > 1, rises.sum(axis=0), len(times))
    variable = int(counts.argmin())
    steps = np.flatnonzero(rises[:, variable])
    if len(steps) < 2:
        return None
    part = heights[steps, variable] / (heights[steps, variable] - heights[steps + 1, variable])
    hits = states[steps] + part[:, None] * (states[steps + 1] - states[steps])
    moments = times[steps] + part * (times[steps + 1] - times[steps])
    gaps = np.abs((hits[:-1] - hits[-1]) / scale).max(axis=1)[::-1]
    if not gaps.min() < _NEARLY_CLOSED:
        return None
    laps = 1 + int(np.argmax(gaps <= 3 * gaps.min() + 1e-3))
    return hits[-1], float(moments[-1] - moments[-1 - laps])
