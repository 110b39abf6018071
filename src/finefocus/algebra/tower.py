"""Exact arithmetic at a point with real algebraic coordinates.

A tower lists the coordinates in order, each a root of a polynomial in itself and the earlier ones.
Polynomials live in `space(n)`, whose variable at position k stands for coordinate k. Balls settle
every sign but zero, and a gcd settles that.
"""

from __future__ import annotations

from functools import cache
from math import prod
from typing import TypeAlias

from flint import arb, arb_poly, ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from finefocus.algebra.subresultants import (
    assemble,
    coefficients,
    occurring,
    pseudo_remainder,
    subresultants,
    univariate,
)
from finefocus.algebra.terms import Terms

Tower: TypeAlias = "tuple[Root, ...]"

#: Balls are tried up to this precision before the exact test for zero.
_PATIENCE = 512
#: A root is never refined to fewer bits, which would cost as much.
LEAST_BITS = 40
#: Over a base of higher degree, remainders swell more than they save.
_SMALL_DEGREE = 8


@cache
def space(dimension: int) -> fmpq_mpoly_ctx:
    # No symbol has such a name: between equal rings, FLINT would ignore a change of places.
    return fmpq_mpoly_ctx.get(tuple(f"@{k}" for k in range(max(dimension, 1))), "lex")


class Defining:
    """A polynomial in the next variable over a tower, shared by its roots."""

    def __init__(self, parts: list[fmpq_mpoly], base: Tower) -> None:
        self.parts, self.base = parts, base
        self._terms = [Terms(part) for part in parts]
        self._variables = sorted({k for terms in self._terms for k in terms.exponents})
        self._bits, self._enclosure = 0, arb_poly([])

    def enclosed(self, bits: int) -> arb_poly:
        """Enclose the coefficients, working with at least this many bits."""
        if self._bits < bits:
            bits = max(1 << (bits - 1).bit_length(), 256)
            values = {k: self.base[k].ball(bits) for k in self._variables}
            with ctx.workprec(bits + 16):
                self._enclosure = arb_poly([terms.at(values) for terms in self._terms])
            self._bits = bits
        return self._enclosure


class Root:
    """The only root in [low, high] of a polynomial over a tower; it is simple.

    A rational has low = high. Otherwise neither end is a root, and the polynomial keeps its degree
    at the base. `minimal` is set if the polynomial has rational coefficients, and is irreducible.
    """

    __slots__ = ("_at_low", "_ball", "_bits", "_defining", "high", "key", "low", "minimal")

    def __init__(
        self,
        low: fmpq,
        high: fmpq,
        minimal: fmpq_poly | None = None,
        defining: Defining | None = None,
    ) -> None:
        self.low, self.high, self.minimal, self._defining = low, high, minimal, defining
        self._at_low = self._bits = 0
        #: Roots with equal keys are equal.
        self.key: str | Root = str(low) if low == high else self

    @staticmethod
    def rational(value: fmpq | int) -> Root:
        value = fmpq(value)
        return Root(value, value)

    def is_rational(self) -> bool:
        """Tell whether the root is known to be rational; over an algebraic base it may not be."""
        return self.low == self.high

    def degree(self) -> int:
        if self.minimal is not None:
            return self.minimal.degree()
        return -1 if self._defining is None else len(self._defining.parts) - 1

    def parts(self, context: fmpq_mpoly_ctx) -> list[fmpq_mpoly]:
        """Return the coefficients of the defining polynomial."""
        if self._defining is None:
            assert self.minimal is not None, "a rational has no defining polynomial"
            return [context.constant(c) for c in self.minimal.coeffs()]
        parts = self._defining.parts
        if parts[0].context() is context:
            return parts
        return [part.project_to_context(context) for part in parts]

    def compare(self, value: fmpq) -> int:
        """Return the sign of root - value, and narrow the interval with it."""
        if value <= self.low:
            return 0 if value == self.high else 1
        if value >= self.high:
            return -1
        side = self._sign_at(value) * self._left_sign()
        if side >= 0:
            self.low = value
        if side <= 0:
            self.high = value
        return side

    def refine(self, bits: int) -> None:
        """Narrow the interval below 2^-bits. Only a certain sign moves an end."""
        if (self.high - self.low) * (1 << bits) <= 1:
            return
        bits = max(bits, LEAST_BITS)
        precision = bits + 64 + max(-self.low, self.high).floor().bit_length()
        while not self._newton(bits, precision):
            precision *= 2

    def _newton(self, bits: int, precision: int) -> bool:
        """Run Newton's method inside the interval; return False if the precision is too low."""
        left_sign, polynomial = self._left_sign(), self._enclosed(precision)
        with ctx.workprec(precision):
            slope, width = polynomial.derivative(), arb((1, -bits))
            low, high, margin = arb(self.low), arb(self.high), width / 4
            point, allowed, doubts = ((low + high) / 2).mid(), high - low, 0
            while doubts < 3 and not high - low < width:
                value = polynomial(point)
                side = ball_sign(value) * left_sign
                doubts += side == 0
                low, high = point if side > 0 else low, point if side < 0 else high
                move = value.mid() / slope(point).mid()
                point -= move
                if abs(move) < margin:
                    # It has converged. A step past the root brings in the far end.
                    point += margin if high - point > point - low else -margin
                point = point.mid()
                if not (low < point < high and (abs(move) < allowed or abs(move) < margin)):
                    point, move = ((low + high) / 2).mid(), high - low
                allowed = abs(move) / 2
            self.low = low.fmpq() if low.is_exact() else self.low
            self.high = high.fmpq() if high.is_exact() else self.high
        return doubts < 3

    def ball(self, bits: int) -> arb:
        """Enclose the root's interval, once that is narrowed to 2^-bits."""
        if self._bits < bits:
            self.refine(bits)
            with ctx.workprec(bits + 16):
                self._bits, self._ball = bits, arb(self.low).union(arb(self.high))
        return self._ball

    def _enclosed(self, bits: int) -> arb_poly:
        if self._defining is not None:
            return self._defining.enclosed(bits)
        assert self.minimal is not None, "a rational needs no refining"
        with ctx.workprec(bits):
            return arb_poly(self.minimal.numer())

    def _left_sign(self) -> int:
        self._at_low = self._at_low or self._sign_at(self.low)
        return self._at_low

    def _sign_at(self, value: fmpq) -> int:
        if self._defining is None:
            assert self.minimal is not None, "a rational has no defining polynomial"
            return 1 if self.minimal(value) > 0 else -1
        for bits in (64 + value.height_bits(), 256 + 2 * value.height_bits()):
            polynomial = self._enclosed(bits)
            with ctx.workprec(bits):
                if found := ball_sign(polynomial(arb(value))):
                    return found
        return sign(_horner(self._defining.parts, value), self._defining.base)


