"""Branches of cycles in one parameter, with their bifurcations. Nothing here is proved."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from finefocus.errors import Undecided
from finefocus.orbits.branches import Event, Interval
from finefocus.orbits.collocation import FEWEST_CELLS, MOST_CELLS, Collocation, Profile, node_times
from finefocus.orbits.equilibria import nearly_holds, scattered, settle
from finefocus.orbits.flow import Array, Flow
from finefocus.orbits.segments import Cycle, Piece, Segment, Slicer
from finefocus.orbits.shooting import Seed, extent
from finefocus.progress import note
from finefocus.worker import seconds_left

MOST_STEPS = 1000
#: The amplitude, relative to the equilibrium, at which a branch leaves a Hopf point.
FIRST_AMPLITUDE = 2e-3
#: Under a time limit, branches stop when so many seconds are left, which the output needs.
SPARE_SECONDS = 4.0
#: Variables whose natural units are within this factor of 1 are left as they are.
_WELL_SCALED = 2.0**10
#: If a positive variable varies by this factor along a cycle, all are stored by their logarithms.
_WIDE = 300.0
#: The least share of its period that a cycle spends at each corner of a loop.
_LINGERING = 0.1


@dataclass(frozen=True)
class CycleBranch:
    """A curve of cycles. `unstable[k]` counts the growing modes along `segments[k]`.

    Events are of the kinds `fold of cycles`, `period doubling`, `torus`, `branch point`,
    `homoclinic` and `heteroclinic`. docs/continuation.md lists the words for the two `ends`.
    """

    pieces: tuple[Piece, ...]
    events: tuple[Event, ...]
    ends: tuple[str, str]
    continuation: CycleContinuation

    @property
    def segments(self) -> tuple[Segment, ...]:
        return tuple(piece.segment for piece in self.pieces)

    @property
    def unstable(self) -> tuple[int, ...]:
        return tuple(piece.unstable for piece in self.pieces)

    @property
    def slicer(self) -> Slicer:
        return self.continuation.slicer

    @property
    def cycles(self) -> list[Cycle]:
        segments = self.segments
        return [segment.cycles[0] for segment in segments[:1]] + [s.cycles[1] for s in segments]

    @property
    def halving_ends(self) -> list[Cycle]:
        """The ends at which the branch meets one of half the period."""
        ends = zip(self.ends, (0, -1), strict=True)
        return [self.cycles[k] for end, k in ends if end == "period doubling" and self.pieces]

    def passes(self, cycle: Cycle) -> bool:
        return any(self.slicer.passes(segment, cycle) for segment in self.segments)

    def at(self, value: float) -> list[Cycle]:
        """Return the branch's cycles at a value of the parameter."""
        with np.errstate(all="ignore"):
            return [
                part.cycles[1]
                for segment in self.segments
                for part in self.slicer.cut(segment, value)[:1]
            ]


def branch_from_hopf(flow: Flow, parameter: str, interval: Interval, hopf: Event) -> CycleBranch:
    """Follow the cycles that are born at a Hopf point."""
    continuation, segments, end = steps_from_hopf(flow, parameter, interval, hopf)
    with np.errstate(all="ignore"):
        return continuation.branch(segments, ("Hopf", end))


