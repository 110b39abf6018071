"""The flow of a system in floating point. It finds and draws; it proves nothing."""

from __future__ import annotations

import copy
import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from operator import mul, sub
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from finefocus.algebra.logic import Condition
from finefocus.graph import ARRAYS, FLOATS, Evaluator, Expression
from finefocus.model.system import System
from finefocus.orbits import runge_kutta
from finefocus.orbits.rates import cheapest_form, divergence, per_capita, slopes
from finefocus.orbits.runge_kutta import Slope, State

Array: TypeAlias = NDArray[np.float64]
Point: TypeAlias = Sequence[float] | Array
Stop: TypeAlias = Callable[[float, list[float]], bool]

#: An orbit that grows by this factor has escaped.
ESCAPE = 1e9
#: The stiff solver's steps for one of DOP853, which evaluates the field twelve times.
STIFF_STEPS = 10
#: With more equations than this, SciPy's compiled stages pay for its import.
MOST_PLAIN_EQUATIONS = 13
#: The stiff solver's steps are so short that each secant gains about three digits.
_SECANT_STEPS = 3
#: The integral of the divergence is packed behind the state. No variable can have this name.
_DIVERGENCE = "(divergence)"


@dataclass(frozen=True)
class Section:
    """The hyperplane through `origin`, crossed in the direction of `normal` in forward time."""

    origin: Array
    normal: Array

    def __call__(self, state: Point) -> float:
        return float(self.normal @ (state - self.origin))


@dataclass(frozen=True)
class Arc:
    """A piece of an orbit, with one row of `states` for each of the integrator's steps.

    `divergence` is the integral of the trace of the Jacobian. Over a planar cycle it is the
    logarithm of the multiplier. `derivative` is that of the end by the start, at a fixed time.
    """

    times: Array
    states: Array
    divergence: float
    derivative: Array | None
    complete: bool

    @property
    def time(self) -> float:
        return float(self.times[-1])

    @property
    def point(self) -> Array:
        return np.array(self.states[-1])


