"""What a formula needs in order to have a value, which simplifying it can hide.

A need is a formula that must have a value: an application such as `sqrt(x)`, or one over an
irreducible divisor. `sqrt(x)^2` simplifies to `x`, and still needs `sqrt(x)`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import TypeAlias

from finefocus.algebra.disguise import enclosure
from finefocus.algebra.rational import (
    APPLICATIONS,
    UNRESTRICTED,
    Operand,
    RationalFunction,
    generators,
    has_only_symbols,
    is_transcendental,
)
from finefocus.errors import InputError

Needs: TypeAlias = tuple[RationalFunction, ...]


class Written(RationalFunction):
    """A formula with the needs that its simplified form has lost. Arithmetic forgets them."""

    __slots__ = ("needs",)

    def __init__(self, value: RationalFunction, needs: Needs) -> None:
        self.numerator, self.denominator, self.needs = value.numerator, value.denominator, needs


def lost(value: RationalFunction) -> Needs:
    return value.needs if isinstance(value, Written) else ()


def plain(value: RationalFunction) -> RationalFunction:
    """Return the formula as its canonical text gives it."""
    return value * 1 if lost(value) else value


def applications_in(value: RationalFunction) -> list[str]:
    """Return the square roots, logarithms and exponentials that occur, inner ones first."""
    if has_only_symbols(value.numerator.context()):
        return []
    outer = [name for name in value.generators if name in APPLICATIONS]
    inner = [found for name in outer for found in applications_in(APPLICATIONS[name][1])]
    return list(dict.fromkeys(inner + outer))


@cache
def is_total(name: str) -> bool:
    """Tell whether an application surely has a value wherever those inside it have."""
    function, argument = APPLICATIONS[name]
    if argument.symbols:
        return function in UNRESTRICTED and argument.is_polynomial()
    ball = enclosure(argument, {})
    if function in UNRESTRICTED:
        return argument.is_polynomial() or ball.is_finite()
    if ball < 0:
        raise InputError(f"{name} is not a real number")
    return ball.is_finite() and ball > 0


def poles(value: RationalFunction) -> list[RationalFunction]:
    """Return one over each irreducible factor of the denominator that may vanish."""
    factors = (RationalFunction(factor) for factor, _ in value.denominator.factor()[1])
    return [1 / factor for factor in factors if factor.symbols]


def needs_of(value: RationalFunction) -> list[RationalFunction]:
    """Return the needs that stay when they cancel. A cancelled algebraic divisor leaves no pole."""
    if has_only_symbols(value.numerator.context()):
        return list(lost(value))
    found = [RationalFunction.symbol(n) for n in applications_in(value) if not is_total(n)]
    if any(map(is_transcendental, generators(value.denominator))):
        found += [p for p in poles(value) if any(map(is_transcendental, p.generators))]
    return [*found, *lost(value)]


def name_of(need: RationalFunction) -> str:
    """Return the text by which a witness refers to a need."""
    return str(need.numerator) if need.is_polynomial() else f"1/({need.denominator})"


def keeping(value: RationalFunction, needs: Iterable[RationalFunction]) -> RationalFunction:
    """Return the value with those of the needs that it does not show itself."""
    wanted = {name_of(need): need for need in (*needs, *lost(value))}
    shown = needs_of(value := plain(value))
    if not all(need.is_polynomial() for need in wanted.values()):
        shown += poles(value)
    missing = sorted(wanted.keys() - set(map(name_of, shown)))
    return Written(value, tuple(wanted[name] for name in missing)) if missing else value


def made_from(value: RationalFunction, *operands: RationalFunction) -> RationalFunction:
    """Return the result of an operation, which needs all that its operands do."""
    needs = [need for operand in operands for need in needs_of(operand)]
    if not needs and has_only_symbols(value.numerator.context()):
        return value
    return keeping(value, needs)


def substituted(
    value: RationalFunction, images: Mapping[str, Operand], strict: bool = False
) -> RationalFunction:
    """Replace symbols, and keep the needs. If `strict`, no pole is lost by cancelling either."""
    needs = needs_of(value)
    names = {name for part in (value, *needs) for name in part.symbols}
    used = [RationalFunction.of(image) for name, image in images.items() if name in names]
    if strict:
        inside = [APPLICATIONS[n][1] for part in (value, *needs) for n in applications_in(part)]
        needs += [pole for quotient in (value, *inside) for pole in poles(quotient)]
    moved = {need: need.subs(images) for need in needs}
    divisors = [image for need, image in moved.items() if not need.is_polynomial()]
    kept = [pole for part in divisors + (used if strict else []) for pole in poles(part)]
    return made_from(keeping(plain(value).subs(images), kept), *used, *moved.values())
