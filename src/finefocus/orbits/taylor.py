"""The flow to any number of digits, by Taylor series. Only midpoints count: this is no proof."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce

from flint import arb, arb_mat, arb_poly, arb_series, ctx

from finefocus.errors import Undecided
from finefocus.graph import BALLS, SERIES, Evaluator, Expression, jacobian
from finefocus.orbits.rates import divergence, with_reciprocals
from finefocus.orbits.recurrences import MatrixSeries, term_by_term
from finefocus.orbits.slow_manifold import FastModes, fast_modes, slow_solutions
from finefocus.worker import seconds_left

#: The limit on steps times variables, for one lap.
MAX_WORK = 40_000
#: The slow manifold is tried if following the fastest mode would take so many steps.
STIFF_STEPS = 300
#: A step on it is at most `GROWTH` times the last, and pays if it is as long as `PAYS` plain ones.
GROWTH, PAYS = 16, 4
OUT_OF_TIME = "lack of time"
#: FLINT works in words of 64 bits. So many of the spare bits are given up to save one.
SHED_BITS = 20

#: Taylor coefficients of the entries of the Jacobian that are not zero, by row and column.
Slopes = dict[tuple[int, int], list[arb]]


def terms_for(digits: int) -> int:
    """Few long steps are cheapest while the interpreter costs more than the arithmetic."""
    return max(min(digits * 8 // 5 + 4, 64), min(digits + 4, digits // 2 + 60)) // 2 * 2


@dataclass(frozen=True)
class TaylorStep:
    """One step: polynomials in the time since its start.

    `jacobian` has half as many terms as the path. A step on a slow manifold has the derivative of
    its flow in `variations`.
    """

    length: arb
    path: list[arb_poly]
    jacobian: Slopes
    variations: list[list[arb_poly]] | None = None

    def point(self, time: arb) -> list[arb]:
        return [poly(time).mid() for poly in self.path]

    def rough_divergence(self, time: arb) -> arb:
        """Return the integral of the divergence over a time, with about half the digits."""
        trace = sum((arb_poly(a) for (i, j), a in self.jacobian.items() if i == j), arb_poly())
        return trace.integral()(time).mid()


class TaylorFlow:
    """Orbits with a relative error near 10^-digits, and derivatives with about half the digits."""

    def __init__(self, rates: Sequence[Expression], names: Sequence[str]) -> None:
        # Under a time limit, the proof must still fit when the refinement is done.
        self._reserve = 0.45 * seconds_left()
        rows = enumerate(jacobian(rates, names))
        slopes = {(i, j): slope for i, row in rows for j, slope in row.items()}
        self._places, self._rates, self._names = list(slopes), rates, names
        outputs = (rates, list(slopes.values()), [divergence(rates, names)])
        self._evaluators = [Evaluator(with_reciprocals(functions), names) for functions in outputs]

    @contextmanager
    def working(self, digits: int) -> Iterator[None]:
        """Set the accuracy of everything inside the block."""
        cap, self._terms = ctx.cap, terms_for(digits)
        turns = reversed(range((self._terms - 1).bit_length()))
        self._sizes = [-(-self._terms >> k) for k in turns]
        bits = digits * 10 // 3 + 54
        with ctx.workprec(bits - bits % 64 if bits > 128 and bits % 64 <= SHED_BITS else bits):
            self._first_terms = term_by_term(self._rates, self._names, self._sizes)
            self.field = self._evaluators[0].on(BALLS)
            self._field, self._jacobian, self._trace = (e.on(SERIES) for e in self._evaluators)
            self._tolerance, ctx.cap = arb(10) ** -digits, self._terms + 1
            try:
                yield
            finally:
                ctx.cap = cap

    def steps(self, start: Sequence[arb], duration: arb) -> Iterator[TaylorStep]:
        """Yield the steps of an orbit until they add up to the duration."""
        limit, elapsed, resumes = MAX_WORK // len(start), arb(0), [0] * len(start)
        step, stable = None, duration
        for count in range(limit):
            if seconds_left() < self._reserve:
                raise Undecided(OUT_OF_TIME)
            last, step = step.length if step else arb(0), None
            is_stiff = elapsed + duration > STIFF_STEPS * stable and 4 * last > stable
            if (
                is_stiff
                and min(elapsed, duration) > PAYS * stable
                and count >= min(resumes[1:], default=0)
            ):
                # A fast mode must have had the time to die out, in the derivative too.
                limiting, least = self._terms / 20 / float(last), 2 * self._terms / float(elapsed)
                longest = min(GROWTH * last, duration).mid()
                matrix = arb_mat(len(start), len(start))
                for place, slope in self._slopes([[x] for x in start], 1).items():
                    matrix[place] = slope[0]
                for modes in fast_modes(matrix, limiting, least):
                    if step is None and count >= resumes[modes.count]:
                        step = self._expand_slowly(start, modes, longest, PAYS * stable)
                        resumes[modes.count] = count + (0 if step else 8)
            step = step or self.expand(start, duration)
            yield step
            start, stable = step.point(step.length), self._stable(step.jacobian, duration)
            elapsed, duration = (elapsed + step.length).mid(), (duration - step.length).mid()
            if not duration > 0:
                return
        raise Undecided(f"the orbit needs more than {limit} Taylor steps")

    def _slopes(self, rows: Sequence[list[arb]], terms: int) -> Slopes:
        entries = _table(self._jacobian(_series(rows, terms)), terms)
        return dict(zip(self._places, entries, strict=True))

    def _stable(self, slopes: Slopes, longest: arb) -> arb:
        """So far the series can follow the fastest mode, even if the orbit does not show it."""
        pairs = (a[0] * slopes[j, i][0] for (i, j), a in slopes.items() if (j, i) in slopes)
        rate = max((abs(pair).mid() for pair in pairs), default=arb(0)).sqrt()
        return (self._terms / (math.e * rate + 1 / longest)).mid()

    def _reach(self, path: Sequence[arb_poly], slopes: Slopes, longest: arb) -> arb:
        lengths = [longest, _length(path, self._terms, self._tolerance)]
        diagonal = [a for (i, j), a in slopes.items() if i == j]
        # The Jacobian, and with it the divergence, may converge more slowly than the path.
        for k in (self._terms // 2 - 2, self._terms // 2 - 1):
            if (size := sum((abs(a[k]) for a in diagonal), arb(0))) > 0:
                lengths.append((100 * self._tolerance.sqrt() / size).root(k + 1).mid())
        return min(lengths)

    def expand(self, point: Sequence[arb], longest: arb) -> TaylorStep:
        """Expand the orbit of a point, for a step that is no longer than `longest`."""
        rows, slopes = self._orbit(point)
        if not all(row[-1].is_finite() for row in rows):
            raise Undecided("the orbit leaves the points where the field is real and smooth")
        path = list(map(arb_poly, rows))
        longest = min(longest, self._stable(slopes, longest))
        return TaylorStep(self._reach(path, slopes, longest), path, slopes)

    def _orbit(self, point: Sequence[arb]) -> tuple[list[list[arb]], Slopes]:
        """Return the orbit's coefficients, and half as many of the Jacobian.

        Each turn of Newton's method doubles the terms: the new ones solve d' = f(p) + Df(p) d.
        """
        rows, slopes = self._first_terms(point), None
        for terms in self._sizes[bisect(self._sizes, len(rows[0])) :]:
            known, rates = len(rows[0]), _table(self._field(_series(rows, terms - 1)), terms - 1)
            news = [[(rate[known - 1] / known).mid() for rate in rates]]
            slopes = self._slopes(rows, known)
            pull = MatrixSeries(slopes, len(rows), known).product(1)
            for k in range(known + 1, terms):
                pairs = zip(rates, pull(news[-1]).entries(), strict=True)
                news.append([((rate[k - 1] + x) / k).mid() for rate, x in pairs])
            for row, new in zip(rows, zip(*news, strict=True), strict=True):
                row += new
        return rows, slopes or self._slopes(rows, self._terms // 2)

    def _expand_slowly(
        self, point: Sequence[arb], modes: FastModes, longest: arb, shortest: arb
    ) -> TaylorStep | None:
        """Expand on the slow manifold, unless the point is off it or the step would not pay."""
        n, rows = len(point), [[value] for value in point]
        for terms in self._sizes:
            slopes = self._slopes(rows, len(rows[0]))
            series = MatrixSeries(slopes, n, len(rows[0]))
            rates = _table(self._field(_series(rows, terms - 1)), terms - 1)
            rows = [row + [arb(0)] * (terms - len(row)) for row in rows]
            misses = [
                [(rate[k - 1] - k * row[k]).mid() for rate, row in zip(rates, rows, strict=True)]
                for k in range(1, terms)
            ]
            top, wanted = [row[-1] for row in rows], n * (terms == self._terms)
            try:
                solved = slow_solutions(series, misses, top, modes, float(longest), wanted)
            except Undecided:
                return None
            rows = [
                [(c + solved[k * n + i, 0]).mid() for k, c in enumerate(row)]
                for i, row in enumerate(rows)
            ]
        for row, x in zip(rows, point, strict=True):
            size = abs(x) + abs(row[1]) * longest / GROWTH
            if not abs(row[0] - x) <= 10**4 * self._tolerance * size:
                return None
        variations = [
            [arb_poly([solved[k * n + i, j + 1] for k in range(self._terms)]) for j in range(n)]
            for i in range(n)
        ]
        path, loose = list(map(arb_poly, rows)), self._tolerance.sqrt()
        length = _length((variations[i][i] for i in range(n)), self._terms, loose)
        length = self._reach(path, slopes, min(longest, length))
        pays = length > shortest or length == longest
        return TaylorStep(length, path, slopes, variations) if pays else None

    def derivative(self, step: TaylorStep, time: arb) -> arb_mat:
        """Return the derivative of the flow over a time within a step."""
        if step.variations:
            return arb_mat([[poly(time) for poly in row] for row in step.variations]).mid()
        n, known = len(step.path), self._terms // 2
        pull, small = MatrixSeries(step.jacobian, n, known).product(n), self._tolerance.sqrt()
        terms = [arb_mat([[int(i == j) for j in range(n)] for i in range(n)])]
        for k in range(1, 3 * self._terms):
            terms.append((pull(terms[-1].entries()) / k).mid())
            # In a rotation every other term of the diagonal is zero.
            if k >= known and k % 2:
                early, late = (sum(abs(term[i, i]) for i in range(n)) for term in terms[-2:])
                if (early + late * abs(time)) * abs(time) ** (k - 1) < small:
                    break
        return reduce(lambda total, term: total * time + term, reversed(terms)).mid()

    def divergence(self, path: Sequence[arb_poly], time: arb) -> arb:
        """Return the integral of the divergence over a time along the path of a step."""
        (trace,) = self._trace([arb_series(poly, prec=self._terms) for poly in path])
        return arb_poly(_table([trace], self._terms)[0]).integral()(time).mid()


def _series(rows: Sequence[list[arb]], terms: int) -> list[arb_series]:
    return [arb_series(row, prec=terms) for row in rows]


def _table(values: Sequence[arb_series | arb], terms: int) -> list[list[arb]]:
    """Return so many coefficients of each value. A constant output is a plain ball."""
    rows = (value.coeffs() if isinstance(value, arb_series) else [value] for value in values)
    zeros = [arb(0)] * terms
    return [row + zeros[len(row) :] for row in rows]


def _length(polys: Iterable[arb_poly], terms: int, tolerance: arb) -> arb:
    """The step for which the last two terms are small, relative to one of the first three."""
    with ctx.workprec(30):
        aim, least = float(tolerance.log()), math.inf
        for poly in polys:
            sizes = ((k, abs(poly[k])) for k in (0, 1, 2, terms - 2, terms - 1))
            logs = [(k, float(size.log())) for k, size in sizes if size > 0]
            firsts = [(j, log + aim) for j, log in logs if j < 3]
            for k, last in logs[len(firsts) :] if firsts else ():
                least = min(least, max([(log - last) / (k - j) for j, log in firsts]))
        return arb(least).exp().mid()
