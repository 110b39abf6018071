"""The line above a tower: the real roots of a polynomial on it, their order, and the gaps."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cmp_to_key
from itertools import pairwise

from flint import acb_poly, arb, ctx, fmpq, fmpq_mpoly, fmpq_poly

from finefocus.algebra.isolation import isolate, simplest_between
from finefocus.algebra.number import ends
from finefocus.algebra.subresultants import assemble, coefficients, occurring, univariate
from finefocus.algebra.tower import (
    Defining,
    Root,
    Tower,
    ball_sign,
    sign,
    space,
    specialise,
    trimmed,
)


def real_roots(polynomial: fmpq_mpoly, tower: Tower) -> list[Root] | None:
    """Return the distinct real roots in the next variable, rising; None if all values are roots."""
    index = len(tower)
    polynomial = specialise(polynomial, tower)
    if polynomial.is_zero():
        return None
    if occurring(polynomial) in ([], [index]):
        return rational_polynomial_roots(univariate(polynomial, index))
    found = []
    for factor, _ in polynomial.factor()[1]:
        if occurring(factor) == [index]:
            found += rational_polynomial_roots(univariate(factor, index))
        elif parts := trimmed(coefficients(factor, index), tower):
            found += _roots_between_extrema(parts, tower)
        else:
            return None
    return distinct(found, tower)


def distinct(roots: list[Root], tower: Tower) -> list[Root]:
    """Sort roots over one tower, keeping the first of equal ones."""
    kept: list[Root] = []
    for root in roots:
        place, order = len(kept), 1
        while place and (order := compare(root, kept[place - 1], tower)) < 0:
            place -= 1
        if order:
            kept.insert(place, root)
    return kept


def rational_polynomial_roots(polynomial: fmpq_poly) -> list[Root]:
    """Return the distinct real roots of a nonzero polynomial over Q, rising."""
    found = []
    for factor, _ in polynomial.numer().factor()[1]:
        if factor.degree() == 1:
            found.append(Root.rational(fmpq(-factor[0], factor[1])))
        else:
            found += [Root(low, high, fmpq_poly(factor)) for low, high in isolate(factor)]
    return sorted(found, key=cmp_to_key(_order_distinct))


def compare(first: Root, second: Root, tower: Tower) -> int:
    """Return the sign of first - second, for two roots over one tower."""
    if first is second:
        return 0
    for bits in (0, 8, 32):
        if first.is_rational():
            return -second.compare(first.low)
        if second.is_rational():
            return first.compare(second.low)
        if first.high <= second.low or second.high <= first.low:
            return -1 if first.high <= second.low else 1
        first.refine(bits)
        second.refine(bits)
    if first.is_rational() or second.is_rational():
        return compare(first, second, tower)
    if first.minimal is not None and second.minimal is not None:
        shared = first.minimal == second.minimal
    else:
        defining = assemble(second.parts(space(len(tower) + 1)), len(tower))
        shared = sign(defining, (*tower, first)) == 0
    if shared and first.compare(second.low) >= 0 >= first.compare(second.high):
        return 0
    return _order_distinct(first, second)


def between(lower: Root | None, upper: Root | None) -> fmpq:
    """Return the simplest rational strictly between two roots, however far they are refined."""
    bits = 4
    while True:
        value = simplest_between(lower.low if lower else None, upper.high if upper else None)
        failed = [
            end
            for end, side in ((lower, -1), (upper, 1))
            if end is not None and end.compare(value) != side
        ]
        if not failed:
            return value
        for end in failed:
            end.refine(bits)
        bits += 4 + bits // 4


def stack(roots: list[Root], tower: Tower) -> Iterator[tuple[Root, bool]]:
    """Yield a sample of each interval and each root along the line, with True for the roots."""
    previous = None
    for root in distinct(roots, tower):
        yield Root.rational(between(previous, root)), False
        yield root, True
        previous = root
    yield Root.rational(between(previous, None)), False


def _order_distinct(first: Root, second: Root) -> int:
    bits = 2
    while first.high > second.low and second.high > first.low:
        first.refine(bits)
        second.refine(bits)
        bits *= 2
    return -1 if first.high <= second.low else 1


def _roots_between_extrema(parts: list[fmpq_mpoly], tower: Tower) -> list[Root]:
    """Find roots by Rolle's theorem; a multiple root comes back as a root of a derivative."""
    if len(parts) == 1:
        return []
    defining = Defining(parts, tower)
    if (simple := _simple_roots(defining)) is not None:
        return simple
    extrema = _roots_between_extrema([part * k for k, part in enumerate(parts)][1:], tower)
    polynomial, leading = assemble(parts, len(tower)), sign(parts[-1], tower)
    # Each mark is (left end, right end, sign on the whole interval, the extremum).
    limit = _root_bound(defining)
    marks: list[tuple[fmpq, fmpq, int, Root | None]] = []
    marks.append((-limit, -limit, leading if len(parts) % 2 else -leading, None))
    for extremum in extrema:
        value = sign(polynomial, (*tower, extremum))
        # A nonzero sign came from a ball, which covers the extremum's whole interval.
        marks.append((extremum.low, extremum.high, value, extremum))
    marks.append((limit, limit, leading, None))
    found = []
    for (_, start, before, _), (end, _, after, mark) in pairwise(marks):
        if before * after < 0:
            found.append(Root(start, end, None, defining))
        elif after == 0 and mark is not None:
            found.append(mark)
    return found


def _simple_roots(defining: Defining) -> list[Root] | None:
    """Return the real roots if balls can keep all the complex ones apart."""
    enclosed = defining.enclosed(256)
    found = []
    with ctx.workprec(128):
        try:
            boxes = acb_poly(enclosed).roots(tol=2.0**-40, maxprec=128)
        except ValueError:
            return None
    for box in boxes:
        if box.imag.contains(0):
            low, high = ends(box.real)
            with ctx.workprec(256):
                if ball_sign(enclosed(arb(low)) * enclosed(arb(high))) >= 0:
                    return None
            found.append(Root(low, high, None, defining))
    return sorted(found, key=lambda root: root.low)


def _root_bound(defining: Defining) -> fmpq:
    """Return a power of two above every root's size, by Fujiwara's bound."""
    bits = 256
    while not ball_sign(defining.enclosed(bits).coeffs()[-1]):
        bits *= 4
    *lower, leader = defining.enclosed(bits).coeffs()
    least, exponent = min(map(abs, ends(leader))), 0
    for distance, part in enumerate(reversed(lower), 1):
        ratio = max(map(abs, ends(part))) / least
        exponent = max(exponent, -(-ratio.ceil().bit_length() // distance))
    return fmpq(2 << exponent)
