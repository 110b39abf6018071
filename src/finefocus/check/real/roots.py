"""Signs and real roots at a point whose coordinates are algebraic, each over the earlier ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import accumulate, pairwise, repeat
from math import prod
from operator import mul

from flint import acb_poly, arb, arb_poly, ctx, fmpq, fmpq_mpoly, fmpz_poly

from finefocus.check.number import ends
from finefocus.check.real.polynomials import (
    Coefficients,
    dense,
    horner,
    isolating_intervals,
    remainder,
    space,
    split,
    subresultants,
    variables,
)

#: A root is never narrowed to fewer bits, which would cost as much.
LEAST_BITS = 40
_NO_POLYNOMIAL = fmpz_poly([])


class Defining:
    """A polynomial in one more variable, whose leading coefficient is not zero at the base."""

    def __init__(self, coefficients: Coefficients, base: Coordinates) -> None:
        self.coefficients, self.base = coefficients, base
        self._bits, self._enclosure = 0, arb_poly([])

    def enclosed(self, bits: int) -> arb_poly:
        if self._bits < bits:
            bits = max(256, 1 << (bits - 1).bit_length())
            balls = [enclose(c, self.base, bits) for c in self.coefficients]
            self._bits, self._enclosure = bits, arb_poly(balls)
        return self._enclosure

    def sign_at(self, value: fmpq) -> int:
        for bits in (64 + value.height_bits(), 256 + 2 * value.height_bits()):
            with ctx.workprec(bits):
                if found := certain_sign(self.enclosed(bits)(arb(value))):
                    return found
        return sign(horner(self.coefficients, value), self.base)


class Root:
    """A rational, if low = high. Otherwise the only root of `polynomial` in [low, high].

    That root is simple and interior. A polynomial over the integers is the minimal one.
    """

    def __init__(
        self, low: fmpq, high: fmpq, polynomial: Defining | fmpz_poly = _NO_POLYNOMIAL
    ) -> None:
        self.low, self.high, self.polynomial = low, high, polynomial
        self._left_sign = self._ball_bits = 0
        #: Roots with equal keys are equal.
        self.key: str | Root = str(low) if low == high else self

    def defining(self, like: fmpq_mpoly) -> Coefficients:
        """Return the coefficients, in the ring of the given polynomial."""
        target = like.context()
        if isinstance(self.polynomial, fmpz_poly):
            return [target.constant(c) for c in self.polynomial.coeffs()]
        own = self.polynomial.coefficients
        return [c if c.context() is target else c.project_to_context(target) for c in own]

    def degree(self) -> int:
        if isinstance(self.polynomial, fmpz_poly):
            return self.polynomial.degree()
        return len(self.polynomial.coefficients) - 1

    def side(self, value: fmpq) -> int:
        """Return the sign of root - value, and cut the interval there."""
        if not self.low < value < self.high:
            return (value < self.high) - (value > self.low)
        self._left_sign = self._left_sign or self._sign_at(self.low)
        side = self._left_sign * self._sign_at(value)
        self.low, self.high = value if side >= 0 else self.low, value if side <= 0 else self.high
        return side

    def narrow(self, bits: int) -> None:
        """Get below a width of 2^-bits. Newton's method proposes cuts, and `side` makes them."""
        slack, finer = 64, max(bits, LEAST_BITS) + 2
        while (self.high - self.low) * (1 << bits) > 1:
            self._left_sign = self._left_sign or self._sign_at(self.low)
            guess, margin = self._estimate(finer, slack), fmpq(1, 1 << finer)
            for cut in (guess - margin, guess + margin):
                self.side(cut)
            if self.high - self.low > 2 * margin:
                self.side((self.low + self.high) / 2)
                slack += min(slack, 4096)

    def ball(self, bits: int) -> arb:
        """Return a ball around the whole interval, once that is narrowed to this many bits."""
        if self._ball_bits < bits:
            self.narrow(bits)
            with ctx.workprec(bits + 16):
                self._ball_bits, self._ball = bits, arb(self.low).union(arb(self.high))
        return self._ball

    def _estimate(self, bits: int, slack: int) -> fmpq:
        """Guess the root to 2^-bits, bisecting wherever Newton's method is slow or strays."""
        precision = bits + slack + max(-self.low, self.high).floor().bit_length()
        with ctx.workprec(precision):
            own = self.polynomial
            p = arb_poly(own) if isinstance(own, fmpz_poly) else own.enclosed(precision)
            slope, low, high = p.derivative(), arb(self.low), arb(self.high)
            x, last_move, enough = ((low + high) / 2).mid(), high - low, arb((1, -bits - 2))
            while last_move > enough and (found := certain_sign(value := p(x))):
                low, high = (x, high) if found == self._left_sign else (low, x)
                after = (x - value.mid() / slope(x).mid()).mid()
                if not (low <= after <= high and 2 * abs(after - x) < last_move):
                    after = ((low + high) / 2).mid()
                x, last_move = after, abs(after - x)
            return ((x / enough).mid().floor() * enough).mid().fmpq()

    def _sign_at(self, value: fmpq) -> int:
        if isinstance(self.polynomial, fmpz_poly):
            return _rational_sign(self.polynomial(value))
        return self.polynomial.sign_at(value)


