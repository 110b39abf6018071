"""Rational functions over Q in named symbols, with square roots, logarithms and exponentials.

`sqrt(e)`, `log(e)`, `exp(e)` and `atan(e)` are further generators, named by their own text.
A square root never stays at a power above one.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import compress
from math import gcd, lcm
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from finefocus.errors import InputError

Scalar: TypeAlias = int | fmpz | fmpq
Operand: TypeAlias = "RationalFunction | Scalar"

_MAX_GENERATORS = 1000

FUNCTIONS = ("sqrt", "log", "exp", "atan")
#: The functions that are real for every argument.
UNRESTRICTED = ("exp", "atan")

#: Generator name -> (function, argument), for every generator that is not a plain symbol.
APPLICATIONS: dict[str, tuple[str, RationalFunction]] = {}


def is_transcendental(generator: str) -> bool:
    return "log(" in generator or "exp(" in generator or "atan(" in generator


def ring(names: Iterable[str]) -> fmpq_mpoly_ctx:
    """Return the polynomial ring in these generators, in lexicographic order of their names."""
    return _ring(tuple(sorted(set(names))))


@cache
def _ring(names: tuple[str, ...]) -> fmpq_mpoly_ctx:
    if len(names) > _MAX_GENERATORS:
        raise InputError(f"a formula may hold at most {_MAX_GENERATORS} symbols")
    return fmpq_mpoly_ctx.get(names, "lex")


@cache
def _names(context: fmpq_mpoly_ctx) -> tuple[str, ...]:
    return context.names()


@cache
def _joined(first: fmpq_mpoly_ctx, second: fmpq_mpoly_ctx) -> fmpq_mpoly_ctx:
    return ring(first.names() + second.names())


@cache
def has_only_symbols(context: fmpq_mpoly_ctx) -> bool:
    """Return True only if no generator is, or mentions, an application."""
    return not any("(" in name for name in context.names())


def generators(polynomial: fmpq_mpoly) -> tuple[str, ...]:
    """Return the names of the generators that occur in the polynomial."""
    if polynomial.is_zero():
        return ()
    return tuple(compress(_names(polynomial.context()), polynomial.degrees()))


def in_ring(polynomial: fmpq_mpoly, target: fmpq_mpoly_ctx) -> fmpq_mpoly:
    """Move a polynomial to a ring that has every generator occurring in it."""
    if polynomial.context() is target:
        return polynomial
    if polynomial.is_one():
        return target.constant(1)
    if len(polynomial) < 2 and polynomial.is_constant():
        return target.constant(polynomial.leading_coefficient())
    # FLINT would silently put zero for a generator that the target lacks.
    if lacking := _lacking(polynomial.context(), target):
        assert lacking.isdisjoint(generators(polynomial)), f"the ring lacks one of {set(lacking)}"
    return polynomial.project_to_context(target)


@cache
def _lacking(source: fmpq_mpoly_ctx, target: fmpq_mpoly_ctx) -> frozenset[str]:
    return frozenset(source.names()) - frozenset(target.names())


def content(polynomial: fmpq_mpoly) -> fmpq:
    """Return c such that polynomial/c has coprime integer coefficients and a positive leader."""
    coefficients = polynomial.coeffs()
    if not coefficients:
        return fmpq(1)
    size = fmpq(gcd(*(int(c.p) for c in coefficients)), lcm(*(int(c.q) for c in coefficients)))
    return size if coefficients[0] > 0 else -size


class RationalFunction:
    """A quotient of coprime polynomials with a monic denominator.

    >>> x = RationalFunction.symbol("x")
    >>> print((x**2 - 1) / (2 * x - 2))
    (x + 1)/2
    """

    __slots__ = ("denominator", "numerator")
    numerator: fmpq_mpoly
    denominator: fmpq_mpoly

    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly | None = None) -> None:
        own = numerator.context()
        if denominator is None:
            context = _joined(own, own)
            top, bottom = in_ring(numerator, context), context.constant(1)
        else:
            if denominator.is_zero():
                raise InputError("division by zero")
            context = _joined(own, denominator.context())
            top, bottom = _cancel(in_ring(numerator, context), in_ring(denominator, context))
        reduced = _coprime(top, bottom)
        self.numerator, self.denominator = reduced.numerator, reduced.denominator

    @staticmethod
    def symbol(name: str) -> RationalFunction:
        return RationalFunction(_ring((name,)).gen(0))

    @staticmethod
    def constant(value: Scalar) -> RationalFunction:
        return RationalFunction(_ring(()).constant(value))

    @staticmethod
    def of(value: Operand) -> RationalFunction:
        return value if isinstance(value, RationalFunction) else RationalFunction.constant(value)

    @property
    def generators(self) -> tuple[str, ...]:
        """The symbols and the applications such as `sqrt(a)` that occur, sorted."""
        return tuple(sorted({*generators(self.numerator), *generators(self.denominator)}))

    @property
    def symbols(self) -> tuple[str, ...]:
        """The plain symbols that occur, inside applications too, sorted."""
        found: set[str] = set()
        for name in self.generators:
            found.update(APPLICATIONS[name][1].symbols if name in APPLICATIONS else [name])
        return tuple(sorted(found))

    def is_zero(self) -> bool:
        return self.numerator.is_zero()

    def is_polynomial(self) -> bool:
        return self.denominator.is_one()

    def is_constant(self) -> bool:
        """Tell whether this is a rational number."""
        return self.numerator.is_constant() and self.denominator.is_one()

    def as_fmpq(self) -> fmpq:
        if not self.is_constant():
            raise InputError(f"expected a rational number, found {self}")
        return self.numerator.leading_coefficient()

    def pair_in(self, target: fmpq_mpoly_ctx) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Return numerator and denominator in a ring that has all the generators."""
        return in_ring(self.numerator, target), in_ring(self.denominator, target)

    def _with(self, other: Operand) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
        context = self.numerator.context()
        if not isinstance(other, RationalFunction):
            return self.numerator, self.denominator, context.constant(other), context.constant(1)
        if other.numerator.context() is not context:
            context = _joined(context, other.numerator.context())
        return *self.pair_in(context), *other.pair_in(context)

    def __add__(self, other: Operand) -> RationalFunction:
        a, b, c, d = self._with(other)
        if b.is_one() and d.is_one():
            return _coprime(a + c, b)
        shared = b.gcd(d)
        b, d = b / shared, d / shared
        top, shared = _cancel(a * d + c * b, shared)
        return _coprime(top, shared * b * d)

    def __mul__(self, other: Operand) -> RationalFunction:
        a, b, c, d = self._with(other)
        a, d = _cancel(a, d)
        c, b = _cancel(c, b)
        return _coprime(a * c, b * d)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> RationalFunction:
        return _coprime(-self.numerator, self.denominator)

    def __sub__(self, other: Operand) -> RationalFunction:
        return self + -other

    def __rsub__(self, other: Operand) -> RationalFunction:
        return -self + other

    def __truediv__(self, other: Operand) -> RationalFunction:
        return self * RationalFunction.of(other) ** -1

    def __rtruediv__(self, other: Operand) -> RationalFunction:
        return self**-1 * other

    def __pow__(self, exponent: int) -> RationalFunction:
        if exponent >= 0:
            return _coprime(self.numerator**exponent, self.denominator**exponent)
        if self.is_zero():
            raise InputError("division by zero")
        return _coprime(self.denominator**-exponent, self.numerator**-exponent)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFunction | int | fmpz | fmpq):
            return NotImplemented
        a, b, c, d = self._with(other)
        return a == c and b == d

    def __hash__(self) -> int:
        return hash((str(self.numerator), str(self.denominator)))

    def apply(self, function: str) -> RationalFunction:
        """Return `sqrt`, `log`, `exp` or `atan` of this function."""
        if self.is_constant():
            value = self.as_fmpq()
            if function not in UNRESTRICTED and (value < 0 or (value == 0 and function == "log")):
                raise InputError(f"{function}({value}) is not a real number")
            if function == "sqrt" and value.p.is_square() and value.q.is_square():
                return RationalFunction.constant(fmpq(value.p.isqrt(), value.q.isqrt()))
            if function != "sqrt" and value == int(function == "log"):
                return RationalFunction.constant(int(function == "exp"))
        text = str(self.numerator)
        if not self.is_polynomial():
            text = f"({text})/({self.denominator})"
        plain = _coprime(self.numerator, self.denominator)
        APPLICATIONS.setdefault(f"{function}({text})", (function, plain))
        return RationalFunction.symbol(f"{function}({text})")

    def diff(self, symbol: str) -> RationalFunction:
        """Differentiate, with the chain rule through applications."""
        top, bottom = self.numerator, self.denominator
        total = RationalFunction.constant(0)
        for name in self.generators:
            inner = _generator_derivative(name, symbol)
            if not inner.is_zero():
                change = top.derivative(name) * bottom - top * bottom.derivative(name)
                total += RationalFunction(change, bottom * bottom) * inner
        return total

    def subs(self, values: Mapping[str, Operand]) -> RationalFunction:
        """Replace symbols simultaneously."""
        images: dict[str, RationalFunction] = {}
        for name in self.generators:
            if name in APPLICATIONS:
                function, argument = APPLICATIONS[name]
                if not values.keys().isdisjoint(argument.symbols):
                    images[name] = argument.subs(values).apply(function)
            elif name in values:
                images[name] = RationalFunction.of(values[name])
        if not images:
            return self
        return _compose(self.numerator, images) / _compose(self.denominator, images)

    def coefficients(self, symbol: str) -> list[RationalFunction]:
        """Return the coefficients as a polynomial in one symbol, the constant term first."""
        hidden = (name for name in self.generators if name in APPLICATIONS)
        if symbol in generators(self.denominator) or any(
            symbol in APPLICATIONS[name][1].symbols for name in hidden
        ):
            raise InputError(f"expected a polynomial in {symbol}")
        return [RationalFunction(c, self.denominator) for c in collect(self.numerator, symbol)]

    def degree(self, symbol: str) -> int:
        """Return the degree as a polynomial in one symbol; zero has degree 0."""
        return len(self.coefficients(symbol)) - 1

    def integer_parts(self) -> tuple[RationalFunction, RationalFunction]:
        """Return the numerator and denominator with coprime integer coefficients."""
        if self.is_zero():
            return self, RationalFunction.constant(1)
        scale = (content(self.numerator) / content(self.denominator)).q / content(self.denominator)
        return RationalFunction(self.numerator * scale), RationalFunction(self.denominator * scale)

    def factor(self) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        """Return a constant and the irreducible primitive factors, poles with negative powers."""
        constant, found = fmpq(1), []
        for part, side in ((self.numerator, 1), (self.denominator, -1)):
            leader, factors = part.factor()
            constant *= leader**side
            for polynomial, power in factors:
                scale = content(polynomial)
                constant *= scale ** (side * power)
                found.append((polynomial / scale, side * int(power)))
        return constant, sorted(found, key=lambda f: (len(f[0]), f[0].total_degree(), str(f[0])))

    def __str__(self) -> str:
        """Return the canonical text: factored, and readable by the formula parser."""
        if self.is_constant():
            return str(self.as_fmpq())
        constant, factors = self.factor()
        if constant == 1 and len(factors) == 1 and factors[0][1] == 1:
            return str(factors[0][0])
        sides: list[list[str]] = [[str(n)] if n != 1 else [] for n in (abs(constant.p), constant.q)]
        for polynomial, power in factors:
            base = str(polynomial) if len(polynomial) == 1 else f"({polynomial})"
            sides[power < 0].append(base if abs(power) == 1 else f"{base}^{abs(power)}")
        text = ("-" if constant < 0 else "") + ("*".join(sides[0]) or "1")
        below = "*".join(sides[1])
        return text + (f"/({below})" if len(sides[1]) > 1 else f"/{below}" if below else "")

    __repr__ = __str__


