"""Lazard's projection over one sample.

Every set returned here has this property: on a connected analytic submanifold through the sample
on which its members keep their Lazard valuations, the stated promise holds.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from itertools import combinations

from flint import fmpq_mpoly

from finefocus.check.errors import require
from finefocus.check.real import roots
from finefocus.check.real.polynomials import (
    dense_variable,
    primitive,
    split,
    subresultants,
    variables,
)
from finefocus.check.real.roots import Coordinates, Root
from finefocus.check.ring import MAX_DEGREE

_Values = tuple[str | Root, ...]


class Factor:
    """An irreducible polynomial, seen in its last variable. Equal ones are one object.

    It keeps its signs and roots by the values of its own variables, on which alone they depend.
    """

    def __init__(self, p: fmpq_mpoly) -> None:
        self.p, self.variables = p, variables(p)
        self.level = self.variables[-1]
        self.coefficients = split(p, self.level)
        self.rank = (len(self.coefficients), int(p.total_degree()), len(p), str(p))
        self.signs: dict[_Values, int] = {}
        #: The roots of the Lazard evaluation, and whether the polynomial itself vanishes.
        self.lines: dict[_Values, tuple[list[Root], bool]] = {}

    def __lt__(self, other: Factor) -> bool:
        return self.rank < other.rank


_factors: dict[tuple[int, str], Factor] = {}


def factor_of(p: fmpq_mpoly) -> Factor:
    if (key := (p.context().nvars(), str(p := primitive(p)))) not in _factors:
        _factors[key] = Factor(p)
    return _factors[key]


def _factors_of(p: fmpq_mpoly) -> frozenset[Factor]:
    return frozenset(factor_of(factor) for factor, _ in p.factor()[1])


@cache
def _coefficient(f: Factor, power: int) -> frozenset[Factor]:
    return _factors_of(f.coefficients[power])


@cache
def _resultant(f: Factor, g: Factor) -> frozenset[Factor]:
    """Return the factors of the resultant, or of the discriminant if f is g."""
    if g < f:
        return _resultant(g, f)
    require(f.rank[1] * (g.rank[0] - 1) <= 10 * MAX_DEGREE, "a resultant is past the limit on size")
    if f is not g and dense_variable(f.coefficients + g.coefficients) is not None:
        # Distinct irreducible factors are coprime, so the chain ends in their resultant.
        (resultant,) = subresultants(f.coefficients, g.coefficients)[-1]
        return _factors_of(resultant)
    return _factors_of(f.p.discriminant(f.level) if f is g else f.p.resultant(g.p, f.level))


class Line:
    """The line above a sample."""

    def __init__(self, sample: Coordinates = ()) -> None:
        self.sample = sample

    def above(self, value: Root, root_of: Factor | None = None) -> Line:
        line = Line((*self.sample, value))
        if root_of is not None:
            root_of.signs[line._values(root_of.variables)] = 0
        return line

    def _values(self, places: list[int]) -> _Values:
        return tuple([self.sample[k].key for k in places])

    def sign(self, f: Factor) -> int:
        if (values := self._values(f.variables)) not in f.signs:
            f.signs[values] = roots.sign(f.p, self.sample)
        return f.signs[values]

    def roots(self, f: Factor) -> list[Root]:
        """Return the real roots of the Lazard evaluation of f, which is f unless that vanishes."""
        return self._evaluation(f)[0]

    def vanishes(self, f: Factor) -> bool:
        return self._evaluation(f)[1]

    def _evaluation(self, f: Factor) -> tuple[list[Root], bool]:
        require(f.level == len(self.sample), "a factor belongs to another line")
        if (values := self._values(f.variables[:-1])) not in f.lines:
            found = plain = roots.real_roots(p := f.p, self.sample)
            if plain is None:
                for k in range(len(self.sample)):
                    while self._is_zero(p, range(k + 1, len(self.sample) + 1)):
                        p = p.derivative(k)
                found = roots.real_roots(p, self.sample)
            require(found is not None, "a Lazard evaluation vanishes")
            f.lines[values] = found or [], plain is None
        return f.lines[values]

    def order(self, a: Root, b: Root) -> int:
        return roots.order(a, b, self.sample)

    def delineating(self, own: set[Factor], pairs: Iterable[tuple[Factor, Factor]]) -> set[Factor]:
        """Promise: each factor is Lazard delineable, and so is the product of each pair."""
        found: set[Factor] = set()
        vanishing = any(map(self.vanishes, own))
        for f in own:
            found |= (leading := _coefficient(f, -1))
            found |= _resultant(f, f) if len(f.coefficients) > 2 else set()
            powers = [k for k, c in enumerate(f.coefficients) if not c.is_zero()]
            if vanishing:
                found |= _coefficient(f, powers[0])
            elif not all(map(self.sign, leading)):
                # A coefficient that stays nonzero keeps f from vanishing on a whole line.
                nonzero = (k for k in powers if roots.sign(f.coefficients[k], self.sample))
                found |= _coefficient(f, next(nonzero))
        return found.union(*(_resultant(f, g) for f, g in pairs if f is not g))

    def along_roots(self, main: list[Factor], others: set[Factor]) -> set[Factor]:
        """Promise: the product of `main` is delineable; `others` keep valuations on its roots."""
        found, own = set[Factor](), set(main)
        for f in filter(self.roots, main):
            for g in others - set(main):
                found |= (resultant := _resultant(f, g))
                # Where the resultant is not zero, g is not zero on any root of f.
                own |= set() if all(map(self.sign, resultant)) else {g}
        return found | self.delineating(own, combinations(main, 2))

    def _is_zero(self, p: fmpq_mpoly, free: range) -> bool:
        if not free:
            return roots.sign(p, self.sample) == 0
        return all(self._is_zero(c, free[1:]) for c in split(p, free[0]))
