"""The terms of a polynomial, laid out to be evaluated at balls many times."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import accumulate, repeat
from operator import mul

from flint import arb, fmpq_mpoly

_ZERO, _ONE = arb(0), arb(1)


class Terms:
    """Holds the coefficients, and for each variable that occurs its exponent in every term.

    >>> from flint import fmpq_mpoly_ctx
    >>> x, y = fmpq_mpoly_ctx.get(("x", "y")).gens()
    >>> Terms(x**2 * y + y**3 / 2 - x).at({0: arb(3), 1: arb(2)}) == 19
    True
    """

    __slots__ = ("_coefficients", "exponents")

    def __init__(self, polynomial: fmpq_mpoly) -> None:
        self._coefficients = polynomial.coeffs()
        columns = enumerate(zip(*polynomial.monoms(), strict=True))
        self.exponents = {index: column for index, column in columns if any(column)}

    def at(self, values: Mapping[int, arb]) -> arb:
        """Evaluate at balls, given by position, at the working precision."""
        terms: Iterable[arb] = map(arb, self._coefficients)
        for index, exponents in self.exponents.items():
            powers = list(accumulate(repeat(values[index], max(exponents)), mul, initial=_ONE))
            terms = map(mul, terms, map(powers.__getitem__, exponents))
        return sum(terms, _ZERO)