class Flow:
    """A system with float values for its parameters.

    A variable that divides its own equation is integrated by its logarithm, so that orbits keep
    their relative accuracy however near they pass to an invariant axis.

    >>> from finefocus import make_model
    >>> flow = Flow(make_model({"x": "y", "y": "-k*x"}).system(), {"k": 4})
    >>> flow.orbit([1, 0], math.pi / 8).point.round(6).tolist()
    [0.707107, -1.414214]
    """

    def __init__(
        self, system: System, parameters: Mapping[str, float] | None = None, rtol: float = 1e-11
    ) -> None:
        self.system, self.rtol, self.dimension = system, rtol, len(system.variables)
        names, self.is_stiff, self._has_divergence = system.variables, False, True
        #: The right-hand sides, and the same divided by each variable of `invariant_axes`.
        self.rates = cheapest_form(system).graph
        quotients = list(map(per_capita, self.rates, names))
        self.invariant_axes = [k for k, quotient in enumerate(quotients) if quotient is not None]
        self.reduced_rates = [q or rate for q, rate in zip(quotients, self.rates, strict=True)]
        entries = slopes(self.rates, names)
        # In this form the divergence shares its parts with the reduced rates.
        pairs = zip(names, quotients, self.rates, strict=True)
        products = [Expression.symbol(x) * q if q else rate for x, q, rate in pairs]
        packed = [*self.reduced_rates, divergence(products, names)]
        self._evaluators = {
            "field": Evaluator(self.rates, names),
            "jacobian": Evaluator(entries, names),
            "reduced": Evaluator(self.reduced_rates, names),
            "packed": Evaluator(packed, (*names, _DIVERGENCE)),
            "packed and jacobian": Evaluator(packed + entries, (*names, _DIVERGENCE)),
            "packed slopes": Evaluator(slopes(self.reduced_rates, names), names),
        }
        if (self.dimension + 1) * self.dimension < MOST_PLAIN_EQUATIONS:
            self._evaluators["varied"] = _with_variations(packed, entries, names)
        self._bind(parameters or {})

    def _bind(self, parameters: Mapping[str, float]) -> None:
        self.parameters = values = {name: float(value) for name, value in parameters.items()}
        evaluators = self._evaluators
        self._floats = cache(lambda name: evaluators[name].on(FLOATS, values))
        self._arrays = evaluators["field"].on(ARRAYS, values)

    def at(self, parameters: Mapping[str, float], rtol: float | None = None) -> Flow:
        """Return the flow with some parameters, or the tolerance, changed. This is cheap."""
        changed = copy.copy(self)
        changed.rtol = rtol or self.rtol
        if parameters:
            changed._bind({**self.parameters, **parameters})
        return changed

    def assuming(self, condition: Condition) -> Flow:
        """Return the flow with other assumptions."""
        changed = copy.copy(self)
        changed.system = replace(self.system, assume=condition)
        return changed

    def stiff(self) -> Flow:
        """Return the flow that integrates by LSODA, whose steps no fast contraction limits."""
        changed = copy.copy(self)
        changed.is_stiff = True
        return changed

    def paths_only(self) -> Flow:
        """Return the flow that leaves out the divergence, for speed. Its arcs have NaN there."""
        changed = copy.copy(self)
        changed._has_divergence = False
        return changed

    def velocity(self, state: Point | Sequence[Array]) -> Array:
        """Return the field at a point, or on a grid given as one array for each variable."""
        points = np.asarray(state, dtype=float)
        if points.ndim == 1:
            return np.array(self._floats("field")(points.tolist()))
        return np.array(np.broadcast_arrays(points[0], *self._arrays(list(points)))[1:])

    def jacobian(self, state: Point) -> Array:
        values = self._floats("jacobian")(np.asarray(state, dtype=float).tolist())
        return np.array(values).reshape(self.dimension, self.dimension)

    def orbit(
        self,
        start: Point,
        duration: float,
        *,
        stop: Stop | None = None,
        derivative: bool = False,
        max_step: float = 0.0,
        steps: int = 5000,
    ) -> Arc:
        """Integrate, backward if `duration` is negative.

        The arc ends early, and is not `complete`, after a step for which `stop(time, state)` is
        true, at a pole, on escape, or when the steps run out.
        """
        n, origin = self.dimension, [float(value) for value in start]
        logarithmic = self.invariant_axes
        by_matrices = derivative and "varied" not in self._evaluators
        has_divergence = derivative or self._has_divergence
        if derivative:
            rates = self._floats("packed and jacobian" if by_matrices else "varied")
        else:
            rates = self._floats("packed" if has_divergence else "reduced")
        limit = ESCAPE * max(1.0, *map(abs, origin))
        width = n + has_divergence + (n * n if derivative and not by_matrices else 0)
        position = _unpacking(n, tuple(logarithmic))(list, origin)
        moving = _unpacking(width, tuple(logarithmic))(rates, origin)

        def varying(packed: State) -> State:
            values = moving(packed)
            pair = np.array(values[n + 1 :] + packed[n + 1 :]).reshape(2, n, n)
            values[n + 1 :] = (pair[0] @ pair[1]).ravel().tolist()
            return values

        def stiffness(_: float, packed: Array) -> Array:
            """The diagonal blocks of the derivative of `slope`, which is all that LSODA needs."""
            state, blocks = position(packed.tolist()), np.zeros((len(packed), len(packed)))
            factors = [state[k] if k in logarithmic else 1.0 for k in range(n)]
            blocks[:n, :n] = np.reshape(self._floats("packed slopes")(state), (n, n)) * factors
            if derivative:
                blocks[n + 1 :, n + 1 :] = np.kron(self.jacobian(state), np.eye(n))
            return blocks

        # Logarithms and the divergence start at 1, where a relative tolerance makes sense.
        last = [1.0 if k in logarithmic else origin[k] for k in range(n)] + [1.0] * has_divergence
        last += np.eye(n).ravel().tolist() if derivative else []
        times, states = [0.0], [origin]

        def record(time: float, packed: State) -> bool:
            if time == times[-1]:
                return True
            state = position(packed)
            if not sum(map(abs, state)) < limit:
                return False
            last[:] = packed
            times.append(time)
            states.append(state)
            return stop is None or not stop(time, state)

        if duration:
            floor = 1e-2 * self.rtol * min(1.0, max(map(abs, origin)) or 1.0)
            limits = {"rtol": self.rtol, "atol": floor, "max_step": float(max_step)}
            slope = varying if by_matrices else moving if logarithmic else rates
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore")
                if self.is_stiff:
                    _lsoda(slope, stiffness, last[:], duration, record, steps, limits)
                elif len(last) > MOST_PLAIN_EQUATIONS:
                    _dop853(slope, last[:], duration, record, steps, limits)
                else:
                    runge_kutta.integrate(slope, last[:], float(duration), record, steps, **limits)
        matrix = np.reshape(last[n + 1 :], (n, n)) if derivative else None
        complete = abs(times[-1] - duration) <= 1e-12 * abs(duration)
        integral = last[n] - 1.0 if has_divergence else math.nan
        return Arc(np.array(times), np.array(states), integral, matrix, complete)

    def first_return(
        self,
        start: Point,
        section: Section,
        duration: float,
        *,
        derivative: bool = False,
        stop: Stop | None = None,
        steps: int = 5000,
    ) -> Arc | None:
        """Follow an orbit to its next crossing of the section, backward if `duration` < 0.

        Return None if there is none within `duration`, or before `stop` is true.
        """
        direction = math.copysign(1.0, duration)
        heights = [0.0 if _lies_on(section, start) else direction * section(start)]
        normal, origin = (direction * section.normal).tolist(), section.origin.tolist()

        def crossed(time: float, state: list[float]) -> bool:
            heights.append(sum(map(mul, normal, map(sub, state, origin))))
            return heights[-2] < 0 <= heights[-1] or (stop is not None and stop(time, state))

        arc = self.orbit(start, duration, stop=crossed, derivative=derivative, steps=steps)
        if len(heights) < 2 or not heights[-2] < 0 <= heights[-1]:
            return None
        if self.is_stiff and not derivative:
            return self._cut_from_before(arc, section)
        times, states = arc.times.copy(), arc.states.copy()
        divergence, matrix = arc.divergence, arc.derivative
        low, high = sorted(times[-2:])
        shift = (times[-2] - times[-1]) * heights[-1] / (heights[-1] - heights[-2])
        for _ in range(12):
            shift = min(max(times[-1] + shift, low), high) - times[-1]
            if abs(shift) <= 1e-8 * (high - low):
                states[-1] += shift * self.velocity(states[-1])
                times[-1] += shift
                return Arc(times, states, divergence, matrix, True)
            piece = self.orbit(states[-1], shift, derivative=derivative)
            times[-1], states[-1] = times[-1] + piece.time, piece.point
            divergence += piece.divergence
            if matrix is not None and piece.derivative is not None:
                matrix = piece.derivative @ matrix
            speed = float(section.normal @ self.velocity(piece.point))
            if not speed:
                break
            shift = -section(piece.point) / speed
        return None

    def _cut_from_before(self, arc: Arc, section: Section) -> Arc:
        """End an arc on the section, which its last step crosses, without a step back in time.

        Fast modes would explode on that.
        """
        start, whole = arc.states[-2], arc.time - float(arc.times[-2])
        piece = overshoot = self.orbit(start, whole)
        for _ in range(_SECANT_STEPS):
            share = section(start) / ((section(start) - section(piece.point)) or math.inf)
            piece = self.orbit(start, whole * min(max(share * piece.time / whole, 0.0), 1.0))
        return Arc(
            np.append(arc.times[:-1], arc.times[-2] + piece.time),
            np.vstack([arc.states[:-1], piece.point]),
            arc.divergence - overshoot.divergence + piece.divergence,
            None,
            True,
        )

    def returns(
        self, start: Point, section: Section, duration: float, *, steps: int = 5000
    ) -> Iterator[Arc]:
        """Yield the arcs between successive crossings, each no longer than `duration`."""
        while (arc := self.first_return(start, section, duration, steps=steps)) is not None:
            yield arc
            start = arc.point

    def section_at(self, point: Point) -> Section:
        """Return the hyperplane through a point that is normal to the flow there."""
        return Section(np.array(point, dtype=float), self.velocity(point))


