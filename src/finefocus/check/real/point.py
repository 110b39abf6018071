"""Exact points, as certificates state them, and the values of formulas and conditions there."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mpoly, fmpz_poly

from finefocus.check.domain import applications, failures, without
from finefocus.check.errors import Rejected, require
from finefocus.check.logic import And, Atom, Condition, Count, Not, atoms, free_symbols
from finefocus.check.number import decimal, rational
from finefocus.check.real import roots
from finefocus.check.real.polynomials import dense, horner, numbered, space, variables
from finefocus.check.real.roots import Coordinates, Root
from finefocus.check.ring import APPLICATIONS, Formula, is_transcendental, ring
from finefocus.check.scope import Scope
from finefocus.check.step import Step
from finefocus.check.written import applications_in, lost

MAX_BITS = 1 << 16
MAX_COORDINATES = 100


class Undefined(Rejected):
    """A formula has a pole or a negative radicand at the point."""


class Point:
    """Named real algebraic coordinates. Square roots that formulas need join them."""

    def __init__(self, names: tuple[str, ...] = (), coordinates: Coordinates = ()) -> None:
        self.names, self.coordinates = names, coordinates
        self._above: dict[tuple[str, str], list[Point]] = {}

    @property
    def symbols(self) -> tuple[str, ...]:
        return tuple(name for name in self.names if name not in APPLICATIONS)

    def described(self) -> str:
        """Write the coordinates for a sentence, irrational ones to ten digits."""
        parts = []
        for name in self.symbols:
            root = self.coordinates[self.names.index(name)]
            if root.degree() < 1:
                parts.append(f"`{name} = {root.low}`")
            else:
                parts.append(
                    f"`{name}` ≈ {self.ball(Formula.symbol(name), 64).str(10, radius=False)}"
                )
        return ", ".join(parts) or "every point"

    def roots(self, name: str, equation: Formula) -> list[Point]:
        """Extend the point by each real `name` at which the numerator vanishes, rising."""
        require(name not in self.names, f"the point has two coordinates {name}")
        return self._adjoin(Formula(equation.numerator))._solve(name, equation.numerator)

    def assign(self, name: str, value: Formula) -> Point:
        self.sign(value)
        return self.roots(name, Formula.symbol(name) - value)[0]

    def sign(self, value: Formula) -> int:
        """Return the exact sign, or raise `Undefined`."""
        if not is_algebraic(value):
            self._adjoin(value)
            settled = (b for b in self._balls(value, 32) if roots.certain_sign(b) or b.is_zero())
            return roots.certain_sign(next(settled))
        point = self._adjoin(value)
        top, bottom = (roots.sign(part, point.coordinates) for part in point._parts(value))
        if bottom == 0:
            raise Undefined("a formula has a pole at the point")
        return top * bottom

    def ball(self, value: Formula, bits: int) -> arb:
        """Enclose the value to a relative accuracy of `bits`; zero comes back exact."""
        if self.sign(value) == 0:
            return arb(0)
        return next(b for b in self._balls(value, bits + 16) if b.rel_accuracy_bits() >= bits)

    def within(self, value: Formula, lower: fmpq, upper: fmpq) -> bool:
        """Tell exactly whether lower <= value <= upper."""
        if lower == upper:
            return self.sign(value - lower) == 0
        return self.sign(value - lower) >= 0 >= self.sign(value - upper)

    def is_root(self, value: Formula, polynomial: fmpz_poly) -> bool:
        """Return True only for a root: the value is one of a resultant, and not of the rest."""
        point = self._adjoin(value)
        size = len(point.names)
        top, bottom = (part.project_to_context(space(size + 1)) for part in point._parts(value))
        norm = top - bottom * space(size + 1).gen(size)
        for k in reversed(range(size)):
            if k in variables(norm := roots.with_rationals(norm, point.coordinates)):
                defining = horner(point.coordinates[k].defining(norm), space(size + 1).gen(k))
                require(len(norm) * len(defining) < 10**7, "a resultant is past the limit on size")
                norm = norm.resultant(defining, k)
        cofactor = dense(norm, size)
        if cofactor.is_zero():
            return False
        while (shared := cofactor.gcd(polynomial)).degree() > 0:
            cofactor //= shared
        bits = 64
        while True:
            with ctx.workprec(bits):
                ball = self.ball(value, bits)
                if roots.certain_sign(cofactor(ball)) or roots.certain_sign(polynomial(ball)):
                    return roots.certain_sign(cofactor(ball)) != 0
            bits *= 2

    def holds(self, condition: Condition) -> bool:
        return self.truth(condition) is True

    def truth(self, condition: Condition) -> bool | None:
        """Decide a condition here. None means that it rests on a part that has no value."""
        missing = sorted(free_symbols(condition) - set(self.names))
        require(not missing, f"the point gives no value to {', '.join(missing)}")
        for name, failure in failures(condition).items():
            if self._truth(failure):
                if self.holds(without(condition, name)):
                    return True
                return False if self.holds(without(Not(condition), name)) else None
        point = self
        for name in applications(condition):
            point = point._adjoin(Formula.symbol(name))
        return point._truth(condition)

    def compare(self, other: Point, name: str) -> int:
        """Return the sign of this point's coordinate minus the other point's."""
        joined, places = self.coordinates, list[int]()
        for k, root in enumerate(other.coordinates[: other.names.index(name) + 1]):
            if k < len(self.names) and root is self.coordinates[k]:
                places.append(k)
                continue
            if root.low < root.high and isinstance(root.polynomial, roots.Defining):
                own, target = root.defining(space(k).gen(0)), space(len(joined) + 1)
                moves = dict[str | int, str | int](enumerate(places))
                moved = [c.project_to_context(target, moves) for c in own]
                root = Root(root.low, root.high, roots.Defining(moved, joined))
            places, joined = [*places, len(joined)], (*joined, root)
        gens = space(len(joined)).gens()
        difference = gens[self.names.index(name)] - gens[places[-1]]
        return roots.certain_sign(roots.enclose(difference, joined, 256)) or roots.sign(
            difference, joined
        )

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
                names = (*(f"{n}'" if n == variable else n for n in self.names), variable)
                found: list[Root] = []
                for atom in atoms(inner):
                    for side in (atom.value.numerator, atom.value.denominator):
                        for factor, _ in numbered(side, names).factor()[1]:
                            found += roots.real_roots(factor, self.coordinates) or []
                found = roots.merge(found, self.coordinates)
                open_count, total = (
                    sum(Point(names, (*self.coordinates, s))._truth(inner) for s in samples)
                    for samples in (roots.line_samples(found), found)
                )
                if open_count:
                    return high is None
                return low <= total and (high is None or total <= high)
        return (all if isinstance(condition, And) else any)(map(self._truth, condition.parts))

    def _solve(self, name: str, equation: fmpq_mpoly) -> list[Point]:
        if (key := (name, str(equation))) not in self._above:
            names = (*self.names, name)
            found = roots.real_roots(numbered(equation, names), self.coordinates)
            require(found is not None, f"the polynomial for {name[:40]} vanishes identically")
            self._above[key] = [Point(names, (*self.coordinates, root)) for root in found or []]
        return self._above[key]

    def _adjoin(self, value: Formula) -> Point:
        point = self
        for name in applications_in(value):
            function, radicand = APPLICATIONS[name]
            if function == "log" and point.sign(radicand) <= 0:
                raise Undefined("a logarithm is not real at the point")
            if function == "sqrt" and name not in point.names:
                if point.sign(radicand) < 0:
                    raise Undefined("a square root is not real at the point")
                if not is_algebraic(radicand):
                    continue
                top, bottom = radicand.pair_in(context := ring([*radicand.generators, name]))
                square = bottom * context.gen(context.variable_to_index(name)) ** 2 - top
                point = point._solve(name, square)[-1]
        return point

    def _parts(self, value: Formula) -> list[fmpq_mpoly]:
        return [numbered(part, self.names) for part in (value.numerator, value.denominator)]

    def _balls(self, value: Formula, bits: int) -> Iterator[arb]:
        while bits <= MAX_BITS or is_algebraic(value):
            with ctx.workprec(bits + 16):
                ball = self._enclose(value, bits)
            yield ball
            bits *= 2
        raise Rejected("balls cannot tell a formula with log or exp from zero or from a pole")

    def _enclose(self, value: Formula, bits: int) -> arb:
        if is_algebraic(value):
            point = self._adjoin(value)
            top, bottom = (roots.enclose(p, point.coordinates, bits) for p in point._parts(value))
            return top / bottom
        balls = {}
        for name in value.generators:
            if is_algebraic(Formula.symbol(name)):
                ball = self._enclose(Formula.symbol(name), bits)
            else:
                ball = getattr(self._enclose(APPLICATIONS[name][1], bits), APPLICATIONS[name][0])()
            balls[value.numerator.context().variable_to_index(name)] = ball
        sides = (value.numerator, value.denominator)
        top, bottom = (roots.at_balls(side, balls.__getitem__) for side in sides)
        return top / bottom


#: Points grow from this one, so each coordinate is isolated once however many steps read it.
ORIGIN = Point()


def is_algebraic(value: Formula) -> bool:
    return not any(map(is_transcendental, value.generators))


def parse_point(data: object, parse: Callable[[str], Formula]) -> Point:
    """Build the point, and verify the decimals shown beside its irrational coordinates."""
    entries = Step(point=data).parts("point")
    require(len(entries) <= MAX_COORDINATES, "a point has too many coordinates")
    point = ORIGIN
    for entry in entries:
        symbol = parse(name := entry.text("symbol"))
        require(
            name.isidentifier() and symbol == Formula.symbol(name), "a coordinate needs a symbol"
        )
        if "value" in entry:
            entry.only("symbol", "value")
            point = point.assign(name, Formula.of(rational(entry["value"])))
            continue
        entry.only("symbol", "polynomial", "root", "decimal")
        equation = parse(entry.text("polynomial"))
        require(not lost(equation), f"the polynomial of {name} hides a root or a logarithm")
        found = point.roots(name, equation)
        require(1 <= entry.typed("root", int) <= len(found), f"{name} has no such real root")
        point = found[entry["root"] - 1]
        if "decimal" in entry:
            value, unit = decimal(entry.text("decimal"))
            slack = unit * 51 / 100
            require(
                point.within(symbol, value - slack, value + slack),
                f"the decimal of {name} is wrong",
            )
    return point


def read_point(data: object, scope: Scope) -> Point:
    return parse_point(data, scope.formula)


def point_of(reference: str, scope: Scope) -> Point:
    """Return the point that an earlier step states: `step`, or `step.2` for one of several."""
    step, own_scope, place = scope.locate(reference)
    points = [step["point"]] if "point" in step else step.get("points", [])
    places = {str(k): point for k, point in enumerate(points, 1)}
    place = "1" if not place and len(points) == 1 else place
    require(place in places, f"{reference[:60]} is not a point")
    return read_point(places[place], own_scope)


def describe(data: list[dict[str, Any]]) -> str:
    """Write a point for a sentence."""
    parts = []
    for entry in data:
        if "value" in entry:
            parts.append(f"`{entry['symbol']} = {entry['value']}`")
            continue
        size = f" ≈ {entry['decimal']}" if "decimal" in entry else ""
        text = entry["polynomial"]
        source = f"`{text}`" if len(text) < 200 else "the polynomial in the certificate"
        parts.append(f"`{entry['symbol']}`{size} (real root {entry['root']} of {source})")
    return ", ".join(parts) or "the empty point"
