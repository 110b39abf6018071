"""A polynomial on the line over a tower, with the roots and signs that were found there.

Coverings come back to the same lines, and to lines that differ only in a variable that the
polynomial lacks. All of these share one `Restriction`.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property

from flint import arb, fmpq_mpoly

from finefocus.algebra import root_lists
from finefocus.algebra import tower as exact
from finefocus.algebra.subresultants import coefficients, occurring, univariate
from finefocus.algebra.terms import Terms
from finefocus.algebra.tower import LEAST_BITS, Root, Tower

_KNOWN: dict[tuple[Hashable, ...], Restriction] = {}
_MOST_KNOWN = 50_000


class Restriction:
    def __init__(self, polynomial: fmpq_mpoly, tower: Tower) -> None:
        self._whole, self._tower = polynomial, tower
        self._polynomial, self._dense = exact.specialise(polynomial, tower), None
        if occurring(self._polynomial) in ([], [len(tower)]):
            self._dense = univariate(self._polynomial, len(tower)).numer()
        self._signs: dict[Hashable, int] = {}

    @staticmethod
    def of(polynomial: fmpq_mpoly, text: str, earlier: Sequence[int], tower: Tower) -> Restriction:
        """`text` is the polynomial's, and `earlier` lists the tower's coordinates that occur."""
        key = (text, polynomial.context(), *[tower[index].key for index in earlier])
        if (found := _KNOWN.get(key)) is None:
            if len(_KNOWN) >= _MOST_KNOWN:
                _KNOWN.clear()
            found = _KNOWN[key] = Restriction(polynomial, tower)
        return found

    def sign(self, point: Tower) -> int:
        """Return the exact sign at a point of the line."""
        if (found := self._signs.get(point[-1].key)) is None:
            found = self._plain_sign(point) or exact.sign(self._polynomial, point)
            self._signs[point[-1].key] = found
        return found

    def _plain_sign(self, point: Tower) -> int:
        """Return 0 if the value is zero or near it."""
        if self._dense is None:
            return exact.ball_sign(exact.ball(self._terms, point, LEAST_BITS))
        if point[-1].is_rational():
            return exact.ball_sign(arb(self._dense(point[-1].low).p))
        return exact.ball_sign(self._dense(point[-1].ball(LEAST_BITS)))

    @cached_property
    def _terms(self) -> Terms:
        return Terms(self._polynomial)

    @cached_property
    def roots(self) -> list[Root] | None:
        """The real roots, or None if the polynomial vanishes on the whole line."""
        return root_lists.real_roots(self._polynomial, self._tower)

    @cached_property
    def lazard_roots(self) -> list[Root]:
        """The real roots of the Lazard evaluation, which is the polynomial unless that vanishes."""
        if self.roots is not None:
            return self.roots
        polynomial, size = self._whole, len(self._tower)
        for index in range(size):
            while self._is_zero(polynomial, index + 1, size):
                polynomial = polynomial.derivative(index)
        return root_lists.real_roots(polynomial, self._tower) or []

    def _is_zero(self, polynomial: fmpq_mpoly, fixed: int, index: int) -> bool:
        """Tell whether it vanishes identically once the first `fixed` coordinates are put in."""
        if index < fixed:
            return exact.sign(polynomial, self._tower) == 0
        return all(self._is_zero(p, fixed, index - 1) for p in coefficients(polynomial, index))