def steps_from_hopf(
    flow: Flow, parameter: str, interval: Interval, hopf: Event, most: int = MOST_STEPS
) -> tuple[CycleContinuation, list[Segment], str]:
    """Return the steps of that branch and why they end, without looking for bifurcations."""
    values, vectors = np.linalg.eig(flow.at({parameter: hopf.value}).jacobian(hopf.state))
    k = min(np.flatnonzero(values.imag > 0), key=lambda k: abs(values[k].real / values[k].imag))
    state, mode = hopf.state, vectors[:, k]
    units = balanced_units(flow.at({parameter: hopf.value}), state)
    mesh = np.linspace(0, 1, FEWEST_CELLS + 1)
    wave = np.outer(np.exp(2j * np.pi * node_times(mesh)), mode).real
    # A variable that is zero but for rounding lies on its axis.
    sizes = np.abs(state / units)
    state = np.where(sizes > 1e-9 * sizes.max(), state, 0.0)
    sizes = np.where(sizes > 1e-9, sizes, sizes.max() + 1) * units
    wave *= FIRST_AMPLITUDE / np.abs(wave / sizes).max()
    for logs in (False, True):
        continuation = CycleContinuation(flow, parameter, interval, state, units, logs=logs)
        center, ring = (continuation.equations.coordinates(state + w) for w in (0 * wave, wave))
        guess = Profile.of(mesh, ring, math.log(2 * math.pi / values[k].imag), hopf.value)
        with np.errstate(all="ignore"):
            found = continuation.equations.correct(guess, Profile.of(mesh, ring - center, 0.0, 0.0))
            may_restart = not logs and _stays_positive(flow.at({parameter: hopf.value}), state)
            segments, end = (
                continuation.follow(*found[:2], most=most, narrow=may_restart)
                if found
                else ([], "stalled")
            )
        if end != "wide":
            break
    return continuation, segments, end


@dataclass(frozen=True)
class Start:
    """A guess at a cycle, and the continuation that would follow it."""

    continuation: CycleContinuation
    guess: Profile


def branch_through(flow: Flow, parameter: str, interval: Interval, seed: Seed) -> CycleBranch:
    """Follow a cycle of the flow, at its present value of the parameter, in both directions."""
    with np.errstate(all="ignore"):
        if (start := start_at(flow, parameter, interval, seed)) is None:
            raise Undecided("the orbit of the seed ends early")
        return start.continuation.both_ways(start.guess)


def start_at(flow: Flow, parameter: str, interval: Interval, seed: Seed) -> Start | None:
    """Lay a mesh over one lap of the seed's orbit, unless that cannot be integrated."""
    from scipy.interpolate import CubicSpline

    arc, units = seed.arc(flow, 400), balanced_units(flow, seed.point)
    if not arc.complete:
        return None
    logs = _is_wide(arc.states, flow) and _stays_positive(flow, seed.point)
    continuation = CycleContinuation(flow, parameter, interval, seed.point, units, logs=logs)
    equations, order = continuation.equations, slice(None, None, seed.direction)
    times = (arc.times[order] - arc.times.min()) / abs(arc.time)
    curve = CubicSpline(times, equations.coordinates(arc.states[order]))
    mesh = np.append(times[:-3:4], 1.0)
    guess = Profile.of(
        mesh, curve(node_times(mesh)), math.log(seed.period), flow.parameters[parameter]
    )
    if len(mesh) > MOST_CELLS:
        mesh = equations.mesh(guess)
        guess = Profile.of(mesh, curve(node_times(mesh)), guess.vector[-2], guess.value)
    return Start(continuation, guess)


def _is_wide(states: Array, flow: Flow) -> bool:
    """Tell whether a variable spans decades that only its logarithm would resolve."""
    others = np.delete(states, flow.invariant_axes, axis=1)
    return bool((others.max(axis=0) > _WIDE * others.min(axis=0)).any())


def _stays_positive(flow: Flow, point: Array) -> bool:
    """Tell by samples whether the point lies in the positive orthant, which no orbit leaves."""
    samples = np.abs(scattered(flow.dimension, 100, 6.0)) * point[:, None]
    faces = (samples * (np.arange(flow.dimension) != k)[:, None] for k in range(flow.dimension))
    with np.errstate(all="ignore"):
        inward = all((flow.velocity(list(face))[k] >= 0).all() for k, face in enumerate(faces))
    return inward and bool((point > 0).all())


def balanced_units(flow: Flow, point: Array) -> Array:
    """Return units for the variables that balance the Jacobian, if the model's own do not."""
    from scipy.linalg import matrix_balance

    units = matrix_balance(np.nan_to_num(flow.jacobian(point)), permute=False, separate=True)[1][0]
    units = units * (np.abs(point / units).max() or 1 / units.max())
    return np.asarray(units if np.abs(np.log(units)).max() > math.log(_WELL_SCALED) else units**0)


