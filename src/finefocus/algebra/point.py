"""Exact points with named real algebraic coordinates, and the values of formulas at them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from math import prod
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mpoly, fmpq_poly

from finefocus.algebra import root_lists
from finefocus.algebra import tower as exact
from finefocus.algebra.contents import applications, atoms, is_algebraic
from finefocus.algebra.domain import failures, real, without
from finefocus.algebra.isolation import simplest_between
from finefocus.algebra.logic import And, Atom, Condition, Count, Not, free_symbols
from finefocus.algebra.number import bits_for, ends, number_json
from finefocus.algebra.rational import (
    APPLICATIONS,
    Operand,
    RationalFunction,
    content,
    generators,
    ring,
)
from finefocus.algebra.subresultants import assemble, occurring, univariate
from finefocus.algebra.terms import Terms
from finefocus.algebra.tower import Root, Tower
from finefocus.algebra.written import applications_in
from finefocus.errors import InputError, Undecided

#: A formula with log or exp has no exact test for zero, so its balls stop here.
_MAX_BITS = 1 << 15
#: Minimal polynomials are sought in towers up to this degree.
_MAX_DEGREE = 160
_SHOWN_DIGITS = 12


class Undefined(InputError):
    """A formula has no real value at the point."""


class Point:
    """Named coordinates, each a rational or a real root of a polynomial over the earlier ones.

    >>> x = RationalFunction.symbol("x")
    >>> [point.sign(x**3 - 2 * x) for point in Point().roots("x", x**2 - 2)]
    [0, 0]
    """

    def __init__(self, names: tuple[str, ...] = (), tower: Tower = ()) -> None:
        self.names, self.tower = names, tower
        self._adjoined: dict[str, Point] = {}

    @staticmethod
    def from_json(data: list[dict[str, Any]], parse: Callable[[str], RationalFunction]) -> Point:
        point = Point()
        for entry in data:
            if "value" in entry:
                point = point.assign(entry["symbol"], parse(entry["value"]))
            else:
                point = point.roots(entry["symbol"], parse(entry["polynomial"]))[entry["root"] - 1]
        return point

    @property
    def symbols(self) -> tuple[str, ...]:
        """The coordinates' names, without the square roots adjoined on the way."""
        return tuple(name for name in self.names if name not in APPLICATIONS)

    def to_json(self) -> list[dict[str, Any]]:
        """List the coordinates; `root` counts the distinct real roots from the least, from 1."""
        found: list[dict[str, Any]] = []
        for index, (name, root) in enumerate(zip(self.names, self.tower, strict=True)):
            if name in APPLICATIONS:
                continue
            if (value := self.rational(RationalFunction.symbol(name))) is not None:
                found.append({"symbol": name, "value": str(value)})
                continue
            base = self.tower[:index]
            defining = assemble(root.parts(exact.space(index + 1)), index)
            defining = exact.specialise(defining, base)
            place = sum(root_lists.compare(r, root, base) <= 0 for r in _roots(defining, base))
            found.append(
                {
                    "symbol": name,
                    "polynomial": _primitive(self.named(defining)),
                    "root": place,
                    "decimal": self.decimal(RationalFunction.symbol(name), _SHOWN_DIGITS),
                }
            )
        return found

    def roots(self, name: str, equation: RationalFunction) -> list[Point]:
        """Extend the point by each real `name` at which the numerator vanishes, rising."""
        if name in self.names:
            raise InputError(f"the point already has a coordinate {name}")
        point = self._with_roots(RationalFunction(equation.numerator))
        names = (*point.names, name)
        found = root_lists.real_roots(placed(equation.numerator, names), point.tower)
        if found is None:
            raise InputError(f"every value of {name} solves {equation} = 0 at the point")
        return [Point(names, (*point.tower, root)) for root in found]

    def assign(self, name: str, value: Operand) -> Point:
        """Extend the point by one coordinate, a formula in the earlier ones."""
        value = RationalFunction.of(value)
        self.require_real(value)
        self.sign(value)
        return self.roots(name, RationalFunction.symbol(name) - value)[0]

    def sign(self, value: RationalFunction) -> int:
        """Return the exact sign, or raise `Undefined` at a pole or a negative radicand."""
        if not is_algebraic(value):
            self._with_roots(value)
            settled = (b for b in self._balls(value, 32) if exact.ball_sign(b) or b.is_zero())
            return exact.ball_sign(next(settled))
        point = self._with_roots(value)
        below = exact.sign(placed(value.denominator, point.names), point.tower)
        if below == 0:
            raise Undefined(f"{value} has a pole at the point")
        return below * exact.sign(placed(value.numerator, point.names), point.tower)

    def ball(self, value: RationalFunction, bits: int) -> arb:
        """Enclose the value to a relative accuracy of `bits`; zero comes back exact."""
        if self.sign(value) == 0:
            return arb(0)
        return next(b for b in self._balls(value, bits + 16) if b.rel_accuracy_bits() >= bits)

    def rational(self, value: RationalFunction) -> fmpq | None:
        """Return the value if it is rational; at an irrational point, only one of modest height."""
        if not is_algebraic(value):
            return None
        if self.sign(value) == 0:
            return fmpq(0)
        point = self._with_roots(value)
        top, bottom = point._parts(value)
        if top.is_constant() and bottom.is_constant():
            return top.leading_coefficient() / bottom.leading_coefficient()
        low, high = ends(self.ball(value, 256))
        guess = simplest_between(low, high) if low < high else low
        return guess if guess.height_bits() < 100 and self.sign(value - guess) == 0 else None

    def decimal(self, value: RationalFunction, digits: int) -> str:
        return number_json(self.ball(value, bits_for(digits)), digits)["decimal"]

    def number(self, value: RationalFunction, digits: int = 40) -> dict[str, str]:
        """Return the published form, with the minimal polynomial in `x` where it is affordable."""
        number_json(fmpq(1), digits)
        self.require_real(value)
        if (known := self.rational(value)) is not None:
            found, minimal = number_json(known, digits), fmpq_poly([-known, 1])
            return found | {"polynomial": _polynomial_text(minimal)}
        found = number_json(self.ball(value, bits_for(digits)), digits)
        if (polynomial := self.minimal_polynomial(value)) is not None:
            found["polynomial"] = _polynomial_text(polynomial)
        return found

    def minimal_polynomial(self, value: RationalFunction) -> fmpq_poly | None:
        """Return the value's minimal polynomial, or None if resultants do not give it cheaply."""
        if not is_algebraic(value):
            return None
        point = self._with_roots(value)
        size = len(point.names)
        context = exact.space(size + 1)
        top, bottom = (part.project_to_context(context) for part in point._parts(value))
        norm, degrees = bottom * context.gen(size) - top, []
        for index in reversed(range(size)):
            norm = exact.specialise(norm, point.tower)
            if index in occurring(norm):
                parts = point.tower[index].parts(context)
                degrees.append(len(parts) - 1)
                if prod(degrees) > _MAX_DEGREE or len(norm) * prod(degrees) > 40 * _MAX_DEGREE:
                    return None
                norm = norm.resultant(assemble(parts, index), index)
        if norm.is_zero():
            return None
        candidates, bits = [f for f, _ in univariate(norm, size).numer().factor()[1]], 64
        while len(candidates) > 1:
            with ctx.workprec(bits):
                enclosure = self.ball(value, bits)
                candidates = [f for f in candidates if not exact.ball_sign(f(enclosure))]
            bits *= 2
        return fmpq_poly(candidates[0])

    def holds(self, condition: Condition) -> bool:
        return self.truth(condition) is True

    def truth(self, condition: Condition) -> bool | None:
        """Decide a condition here. None means that it rests on a part that has no value."""
        if (failed := self.undefined_part(condition)) is None:
            return self._truth(condition)
        if self.holds(without(condition, failed)):
            return True
        return False if self.holds(without(Not(condition), failed)) else None

    def undefined_part(self, condition: Condition) -> str | None:
        """Name the innermost part of a condition that is not a real number here, if any."""
        if missing := [name for name in free_symbols(condition) if name not in self.names]:
            raise InputError(f"the point gives no value to {', '.join(missing)}")
        return next((n for n, failure in failures(condition).items() if self._truth(failure)), None)

    def require_real(self, value: RationalFunction) -> None:
        """Raise `Undefined` if a sqrt or log with which the value is written is not real here."""
        if failed := self.undefined_part(real([value])):
            raise Undefined(f"{failed} is not real at the point")

    def count(self, variable: str, condition: Condition) -> int | None:
        """Count the real values of `variable` that satisfy the condition; None if infinite."""
        point, found = self, []
        for name in applications(Count(variable, condition, 0, None)):
            point = point._with_roots(RationalFunction.symbol(name))
        names = (*(f"{name}'" if name == variable else name for name in point.names), variable)
        for atom in atoms(condition):
            for factor, _ in atom.value.factor()[1]:
                found += root_lists.real_roots(placed(factor, names), point.tower) or []
        total = 0
        for sample, is_root in root_lists.stack(found, point.tower):
            if Point(names, (*point.tower, sample))._truth(condition):
                if not is_root:
                    return None
                total += 1
        return total

    def compare(self, other: Point, name: str) -> int:
        """Return the sign of this point's coordinate minus the other point's."""
        symbol = RationalFunction.symbol(name)
        with ctx.workprec(128):
            if found := exact.ball_sign(self.ball(symbol, 100) - other.ball(symbol, 100)):
                return found
        joined, places = self.tower, []
        for index, root in enumerate(other.tower[: other.names.index(name) + 1]):
            if index < len(self.tower) and root is self.tower[index]:
                places.append(index)
                continue
            if root.minimal is None and not root.is_rational():
                context = exact.space(len(joined) + 1)
                moved = dict[str | int, str | int](enumerate(places))
                own = root.parts(exact.space(index))
                parts = [part.project_to_context(context, moved) for part in own]
                root = Root(root.low, root.high, None, exact.Defining(parts, joined))
            places.append(len(joined))
            joined = (*joined, root)
        variables = exact.space(len(joined)).gens()
        return exact.sign(variables[self.names.index(name)] - variables[places[-1]], joined)

    def _truth(self, condition: Condition) -> bool:
        match condition:
            case Atom(value, signs):
                try:
                    return self.sign(value) in signs
                except Undefined:
                    return False
            case Not(part):
                return not self._truth(part)
            case Count(variable, inner, low, high):
                total = self.count(variable, inner)
                if total is None:
                    return high is None
                return low <= total and (high is None or total <= high)
        return (all if isinstance(condition, And) else any)(map(self._truth, condition.parts))

    def _with_roots(self, value: RationalFunction) -> Point:
        """Adjoin the square roots that occur in the value as further coordinates."""
        point = self
        for name in applications_in(value):
            function, argument = APPLICATIONS[name]
            opaque = function == "log" or (function == "sqrt" and not is_algebraic(argument))
            if opaque and point.sign(argument) < (1 if function == "log" else 0):
                raise Undefined(f"{name} is not real at the point")
            if function == "sqrt" and name not in point.names and is_algebraic(argument):
                if name not in point._adjoined:
                    point._adjoined[name] = point._adjoin(name, argument)
                point = point._adjoined[name]
        return point

    def _adjoin(self, name: str, radicand: RationalFunction) -> Point:
        if self.sign(radicand) < 0:
            raise Undefined(f"{name} is not real at the point")
        point = self._with_roots(radicand)
        names = (*point.names, name)
        top, bottom = (placed(part, names) for part in (radicand.numerator, radicand.denominator))
        square = bottom * bottom.context().gen(len(point.names)) ** 2 - top
        return Point(names, (*point.tower, _roots(square, point.tower)[-1]))

    def _parts(self, value: RationalFunction) -> Iterator[fmpq_mpoly]:
        for part in (value.numerator, value.denominator):
            yield exact.specialise(placed(part, self.names), self.tower)

    def named(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Move a polynomial from the space of the tower to the ring of the names."""
        context = ring(self.names)
        places = map(context.variable_to_index, self.names[: polynomial.context().nvars()])
        return polynomial.project_to_context(context, dict(enumerate(places)))

    def _balls(self, value: RationalFunction, bits: int) -> Iterator[arb]:
        """Yield ever tighter enclosures."""
        limit = None if is_algebraic(value) else _MAX_BITS + 4 * bits
        while limit is None or bits <= limit:
            with ctx.workprec(bits + 16):
                enclosure = self._enclose(value, bits)
            yield enclosure
            bits *= 2
        raise Undecided(f"balls cannot tell {value} from zero or from a pole")

    def _enclose(self, value: RationalFunction, bits: int) -> arb:
        if is_algebraic(value):
            point = self._with_roots(value)
            top, bottom = (
                exact.ball(Terms(part), point.tower, bits) for part in point._parts(value)
            )
            return top / bottom
        values = {}
        for name in value.generators:
            symbol = RationalFunction.symbol(name)
            if is_algebraic(symbol):
                inner = self._enclose(symbol, bits)
            else:
                function, argument = APPLICATIONS[name]
                inner = getattr(self._enclose(argument, bits), function)()
            values[value.numerator.context().variable_to_index(name)] = inner
        return Terms(value.numerator).at(values) / Terms(value.denominator).at(values)


def describe(point: list[dict[str, Any]]) -> str:
    """Write a point's JSON for a reader."""
    parts = []
    for entry in point:
        if "value" in entry:
            parts.append(f"{entry['symbol']} = {entry['value']}")
        else:
            source = f"real root {entry['root']} of {entry['polynomial']}"
            parts.append(f"{entry['symbol']} = {entry['decimal']}... ({source})")
    return ", ".join(parts) or "every point"


def rational_point(values: Mapping[str, fmpq]) -> Point:
    return Point(tuple(values), tuple(map(Root.rational, values.values())))


def _roots(polynomial: fmpq_mpoly, tower: Tower) -> list[Root]:
    return root_lists.real_roots(polynomial, tower) or []


def placed(polynomial: fmpq_mpoly, names: tuple[str, ...]) -> fmpq_mpoly:
    """Move a polynomial in named generators to the space of a tower."""
    target = exact.space(len(names))
    if polynomial.is_constant():
        return target.constant(polynomial.leading_coefficient())
    if missing := [name for name in generators(polynomial) if name not in names]:
        raise InputError(f"the point gives no algebraic value to {', '.join(missing)}")
    own = polynomial.context().names()
    places: dict[str | int, str | int] = {
        index: names.index(name) for index, name in enumerate(own) if name in names
    }
    return polynomial.project_to_context(target, places)


def _primitive(polynomial: fmpq_mpoly) -> str:
    return str(polynomial / content(polynomial))


def _polynomial_text(polynomial: fmpq_poly) -> str:
    terms: dict[tuple[int, ...], fmpq] = {
        (power,): c for power, c in enumerate(polynomial.coeffs())
    }
    return _primitive(ring(["x"]).from_dict(terms))