def collect(polynomial: fmpq_mpoly, name: str) -> list[fmpq_mpoly]:
    """Return the coefficients of the powers of one generator, the constant term first."""
    if name not in generators(polynomial):
        return [polynomial]
    context = polynomial.context()
    generator = context.gen(context.variable_to_index(name))
    found = []
    while not polynomial.is_zero():
        polynomial, lowest = divmod(polynomial, generator)
        found.append(lowest)
    return found


def _cancel(top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    if bottom.is_one() or bottom.is_constant():
        return top, bottom
    shared = top.gcd(bottom)
    return (top, bottom) if shared.is_one() else (top / shared, bottom / shared)


def _coprime(top: fmpq_mpoly, bottom: fmpq_mpoly) -> RationalFunction:
    """Build a function from polynomials of one ring that are known to have no common factor."""
    if not has_only_symbols(top.context()):
        for index, name in enumerate(_names(top.context())):
            if name.startswith("sqrt(") and max(top.degrees()[index], bottom.degrees()[index]) > 1:
                return _lower_root(top, name) / _lower_root(bottom, name)
    leader = 1 if bottom.is_one() else bottom.leading_coefficient()
    result = object.__new__(RationalFunction)
    if top.is_zero():
        result.numerator, result.denominator = top, top + 1
    elif leader == 1:
        result.numerator, result.denominator = top, bottom
    else:
        result.numerator, result.denominator = top / leader, bottom / leader
    return result


def _lower_root(polynomial: fmpq_mpoly, name: str) -> RationalFunction:
    root, radicand = RationalFunction.symbol(name), APPLICATIONS[name][1]
    total = RationalFunction.constant(0)
    for power, coefficient in enumerate(collect(polynomial, name)):
        total += RationalFunction(coefficient) * radicand ** (power // 2) * root ** (power % 2)
    return total


def _generator_derivative(name: str, symbol: str) -> RationalFunction:
    if name not in APPLICATIONS:
        return RationalFunction.constant(int(name == symbol))
    function, argument = APPLICATIONS[name]
    inner, itself = argument.diff(symbol), RationalFunction.symbol(name)
    if function == "sqrt":
        return inner / (2 * itself)
    if function == "atan":
        return inner / (1 + argument**2)
    return inner / argument if function == "log" else inner * itself


def _compose(polynomial: fmpq_mpoly, images: Mapping[str, RationalFunction]) -> RationalFunction:
    """Substitute by homogenising, so that FLINT composes polynomials and cancels only once."""
    names = generators(polynomial)
    if not any(name in images for name in names):
        return RationalFunction(polynomial)
    polynomial = in_ring(polynomial, ring(names))
    values = [images[n] if n in images else RationalFunction.symbol(n) for n in names]
    target = ring(name for value in values for name in value.generators)
    tops, bottoms = zip(*(value.pair_in(target) for value in values), strict=True)
    if all(bottom.is_one() for bottom in bottoms):
        return RationalFunction(polynomial.compose(*tops, ctx=target))
    degrees = [int(degree) for degree in polynomial.degrees()]
    homogeneous = fmpq_mpoly_ctx.get(("h", 2 * len(names)), "lex").from_dict(
        {
            (*powers, *(d - int(p) for d, p in zip(degrees, powers, strict=True))): coefficient
            for powers, coefficient in polynomial.terms()
        }
    )
    below = target.constant(1)
    for bottom, degree in zip(bottoms, degrees, strict=True):
        below *= bottom**degree
    return RationalFunction(homogeneous.compose(*tops, *bottoms, ctx=target), below)