@cache
def _unpacking(width: int, logarithmic: tuple[int, ...]) -> Callable[[Slope, State], Slope]:
    """Return what makes a function of so many entries take packed ones, given the orbit's start.

    It is written out because it runs at every stage of every step.
    """
    entries = (
        f"origin[{k}] * exp(p[{k}] - 1.0 if p[{k}] < 700.0 else 700.0)"
        if k in logarithmic
        else f"p[{k}]"
        for k in range(width)
    )
    code = f"lambda function, origin: lambda p: function([{', '.join(entries)}])"
    made: Callable[[Slope, State], Slope] = eval(code, {"exp": math.exp})
    return made


def _with_variations(
    packed: Sequence[Expression], jacobian: Sequence[Expression], names: Sequence[str]
) -> Evaluator:
    """Append the equations V' = Df V. For a small V, arrays would cost more than the products."""
    span, zero = range(len(names)), Expression.number(0)
    matrix = [[Expression.symbol(f"({i}, {j})") for j in span] for i in span]
    rates = [
        sum((jacobian[i * len(span) + k] * matrix[k][j] for k in span), zero)
        for i in span
        for j in span
    ]
    entries = (entry.name for row in matrix for entry in row)
    return Evaluator([*packed, *rates], (*names, _DIVERGENCE, *entries))


def _dop853(
    slope: Slope,
    start: State,
    duration: float,
    record: Callable[[float, State], bool],
    steps: int,
    limits: Mapping[str, float],
) -> None:
    """Call `record` after each step, until it returns False."""
    from scipy.integrate import ode

    solver = ode(lambda _, y: slope(y.tolist())).set_integrator("dop853", nsteps=steps, **limits)
    solver.set_solout(lambda time, y: 0 if record(time, y.tolist()) else -1)
    solver.set_initial_value(start).integrate(duration)


def _lsoda(
    slope: Slope,
    jacobian: Callable[[float, Array], Array],
    start: State,
    duration: float,
    record: Callable[[float, State], bool],
    steps: int,
    limits: Mapping[str, float],
) -> None:
    from scipy.integrate import LSODA

    if np.isfinite(slope(start)).all():
        limits = {**limits, "max_step": limits["max_step"] or math.inf}
        solver = LSODA(lambda _, y: slope(y.tolist()), 0.0, start, duration, jac=jacobian, **limits)
        for _ in range(STIFF_STEPS * steps):
            failed = solver.step()
            if failed or not record(solver.t, solver.y.tolist()) or solver.status != "running":
                return


def _lies_on(section: Section, point: Point) -> bool:
    size = float(np.abs(section.normal) @ (np.abs(point) + np.abs(section.origin)))
    return abs(section(point)) <= 1e-13 * size
