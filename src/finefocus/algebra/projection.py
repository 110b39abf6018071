"""Lazard's projection, cut down to what one cell or one stack over a sample needs.

Each routine returns polynomials in the earlier variables. Its promise holds on every connected
analytic submanifold through the sample on which those have constant Lazard valuations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import combinations
from math import comb, prod

from flint import fmpq_mpoly

from finefocus.algebra import tower as exact
from finefocus.algebra.rational import content
from finefocus.algebra.restriction import Restriction
from finefocus.algebra.subresultants import coefficients, dense_variable, occurring, subresultants
from finefocus.algebra.tower import Root, Tower
from finefocus.errors import Undecided

#: One unit of work is about one cheap cell. The count is the same on every machine.
WORK_LIMIT = 600_000

#: Shared by all coverings, each of which still counts the work as its own.
_RESULTANTS: dict[tuple[object, str, str], list[fmpq_mpoly]] = {}
_KEPT_RESULTANTS = 10_000


@dataclass(eq=False)
class Factor:
    """An irreducible polynomial. `level` is the position of its last variable."""

    polynomial: fmpq_mpoly
    level: int
    rank: tuple[int, int, int, str]
    parts: list[fmpq_mpoly]
    serial: int
    #: The positions of the variables before the last.
    earlier: list[int]

    def __hash__(self) -> int:
        # Sets of factors then iterate alike in every run, and so the work done is the same.
        return self.serial


def ranked(factors: Iterable[Factor]) -> list[Factor]:
    """Sort the simplest first, in an order that the checker shares."""
    return sorted(factors, key=lambda factor: factor.rank)


class Projector:
    """Keeps one copy of each factor and each resultant, and counts the work."""

    def __init__(self, limit: int = WORK_LIMIT) -> None:
        self.left = limit
        #: Called once, before the work left falls below this much.
        self.alarm: tuple[int, Callable[[], None]] | None = None
        self._factors: dict[str, Factor] = {}
        self._known: dict[tuple[Factor, Factor | int], frozenset[Factor]] = {}

    def spend(self, work: int) -> None:
        if self.alarm is not None and self.left - work < self.alarm[0]:
            (_, action), self.alarm = self.alarm, None
            action()
        self.left -= work
        if self.left < 0:
            raise Undecided("the cylindrical decomposition is past the limit on work")

    def irreducible(self, polynomial: fmpq_mpoly) -> Factor:
        polynomial = polynomial / content(polynomial)
        if (text := str(polynomial)) not in self._factors:
            *earlier, level = occurring(polynomial)
            parts = coefficients(polynomial, level)
            rank = (len(parts), int(polynomial.total_degree()), len(polynomial), text)
            serial = len(self._factors)
            self._factors[text] = Factor(polynomial, level, rank, parts, serial, earlier)
        return self._factors[text]

    def coefficient(self, factor: Factor, power: int) -> frozenset[Factor]:
        if (factor, power) not in self._known:
            self._known[factor, power] = self._split(factor.parts[power])
        return self._known[factor, power]

    def resultant(self, first: Factor, second: Factor) -> frozenset[Factor]:
        """Return the factors of the resultant; of the discriminant, if the two are one."""
        if (first, second) not in self._known:
            self.spend(_cost(first, second))
            found = frozenset(map(self.irreducible, _resultant_factors(first, second)))
            self._known[first, second] = self._known[second, first] = found
        return self._known[first, second]

    def _split(self, polynomial: fmpq_mpoly) -> frozenset[Factor]:
        return frozenset(self.irreducible(factor) for factor, _ in polynomial.factor()[1])


def _resultant_factors(first: Factor, second: Factor) -> list[fmpq_mpoly]:
    f, g = first.polynomial, second.polynomial
    if (key := (f.context(), first.rank[-1], second.rank[-1])) not in _RESULTANTS:
        if len(_RESULTANTS) >= _KEPT_RESULTANTS:
            _RESULTANTS.clear()
        if first is second:
            found = f.discriminant(first.level)
        elif dense_variable(first.parts + second.parts) is None:
            found = f.resultant(g, first.level)
        else:  # distinct irreducible factors have a resultant that is not zero
            (found,) = subresultants(first.parts, second.parts)[0]
        _RESULTANTS[key] = [factor for factor, _ in found.factor()[1]]
    return _RESULTANTS[key]


class Fibre:
    """The line over a sample point, with the signs and roots found there so far."""

    def __init__(self, projector: Projector, tower: Tower = (), below: Fibre | None = None) -> None:
        self.projector, self.tower, self.below = projector, tower, below
        self.signs: dict[Factor, int] = {}
        self._roots: dict[Factor, list[Root]] = {}
        self._restrictions: dict[Factor, Restriction] = {}
        self._weight = prod([8 if root.key is root else 1 for root in tower])

    def above(self, coordinate: Root, vanishing: Factor | None = None) -> Fibre:
        fibre = Fibre(self.projector, (*self.tower, coordinate), self)
        if vanishing is not None:
            fibre.signs[vanishing] = 0
        return fibre

    def sign(self, factor: Factor) -> int:
        if (found := self.signs.get(factor)) is None:
            assert self.below is not None, "no factor is constant"
            if factor.level < len(self.below.tower):
                found = self.below.sign(factor)
            else:
                self.projector.spend(len(factor.polynomial) * self._weight // 64)
                found = self.below.restriction(factor).sign(self.tower)
            self.signs[factor] = found
        return found

    def restriction(self, factor: Factor) -> Restriction:
        if factor not in self._restrictions:
            self._restrictions[factor] = Restriction.of(
                factor.polynomial, factor.rank[-1], factor.earlier, self.tower
            )
        return self._restrictions[factor]

    def roots(self, factor: Factor) -> list[Root]:
        """Return the real roots on this line, of the Lazard evaluation if the factor vanishes."""
        if factor not in self._roots:
            self.projector.spend(len(factor.parts) ** 2 * self._weight // 32)
            self._roots[factor] = self.restriction(factor).lazard_roots
        return self._roots[factor]

    def is_nullified(self, factor: Factor) -> bool:
        self.roots(factor)
        return self.restriction(factor).roots is None

    def delineate(
        self, factors: set[Factor], pairs: Iterable[tuple[Factor, Factor]]
    ) -> set[Factor]:
        """Keep each factor's roots continuous and apart, and each pair's roots in their order."""
        found: set[Factor] = set()
        projector, vanishing = self.projector, any(map(self.is_nullified, factors))
        for factor in ranked(factors):
            leading = projector.coefficient(factor, -1)
            found |= leading
            if len(factor.parts) > 2:
                found |= projector.resultant(factor, factor)
            # Brown and McCallum: only a factor that may vanish on a whole line needs more.
            if vanishing or not all(map(self.sign, leading)):
                powers = (
                    power
                    for power, part in enumerate(factor.parts)
                    if not part.is_zero() and (vanishing or exact.sign(part, self.tower))
                )
                found |= projector.coefficient(factor, next(powers))
        for first, second in pairs:
            if first is not second:
                found |= projector.resultant(first, second)
        return found

    def sections(self, main: list[Factor], others: Iterable[Factor]) -> set[Factor]:
        """Keep the roots of `main` in order, and the valuations of `others` constant on them."""
        found, whole, pairs = set[Factor](), set(main), list(combinations(main, 2))
        for other in ranked(set(others) - whole):
            for factor in filter(self.roots, main):
                resultant = self.projector.resultant(factor, other)
                found |= resultant
                if not all(map(self.sign, resultant)):
                    whole.add(other)
        return found | self.delineate(whole, pairs)


def _cost(first: Factor, second: Factor) -> int:
    """Estimate the work of a resultant from a bound on its number of terms."""
    m, n = len(first.parts) - 1, len(second.parts) - 1
    f, g = first.polynomial, second.polynomial
    spans = [int(n * a + m * b) for a, b in zip(f.degrees(), g.degrees(), strict=True)]
    spans = [span for span in spans[: first.level] if span]
    total = int(f.total_degree() * n + g.total_degree() * m) - m * n
    terms = min(
        prod(span + 1 for span in spans),
        comb(total + len(spans), len(spans)),
        comb(len(f) + n - 1, n) * comb(len(g) + m - 1, m),
    )
    depth: int = max(min(m, n), max(spans, default=0) // 16)
    work: int = terms * (m + n) * depth
    return 1 + work // 3000