Coordinates = tuple[Root, ...]


def exactly(value: fmpq | int) -> Root:
    return Root(fmpq(value), fmpq(value))


def certain_sign(ball: arb) -> int:
    return 1 if ball > 0 else -1 if ball < 0 else 0


def _rational_sign(value: fmpq) -> int:
    return 1 if value.p > 0 else -1 if value.p < 0 else 0


def at_balls(p: fmpq_mpoly, ball_of: Callable[[int], arb]) -> arb:
    """Enclose p, given a ball for each variable that occurs, by its place."""
    terms: Iterable[arb] = map(arb, p.coeffs())
    for k, exponents in enumerate(zip(*p.monoms(), strict=True)):
        if any(exponents):
            powers = list(accumulate(repeat(ball_of(k), max(exponents)), mul, initial=arb(1)))
            terms = map(mul, terms, map(powers.__getitem__, exponents))
    return sum(terms, arb(0))


def enclose(p: fmpq_mpoly, point: Coordinates, bits: int) -> arb:
    """Enclose p on the whole box of the coordinates' intervals, narrowed to this many bits."""
    with ctx.workprec(bits + 16):
        return at_balls(p, lambda k: point[k].ball(bits))


def with_rationals(p: fmpq_mpoly, point: Coordinates) -> fmpq_mpoly:
    places = enumerate(zip(point, p.degrees(), strict=False))
    values = [(k, root.low) for k, (root, degree) in places if degree and root.low == root.high]
    return p.subs(dict(values)) if values else p


def sign(p: fmpq_mpoly, point: Coordinates) -> int:
    """Return the exact sign. If it is not zero, p has it on the box of the intervals."""
    p = with_rationals(p, point)
    if len(p) < 2 and p.is_constant():
        return _rational_sign(p.leading_coefficient())
    for bits in (LEAST_BITS, 128):
        if found := certain_sign(enclose(p, point, bits)):
            return found
    return 0 if _is_zero(p, point) else _strict_sign(p, point)


def _strict_sign(p: fmpq_mpoly, point: Coordinates) -> int:
    """Return the sign of a value that is known not to be zero."""
    bits = 128
    while not (found := certain_sign(enclose(p, point, bits))):
        bits *= 2
    return found


def _trim(coefficients: Coefficients, point: Coordinates) -> Coefficients:
    while coefficients and sign(coefficients[-1], point) == 0:
        coefficients = coefficients[:-1]
    return coefficients


def _is_zero(p: fmpq_mpoly, point: Coordinates) -> bool:
    k, *others = variables(p)
    minimal = point[k].polynomial
    if isinstance(minimal, fmpz_poly) and minimal.degree() > 0 and not others:
        return dense(p, k).gcd(minimal).degree() > 0
    if certain_sign(enclose(p, point, 512)):
        return False
    factors = (f for f, _ in p.factor()[1] if not certain_sign(enclose(f, point, 512)))
    return any(_has_common_root(factor, point) for factor in factors)


def _has_common_root(p: fmpq_mpoly, point: Coordinates) -> bool:
    """p is zero just if its gcd with the last root's polynomial changes sign across that root."""
    *others, k = variables(p)
    root, base = point[k], point[:k]
    if root.low == root.high or (isinstance(root.polynomial, fmpz_poly) and not others):
        return sign(p, point) == 0
    if prod(r.degree() for r in base if r.low < r.high) <= 8:
        p = _reduce(p, point[: k + 1])
    coefficients = _trim(split(p, k), base)
    if len(coefficients) < 2:
        return not coefficients
    chain = subresultants(root.defining(p), coefficients)
    gcd = next(s for s in reversed(chain) if sign(s[-1], base))
    return len({_strict_sign(horner(gcd, end), base) for end in (root.low, root.high)}) == 2


def _reduce(p: fmpq_mpoly, point: Coordinates) -> fmpq_mpoly:
    """Return a polynomial of lower degrees, whose value is that of p times a nonzero number."""
    for k in reversed(range(len(point))):
        if point[k].low < point[k].high and p.degrees()[k] >= point[k].degree():
            variable, defining = p.context().gen(k), point[k].defining(p)
            if isinstance(point[k].polynomial, fmpz_poly):
                p %= horner(defining, variable)
            else:
                p = horner(remainder(split(p, k), defining) or [p * 0], variable)
    return p


