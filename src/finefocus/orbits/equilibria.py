"""Equilibria in floating point, by Newton's method from many starting points at once."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce

import numpy as np
from numpy.typing import NDArray

from finefocus.algebra.logic import And, Atom, Condition, Not, Or
from finefocus.algebra.rational import RationalFunction
from finefocus.errors import Undecided
from finefocus.graph import ARRAYS, FLOATS, Evaluator, Expression
from finefocus.local.newton import newton, newton_from_each
from finefocus.orbits.flow import Array, Flow, Point
from finefocus.orbits.rates import as_quotient, slopes

STARTS = 400
#: A curve of equilibria would give one for every start.
MOST = 40


def scattered(dimension: int, count: int, decades: float) -> Array:
    """Return seeded points, one a column, spread over orders of magnitude; half are positive."""
    generator = np.random.default_rng(0)
    sizes = generator.uniform(-decades, decades, count)
    points = 10 ** (sizes / 2 + generator.uniform(-decades, decades, (dimension, count)) / 2)
    points[:, 1::2] *= generator.choice([-1.0, 1.0], (dimension, count // 2))
    return np.asarray(points)


def find_equilibria(flow: Flow, *, admitted: bool = True, near: Point | None = None) -> list[Array]:
    """Return equilibria, sorted, by default only where the assumptions hold or nearly hold.

    Some of the starting points are spread around `near`. The list is not proved complete.
    """
    starts = scattered(flow.dimension, STARTS, 4.0).T
    if near is not None:
        spread = np.abs(scattered(flow.dimension, STARTS // 8, 1.0).T)
        starts = np.vstack([near, spread * near, starts])
    numerators, poles = zip(*map(as_quotient, flow.rates), strict=True)
    # Without the invariant axes, Newton's method is not drawn away from the interior.
    interior = tuple(as_quotient(rate)[0] for rate in flow.reduced_rates)
    denominators = Evaluator(poles, flow.system.variables).on(FLOATS, flow.parameters)
    found: list[Array] = []
    for equations in dict.fromkeys([interior, numerators]):
        for point in _roots(flow, equations, starts):
            if len(found) < MOST and not (found and _is_among(point, np.array(found))):
                beside = denominators((point * 1.001 + 1e-3).tolist())
                regular = np.abs(denominators(point.tolist())) > 1e-7 * np.abs(beside)
                if regular.all() and np.isfinite(flow.jacobian(point)).all():
                    found.append(point)
    kept = [point for point in found if not admitted or nearly_holds(flow, point[None])[0]]
    return sorted(kept, key=lambda point: [float(f"{value:.6e}") for value in point])


def settle(flow: Flow, guess: Point) -> Array | None:
    """Return the equilibrium that Newton's method reaches from a good guess, if it does."""
    try:
        rest = newton(
            lambda state: np.linalg.solve(flow.jacobian(state), flow.velocity(state)),
            np.array(guess, dtype=float),
            lambda state: np.full(len(state), np.abs(state).max() + 1e-4),
            digits=11,
            steps=20,
        )
    except (Undecided, np.linalg.LinAlgError):
        return None
    # The last step may cross the edge of a function's domain, as at x = 0 for x^1.8.
    return rest if np.isfinite(flow.jacobian(rest)).all() else None


def _is_among(point: Array, others: Array) -> bool:
    return bool((np.abs(point - others) <= 1e-6 * np.abs(others) + 1e-9).all(axis=1).any())


def _roots(flow: Flow, equations: Sequence[Expression], starts: Array) -> Array:
    names, n = flow.system.variables, flow.dimension
    evaluate = Evaluator([*equations, *slopes(equations, names)], names).on(ARRAYS, flow.parameters)

    def correction(points: Array, _: object) -> Array:
        values = np.array(np.broadcast_arrays(points[:, 0], *evaluate(list(points.T)))[1:]).T
        matrices, steps = values[:, n:].reshape(-1, n, n), np.full(points.shape, np.nan)
        usable = np.isfinite(values).all(axis=1) & (np.linalg.det(matrices) != 0)
        steps[usable] = np.linalg.solve(matrices[usable], values[usable, :n, None])[:, :, 0]
        steps[~values[:, :n].any(axis=1)] = 0.0
        return steps

    with np.errstate(all="ignore"):
        found = newton_from_each(
            correction, starts, lambda points, _: np.abs(points) + 1e-4, digits=11, steps=100
        )
    roots = found.points[found.converged][np.argsort(found.steps[found.converged], kind="stable")]
    return np.where(np.abs(roots) < 1e-13, 0.0, roots)


def admits(flow: Flow, points: Point) -> bool:
    """Tell whether the system's assumptions hold at a point, or at every row of an array."""
    columns = list(np.atleast_2d(np.asarray(points, dtype=float)).T)
    with np.errstate(all="ignore"):
        return bool(np.all(holds(flow, flow.system.assume, columns)))


def nearly_holds(flow: Flow, points: Array, units: Array | float = 1.0) -> NDArray[np.bool_]:
    """Tell for each row whether the assumptions hold there, or on the edge but for rounding."""
    inside = np.zeros(len(points), dtype=bool)
    with np.errstate(all="ignore"):
        for shift in (0.0, 1e-9, -1e-9):
            inside |= holds(flow, flow.system.assume, list((points + shift * units).T))
            if inside.all():
                break
    return inside


def holds(flow: Flow, condition: Condition, columns: list[Array]) -> NDArray[np.bool_]:
    """Evaluate a condition on one array for each variable. What cannot be evaluated is true."""
    known = {*flow.system.variables, *flow.parameters}
    match condition:
        case Atom(value, signs) if value.is_constant():
            number = value.as_fmpq()
            return np.array((number > 0) - (number < 0) in signs)
        case Atom(value, signs) if known.issuperset(value.symbols):
            (values,) = _evaluator(value, flow.system.variables).on(ARRAYS, flow.parameters)(
                columns
            )
            found = np.sign(values)
            return reduce(np.logical_or, (found == sign for sign in signs), np.array(False))
        case Not(part):
            return ~holds(flow, part, columns)
        case And(parts) | Or(parts):
            every = isinstance(condition, And)
            results = (holds(flow, part, columns) for part in parts)
            return reduce(np.logical_and if every else np.logical_or, results, np.array(every))
    return np.array(True)


@lru_cache(256)
def _evaluator(value: RationalFunction, variables: tuple[str, ...]) -> Evaluator:
    return Evaluator([Expression.of(value, variables)], variables)
