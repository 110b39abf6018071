"""Refuse numbers that only look real, and divisors that only look different from zero."""

from __future__ import annotations

from collections.abc import Mapping
from random import Random

from flint import arb, ctx, fmpq

from finefocus.algebra.rational import APPLICATIONS, RationalFunction, collect, is_transcendental
from finefocus.algebra.terms import Terms
from finefocus.errors import InputError

# The checker works to the same precision at the same points, so that both take the same formulas.
_BITS = 512
_SAMPLES = 300
_ROOTS_IN_DIVISOR = 8


def enclosure(value: RationalFunction, point: Mapping[str, fmpq]) -> arb:
    """Return a ball around the value at a point. It is not finite if the value may not be real."""

    def quotient(function: RationalFunction) -> arb:
        for name in function.generators:
            if name in APPLICATIONS and name not in balls:
                balls[name] = getattr(quotient(APPLICATIONS[name][1]), APPLICATIONS[name][0])()
        place = function.numerator.context().variable_to_index
        values = {place(name): balls[name] for name in function.generators}
        return Terms(function.numerator).at(values) / Terms(function.denominator).at(values)

    with ctx.workprec(_BITS):
        balls = {name: arb(coordinate) for name, coordinate in point.items()}
        return quotient(value)


def reciprocal(divisor: RationalFunction) -> RationalFunction:
    """Return one over a formula, unless it may be zero as log(4) - 2*log(2) is."""
    if APPLICATIONS.keys().isdisjoint(divisor.generators):
        return divisor**-1
    rest = RationalFunction(divisor.numerator)
    if any(map(is_transcendental, rest.generators)):
        for factor in (RationalFunction(factor) for factor, _ in rest.factor()[1]):
            if not _is_nonzero_somewhere(factor):
                raise InputError(f"the divisor {factor} cannot be told from zero")
    while roots := [name for name in rest.generators if name.startswith("sqrt(")]:
        if len(roots) > _ROOTS_IN_DIVISOR:
            raise InputError(f"a divisor may hold at most {_ROOTS_IN_DIVISOR} square roots")
        outermost = max(roots, key=len)
        free, linear = map(RationalFunction, collect(rest.numerator, outermost))
        rest = RationalFunction((free**2 - linear**2 * APPLICATIONS[outermost][1]).numerator)
        if rest.is_zero():
            raise InputError(
                f"the divisor {divisor} is zero for some signs of its square roots; simplify it"
            )
    return divisor**-1


def _is_nonzero_somewhere(value: RationalFunction) -> bool:
    random = Random(0)
    for attempt in range(_SAMPLES if value.symbols else 1):
        signs, point = (1,) if attempt < _SAMPLES // 3 else (1, -1), {}
        for name in value.symbols:
            size = fmpq(random.choice(signs) * random.randint(1, 997), 307)
            point[name] = size * fmpq(10) ** random.randint(-(attempt % 8), attempt % 8)
        if (ball := enclosure(value, point)).is_finite() and not ball.contains(0):
            return True
    return False
