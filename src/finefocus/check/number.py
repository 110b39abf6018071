"""Verify a published number: its decimal against its ends, and its ends against the value."""

from __future__ import annotations

import re

from flint import arb, fmpq, fmpz

from finefocus.check.errors import Malformed, require
from finefocus.check.step import Step

_RATIONAL = re.compile(r"(-?\d{1,100000})(?:/([1-9]\d{0,100000}))?", re.ASCII)
_DECIMAL = re.compile(r"(-?)(\d{1,20000})(?:\.(\d{1,20000}))?(?:e([-+]?\d{1,5}))?", re.ASCII)


def rational(text: object) -> fmpq:
    if not isinstance(text, str) or not (match := _RATIONAL.fullmatch(text)):
        raise Malformed("expected a rational number p/q")
    return fmpq(fmpz(match[1]), fmpz(match[2] or 1))


def decimal(text: str) -> tuple[fmpq, fmpq]:
    """Return a decimal's value and the unit of its last digit. A bare zero is exact."""
    if not (match := _DECIMAL.fullmatch(text)):
        raise Malformed("expected a decimal number")
    unit = fmpq(10) ** (int(match[4] or 0) - len(match[3] or ""))
    value = fmpz(match[2] + (match[3] or "")) * unit
    return -value if match[1] else value, unit if value else value


def ends(ball: arb) -> tuple[fmpq, fmpq]:
    """Return the exact ends of a ball."""
    require(ball.is_finite(), "an enclosure is not finite")
    (_, e), (_, f) = ball.mid().man_exp(), ball.rad().man_exp()
    require(abs(e) < 10**7 and abs(f) < 10**7, "an enclosure is past the limit on size")
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return middle - radius, middle + radius


def read_number(number: object, *further_keys: str) -> tuple[fmpq, fmpq]:
    """Return the ends, once the decimal is shown to be their midpoint, correctly rounded.

    Ends are themselves rounded outwards, so the midpoint may be off by a hundredth of a digit.
    """
    if not isinstance(number, dict):
        raise Malformed("a number must be an object")
    stated = Step(number)
    stated.only("decimal", "lower", "upper", *further_keys)
    lower, upper = rational(stated["lower"]), rational(stated["upper"])
    value, unit = decimal(stated.text("decimal"))
    require(value - unit <= lower <= upper <= value + unit, "the ends do not justify the decimal")
    require(abs((lower + upper) / 2 - value) <= unit * 51 / 100, "the last digit is wrong")
    return lower, upper


def read_bounds(number: Step) -> tuple[fmpq, fmpq]:
    """Like `read_number`, but 0e-20 may say only that the value is at most that unit in size."""
    if not (zero := re.fullmatch(r"0e(-?[0-9]{1,5})", number.text("decimal"))):
        return read_number(number)
    number.only("decimal", "lower", "upper")
    lower, upper = rational(number["lower"]), rational(number["upper"])
    require(-lower == upper <= fmpq(10) ** int(zero[1]), "the ends do not justify the zero")
    return lower, upper


def verify_number(number: object, enclosure: arb | fmpq) -> None:
    """Succeed only if the number's ends contain the enclosure and justify every digit."""
    lower, upper = read_number(number)
    low, high = ends(enclosure) if isinstance(enclosure, arb) else (enclosure, enclosure)
    require(lower <= low and high <= upper, "the stated ends do not enclose the value")