def order(a: Root, b: Root, base: Coordinates) -> int:
    """Return the sign of a - b, for roots over one base."""
    bits = 2
    while a is not b:
        if a.low == a.high or b.low == b.high:
            return -b.side(a.low) if a.low == a.high else a.side(b.low)
        if a.high <= b.low or b.high <= a.low:
            return -1 if a.high <= b.low else 1
        if bits == 32:
            variable = space(len(base) + 1).gen(len(base))
            shared = sign(horner(b.defining(variable), variable), (*base, a)) == 0
            if shared and a.side(b.low) >= 0 >= a.side(b.high):
                return 0
        a.narrow(bits)
        b.narrow(bits)
        bits *= 4
    return 0


def merge(roots: list[Root], base: Coordinates) -> list[Root]:
    """Sort roots and drop repeats."""
    merged: list[Root] = []
    for root in roots:
        place, found = len(merged), 1
        while place and (found := order(root, merged[place - 1], base)) < 0:
            place -= 1
        if found:
            merged.insert(place, root)
    return merged


def real_roots(p: fmpq_mpoly, base: Coordinates) -> list[Root] | None:
    """Return the distinct real roots in the next variable, rising, or None if p is zero there."""
    k, p, found = len(base), with_rationals(p, base), []
    if p.is_zero():
        return None
    if variables(p) == [k]:
        return merge(_over_rationals(dense(p, k)), base)
    for factor, _ in p.factor()[1]:
        if not (coefficients := _trim(split(factor, k), base)):
            return None
        found += _rolle(coefficients, base)
    return merge(found, base)


def _over_rationals(p: fmpz_poly) -> list[Root]:
    found = []
    for factor, _ in p.factor()[1]:
        if factor.degree() == 1:
            found.append(exactly(fmpq(-factor[0], factor[1])))
        else:
            found += [Root(low, high, factor) for low, high in isolating_intervals(factor)]
    return found


def _from_boxes(polynomial: Defining) -> list[Root] | None:
    """Each of Arb's boxes holds one complex root; a sign change across the box makes it real."""
    p = polynomial.enclosed(256)
    with ctx.workprec(128):
        try:
            boxes = acb_poly(p).roots(tol=2.0**-40, maxprec=128)
        except ValueError:
            return None
    intervals = sorted(ends(box.real) for box in boxes if box.imag.contains(0))
    with ctx.workprec(256):
        if len(boxes) == len(polynomial.coefficients) - 1 and all(
            p(arb(a)) * p(arb(b)) < 0 for a, b in intervals
        ):
            return [Root(low, high, polynomial) for low, high in intervals]
    return None


def _rolle(coefficients: Coefficients, base: Coordinates) -> list[Root]:
    """Between consecutive roots of the derivative there is at most one root, and it is simple."""
    if len(coefficients) == 1:
        return []
    k, found, polynomial = len(base), [], Defining(coefficients, base)
    p = horner(coefficients, coefficients[0].context().gen(k))
    if variables(p) == [k]:
        return merge(_over_rationals(dense(p, k)), base)
    if (simple := _from_boxes(polynomial)) is not None:
        return simple
    leading = sign(coefficients[-1], base)
    bits, bound = 32, fmpq(2)
    while not certain_sign(leader := enclose(coefficients[-1], base, bits)):
        bits *= 4
    for distance, c in enumerate(coefficients[-2::-1], 1):  # Fujiwara's bound
        ratio = max(map(abs, ends(enclose(c, base, bits)))) / min(map(abs, ends(leader)))
        bound = max(bound, fmpq(4 << ratio.ceil().bit_length() // distance))
    start, before = -bound, leading * (-1) ** (len(coefficients) - 1)
    for turn in _rolle([c * power for power, c in enumerate(coefficients)][1:], base):
        here = sign(p, (*base, turn))
        if here == 0:
            found.append(turn)
        elif here == -before:
            found.append(Root(start, turn.low, polynomial))
        start, before = turn.high, here
    if before == -leading:
        found.append(Root(start, bound, polynomial))
    return found


def line_samples(roots: list[Root]) -> list[Root]:
    """Return a rational in each interval that the rising, distinct roots leave."""
    if not roots:
        return [exactly(0)]
    values = [roots[0].low - 1]
    for left, right in pairwise(roots):
        bits = 1
        while left.high >= right.low:
            left.narrow(bits)
            right.narrow(bits)
            bits *= 2
        values.append((left.high + right.low) / 2)
    return [exactly(value) for value in (*values, roots[-1].high + 1)]
