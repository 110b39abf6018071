"""Read the formula language straight into formulas and conditions, by precedence climbing."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from flint import fmpq, fmpz

from finefocus.check.errors import Malformed
from finefocus.check.limits import allow, limit, reading, spend
from finefocus.check.logic import (
    FALSE,
    RELATIONS,
    TRUE,
    And,
    Condition,
    Count,
    Not,
    Or,
    comparison,
    substitute,
)
from finefocus.check.ring import FUNCTIONS, Formula, is_transcendental, ring
from finefocus.check.system import System
from finefocus.check.written import lost, made_from, substituted

#: A little more than the engine reads, since it puts brackets around what a user wrote.
MAX_NESTING = 110
MAX_DIGITS = 100_000
MAX_CONDITION_PARTS = 50_000
NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)
KEYWORDS = ("and", "or", "not", "implies", "iff", "true", "false")
_NUMBER = re.compile(r"(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([-+]?\d+))?", re.ASCII)
_TOKEN = re.compile(rf"{_NUMBER.pattern}|[A-Za-z_]\w*(?:\.\w+)*|\*\*|[<>=!]=|\S", re.ASCII)
_MONOMIAL = r"(?:\d{1,1000}+|[A-Za-z]\w*+(?:\^\d{1,3}+)?)(?:\*[A-Za-z]\w*+(?:\^\d{1,3}+)?){0,8}+"
#: A sum of monomials that fills a pair of brackets, or the whole text, is read as one token.
_EXPANDED = rf"(?<![^(]){_MONOMIAL}(?: [-+] {_MONOMIAL}){{3,}}+(?![^)])"
_LONG_TOKEN = re.compile(rf"{_EXPANDED}|{_TOKEN.pattern}", re.ASCII)
_MOST_EXPANDED_SYMBOLS = 32
_LEVEL = {"implies": 1, "iff": 1, "or": 2, "and": 3, "+": 5, "-": 5, "*": 6, "/": 6}
_LEVEL |= {"^": 7, "**": 7} | dict.fromkeys(RELATIONS, 4)


@dataclass(frozen=True)
class _Counted:
    variable: str
    condition: Condition


Meaning = Formula | Condition | System | dict[str, Formula] | _Counted
T = TypeVar("T")


def as_type(meaning: object, wanted: type[T]) -> T:
    if not isinstance(meaning, wanted):
        raise Malformed(f"expected a {wanted.__name__}, found a {type(meaning).__name__}")
    return meaning


def as_condition(meaning: Meaning) -> Condition:
    if not isinstance(meaning, Condition):
        raise Malformed("expected a condition")
    return meaning


def _bounded(meaning: Meaning) -> Meaning:
    """Names and `iff` share their operands, so a short text can stand for a huge condition."""
    pending: list[object] = [meaning]
    for part in pending:
        limit(len(pending) <= MAX_CONDITION_PARTS, "a condition")
        match part:
            case And(parts) | Or(parts):
                pending += parts
            case Not(inner) | Count(_, inner):
                pending.append(inner)
    return meaning


def decimal(text: str) -> fmpq:
    """Read an unsigned decimal literal exactly."""
    match = _NUMBER.fullmatch(text)
    if not match or len(text) > MAX_DIGITS or len((match[3] or "").lstrip("+-")) > 5:
        raise Malformed(f"{text[:40]!r} is not a decimal within the limits")
    return fmpq(fmpz(match[1] + match[2])) * fmpq(10) ** (int(match[3] or 0) - len(match[2]))


def read(text: str, lookup: Callable[[str], Meaning]) -> Meaning:
    reader = _Reader(text, lookup)
    with reading(text):
        meaning = reader.expression(0)
    reader.expect("")
    return _bounded(meaning)


def _reversed_tokens(pattern: re.Pattern[str], text: str) -> list[str]:
    return [match[0] for match in pattern.finditer(text)][::-1]


class _Reader:
    def __init__(self, text: str, lookup: Callable[[str], Meaning]) -> None:
        self.tokens = ["", "", *_reversed_tokens(_LONG_TOKEN, text)]
        self.lookup, self.depth = lookup, 0

    def expect(self, token: str) -> None:
        if (found := self.tokens.pop()) != token:
            raise Malformed(f"expected {token or 'the end'!r} in a formula, found {found[:40]!r}")

    def nested(self, floor: int) -> Meaning:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise Malformed(f"a formula is nested more than {MAX_NESTING} deep")
        inner = self.expression(floor)
        self.depth -= 1
        return inner

    def expression(self, floor: int) -> Meaning:
        """Read operators that bind more tightly than `floor`."""
        left = self.operand()
        while (level := _LEVEL.get(self.tokens[-1], 0)) > floor:
            operators, operands = [], [left]
            while _LEVEL.get(self.tokens[-1]) == level:
                operators.append(self.tokens.pop())
                from_right = level in (1, 7)
                operands.append(self.nested(level - 1) if from_right else self.expression(level))
            left = _combine(level, operators, operands)
        return left

    def operand(self) -> Meaning:
        token = self.tokens.pop()
        if " " in token:
            return self.expanded(token)
        if token == "(":
            inner = self.nested(0)
            self.expect(")")
            return inner
        if token in ("+", "-"):
            repeated = self.tokens[-1] in ("+", "-", "not")
            value = as_type(self.nested(6) if repeated else self.expression(6), Formula)
            return made_from(value * int(token + "1"), value)
        if token == "not":
            return Not(as_condition(self.nested(3)))
        if token in ("true", "false"):
            return TRUE if token == "true" else FALSE
        if not NAME.match(token):
            spend((number := decimal(token)).height_bits() // 8)
            return Formula.of(number)
        if self.tokens[-1] != "(":
            named = self.lookup(token)
            # A system, a condition or a table counts as a formula of fair size.
            sides = (named.numerator, named.denominator) if isinstance(named, Formula) else ()
            allow(len(sides[0]) * len(sides[1]) if sides else 200)
            return named
        self.tokens.pop()
        result = self.call(token)
        self.expect(")")
        return result

    def expanded(self, text: str) -> Meaning:
        """Read a sum of monomials at once if all its names are symbols, and else token by token."""
        names = sorted(set(NAME.findall(text)))
        if len(names) > _MOST_EXPANDED_SYMBOLS or not all(map(self.is_symbol, names)):
            self.tokens += _reversed_tokens(_TOKEN, text)
            return self.operand()
        words, terms = ["+", *text.split(" ")], dict[tuple[int, ...], fmpz]()
        for sign, monomial in zip(words[::2], words[1::2], strict=True):
            coefficient, powers = fmpz(int(sign + "1")), dict.fromkeys(names, 0)
            for base, _, exponent in (factor.partition("^") for factor in monomial.split("*")):
                if base in powers:
                    powers[base] += int(exponent or 1)
                else:
                    coefficient *= fmpz(base)
            key = tuple(powers.values())
            terms[key] = terms.get(key, 0) + coefficient
        return Formula(ring(names).from_dict(terms))

    def is_symbol(self, name: str) -> bool:
        meaning = None if name in KEYWORDS else self.lookup(name)
        return type(meaning) is Formula and meaning == Formula.symbol(name)

    def symbol(self) -> str:
        name = self.tokens.pop()
        if not NAME.fullmatch(name) or self.lookup(name) != Formula.symbol(name):
            raise Malformed(f"{name[:40]!r} is not a symbol")
        return name

    def call(self, function: str) -> Meaning:
        if function == "count":
            variable = self.symbol()
            self.expect(":")
            return _Counted(variable, as_condition(self.nested(0)))
        first = self.nested(0)
        if function == "subs":
            return self.substitution(first)
        if function == "lie":
            self.expect(",")
            system, value = as_type(first, System), as_type(self.nested(0), Formula)
            return made_from(system.lie(value), value, *system.field)
        value = as_type(first, Formula)
        return made_from(self.applied(function, value), value)

    def applied(self, function: str, value: Formula) -> Formula:
        if function in FUNCTIONS:
            return value.apply(function)
        if function in ("numer", "denom"):
            return value.integer_parts()[function == "denom"]
        if function not in ("diff", "degree", "coeff"):
            raise Malformed(f"unknown function {function[:40]!r}")
        self.expect(",")
        if function == "diff":
            value = value.diff(self.symbol())
            while self.tokens[-1] == ",":
                self.tokens.pop()
                value = value.diff(self.symbol())
            return value
        if function == "degree":
            return Formula.of(value.degree(self.symbol()))
        coefficients = dict(enumerate(value.coefficients(self.symbol())))
        self.expect(",")
        return coefficients.get(_integer(self.nested(0)), Formula.of(0))

    def substitution(self, target: Meaning) -> Meaning:
        values: dict[str, Formula] = {}
        while self.tokens[-1] == ",":
            self.tokens.pop()
            if self.tokens[-2] == "=":
                name = self.symbol()
                self.tokens.pop()
                values[name] = as_type(self.nested(0), Formula)
            else:
                values |= as_type(self.nested(0), dict)
        if isinstance(target, Formula):
            return substituted(target, values)
        return substitute(as_condition(_bounded(target)), values)


def _integer(meaning: Meaning) -> int:
    formula = as_type(meaning, Formula)
    if (value := formula.as_fmpq()).q != 1 or lost(formula):
        raise Malformed("expected an integer")
    return int(value.p)


def _combine(level: int, operators: list[str], operands: list[Meaning]) -> Meaning:
    if level == 1:
        left, right = map(as_condition, operands)
        forward, backward = Or((Not(left), right)), Or((Not(right), left))
        return forward if operators == ["implies"] else And((forward, backward))
    if level in (2, 3):
        return (Or if level == 2 else And)(tuple(map(as_condition, operands)))
    if level == 4:
        links = zip(pairwise(operands), operators, strict=True)
        atoms = tuple(_compare(a, RELATIONS[relation], b) for (a, b), relation in links)
        return atoms[0] if len(atoms) == 1 else And(atoms)
    formulas = [as_type(operand, Formula) for operand in operands]
    first, *rest = formulas
    if level == 7:
        return made_from(first ** _integer(rest[0]), first)
    if level == 6:
        for operator, factor in zip(operators, rest, strict=True):
            first = first * factor if operator == "*" else first / factor
            if operator == "/" and any(map(is_transcendental, factor.generators)):
                formulas.append(1 / factor)
        return made_from(first, *formulas)
    terms = [first, *(t if sign == "+" else -t for sign, t in zip(operators, rest, strict=True))]
    ring({name for term in terms for name in term.numerator.context().names()})  # tests a limit
    while len(terms) > 1:  # adding in pairs keeps a long sum quick
        terms = [a + b for a, b in zip(terms[::2], terms[1::2], strict=False)] + terms[
            len(terms) & ~1 :
        ]
    return made_from(terms[0], *formulas)


def _compare(left: Meaning, signs: frozenset[int], right: Meaning) -> Condition:
    if isinstance(right, _Counted):
        left, signs, right = right, frozenset(-sign for sign in signs), left
    if not isinstance(left, _Counted):
        return comparison(as_type(left, Formula), signs, as_type(right, Formula))
    bound = _integer(right)
    if signs == RELATIONS["!="]:
        return Not(Count(left.variable, left.condition, bound, bound))
    low = 0 if -1 in signs else bound + min(signs)
    return Count(left.variable, left.condition, low, None if 1 in signs else bound + max(signs))
