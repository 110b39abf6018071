"""The checker's rational functions. Values of `FUNCTIONS` are generators named by their text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import compress

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from finefocus.check.enclosure import enclose, samples
from finefocus.check.errors import Rejected, require
from finefocus.check.limits import MAX_DEGREE as MAX_DEGREE
from finefocus.check.limits import guard as guard
from finefocus.check.limits import limit, spend, times

MAX_GENERATORS = 1000
MAX_ARGUMENT_LENGTH = 100_000
MAX_ROOTS_IN_DIVISOR = 8
#: What one `diff` or `subs` costs at least, in the bytes of a text's allowance.
PASS_BYTES = 20_000

FUNCTIONS = ("sqrt", "log", "exp", "atan")
#: The functions that are real for every argument.
UNRESTRICTED = ("exp", "atan")

#: Generator name -> (function, argument), for every generator that is not a plain symbol.
APPLICATIONS: dict[str, tuple[str, Formula]] = {}


def ring(names: Iterable[str]) -> fmpq_mpoly_ctx:
    return _ring(tuple(sorted(set(names))))


@cache
def _ring(names: tuple[str, ...]) -> fmpq_mpoly_ctx:
    limit(len(names) <= MAX_GENERATORS, "the number of symbols")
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


def generators(p: fmpq_mpoly) -> tuple[str, ...]:
    return () if p.is_zero() else tuple(compress(_names(p.context()), p.degrees()))


def in_ring(p: fmpq_mpoly, target: fmpq_mpoly_ctx) -> fmpq_mpoly:
    """Move a polynomial to a ring that has every generator occurring in it."""
    if p.context() is target:
        return p
    if p.is_one():
        return target.constant(1)
    if len(p) < 2 and p.is_constant():
        return target.constant(p.leading_coefficient())
    # FLINT would silently put zero for a generator that the target lacks.
    if lacking := _lacking(p.context(), target):
        require(lacking.isdisjoint(generators(p)), "a formula has an unexpected symbol")
    return p.project_to_context(target)


@cache
def _lacking(source: fmpq_mpoly_ctx, target: fmpq_mpoly_ctx) -> frozenset[str]:
    return frozenset(source.names()) - frozenset(target.names())


def collect(p: fmpq_mpoly, name: str) -> list[fmpq_mpoly]:
    """Return the coefficients of the powers of one generator, the constant term first."""
    if name not in generators(p):
        return [p]
    generator, found = p.context().gen(p.context().variable_to_index(name)), []
    while not p.is_zero():
        p, lowest = divmod(p, generator)
        found.append(lowest)
    return found


class Formula:
    """A quotient of coprime polynomials. The denominator is monic; square roots are not squared."""

    __slots__ = ("denominator", "numerator")
    numerator: fmpq_mpoly
    denominator: fmpq_mpoly

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> None:
        bottom = top.context().constant(1) if bottom is None else bottom
        require(not bottom.is_zero(), "division by zero")
        context = _joined(top.context(), bottom.context())
        top, bottom = in_ring(top, context), in_ring(bottom, context)
        if not bottom.is_one():
            shared = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / shared, bottom / shared
        for index, name in enumerate(() if has_only_symbols(context) else _names(context)):
            if name.startswith("sqrt(") and max(top.degrees()[index], bottom.degrees()[index]) > 1:
                reduced = _lower_root(top, name) / _lower_root(bottom, name)
                self.numerator, self.denominator = reduced.numerator, reduced.denominator
                return
        self.numerator, self.denominator = top, bottom

    @staticmethod
    def symbol(name: str) -> Formula:
        return Formula(_ring((name,)).gen(0))

    @staticmethod
    def of(value: Formula | int | fmpz | fmpq) -> Formula:
        return value if isinstance(value, Formula) else Formula(_ring(()).constant(value))

    constant = of

    @property
    def generators(self) -> tuple[str, ...]:
        return tuple(sorted({*generators(self.numerator), *generators(self.denominator)}))

    @property
    def symbols(self) -> tuple[str, ...]:
        """The plain symbols that occur, inside applications too."""
        inside = (APPLICATIONS[n][1].symbols if n in APPLICATIONS else [n] for n in self.generators)
        return tuple(sorted({name for names in inside for name in names}))

    def is_zero(self) -> bool:
        return self.numerator.is_zero()

    def is_nonzero(self) -> bool:
        """Return True only if no identity of sqrt, log or exp makes this the zero function."""
        return not self.is_zero() and _disguised_zero(self.numerator) is None

    def is_polynomial(self) -> bool:
        return self.denominator.is_one()

    def is_constant(self) -> bool:
        return not self.generators

    def as_fmpq(self) -> fmpq:
        require(self.is_constant(), "expected a rational number")
        return self.numerator.leading_coefficient()

    def pair_in(self, target: fmpq_mpoly_ctx) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        return in_ring(self.numerator, target), in_ring(self.denominator, target)

    def _with(self, other: Operand) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
        other = Formula.of(other)
        context = _joined(self.numerator.context(), other.numerator.context())
        return *self.pair_in(context), *other.pair_in(context)

    def __add__(self, other: Operand) -> Formula:
        a, b, c, d = self._with(other)
        if b == d:
            return Formula(a + c, b)
        shared = b.gcd(d)
        return Formula(times(a, d / shared) + times(c, b / shared), times(b, d / shared))

    def __mul__(self, other: Operand) -> Formula:
        a, b, c, d = self._with(other)
        return Formula(times(a, c), times(b, d))

    def __truediv__(self, other: Operand) -> Formula:
        a, b, c, d = self._with(other)
        if reason := _disguised_zero(c):
            raise Rejected(f"a divisor {reason}")
        if not (b.is_one() or d.is_one()):
            shared = b.gcd(d)
            b, d = b / shared, d / shared
        return Formula(times(a, d), times(b, c))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Formula:
        return Formula(-self.numerator, self.denominator)

    def __sub__(self, other: Operand) -> Formula:
        return self + -other

    def __rsub__(self, other: Operand) -> Formula:
        return -self + other

    def __rtruediv__(self, other: Operand) -> Formula:
        return Formula.of(other) / self

    def __pow__(self, exponent: int) -> Formula:
        limit(abs(exponent) <= MAX_DEGREE, "an exponent")
        if exponent < 0:
            return (1 / self) ** -exponent
        guard((self.numerator, exponent))
        if not self.is_polynomial():
            guard((self.denominator, exponent))
        return Formula(self.numerator**exponent, self.denominator**exponent)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula | int | fmpz | fmpq):
            return NotImplemented
        a, b, c, d = self._with(other)
        return a == c if b == d else (self - other).is_zero()

    def __hash__(self) -> int:
        return hash(str(self))

    def __str__(self) -> str:
        if self.is_polynomial():
            return str(self.numerator)
        return f"({self.numerator})/({self.denominator})"

    __repr__ = __str__

    def apply(self, function: str) -> Formula:
        is_restricted = function not in UNRESTRICTED
        if is_restricted and not self.symbols and enclose(self, {}, APPLICATIONS) < 0:
            raise Rejected(f"{function}({str(self)[:60]}) is not a real number")
        if self.is_constant():
            value = self.as_fmpq()
            require(value != 0 or function != "log", "log(0) is not a real number")
            if function == "sqrt" and value.p.is_square() and value.q.is_square():
                return Formula.of(fmpq(value.p.isqrt(), value.q.isqrt()))
            if function != "sqrt" and value == int(function == "log"):
                return Formula.of(int(function == "exp"))
        limit(len(name := f"{function}({self})") <= MAX_ARGUMENT_LENGTH, "an argument")
        APPLICATIONS.setdefault(name, (function, Formula(self.numerator, self.denominator)))
        return Formula.symbol(name)

    def diff(self, symbol: str) -> Formula:
        spend(PASS_BYTES)
        total, top, bottom = Formula.of(0), self.numerator, self.denominator
        for name in self.generators:
            inner = Formula.of(int(name == symbol))
            if name in APPLICATIONS:
                (function, argument), itself = APPLICATIONS[name], Formula.symbol(name)
                below = 1 + argument * argument if function == "atan" else argument
                below = {"sqrt": 2 * itself, "exp": 1 / itself}.get(function, below)
                inner = argument.diff(symbol) / below
            if not inner.is_zero():
                change = times(top.derivative(name), bottom) - times(top, bottom.derivative(name))
                total += Formula(change, times(bottom, bottom)) * inner
        return total

    def subs(self, values: Mapping[str, Operand]) -> Formula:
        """Replace symbols simultaneously."""
        spend(PASS_BYTES)
        images = {}
        for name in self.generators:
            if name in APPLICATIONS:
                function, argument = APPLICATIONS[name]
                image = argument.subs(values).apply(function)
            else:
                image = Formula.of(values.get(name, Formula.symbol(name)))
            if image != Formula.symbol(name):
                images[name] = image
        target = ring([*self.generators, *(n for v in images.values() for n in v.generators)])
        numbers = {name: image.as_fmpq() for name, image in images.items() if image.is_constant()}
        # Integer coefficients spare a gcd at each look at them.
        pairs = [(n, *_cleared(*v.pair_in(target))) for n, v in images.items() if n not in numbers]
        top, bottom = self.pair_in(target)

        def image_of(p: fmpq_mpoly) -> Formula:
            degrees = dict(zip(target.names(), p.degrees(), strict=True))
            if numbers:
                powers = ((target.constant(v), max(int(degrees[n]), 0)) for n, v in numbers.items())
                guard((p, 1), *powers)
                p = p.subs(dict(numbers.items()))
            p, scale = _cleared(p, target.constant(1))
            plan = [(name, up, down, max(int(degrees[name]), 0)) for name, up, down in pairs]
            return Formula(_horner(p, plan), _horner(scale, plan))

        # Each side is cancelled before its square roots are lowered, so no pole is made up.
        return image_of(top) / image_of(bottom)

    def coefficients(self, symbol: str) -> list[Formula]:
        """Return the coefficients as a polynomial in one symbol, the constant term first."""
        found = [Formula(c, self.denominator) for c in collect(self.numerator, symbol)]
        require(all(symbol not in c.symbols for c in found), f"expected a polynomial in {symbol}")
        return found

    def degree(self, symbol: str) -> int:
        """Return the degree in one symbol. No identity of sqrt, log or exp may lower it."""
        *lower, leader = self.coefficients(symbol)
        if lower:
            require(leader.is_nonzero(), "a leading coefficient may be zero")
        return len(lower)

    def integer_parts(self) -> tuple[Formula, Formula]:
        """Return the numerator and denominator with coprime integer coefficients."""
        top, bottom = _cleared(self.numerator, self.denominator)
        return Formula(top), Formula(bottom)


Operand = Formula | int | fmpz | fmpq


def is_transcendental(name: str) -> bool:
    return "log(" in name or "exp(" in name or "atan(" in name


def _disguised_zero(p: fmpq_mpoly) -> str | None:
    """Say why p may be zero, as sqrt(8) - 2*sqrt(2) and log(4) - 2*log(2) are.

    Dividing by such a formula proves anything. The product over all signs of its square roots,
    outermost first, must not be zero. With log or exp, a point must show that it is not zero.
    """
    if has_only_symbols(p.context()):
        return None
    if any(map(is_transcendental, generators(p))):
        for factor in (Formula(factor) for factor, _ in p.factor()[1]):
            balls = (enclose(factor, point, APPLICATIONS) for point in samples(factor.symbols))
            if not any(ball.is_finite() and not ball.contains(0) for ball in balls):
                return "with log or exp cannot be told from zero"
    while roots := [name for name in generators(p) if name.startswith("sqrt(")]:
        limit(len(roots) <= MAX_ROOTS_IN_DIVISOR, "the number of square roots in a divisor")
        name = max(roots, key=len)
        free, linear = map(Formula, collect(p, name))
        p = (free * free - linear * linear * APPLICATIONS[name][1]).numerator
        if p.is_zero():
            return "vanishes for some signs of its square roots"
    return None


def _cleared(top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Multiply both by the least common denominator of their coefficients."""
    scale = fmpz(1)
    for coefficient in top.coeffs() + bottom.coeffs():
        scale = scale.lcm(coefficient.q)
    return top * scale, bottom * scale


def _lower_root(p: fmpq_mpoly, name: str) -> Formula:
    root, radicand, total = Formula.symbol(name), APPLICATIONS[name][1], Formula.of(0)
    for power, coefficient in enumerate(collect(p, name)):
        total += Formula(coefficient) * radicand ** (power // 2) * (root if power % 2 else 1)
    return total


def _horner(p: fmpq_mpoly, plan: Sequence[tuple[str, fmpq_mpoly, fmpq_mpoly, int]]) -> fmpq_mpoly:
    """Put up/down for each planned name, and multiply by down^degree to stay polynomial."""
    if not plan or p.is_zero():
        return p
    name, up, down, degree = plan[0]
    guard((up, degree))
    guard((down, degree))
    coefficients = collect(p, name)
    total, scale = p * 0, down ** (degree + 1 - len(coefficients))
    for index, coefficient in enumerate(reversed(coefficients)):
        scale = times(scale, down) if index else scale
        total = times(total, up) + times(_horner(coefficient, plan[1:]), scale)
    return total
