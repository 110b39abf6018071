"""Polynomials seen in one variable: their coefficients and their subresultants."""

from __future__ import annotations

from typing import TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_poly

P = TypeVar("P", fmpq_mpoly, fmpq_poly)

_CHAINS: dict[tuple[object, ...], list[list[fmpq_mpoly]]] = {}
_KEPT_CHAINS = 256
#: From this many terms, coefficients in one variable are worth converting to dense polynomials.
_DENSE_TERMS = 100


def occurring(polynomial: fmpq_mpoly) -> list[int]:
    """Return the positions of the variables that occur."""
    return [index for index, degree in enumerate(polynomial.degrees()) if degree > 0]


def coefficients(polynomial: fmpq_mpoly, index: int) -> list[fmpq_mpoly]:
    """Return the coefficients in one variable, the constant term first; zero has none."""
    variable, found = polynomial.context().gen(index), []
    while not polynomial.is_zero():
        polynomial, lowest = divmod(polynomial, variable)
        found.append(lowest)
    return found


def assemble(parts: list[fmpq_mpoly], index: int) -> fmpq_mpoly:
    """Invert `coefficients`, for a nonzero polynomial."""
    total = parts[-1]
    variable = total.context().gen(index)
    for part in parts[-2::-1]:
        total = total * variable + part
    return total


def univariate(polynomial: fmpq_mpoly, index: int) -> fmpq_poly:
    """Convert a polynomial in which no other variable occurs."""
    dense = [fmpq(0)] * (int(polynomial.degrees()[index]) + 1)
    for powers, coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        dense[powers[index]] = coefficient
    return fmpq_poly(dense)


def subresultants(first: list[fmpq_mpoly], second: list[fmpq_mpoly]) -> list[list[fmpq_mpoly]]:
    """Return the regular subresultants up to sign, by rising degree, then the shorter input.

    Where both inputs keep their degrees, the first entry that keeps its own is their gcd.
    """
    if len(first) < len(second):
        first, second = second, first
    key = (first[0].context().nvars(), str(first), str(second))
    if key not in _CHAINS:
        if len(_CHAINS) >= _KEPT_CHAINS:
            del _CHAINS[next(iter(_CHAINS))]
        _CHAINS[key] = _quickest_chain(first, second)
    return _CHAINS[key]


def dense_variable(parts: list[fmpq_mpoly]) -> int | None:
    """Return the only variable of long coefficients. Our chain then beats FLINT's resultant."""
    if sum(map(len, parts)) < _DENSE_TERMS:
        return None
    indices = {index for part in parts for index in occurring(part)}
    return indices.pop() if len(indices) == 1 else None


def _quickest_chain(first: list[fmpq_mpoly], second: list[fmpq_mpoly]) -> list[list[fmpq_mpoly]]:
    if (index := dense_variable(first + second)) is None:
        return _chain(first, second)
    context = first[0].context()
    before, after = (0,) * index, (0,) * (context.nvars() - index - 1)

    def sparse(part: fmpq_poly) -> fmpq_mpoly:
        return context.from_dict({(*before, k, *after): c for k, c in enumerate(part.coeffs())})

    dense = ([univariate(part, index) for part in parts] for parts in (first, second))
    return [list(map(sparse, entry)) for entry in _chain(*dense)]


def _chain(first: list[P], second: list[P]) -> list[list[P]]:
    chain = [second]
    divisor = second[-1] ** 0
    principal = second[-1] ** (len(first) - len(second))
    while len(second) > 1 and (remainder := pseudo_remainder(first, second)):
        first, second = second, [part / divisor for part in remainder]
        drop = len(first) - len(second)
        divisor = first[-1] * principal**drop
        regular = second
        if drop > 1:
            above, below = second[-1] ** (drop - 1), principal ** (drop - 1)
            regular = [part * above / below for part in second]
        principal = regular[-1]
        chain.append(regular)
    return chain[::-1]


def pseudo_remainder(first: list[P], second: list[P]) -> list[P]:
    """Return the remainder of `first` times a power of the leading coefficient of `second`."""
    rest = list(first)
    while len(rest) >= len(second):
        top = rest.pop()
        rest = [part * second[-1] for part in rest]
        for offset, part in enumerate(second[:-1], len(rest) + 1 - len(second)):
            rest[offset] -= top * part
    while rest and rest[-1].is_zero():
        rest.pop()
    return rest
