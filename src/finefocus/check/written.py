"""What a formula needs in order to have a value, which simplifying it can hide.

A need is a formula that must have a value: an application such as `sqrt(x)`, or one over an
irreducible divisor. `sqrt(x)^2` simplifies to `x`, and still needs `sqrt(x)`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache

from finefocus.check.enclosure import enclose
from finefocus.check.ring import (
    APPLICATIONS,
    UNRESTRICTED,
    Formula,
    generators,
    has_only_symbols,
    is_transcendental,
)

Needs = tuple[Formula, ...]


class Written(Formula):
    """A formula with the needs that its simplified form has lost."""

    __slots__ = ("needs",)

    def __init__(self, value: Formula, needs: Needs) -> None:
        self.numerator, self.denominator, self.needs = value.numerator, value.denominator, needs


def lost(value: Formula) -> Needs:
    return value.needs if isinstance(value, Written) else ()


def applications_in(value: Formula) -> list[str]:
    """Return the square roots, logarithms and exponentials that occur, inner ones first."""
    if has_only_symbols(value.numerator.context()):
        return []
    outer = [name for name in value.generators if name in APPLICATIONS]
    inner = [found for name in outer for found in applications_in(APPLICATIONS[name][1])]
    return list(dict.fromkeys(inner + outer))


@cache
def is_total(name: str) -> bool:
    """Return True only if this application has a value wherever those inside it have."""
    function, argument = APPLICATIONS[name]
    if function in UNRESTRICTED and argument.is_polynomial():
        return True
    if argument.symbols:
        return False
    ball = enclose(argument, {}, APPLICATIONS)
    return ball.is_finite() and (function in UNRESTRICTED or ball > 0)


def poles(value: Formula) -> list[Formula]:
    """Return one over each irreducible factor of the denominator that may vanish."""
    found = (Formula(factor**0, factor) for factor, _ in value.denominator.factor()[1])
    return [pole for pole in found if pole.symbols]


def needs_of(value: Formula) -> list[Formula]:
    """Return the needs that stay when they cancel. A cancelled algebraic divisor leaves no pole."""
    if has_only_symbols(value.numerator.context()):
        return list(lost(value))
    found = [Formula.symbol(name) for name in applications_in(value) if not is_total(name)]
    if any(map(is_transcendental, generators(value.denominator))):
        found += [p for p in poles(value) if any(map(is_transcendental, p.generators))]
    return [*found, *lost(value)]


def keeping(value: Formula, needs: Iterable[Formula]) -> Formula:
    """Return the value with those of the needs that it does not show itself."""
    wanted = {str(need): need for need in (*needs, *lost(value))}
    if not wanted:
        return value
    plain = Written(value, ())
    shown = needs_of(plain) + (poles(plain) if any("/" in text for text in wanted) else [])
    missing = sorted(wanted.keys() - set(map(str, shown)))
    return Written(value, tuple(wanted[text] for text in missing))


def made_from(value: Formula, *operands: Formula) -> Formula:
    """Return the result of an operation, which needs all that its operands do."""
    return keeping(value, (need for operand in operands for need in needs_of(operand)))


def substituted(value: Formula, images: Mapping[str, Formula], strict: bool = False) -> Formula:
    """Replace symbols, and keep the needs. If `strict`, no pole is lost by cancelling either."""
    needs = needs_of(value)
    used = [images[name] for part in (value, *needs) for name in part.symbols if name in images]
    if strict:
        inside = (n for part in (value, *needs) for n in applications_in(part))
        quotients = (value, *(APPLICATIONS[name][1] for name in inside))
        needs += [pole for quotient in quotients for pole in poles(quotient)]
    moved = [need.subs(images) for need in needs]
    divisors = [image for image, need in zip(moved, needs, strict=True) if not need.is_polynomial()]
    kept = [pole for part in (*divisors, *(used if strict else ())) for pole in poles(part)]
    return made_from(keeping(value.subs(images), kept), *used, *moved)
