"""From a seed to a canonical point of its cycle, to many digits, by Newton's method.

The result depends on the cycle and not on the seed, so float noise goes no further.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import acb_mat, arb, arb_mat, arb_poly, ctx

from finefocus.algebra.ball_matrix import Vector, diagonal, identity, log_size
from finefocus.algebra.number import decades, whole
from finefocus.errors import Undecided
from finefocus.graph import BALLS, Evaluator, Expression
from finefocus.local.newton import approximate_solution
from finefocus.model.system import System
from finefocus.orbits.shooting import Seed
from finefocus.orbits.taylor import TaylorFlow, TaylorStep

MAX_DIGITS = 1200
#: At most so many digits beyond those asked for, which the enclosures of the proof may lose.
SPARE = 10
#: The proof integrates with at most so many digits more than its box and the condition need.
SPARE_PRECISION = 7
#: A strain for which all the spare digits are taken.
_SEVERE = 20


@dataclass(frozen=True)
class RefinedCycle:
    """A numerically converged cycle, not yet proved.

    The point and the period are right to `accuracy` digits of their `scales` and a few more.
    Unless a section was given, the point is the maximum of the variable at position `leader`.
    A proof should integrate with `precision` digits, in the given `direction` of time.
    """

    point: Vector
    period: arb
    multiplier: arb
    stability: str
    leader: int
    direction: int
    scales: Vector
    accuracy: int
    precision: int


def refine(
    system: System, seed: Seed, digits: int, section: Expression | None, largest: int | None
) -> RefinedCycle:
    """Converge to the zero of `section` on the cycle at which variable `largest` is greatest.

    By default that variable is the first one that moves, and the point is its maximum.
    """
    return _Refinement(system, seed, section, largest).converge(digits)


@dataclass(frozen=True)
class _Correction:
    """What a Newton step shows, in digits of the `scales`.

    The point was right to `known` digits, the whole cycle fits below the first `depth`, and the
    problem's condition costs `loss`.
    """

    known: float
    depth: float
    loss: int
    scales: Vector
    poincare: arb_mat
    divergence: arb
    monodromy: arb_mat


class _Refinement:
    """Starts from the crossing of the section that one rough lap shows to be the canonical one."""

    def __init__(
        self, system: System, seed: Seed, section: Expression | None, largest: int | None
    ) -> None:
        field = [rate * seed.direction for rate in system.graph]
        self.flow, self.seed = TaylorFlow(field, system.variables), seed
        self.n, self.period = len(field), arb(seed.period)
        self._paths: list[tuple[list[arb_poly], arb]] = []
        with self.flow.working(16 + seed.faintness):
            start = list(seed.precise or map(arb, seed.point.tolist()))
            steps = list(self.flow.steps(start, (self.period * 1.05).mid()))
            samples = [(s, (s.length * k / 4).mid()) for s in steps for k in range(5)]
            points = [step.point(time) for step, time in samples]
            tracks = list(zip(*points, strict=True))
            ranges = [(max(track) - min(track)).mid() for track in tracks]
            self.flat = [size < max(ranges) * 1e-7 for size in ranges]
            self.ranges = [max(ranges) if f else r for f, r in zip(self.flat, ranges, strict=True)]
            if not max(ranges) > 0:
                raise Undecided("the orbit is an equilibrium")
            self.leader = leader = self.flat.index(False) if largest is None else largest
            section = system.graph[leader] if section is None else section
            gradient = [section.diff(name) for name in system.variables]
            self.section = Evaluator([section, *gradient], system.variables)
            self.height = self.section.on(BALLS)
            heights = [self.height(point)[0].mid() for point in points]
            crossings = [
                first.point(self._crossing(first, (early + late) / 2))
                for ((first, early), a), ((second, late), b) in pairwise(
                    zip(samples, heights, strict=True)
                )
                if first is second and (a > 0) != (b > 0)
            ]
            if not crossings:
                raise Undecided(f"a cycle does not cross the section {section} = 0")
            for k in (leader, *range(self.n)):  # symmetry can cause ties
                bar = max(point[k] for point in crossings) - self.ranges[k] * 1e-6
                crossings = [point for point in crossings if not point[k] < bar]
            self.point = crossings[0]

    def _crossing(self, step: TaylorStep, time: arb) -> arb:
        """Solve for the time at which a step's polynomials meet the section."""
        for _ in range(ctx.prec.bit_length() + 3):
            point = step.point(time)
            height, *gradient = self.height(point)
            time = (time - height.mid() / _dot(gradient, self.flow.field(point))).mid()
        if not abs(time) <= 2 * step.length:
            raise Undecided("a cycle touches the section without crossing it")
        return time

    def _lap(self, known: arb_mat | None) -> tuple[Vector, arb_mat, arb]:
        """Go from the point, put on the section, to its return; update the period.

        The derivative is integrated too, unless it is `known` well enough. The divergence is rough.
        """
        self.height, end = self.section.on(BALLS), self.point
        for _ in range(ctx.prec.bit_length()):
            height, *gradient = self.height(end)
            size = height.mid() / _dot(gradient, self.flow.field(end))
            end = self.point = [
                (x - size * speed).mid() for x, speed in zip(end, self.flow.field(end), strict=True)
            ]
        matrix, divergence, self._paths = identity(self.n), arb(0), []
        for step in self.flow.steps(end, self.period):
            if known is None:
                matrix = (self.flow.derivative(step, step.length) * matrix).mid()
            divergence += step.rough_divergence(step.length)
            self._paths.append((step.path, step.length))
            end = step.point(step.length)
        last = self.flow.expand(end, self.period)
        time = self._crossing(last, arb(0))
        self.period = (self.period + time).mid()
        matrix = self.flow.derivative(last, time) * matrix if known is None else known
        self._paths.append((last.path, time))
        return last.point(time), matrix, divergence

    def _divergence(self) -> arb:
        """Return the integral of the divergence over the last lap, to all the working digits."""
        return sum((self.flow.divergence(*piece) for piece in self._paths), arb(0))

    def _scales(self) -> Vector:
        speeds = self.flow.field(self.point)
        local = [
            (abs(x) + abs(v) * self.period / 64).mid()
            for x, v in zip(self.point, speeds, strict=True)
        ]
        return [max(local) if flat else size for size, flat in zip(local, self.flat, strict=True)]

    def _newton(self, monodromy: arb_mat | None) -> _Correction:
        """Take one Newton step for the fixed point of the return map."""
        end, matrix, divergence = self._lap(monodromy)
        n, scales, unit = self.n, self._scales(), identity(self.n)
        speeds, gradient = self.flow.field(end), self.height(end)[1:]
        velocity = arb_mat(n, 1, speeds)
        time_shift = (
            arb_mat(1, n, gradient) * matrix / _dot(gradient, speeds)
        )  # of the return, by x
        poincare = (matrix - velocity * time_shift).mid()
        gap = arb_mat(n, 1, [b - a for a, b in zip(self.point, end, strict=True)])
        stretch, shrink = diagonal(scales), diagonal([1 / scale for scale in scales])
        inverse = _solve(unit - shrink * poincare * stretch, unit)
        if log_size(inverse) > self.seed.faintness + 16:
            raise Undecided("its multiplier tends to 1, as around a centre")
        relative = inverse * shrink * gap
        step, known = stretch * relative, -log_size(relative)
        depth = max(decades(s / r) for s, r in zip(scales, self.ranges, strict=True))
        if self.seed.faintness and n > 2:
            step = _damped(unit - poincare, gap, max(self.ranges))
        elif known < depth + 1:
            step *= arb(10) ** (known - depth - 1)  # at most a tenth of the cycle's size
        self.point = [(x + step[k, 0]).mid() for k, x in enumerate(self.point)]
        self.period = (self.period - (time_shift * step)[0, 0]).mid()
        growth, motion = (
            log_size(shrink * matrix * stretch),
            log_size(shrink * velocity * self.period),
        )
        loss = whole(max(log_size(inverse), 0) + max(growth, 0) + max(-motion, 0)) + 1
        return _Correction(known, max(depth, 0), loss, scales, poincare, divergence, matrix)

    def converge(self, digits: int) -> RefinedCycle:
        """Repeat Newton's step, each time with the precision that it can make use of."""
        loss, known, accuracy = max(self.seed.faintness, 2), 8.0, digits + SPARE
        direction, gain, monodromy = self.seed.direction, 0.0, None
        for _ in range(40 if self.seed.faintness else 14):
            # The derivative has half the working digits, and must outlast the loss.
            least = 2 * loss + (18 if loss < 4 else 22)
            working = max(least, min(int(2 * known), accuracy + 4) + loss + 4)
            if monodromy is not None:
                working = accuracy + loss + 8
            if working > MAX_DIGITS:
                raise Undecided(f"it needs more than {MAX_DIGITS} digits")
            with self.flow.working(working):
                last = self._newton(monodromy)
                loss, before = last.loss, min(last.known, working)
                if monodromy is None:
                    gain = min(before - last.depth - 3, working / 2 - 4 - loss)
                known = before + gain
                # A small coordinate needs more digits of its scale, unless it counts as zero.
                zeros = (
                    decades(s / x) for s, x in zip(last.scales, self.point, strict=True) if x != 0
                )
                extra = max((count for count in zeros if count < digits + 5), default=0)
                sizes = [abs(z).mid() for z in acb_mat(last.poincare).eig(algorithm="approx")]
                strain = _strain(sizes, last.divergence)
                # Multipliers that come from a matrix need a narrower tube than the divergence.
                spare = min(SPARE, max(6, 3 + loss + strain) + 2 * (self.n > 2))
                accuracy = max(digits + spare + whole(extra), loss + min(22, 10 + loss + strain))
                if before > digits + 7 and min(known, working - loss) >= accuracy + 4:
                    margin = min(SPARE_PRECISION, max(loss + 1, strain + 2))
                    return RefinedCycle(
                        point=self.point,
                        period=self.period,
                        multiplier=(direction * self._divergence()).mid().exp(),
                        stability=_stability(sizes, direction),
                        leader=self.leader,
                        direction=direction,
                        scales=[*last.scales, self.period],
                        accuracy=accuracy,
                        precision=accuracy + max(loss + margin, 6),
                    )
            # If the next lap should be the last, this derivative will do for it.
            is_close = gain > 3 and known + 2 > max(digits + 7, accuracy + 4 - gain)
            is_fresh = monodromy is None and not self.seed.faintness
            monodromy, known = last.monodromy if is_close and is_fresh else None, max(known, 8.0)
        raise Undecided("Newton's method does not converge to an isolated cycle")


