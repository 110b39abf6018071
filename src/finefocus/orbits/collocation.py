"""A cycle as a periodic boundary value problem: Gauss collocation on a mesh that adapts.

Unlike shooting, this is as well conditioned for a repelling or near-homoclinic cycle as for any
other. Time runs over [0, 1]. A variable that divides its own equation is stored by its logarithm.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from finefocus.errors import Undecided
from finefocus.graph import ARRAYS, Evaluator, Expression
from finefocus.local.newton import newton
from finefocus.orbits import floquet
from finefocus.orbits.flow import Array, Flow
from finefocus.orbits.shooting import extent

DEGREE = 5
FEWEST_CELLS, MOST_CELLS = 10, 1000
#: The error allowed inside a cell. At the mesh points, and in the parameter, it is far smaller.
TOLERANCE = 3e-7

#: A step of the linearised flow spans at most so much growth or rotation, and a cell so many steps.
_LONGEST_STEP, _MOST_STEPS = 1.0, 20

#: A linear system up to this size is solved sooner as a dense one.
_MOST_DENSE = 160

_NODES = np.linspace(0, 1, DEGREE + 1)
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))
_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(DEGREE)
_POWERS = np.vander((_GAUSS + 1) / 2, DEGREE + 1, increasing=True)
_VALUES = _POWERS @ _TO_POWERS
_SLOPES = _POWERS[:, :-1] * np.arange(1, DEGREE + 1) @ _TO_POWERS[1:]


def node_times(mesh: Array) -> Array:
    return np.asarray((mesh[:-1, None] + (mesh[1:] - mesh[:-1])[:, None] * _NODES[:-1]).ravel())


@cache
def _cell_rows(count: int) -> NDArray[np.intp]:
    return (DEGREE * np.arange(count)[:, None] + np.arange(DEGREE + 1)) % (DEGREE * count)


@lru_cache(16)
def _layout(count: int, n: int, m: int) -> tuple[NDArray[np.intp], ...]:
    """Return each cell's rows and columns in the condensed system, and those of each entry."""
    size = count * n
    offsets, shared = n * np.arange(count)[:, None], np.tile(size + np.arange(m), (count, 1))
    rows = np.hstack([offsets + np.arange(n), shared])
    columns = np.hstack([(offsets + np.arange(2 * n)) % size, shared])
    places = np.broadcast_arrays(rows[:, :, None], columns[:, None, :])
    return rows, columns, places[0].ravel(), places[1].ravel()


def _solve_scattered(
    entries: Array, rows: NDArray[np.intp], columns: NDArray[np.intp], sides: Array
) -> Array:
    """Solve a linear system that is given by its entries. Those in one place add up."""
    if (size := len(sides)) <= _MOST_DENSE:
        matrix = np.bincount(rows * size + columns, entries, size * size).reshape(size, size)
        return np.asarray(np.linalg.solve(matrix, sides))
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    return np.asarray(splu(csc_array((entries, (rows, columns)))).solve(sides))


@dataclass(frozen=True)
class Profile:
    """A closed piecewise polynomial with a period and a parameter, or a tangent to such.

    `vector` holds the coordinates node by node, then so many `further` parameters, then
    log(period), then the parameter.
    """

    mesh: Array
    vector: Array
    further: int = 0

    @classmethod
    def of(
        cls, mesh: Array, nodes: Array, log_period: float, value: float, *further: float
    ) -> Profile:
        return cls(mesh, np.append(nodes, [*further, log_period, value]), len(further))

    @property
    def nodes(self) -> Array:
        return self.vector[: -2 - self.further].reshape(DEGREE * (len(self.mesh) - 1), -1)

    @property
    def parameters(self) -> Array:
        """The parameter, and then the further ones."""
        return self.vector[[-1, *range(-2 - self.further, -2)]]

    @property
    def period(self) -> float:
        return math.exp(min(self.vector[-2], 700.0))

    @property
    def value(self) -> float:
        return float(self.vector[-1])

    @property
    def cells(self) -> NDArray[np.intp]:
        """The rows of `nodes` that belong to each cell; the last cell closes the curve."""
        return _cell_rows(len(self.mesh) - 1)

    def moved(self, length: float, motion: Profile) -> Profile:
        return Profile(
            self.mesh + length * motion.mesh, self.vector + length * motion.vector, self.further
        )

    def sample(self, times: Array) -> Array:
        cell = self.mesh[1:-1].searchsorted(times, "right")
        starts = self.mesh[cell]
        local = (times - starts) / (self.mesh[cell + 1] - starts)
        # Differences keep the digits of a small cycle far from the origin.
        nodes = self.nodes[self.cells]
        powers = (_TO_POWERS[1:] @ (nodes - nodes[:, :1])).transpose(1, 2, 0).take(cell, axis=2)
        total = powers[-1] * local
        for coefficient in powers[-2::-1]:
            total = (total + coefficient) * local
        return np.asarray(nodes[:, 0].take(cell, axis=0) + total.T)

    def first_half(self) -> Profile:
        """Return one lap of a profile that is nearly two equal ones."""
        mesh = np.append(2 * self.mesh[self.mesh < 0.5][:-1], 1.0)
        nodes = self.sample(node_times(mesh) / 2)
        return Profile.of(mesh, nodes, self.vector[-2] - math.log(2), *self.parameters)

    def on(self, mesh: Array) -> Profile:
        return Profile.of(mesh, self.sample(node_times(mesh)), self.vector[-2], *self.parameters)


