"""Give a parsed formula its meaning: a rational function or a condition."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from math import comb
from typing import TypeAlias

from flint import fmpq, fmpz

from finefocus.algebra import logic
from finefocus.algebra.disguise import reciprocal
from finefocus.algebra.logic import RELATIONS, And, Atom, Condition, Count, Not, Or
from finefocus.algebra.rational import FUNCTIONS, RationalFunction, generators, ring
from finefocus.algebra.written import lost, made_from, substituted
from finefocus.errors import InputError
from finefocus.model import limits
from finefocus.model.syntax import Node, parse
from finefocus.model.system import System

Meaning: TypeAlias = RationalFunction | Condition | System | dict[str, RationalFunction]
Lookup: TypeAlias = Callable[[str], Meaning]

_CONDITION_PARTS = 40_000
_LONG_SUM, _MOST_EXPANDED_SYMBOLS = 4, 32


def formula(text: str, lookup: Lookup = RationalFunction.symbol) -> RationalFunction:
    """Read a formula. By default every name is a symbol."""
    return Evaluator(lookup).value(parse(text))


def condition(text: str, lookup: Lookup = RationalFunction.symbol) -> Condition:
    """Read a condition. By default every name is a symbol."""
    return Evaluator(lookup).condition(parse(text))


def exact_number(text: str) -> fmpq:
    """Read a decimal exactly, with its sign: -0.1 is -1/10."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    if len(text) > limits.DIGITS or len(exponent) > 8 or abs(int(exponent or 0)) > limits.DIGITS:
        raise InputError(f"a number may have at most {limits.DIGITS} digits")
    return fmpq(fmpz(whole + fraction)) * fmpq(10) ** (int(exponent or 0) - len(fraction))


class Evaluator:
    """Evaluates trees, asking `lookup` for the meaning of each name."""

    def __init__(self, lookup: Lookup) -> None:
        self.lookup = lookup

    def value(self, node: Node) -> RationalFunction:
        found = self.meaning(node)
        if not isinstance(found, RationalFunction):
            raise InputError(f"expected a formula, found {node.text or 'a condition'}")
        return found

    def condition(self, node: Node) -> Condition:
        found = self.meaning(node)
        if not isinstance(found, Condition):
            raise InputError(
                f"expected a condition such as x > 0, found {node.text or 'a formula'}"
            )
        return found

    def symbol(self, node: Node) -> str:
        if node.kind != "name" or self.meaning(node) != RationalFunction.symbol(node.text):
            raise InputError(f"expected a symbol, found {node.text or 'a formula'}")
        return node.text

    def integer(self, node: Node, role: str) -> int:
        value = self.value(node)
        if lost(value) or not value.is_constant() or value.as_fmpq().q != 1:
            raise InputError(f"{role} must be an integer")
        if abs(value.as_fmpq()) > limits.EXPONENT:
            raise InputError(f"{role} may be at most {limits.EXPONENT} in size")
        return int(value.as_fmpq().p)

    def total(self, terms: list[RationalFunction]) -> RationalFunction:
        return _total(terms)

    def product(self, left: RationalFunction, right: RationalFunction) -> RationalFunction:
        return left * right

    def power(self, base: RationalFunction, exponent: int) -> RationalFunction:
        return _power(base, exponent)

    def expanded(self, node: Node) -> RationalFunction | None:
        """Return a long sum at once if it consists of monomials in symbols, as stored ones do."""
        monomials = []
        for term in node.children if len(node.children) >= _LONG_SUM else ():
            if (monomial := _monomial(term)) is None:
                return None
            monomials.append(monomial)
        names = sorted({name for _, powers in monomials for name in powers})
        if not 0 < len(names) <= _MOST_EXPANDED_SYMBOLS:
            return None
        for name in names:
            found = self.lookup(name)
            if type(found) is not RationalFunction or found != RationalFunction.symbol(name):
                return None
        terms: dict[tuple[int, ...], fmpz] = {}
        for (coefficient, powers), sign in zip(monomials, node.marks, strict=True):
            key = tuple([powers.get(name, 0) for name in names])
            terms[key] = terms.get(key, 0) + (-coefficient if sign == "-" else coefficient)
        return RationalFunction(ring(names).from_dict(terms))

    def meaning(self, node: Node) -> Meaning:
        parts = node.children
        match node.kind:
            case "number":
                return RationalFunction.constant(exact_number(node.text))
            case "name":
                return self.lookup(node.text)
            case "sum":
                if (polynomial := self.expanded(node)) is not None:
                    return polynomial
                terms = list(map(self.value, parts))
                signed = zip(terms, node.marks, strict=True)
                return made_from(self.total([-t if s == "-" else t for t, s in signed]), *terms)
            case "product":
                product = self.value(parts[0])
                for part, operator in zip(parts[1:], node.marks[1:], strict=True):
                    factor = self.value(part)
                    if operator == "/":
                        factor = made_from(reciprocal(factor), factor)
                    product = made_from(self.product(product, factor), product, factor)
                return product
            case "power":
                base, exponent = self.value(parts[0]), self.integer(parts[1], "an exponent")
                raised = self.power(reciprocal(base) if exponent < 0 else base, abs(exponent))
                return made_from(raised, base)
            case "call":
                return self.call(node)
            case "compare":
                links = zip(pairwise(parts), node.marks, strict=True)
                atoms = tuple(self.compare(a, relation, b) for (a, b), relation in links)
                return atoms[0] if len(atoms) == 1 else And(atoms)
            case "count":
                raise InputError("a count must be compared with an integer")
        operands = tuple(map(self.condition, parts))
        match node.kind:
            case "not":
                return Not(operands[0])
            case "implies":
                return Or((Not(operands[0]), operands[1]))
            case "iff":
                left, right = operands
                return _bounded(And((Or((Not(left), right)), Or((Not(right), left)))))
        return And(operands) if node.kind == "and" else Or(operands)

    def compare(self, left: Node, relation: str, right: Node) -> Condition:
        signs = RELATIONS[relation]
        if right.kind == "count":
            left, right, signs = right, left, frozenset(-sign for sign in signs)
        if left.kind != "count":
            sides = self.value(left), self.value(right)
            return Atom(made_from(self.total([sides[0], -sides[1]]), *sides), signs)
        variable = self.symbol(Node("name", left.text))
        inner, bound = self.condition(left.children[0]), self.integer(right, "a count")
        if signs == RELATIONS["!="]:
            return Not(Count(variable, inner, bound, bound))
        low = 0 if -1 in signs else bound + min(signs)
        return Count(variable, inner, low, None if 1 in signs else bound + max(signs))

    def call(self, node: Node) -> Meaning:
        if node.text == "subs":
            return self.substitution(node)
        match node.text, node.children, any(node.marks):
            case function, [argument], False if function in FUNCTIONS:
                value = self.value(argument)
                return made_from(value.apply(node.text), value)
            case "numer" | "denom", [argument], False:
                value = self.value(argument)
                return made_from(value.integer_parts()[node.text == "denom"], value)
            case "diff", [argument, *variables], False if variables:
                derivative = value = self.value(argument)
                for variable in variables:
                    derivative = derivative.diff(self.symbol(variable))
                return made_from(derivative, value)
            case "degree", [argument, variable], False:
                value = self.value(argument)
                return made_from(RationalFunction.of(value.degree(self.symbol(variable))), value)
            case "coeff", [argument, variable, power], False:
                value = self.value(argument)
                coefficients = dict(enumerate(value.coefficients(self.symbol(variable))))
                coefficient = coefficients.get(self.integer(power, "a power"), 0)
                return made_from(RationalFunction.of(coefficient), value)
            case "lie", [name, argument], False if isinstance(system := self.meaning(name), System):
                value = self.value(argument)
                return made_from(system.lie(value), value, *system.field)
        raise InputError(f"{node.text}(...) is not a known function with these arguments")

    def substitution(self, node: Node) -> Meaning:
        values: dict[str, RationalFunction] = {}
        for keyword, argument in zip(node.marks[1:], node.children[1:], strict=True):
            if keyword:
                values[self.symbol(Node("name", keyword))] = self.value(argument)
            elif isinstance(table := self.meaning(argument), dict):
                values.update(table)
            else:
                raise InputError("subs takes name=value pairs, or a step that states values")
        target = self.meaning(node.children[0])
        if isinstance(target, RationalFunction):
            return substituted(target, values)
        if isinstance(target, Condition):
            return logic.substitute(target, values)
        raise InputError("subs applies to a formula or a condition")