def _dot(left: Sequence[arb], right: Sequence[arb]) -> arb:
    total = sum((a * b for a, b in zip(left, right, strict=True)), arb(0)).mid()
    if total.is_zero() or not total.is_finite():
        raise Undecided("a cycle touches the section without crossing it")
    return total


def _solve(matrix: arb_mat, right: arb_mat) -> arb_mat:
    try:
        return approximate_solution(matrix, right)
    except Undecided:
        raise Undecided("a multiplier of the cycle is 1") from None


def _damped(matrix: arb_mat, gap: arb_mat, size: arb) -> arb_mat:
    """Levenberg and Marquardt's step: it leaves a nearly neutral direction until the rest fit."""
    with ctx.workprec(2 * ctx.prec):
        matrix, gap = matrix.mid(), gap.mid()
        damping = 10 * (gap.transpose() * gap)[0, 0] / size**2
        normal = matrix.transpose() * matrix + diagonal([damping] * matrix.nrows())
        return _solve(normal, matrix.transpose() * gap)


def _strain(sizes: Sequence[arb], divergence: arb) -> int:
    """Return the digits that a proof is likely to lose besides those of the condition.

    Strong contraction costs many steps, and makes the multipliers sensitive. The smallest one
    follows from their product, and each other from a matrix, with an absolute error.
    """
    if len(sizes) > 3:
        return _SEVERE
    smallness = -decades(max(sizes).min(1).max(1e-4)) if len(sizes) == 3 else 0
    return whole(decades(1 + abs(divergence)) + (smallness if smallness < 3.5 else _SEVERE))


def _stability(sizes: Sequence[arb], direction: int) -> str:
    """Classify by the eigenvalues of the return map, which has one more, zero, along the flow."""
    expanding = sum(size > 1 for size in sizes)
    if 0 < expanding < len(sizes) - 1:
        return "saddle"
    return "stable" if (expanding == 0) == (direction > 0) else "unstable"
