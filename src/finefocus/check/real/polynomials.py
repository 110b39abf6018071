"""Polynomials in numbered variables, seen in one variable at a time."""

from __future__ import annotations

from functools import cache
from itertools import pairwise
from typing import TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_poly

from finefocus.check.errors import require
from finefocus.check.ring import generators

Coefficients = list[fmpq_mpoly]
P = TypeVar("P", fmpq_mpoly, fmpq_poly)
_chains: dict[str, list[Coefficients]] = {}


@cache
def space(dimension: int) -> fmpq_mpoly_ctx:
    # No symbol has such a name: between equal rings, FLINT would ignore a change of places.
    return fmpq_mpoly_ctx.get([f"@{k}" for k in range(dimension or 1)], "lex")


def numbered(p: fmpq_mpoly, names: tuple[str, ...]) -> fmpq_mpoly:
    """Replace each generator by the variable that has its place in `names`."""
    if p.is_constant():
        return space(len(names)).constant(p.leading_coefficient())
    for name in generators(p):
        require(name in names, f"{name[:40]} has no algebraic value at the point")
    places: dict[str | int, str | int] = {
        k: names.index(n) for k, n in enumerate(p.context().names()) if n in names
    }
    return p.project_to_context(space(len(names)), places)


def primitive(p: fmpq_mpoly) -> fmpq_mpoly:
    """Scale to coprime integer coefficients, the leading one positive."""
    p, scale = p / p.leading_coefficient(), fmpz(1)
    for coefficient in p.coeffs():
        scale = scale.lcm(coefficient.q)
    return p * scale


def variables(p: fmpq_mpoly) -> list[int]:
    return [k for k, degree in enumerate(p.degrees()) if degree > 0]


def split(p: fmpq_mpoly, k: int) -> Coefficients:
    """Return the coefficients in variable k, the constant term first."""
    found, generator = [], p.context().gen(k)
    while not p.is_zero():
        p, lowest = divmod(p, generator)
        found.append(lowest)
    return found


def horner(coefficients: Coefficients, value: fmpq_mpoly | fmpq) -> fmpq_mpoly:
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * value + coefficient
    return total


def dense(p: fmpq_mpoly, k: int) -> fmpz_poly:
    """Return an integer multiple of a polynomial in variable k alone."""
    return _univariate(p, k).numer()


def _univariate(p: fmpq_mpoly, k: int) -> fmpq_poly:
    terms = {int(powers[k]): c for powers, c in zip(p.monoms(), p.coeffs(), strict=True)}
    return fmpq_poly([terms.get(power, 0) for power in range(max(terms, default=0) + 1)])


def _in_variable(p: fmpq_poly, k: int, ring: fmpq_mpoly_ctx) -> fmpq_mpoly:
    (unit,) = ring.gen(k).monoms()
    return ring.from_dict({tuple([n * e for e in unit]): c for n, c in enumerate(p.coeffs())})


def remainder(f: list[P], g: list[P]) -> list[P]:
    """Return the pseudo-remainder of f by g."""
    for shift in reversed(range(len(f) - len(g) + 1)):
        f = [c * g[-1] - (f[-1] * g[k - shift] if k >= shift else 0) for k, c in enumerate(f[:-1])]
    while f and f[-1].is_zero():
        f = f[:-1]
    return f


def dense_variable(coefficients: Coefficients) -> int | None:
    """Return the only variable of long coefficients, which are divided far faster in dense form."""
    if sum(map(len, coefficients)) < 100:
        return None
    found = {k for c in coefficients for k in variables(c)}
    return found.pop() if len(found) == 1 else None


def subresultants(f: Coefficients, g: Coefficients) -> list[Coefficients]:
    """Return the input of lower degree, then the regular subresultants up to sign, falling."""
    f, g = (f, g) if len(f) >= len(g) else (g, f)
    if (key := f"{f[0].context().nvars()}{f}{g}") not in _chains:
        if len(_chains) > 256:
            _chains.clear()
        if (k := dense_variable(f + g)) is None:
            _chains[key] = _chain(f, g)
        else:
            chain = _chain([_univariate(c, k) for c in f], [_univariate(c, k) for c in g])
            _chains[key] = [[_in_variable(c, k, f[0].context()) for c in s] for s in chain]
    return _chains[key]


def _chain(f: list[P], g: list[P]) -> list[list[P]]:
    chain, scale, principal = [g], g[-1] ** 0, g[-1] ** (len(f) - len(g))
    while len(g) > 1 and (rest := remainder(f, g)):
        f, g = g, [c / scale for c in rest]
        gap = len(f) - len(g) - 1
        scale = f[-1] * principal ** (gap + 1)
        chain.append([c * g[-1] ** gap / principal**gap for c in g] if gap else g)
        principal = chain[-1][-1]
    return chain


def isolating_intervals(p: fmpz_poly) -> list[tuple[fmpq, fmpq]]:
    """Isolate the real roots of an irreducible polynomial of degree two or more, by Descartes."""
    top = p.leading_coefficient().bit_length() - 1
    steps = enumerate(p.coeffs()[-2::-1], 1)
    # Fujiwara's bound on the size of every root.
    bound = 2 << max(0, *((c.bit_length() - top) // k + 1 for k, c in steps))
    found: list[tuple[fmpq, fmpq]] = []
    for end in (-bound, bound):
        pending = [(p(fmpz_poly([0, end])), fmpq(0), fmpq(end))]
        while pending:
            q, a, b = pending.pop()  # q on (0, 1) is p between a and b
            coefficients = q.coeffs()
            signs = [c > 0 for c in fmpz_poly(coefficients[::-1])(fmpz_poly([1, 1])).coeffs() if c]
            changes = sum(s != t for s, t in pairwise(signs))
            if changes == 1:
                found.append((min(a, b), max(a, b)))
            elif changes:
                half = fmpz_poly([c << (q.degree() - k) for k, c in enumerate(coefficients)])
                half //= half.content()
                pending += [(half, a, (a + b) / 2), (half(fmpz_poly([1, 1])), (a + b) / 2, b)]
    return sorted(found)