class CycleContinuation:
    """Pseudo-arclength continuation of the cycles in the orthant of `point`.

    With `logs` every variable is stored by its logarithm, and not only those on invariant axes.
    """

    def __init__(
        self,
        flow: Flow,
        parameter: str,
        interval: Interval,
        point: Array,
        units: Array,
        discretise: Callable[[Flow, str, float, Array, Array], Collocation] = Collocation,
        logs: bool = False,
    ) -> None:
        self._flow, self._parameter, self._interval = flow, parameter, interval
        self._width, self._units = interval[1] - interval[0], units
        self._signs = np.array(
            [np.sign(x) * (logs or k in flow.invariant_axes) for k, x in enumerate(point)]
        )
        #: The variables that span decades, in which only ratios tell what is near or small.
        self._ratios = self._signs != 0
        self._ratios[flow.invariant_axes] = False
        self.equations = discretise(flow, parameter, self._width, self._signs, units)
        self.slicer = Slicer(self.equations, self._width)

    def over(self, interval: Interval) -> CycleContinuation:
        """Return the same continuation, for another interval of about the same width."""
        changed = copy.copy(self)
        changed._interval = interval
        return changed

    def solved(self, guess: Profile) -> Cycle | None:
        """Return the admitted cycle near a guess at its value of the parameter, if isolated."""
        found = self.equations.correct(guess, Profile.of(guess.mesh, 0 * guess.nodes, 0.0, 1.0))
        if found is None:
            return None
        if self._asymmetry(found[0]) < FIRST_AMPLITUDE:
            return self.solved(found[0].first_half()) if len(guess.mesh) > FEWEST_CELLS else None
        cycle = self.slicer.cycle(found[0])
        moves = (np.ptp(cycle.box, axis=0) > 1e-6 * np.abs(cycle.box).max(axis=0)).any()
        return cycle if moves and cycle.margin > 1e-9 and self.admits(cycle.profile) else None

    def admits(self, profile: Profile) -> bool:
        flow = self.equations.flow_at(profile)
        return bool(nearly_holds(flow, self.equations.states(profile.nodes), self._units).all())

    def both_ways(self, guess: Profile) -> CycleBranch:
        """Follow the cycle near a guess, at its value of the parameter, in both directions."""
        found = self.equations.correct(guess, Profile.of(guess.mesh, 0 * guess.nodes, 0.0, 1.0))
        if found is None:
            return self.branch([], ("stalled", "stalled"))
        profile, tangent, _ = found
        ahead, last = self.follow(profile, tangent)
        if last == "closed":
            return self.branch(ahead, (last, last))
        behind, first = self.follow(profile, Profile(guess.mesh, -tangent.vector))
        return self.branch([s.reversed() for s in behind[::-1]] + ahead, (first, last))

    def follow(
        self,
        profile: Profile,
        tangent: Profile,
        step: float = 0.05,
        origin: Cycle | None = None,
        most: int = MOST_STEPS,
        narrow: bool = False,
    ) -> tuple[list[Segment], str]:
        """Return the steps from this cycle onward, and the reason for stopping.

        `origin` is the branch point that the cycle has just left. If the cycles must stay
        `narrow`, the first that spans decades ends the steps as `wide`.
        """
        cycles, segments = [self.slicer.cycle(profile)], list[Segment]()
        reach = np.abs(cycles[0].box).max(axis=0)
        for segment in self.steps(cycles[0], tangent, step):
            if len(segments) >= most:
                return segments, "step limit"
            if seconds_left() < SPARE_SECONDS:
                return segments, "time limit"
            cycle, profile = segment.cycles[1], segment.cycles[1].profile
            edge = float(np.clip(profile.value, *self._interval))
            if edge != profile.value:
                return segments + self.slicer.cut(segment, edge)[:1], "interval"
            if narrow and _is_wide(cycle.box, self._flow):
                return segments, "wide"
            if not self.admits(profile):
                return segments, "assumptions"
            if origin and len(segments) > 10 and self.slicer.passes(segment, origin):
                return [*segments, segment], "closed"
            if len(segments) > 10 and (parts := self.slicer.cut(segment, cycles[0].value)):
                passing = parts[0].cycles[1]
                if cycles[0].matches(passing.seed.period, passing.box):
                    return segments + parts[:1], "closed"
            segments.append(segment)
            cycles.append(cycle)
            reach = np.maximum(reach, np.abs(cycle.box).max(axis=0))
            if end := self._end(cycles, reach):
                return segments, end
        return segments, "stalled"

    def steps(self, last: Cycle, tangent: Profile, step: float = 0.05) -> Iterator[Segment]:
        """Yield the steps from a cycle onward, until even the shortest one fails."""
        profile, reach = last.profile, np.abs(last.box).max(axis=0)
        while step > 1e-6:
            note(f"following cycles: {self._parameter} = {profile.value:.6g}")
            mesh = self.equations.mesh(profile)
            start, heading = profile.on(mesh), tangent.on(mesh)
            motion = self.equations.motion(start, heading)
            step = min(step, self._longest_step(start, motion, reach))
            guess = start.moved(step, motion)
            found = self.equations.correct(guess, heading)
            metric = self.equations.metric(guess)
            if found is None or metric @ (found[0].vector - guess.vector) ** 2 > (0.3 * step) ** 2:
                step /= 2
                continue
            profile, tangent, iterations = found
            cycle = self.slicer.cycle(profile)
            segment = Segment(start, heading, motion, (0.0, step), (last, cycle))
            step *= 1.6 if iterations <= 3 else 1.2 if iterations == 4 else 0.7
            last, reach = cycle, np.maximum(reach, np.abs(cycle.box).max(axis=0))
            yield segment

    def _longest_step(self, profile: Profile, motion: Profile, reach: Array) -> float:
        """Keep the steps short enough to draw with, and too short to jump over a branch's end.

        `reach` is the greatest size that each variable has had on the branch.
        """
        nudged, scale = profile.moved(1e-6, motion), self.equations.scale(profile.nodes)
        states, moved = (self.equations.states(p.nodes) for p in (profile, nudged))
        growth = np.abs([moved.max(axis=0) - states.max(axis=0), moved.min(axis=0) - states.min(0)])
        room = 0.04 * reach + 0.05 * np.where(
            self._signs, np.ptp(states, axis=0), scale * self._units
        )
        shift = (motion.nodes.max(axis=0) + motion.nodes.min(axis=0)) / 2
        rates = [
            np.max(1e6 * growth / room),
            np.max(np.abs(motion.nodes - shift) / (0.25 * scale)),
            np.max(np.abs(shift) / (2 * scale)),
            np.max(np.abs(np.diff(motion.mesh)) / (0.7 * np.diff(profile.mesh))),
            1e6 * (1 - self._asymmetry(nudged) / self._asymmetry(profile)) / 0.5,
            abs(motion.vector[-2]) / 0.25,
            np.max(np.abs(motion.parameters) / (0.03 * self.equations.widths)),
        ]
        return float(1 / max(rates))

    def _asymmetry(self, profile: Profile) -> float:
        """How far a cycle is from being two equal laps, relative to its size."""
        later = profile.sample((node_times(profile.mesh) + 0.5) % 1)
        gaps = np.abs(profile.nodes - later) / self.equations.scale(profile.nodes)
        return float(gaps.max()) + 1e-12

    def _end(self, cycles: list[Cycle], reach: Array) -> str:
        last = cycles[-1]
        widths = np.array([cycle.highest - cycle.lowest for cycle in cycles]) / self._units
        sizes = np.maximum(np.abs(last.highest) / self._units, widths.max(axis=0) * ~self._ratios)
        floor = 2 * FIRST_AMPLITUDE * sizes + 1e-9 * widths.max() * ~self._ratios
        if (widths[-1] <= floor).all() and widths[-1].max() < widths[-2].max():
            return "Hopf"
        now = self._asymmetry(last.profile)
        if now < 2 * FIRST_AMPLITUDE and now < self._asymmetry(cycles[-2].profile):
            return "period doubling"
        vanished = (np.abs(last.box).max(axis=0) < 1e-8 * reach) & (self._signs != 0)
        if vanished[self._flow.invariant_axes].any():
            return "branch point"  # a species has died out
        grown = widths[-1].max() > widths[0].max() / (2 * FIRST_AMPLITUDE)
        if grown and all(np.abs(c.exponents).min() < 1e-11 for c in cycles):
            return "center"
        upright = abs(last.value - cycles[0].value) < 1e-9 * self._width
        if len(cycles) > 60 and upright and all(cycle.margin < 1e-8 for cycle in cycles):
            return "center"
        if widths[-1].max() > 1e8 * widths[0].max():
            return "unbounded"
        growth = last.seed.period / min(cycle.seed.period for cycle in cycles)
        frozen = all(
            abs(b.value - a.value) < 1e-6 * self._width * math.log(b.seed.period / a.seed.period)
            for a, b in pairwise(cycles[-4:])
        )
        # In a canard explosion the parameter freezes too, but far from any equilibrium.
        if growth > 1.5 and frozen and (corners := self._corners(cycles[-4:][0], last)):
            return "homoclinic" if corners == 1 else "heteroclinic"
        return "long period" if growth > 300 else ""

    def _corners(self, earlier: Cycle, cycle: Cycle) -> int:
        """Count the equilibria on which the cycles close in."""
        flow = self._flow.at({self._parameter: cycle.value})
        before, states = (self.equations.states(c.profile.nodes) for c in (earlier, cycle))
        scale = extent(states)
        speeds = np.abs(flow.velocity(list(states.T)).T / scale).max(axis=1)
        dips = (speeds <= np.roll(speeds, 1)) & (speeds < np.roll(speeds, -1))
        durations = np.diff(node_times(cycle.profile.mesh), append=1.0)
        corners: list[Array] = []
        for rest in (settle(flow, state) for state in states[dips]):
            if rest is None or any(np.allclose(rest, other) for other in corners):
                continue
            then, now = (
                np.abs((s - rest) / np.where(self._ratios, np.minimum(s, scale), scale)).max(axis=1)
                for s in (before, states)
            )
            # In space a canard too may pass close to an equilibrium, but it does not linger.
            lingers = flow.dimension == 2 or durations[now < 1e-2].sum() > _LINGERING
            corners += [rest] * bool(lingers and now.min() < min(1e-2, 0.7 * then.min() + 1e-7))
        return len(corners)

    def branch(self, segments: list[Segment], ends: tuple[str, str]) -> CycleBranch:
        """Locate the bifurcations on the segments, and split the segments there."""
        note("locating the bifurcations of cycles")
        if "center" in ends or not segments:
            return CycleBranch(tuple(Piece(s, 0) for s in segments), (), ends, self)
        pieces = self.slicer.pieces(segments)
        for k, piece in enumerate(pieces if ends[0] == "period doubling" else ()):
            # A step may jump over a doubling, beyond which the branch retraces itself.
            profile = piece.segment.cycles[1].profile
            if piece.kind == "branch point" and self._asymmetry(profile) < 10 * FIRST_AMPLITUDE:
                pieces, ends = [*pieces[:k], replace(piece, kind="")], (ends[0], "period doubling")
                break
        found = [(piece.kind, piece.segment.cycles[1]) for piece in pieces if piece.kind]
        for end, k in zip(ends, (0, -1), strict=True):
            cycle = pieces[k].segment.cycles[k]
            if end.endswith("clinic"):
                found.append((end, cycle))
            elif end in ("period doubling", "branch point"):
                # A multiplier is 1 at this end, and rounding may take it across.
                found = [
                    (kind, other)
                    for kind, other in found
                    if kind not in ("fold of cycles", "branch point")
                    or abs(other.value - cycle.value) > 1e-8 * self._width
                ]
        return CycleBranch(tuple(pieces), tuple(self.event(*pair) for pair in found), ends, self)

    def event(self, kind: str, cycle: Cycle) -> Event:
        orbit, period = self.slicer.orbit(cycle.profile), cycle.seed.period
        times = period * node_times(np.append(node_times(cycle.profile.mesh), 1.0))
        return Event(kind, cycle.value, cycle.highest, period, orbit, times)