class Collocation:
    """The discretised equations.

    `signs[k]` is 0, or the sign of a variable to take the log of. The others count in `units`.
    `further` has the width of each further parameter, for a subclass that adds a condition.
    """

    def __init__(
        self,
        flow: Flow,
        parameter: str,
        width: float,
        signs: Array,
        units: Array,
        further: Mapping[str, float] | None = None,
    ) -> None:
        self._flow, self._signs = flow, signs
        widths = {parameter: width, **(further or {})}
        self._varied, self.widths = tuple(widths), np.array([*widths.values()])
        self._units, names = np.where(signs, 1.0, units), flow.system.variables
        factors = [
            Expression.symbol(name) if sign else Expression.number(1)
            for name, sign in zip(names, signs, strict=True)
        ]
        rates = [
            flow.reduced_rates[k] if signs[k] and k in flow.invariant_axes else rate / factors[k]
            for k, rate in enumerate(flow.rates)
        ]
        slopes = [r.diff(x) * f for r in rates for x, f in zip(names, factors, strict=True)]
        functions = [*rates, *slopes, *(rate.diff(p) for rate in rates for p in widths)]
        self._evaluate = Evaluator(functions, (*names, *widths)).on(ARRAYS, flow.parameters)

    def flow_at(self, profile: Profile) -> Flow:
        return self._flow.at(dict(zip(self._varied, profile.parameters, strict=True)))

    def states(self, coordinates: Array) -> Array:
        powers = np.exp(np.minimum(coordinates, 700.0))
        return np.where(self._signs, self._signs * powers, coordinates * self._units)

    def coordinates(self, states: Array) -> Array:
        logs = np.log(np.maximum(np.abs(states), 1e-300))
        return np.where(self._signs, logs, states / self._units)

    def scale(self, nodes: Array) -> Array:
        """Return the range of each coordinate. One that stands still is as wide as the others."""
        ranges = np.ptp(nodes, axis=0)
        return np.where(ranges > 1e-9 * ranges.max(), extent(nodes), ranges.max() + 1e-300)

    def _field(self, points: Array, values: Array) -> tuple[Array, Array, Array]:
        """Return the rates, and their derivatives by the parameters and the coordinates."""
        n, columns = self._flow.dimension, list(np.moveaxis(self.states(points), -1, 0))
        results = self._evaluate([*columns, *values])
        table = np.empty((*points.shape[:-1], len(results)))
        for k, result in enumerate(results):
            table[..., k] = result
        units, slopes = self._units, table[..., n : n + n * n].reshape(*points.shape, n)
        return (
            table[..., :n] / units,
            table[..., n + n * n :].reshape(*points.shape, -1) / units[:, None],
            slopes * (units / units[:, None]),
        )

    def _linearise(self, profile: Profile) -> Array:
        """Return each cell's equations as a matrix.

        The columns: the cell's nodes, the last entries of the profile, and the residual.
        """
        local, n = profile.nodes[profile.cells], self._flow.dimension
        rates, drift, jacobians = self._field(_VALUES @ local, profile.parameters)
        spans = (profile.period * np.diff(profile.mesh))[:, None, None]
        blocks = _SLOPES[:, None, :, None] * np.eye(n)[:, None, :] - (
            _VALUES[:, None, :, None] * (spans[..., None] * jacobians)[:, :, :, None, :]
        )
        residual = _SLOPES @ (local - local[:, :1]) - spans * rates
        first, *further = np.moveaxis(-spans[..., None] * drift, -1, 0)
        columns = np.stack([*further, -spans * rates, first, residual], axis=-1)
        parts = [part.reshape(len(local), DEGREE * n, -1) for part in (blocks, columns)]
        return np.concatenate(parts, axis=2)

    def metric(self, profile: Profile) -> Array:
        """Return the weights of the squared norm, in which a cycle is about as large as 1."""
        times = np.repeat(np.diff(profile.mesh), DEGREE) / DEGREE
        first, *further = self.widths**-2.0
        return np.append(times[:, None] / self.scale(profile.nodes) ** 2, [*further, 0.3, first])

    def motion(self, profile: Profile, tangent: Profile) -> Profile:
        """Return the tangent as velocities of the mesh and the nodes, for `Profile.moved`.

        The mesh travels with the cycle's sharp layers. If it stood still, no step could shift a
        layer by more than its own width.
        """
        nodes, widths = profile.nodes, np.diff(profile.mesh)
        speeds = profile.period * self._field(nodes, profile.parameters)[0]
        plain = np.where(self._signs, self.states(nodes), nodes)
        sizes = np.where(self._signs, np.ptp(plain, axis=0) + 1e-300, self.scale(nodes))
        weights = (np.where(self._signs, plain, 1.0) / sizes)[::DEGREE] ** 2
        weights *= (widths + np.roll(widths, 1))[:, None] / 2 * speeds[::DEGREE]
        # Neighbouring mesh points are tied, so that the mesh moves smoothly.
        ties, here = 0.02 / widths, np.arange(len(widths))
        diagonal = (weights * speeds[::DEGREE]).sum(axis=1) + 1e-9 + ties + np.roll(ties, 1)
        ahead = np.roll(here, -1)
        rows, columns = np.concatenate([here, here, ahead]), np.concatenate([here, ahead, here])
        pull = -(weights * tangent.nodes[::DEGREE]).sum(axis=1)
        drift = _solve_scattered(np.concatenate([diagonal, -ties, -ties]), rows, columns, pull)
        drift = np.append(drift, drift[0])
        carried = tangent.nodes + node_times(drift)[:, None] * speeds
        return Profile.of(drift - drift[0], carried, tangent.vector[-2], *tangent.parameters)

    def correct(self, guess: Profile, tangent: Profile) -> tuple[Profile, Profile, int] | None:
        """Solve on the hyperplane normal to `tangent`, in the phase of the guess.

        Return the cycle, the unit tangent to its branch, and the number of Newton steps.
        """
        metric, borders = self.metric(guess), self._borders(guess, tangent)
        tangents: list[Array] = []

        def correction(vector: Array) -> Array:
            step, onward = self._step(replace(guess, vector=vector), borders)
            tangents.append(onward / math.sqrt(metric @ onward**2))
            if not metric @ step**2 < 1:
                raise Undecided("the guess is too far from a cycle")
            return -step

        try:
            vector = newton(correction, guess.vector, metric**-0.5, digits=6.7, steps=8)
        except (Undecided, np.linalg.LinAlgError, RuntimeError):
            return None
        return replace(guess, vector=vector), replace(guess, vector=tangents[-1]), len(tangents)

    def _step(self, profile: Profile, borders: Array) -> tuple[Array, Array]:
        """Return Newton's step, and the tangent to the branch."""
        step, onward = self._solve(self._linearise(profile), borders)
        return step, onward

    def critical_mode(self, profile: Profile, tangent: Profile) -> Array | None:
        """Return the direction, normal to `tangent`, in which the equations are singular.

        It is the answer to a random residual, which is one step of inverse iteration.
        """
        equations = self._linearise(profile)
        equations[:, :, -1] = np.random.default_rng(0).standard_normal(equations.shape[:2])
        try:
            return np.asarray(self._solve(equations, self._borders(profile, tangent))[0])
        except (np.linalg.LinAlgError, RuntimeError):
            return None

    def _borders(self, profile: Profile, tangent: Profile) -> Array:
        """Return the rows that fix the phase and the position along the branch."""
        nodes = profile.nodes
        phase = (np.roll(nodes, -1, axis=0) - np.roll(nodes, 1, axis=0)) / self.scale(nodes) ** 2
        rest = np.zeros(2 + profile.further)
        return np.array([np.append(phase, rest), self.metric(profile) * tangent.vector])

    def _solve(self, equations: Array, borders: Array) -> Array:
        """Return Newton's step, and a tangent for each border but the phase, as rows.

        Each cell's inner nodes are eliminated first.
        """
        n, m = self._flow.dimension, len(borders)
        count, inner = len(equations), (DEGREE - 1) * n
        # An orthogonal elimination stays stable where one cell spans many e-foldings.
        order = [*range(n, n + inner), *range(n), *range(n + inner, 2 * n + inner + m + 1)]
        reduced = np.asarray(np.linalg.qr(equations[:, :, order], mode="r"))
        lift = -np.linalg.solve(reduced[:, :inner, :inner], reduced[:, :inner, inner:])
        weights = borders[:, :-m].reshape(m, count, -1).transpose(1, 0, 2)
        extra = weights[:, :, n:] @ lift
        extra[:, :, :n] += weights[:, :, :n]
        extra[0, :, -m - 1 : -1] += borders[:, -m:]
        blocks, size = np.concatenate([reduced[:, inner:, inner:], extra], axis=1), count * n
        rows, columns, entry_rows, entry_columns = _layout(count, n, m)
        sides = np.eye(size + m, m, -size)
        sides[:, 0] = -np.bincount(rows.ravel(), blocks[:, :, -1].ravel())
        if not np.isfinite(blocks).all():
            raise np.linalg.LinAlgError
        solved = _solve_scattered(blocks[:, :, :-1].ravel(), entry_rows, entry_columns, sides)
        inside = lift[:, :, :-1] @ solved[columns] + lift[:, :, -1:] * np.eye(m)[0]
        whole = np.concatenate([solved[:size].reshape(count, n, m), inside], axis=1)
        return np.concatenate([whole.reshape(-1, m), solved[size:]]).T

    def mesh(self, profile: Profile) -> Array:
        """Return a mesh that spreads the error evenly, with as many cells as that takes."""
        widths, nodes = np.diff(profile.mesh), profile.nodes
        # An error in a logarithm counts in full, however far the logarithm ranges.
        scale = np.where(self._signs, np.minimum(self.scale(nodes), 1.0), self.scale(nodes))
        leading = (_TO_POWERS[-1] @ (nodes / scale)[profile.cells]) / widths[:, None] ** DEGREE
        jumps = np.abs(leading - np.roll(leading, 1, axis=0)).max(axis=1)
        jumps /= widths + np.roll(widths, 1)
        density = (jumps + np.roll(jumps, -1)) ** (1 / (DEGREE + 1))
        total = np.append(0.0, np.cumsum((density + 0.1 * density @ widths + 1e-9) * widths))
        wanted = total[-1] * (4.0**-DEGREE / (DEGREE + 1) / TOLERANCE) ** (1 / (DEGREE + 1))
        count = int(np.clip(wanted, FEWEST_CELLS, MOST_CELLS))
        return np.asarray(np.interp(np.linspace(0, total[-1], count + 1), total, profile.mesh))

    def exponents(self, profile: Profile) -> tuple[floquet.Exponents, float]:
        """Return the logs of the nontrivial multipliers, largest first, and their sum."""
        widths, value = np.diff(profile.mesh), profile.parameters
        jacobians = self._field(_VALUES @ profile.nodes[profile.cells], value)[2]
        traces = np.einsum("cgii->cg", jacobians)
        divergence = float(profile.period * widths @ traces @ _WEIGHTS / 2)
        if self._flow.dimension == 2:
            return np.array([complex(divergence)]), divergence
        rates = np.linalg.eigvals(jacobians[:, DEGREE // 2])
        # Decay that is far too fast to matter needs no short steps.
        pace = np.maximum(np.abs(rates.imag), rates.real).max(axis=1) * profile.period * widths
        decay = np.abs(rates.real).min(axis=1) * profile.period * widths
        counts = np.ceil(np.maximum(pace, decay) / _LONGEST_STEP).clip(1, _MOST_STEPS).astype(int)
        steps = np.repeat(widths / counts, counts)
        starts = np.cumsum(steps) - steps
        stages = profile.sample((starts[:, None] + steps[:, None] * floquet.STAGE_TIMES).ravel())
        speeds, _, jacobians = self._field(stages.reshape(len(steps), -1, stages.shape[1]), value)
        maps = floquet.step_maps(profile.period * steps[:, None, None, None] * jacobians)
        normal = floquet.across_the_flow(maps, np.roll(speeds[:, -1], 1, axis=0))
        return floquet.exponents_of(normal), divergence