def _bounded(condition: Condition) -> Condition:
    """Each `iff` holds its sides twice, so a short text can stand for a huge condition."""
    parts = [condition]
    for part in parts:
        if len(parts) > _CONDITION_PARTS:
            raise InputError("with each iff written out, the condition is past the limit on size")
        if isinstance(part, And | Or):
            parts += part.parts
        elif isinstance(part, Not):
            parts.append(part.part)
    return condition


def _monomial(node: Node) -> tuple[fmpz, dict[str, int]] | None:
    """Return the coefficient and exponents of a product that is plainly within the limits."""
    if "/" in node.marks:
        return None
    coefficient, powers = fmpz(1), dict[str, int]()
    for factor in node.children if node.kind == "product" else (node,):
        base, exponent = factor.children if factor.kind == "power" else (factor, None)
        text = "1" if exponent is None else exponent.text
        if base.kind == "name" and text.isdecimal() and len(text) <= 3:
            powers[base.text] = powers.get(base.text, 0) + int(text)
        elif factor.text.isdecimal() and len(factor.text) <= limits.DIGITS:
            coefficient *= fmpz(factor.text)
        else:
            return None
    return coefficient, powers


def _total(terms: list[RationalFunction]) -> RationalFunction:
    """Add in halves, which keeps a sum of thousands of terms quick."""
    middle = len(terms) // 2
    return _total(terms[:middle]) + _total(terms[middle:]) if middle else terms[0]


def _power(base: RationalFunction, exponent: int) -> RationalFunction:
    size = abs(exponent)
    for part in (base.numerator, base.denominator):
        degree = max(int(part.total_degree()), 0) * size
        bits = max((c.height_bits() for c in part.coeffs()), default=0) * size
        width = len(generators(part))
        terms = min(comb(len(part) + size, size), comb(degree + width, width))
        if degree > limits.DEGREE or bits > 4 * limits.DIGITS or terms > limits.TERMS:
            raise InputError(f"a power with exponent {exponent} is past the limits on size")
    return base**exponent
