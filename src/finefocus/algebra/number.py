"""Real numbers as they are published: a decimal, and rational ends that justify its digits."""

from __future__ import annotations

import math
from decimal import Decimal

from flint import arb, fmpq, fmpz

from finefocus.errors import InputError, Undecided

MAX_DIGITS = 10_000
#: The ends lie on a grid this much finer than the last digit.
_GRID = 100
#: With a larger binary exponent, a number is past the 100,000 digits that a certificate allows.
_MAX_EXPONENT = 290_000


def bits_for(digits: int) -> int:
    """Return a relative accuracy, in bits, that is ample for this many digits."""
    return digits * 10 // 3 + 40


def ends(ball: arb) -> tuple[fmpq, fmpq]:
    """Return the exact ends of a finite ball."""
    middle, radius = ball.mid(), ball.rad()
    if max(abs(middle.man_exp()[1]), abs(radius.man_exp()[1])) > _MAX_EXPONENT:
        raise Undecided("a number is too large or too small to write down")
    return middle.fmpq() - radius.fmpq(), middle.fmpq() + radius.fmpq()


def decades(value: arb) -> float:
    """Return the common logarithm of the size of the midpoint, at any exponent."""
    size = abs(value.mid())
    return float(size.log()) / math.log(10) if size > 0 else -math.inf


def whole(decades: float) -> int:
    """Round down, but not at a power of ten, where simple cycles would leave it to noise."""
    return math.floor(decades + 0.137)


def number_json(value: arb | fmpq, digits: int = 40) -> dict[str, str]:
    """Describe a rational, or every number in a ball, to `digits` significant digits.

    The ends are rounded outwards with a hundredth of the last digit to spare, so the checker's
    own ball fits between them. A ball too wide for the digits raises `Undecided`.

    >>> number_json(fmpq(-2, 3), 4)
    {'decimal': '-0.6667', 'lower': '-2/3', 'upper': '-2/3'}
    """
    if not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"digits must be between 1 and {MAX_DIGITS}")
    if isinstance(value, arb) and not value.is_finite():
        raise Undecided("the enclosure is not finite")
    lower, upper = ends(value) if isinstance(value, arb) else (value, value)
    if lower == upper == 0:
        return {"decimal": "0", "lower": "0", "upper": "0"}
    if lower <= 0 <= upper:
        raise Undecided("the enclosure contains zero, so no digit is certain")
    middle = (lower + upper) / 2
    exponent = _magnitude(abs(middle)) + 1 - digits
    mantissa = int((middle / fmpq(10) ** exponent + fmpq(1, 2)).floor())
    if abs(mantissa) == 10**digits:
        mantissa, exponent = mantissa // 10, exponent + 1
    unit = fmpq(10) ** exponent
    if lower != upper:
        step = unit / _GRID
        lower, upper = ((lower / step).floor() - 1) * step, ((upper / step).ceil() + 1) * step
    if lower < (mantissa - 1) * unit or upper > (mantissa + 1) * unit:
        raise Undecided(f"the enclosure is too wide for {digits} digits")
    decimal = str(Decimal(f"{fmpz(mantissa)}e{exponent}")).lower()
    return {"decimal": decimal, "lower": str(lower), "upper": str(upper)}


def _magnitude(size: fmpq) -> int:
    """Return the integer part of the common logarithm."""
    exponent = (size.p.bit_length() - size.q.bit_length()) * 30103 // 100000
    while fmpq(10) ** exponent > size:
        exponent -= 1
    while fmpq(10) ** (exponent + 1) <= size:
        exponent += 1
    return exponent