def ball_sign(value: arb) -> int:
    """Return the sign of a ball, or 0 if it contains zero."""
    return 1 if value > 0 else -1 if value < 0 else 0


def specialise(polynomial: fmpq_mpoly, tower: Tower) -> fmpq_mpoly:
    """Substitute the rational coordinates."""
    pairs = enumerate(zip(tower, polynomial.degrees(), strict=False))
    values = [(k, root.low) for k, (root, degree) in pairs if degree and root.low == root.high]
    return polynomial.subs(dict(values)) if values else polynomial


def ball(terms: Terms, tower: Tower, bits: int) -> arb:
    """Enclose the value, working with this many bits."""
    values = {k: tower[k].ball(bits) for k in terms.exponents}
    with ctx.workprec(bits + 16):
        return terms.at(values)


def sign(polynomial: fmpq_mpoly, tower: Tower) -> int:
    """Return the exact sign at the tower."""
    polynomial = specialise(polynomial, tower)
    if polynomial.is_constant():
        return ball_sign(arb(polynomial.leading_coefficient().p))
    terms = Terms(polynomial)
    for bits in (LEAST_BITS, 128):
        if found := ball_sign(ball(terms, tower, bits)):
            return found
    return 0 if _vanishes(polynomial, terms, tower) else _nonzero_sign(terms, tower)


def trimmed(parts: list[fmpq_mpoly], tower: Tower) -> list[fmpq_mpoly]:
    """Drop the leading coefficients that vanish at the tower."""
    size = len(parts)
    while size and sign(parts[size - 1], tower) == 0:
        size -= 1
    return parts[:size]


def _horner(parts: list[fmpq_mpoly], value: fmpq) -> fmpq_mpoly:
    total = parts[-1]
    for part in parts[-2::-1]:
        total = total * value + part
    return total


def _nonzero_sign(terms: Terms, tower: Tower) -> int:
    bits = 128
    while not (found := ball_sign(ball(terms, tower, bits))):
        bits *= 2
    return found


def _vanishes(polynomial: fmpq_mpoly, terms: Terms, tower: Tower) -> bool:
    index, *others = terms.exponents
    if (minimal := tower[index].minimal) is not None and not others:
        return (univariate(polynomial, index) % minimal).is_zero()
    if ball_sign(ball(terms, tower, _PATIENCE)):
        return False
    # Subresultants split into many factors, and balls dismiss all but the small one that matters.
    factors = [factor for factor, _ in polynomial.factor()[1]]
    suspects = (f for f in factors if not ball_sign(ball(Terms(f), tower, _PATIENCE)))
    return any(_shares_root(factor, tower) for factor in suspects)


def _shares_root(polynomial: fmpq_mpoly, tower: Tower) -> bool:
    """Tell whether the gcd with the last coordinate's polynomial vanishes at that coordinate."""
    *earlier, index = occurring(polynomial)
    root, base = tower[index], tower[:index]
    if root.is_rational() or (root.minimal is not None and not earlier):
        return sign(polynomial, tower) == 0
    if prod(r.degree() for r in base if not r.is_rational()) <= _SMALL_DEGREE:
        polynomial = _reduced(polynomial, tower[: index + 1])
    parts = trimmed(coefficients(polynomial, index), base)
    if len(parts) < 2:
        return not parts
    chain = subresultants(root.parts(polynomial.context()), parts)
    divisor = next(entry for entry in chain if sign(entry[-1], base))
    # The gcd divides the defining polynomial, so its only possible root here is the simple one.
    left, right = (Terms(_horner(divisor, end)) for end in (root.low, root.high))
    return _nonzero_sign(left, base) != _nonzero_sign(right, base)


def _reduced(polynomial: fmpq_mpoly, tower: Tower) -> fmpq_mpoly:
    """Lower the degrees by the defining polynomials; the value changes by a nonzero factor."""
    for index, root in reversed(list(enumerate(tower))):
        if not root.is_rational() and polynomial.degrees()[index] >= root.degree():
            defining = root.parts(polynomial.context())
            if root.minimal is not None:
                polynomial %= assemble(defining, index)
            else:
                rest = pseudo_remainder(coefficients(polynomial, index), defining)
                polynomial = assemble(rest, index) if rest else polynomial * 0
    return polynomial
