"""Parse the formula language into a tree. Nothing is evaluated here."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from finefocus.errors import InputError
from finefocus.model import limits

KEYWORDS = frozenset({"and", "or", "not", "implies", "iff", "true", "false"})
_COMPARISONS = {"<": "<", "<=": "<=", "=": "=", "==": "=", "!=": "!=", ">=": ">=", ">": ">"}
_SLIPS = {"&": "; write and", "|": "; write or"}
_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
    r"|(?P<name>[A-Za-z_]\w*(?:\.\w+)*)"
    r"|(?P<mark>\*\*|[<>=!]=|[-+*/^(),:<>=])"
    r"|(?P<stray>\S))",
    re.ASCII,
)


@dataclass(frozen=True)
class Node:
    """A piece of a formula.

    | kind                  | text      | children         | marks                    |
    |-----------------------|-----------|------------------|--------------------------|
    | number, name          | itself    |                  |                          |
    | sum, product          |           | operands         | + - or * /, one each     |
    | power                 |           | base, exponent   |                          |
    | call                  | function  | arguments        | keyword or "", one each  |
    | count                 | variable  | condition        |                          |
    | compare               |           | operands         | the relations between    |
    | and, or, not, implies, iff |      | operands         |                          |
    """

    kind: str
    text: str = ""
    children: tuple[Node, ...] = ()
    marks: tuple[str, ...] = ()

    def with_children(self, children: Iterable[Node]) -> Node:
        return Node(self.kind, self.text, tuple(children), self.marks)


@lru_cache(1024)
def parse(text: str, powers_from_left: bool = False) -> Node:
    """Return the tree of a formula or a condition. 2^3^2 is 512, or 64 with `powers_from_left`."""
    parser = _Parser(text, powers_from_left)
    tree = parser.statement()
    if parser.next != "":
        raise parser.error("an operator or the end of the formula")
    return tree


class _Parser:
    def __init__(self, text: str, powers_from_left: bool) -> None:
        self.powers_from_left = powers_from_left
        self.tokens = [
            (str(match.lastgroup), match.group(str(match.lastgroup)))
            for match in _TOKEN.finditer(text.rstrip())
        ]
        self.tokens.append(("end", ""))
        self.position = 0
        self.depth = 0

    @property
    def next(self) -> str:
        return self.tokens[self.position][1]

    def take(self) -> str:
        self.position += 1
        return self.tokens[self.position - 1][1]

    def expect(self, mark: str) -> None:
        if self.next != mark:
            raise self.error(repr(mark))
        self.take()

    def error(self, wanted: str) -> InputError:
        before = " ".join(t[:20] for _, t in self.tokens[max(0, self.position - 5) : self.position])
        found = repr(self.next[:40]) if self.next else "the end of the formula"
        place = f" after {before!r}" if before else ""
        return InputError(f"expected {wanted}{place}, found {found}{self.hint()}")

    def hint(self) -> str:
        """Name the likely slip, where other notations allow what this one does not."""
        (before, last), (kind, text) = self.tokens[self.position - 1], self.tokens[self.position]
        operand = kind in ("number", "name") or text == "("
        if operand and (before in ("number", "name") or last == ")"):
            return "" if KEYWORDS & {last, text} else "; write * for a product"
        return _SLIPS.get(text, "")

    def nested(self, rule: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise InputError(f"the formula is nested more than {limits.NESTING} deep")
        tree = rule()
        self.depth -= 1
        return tree

    def statement(self) -> Node:
        alternatives = []
        while True:
            parts = [self.comparison()]
            while self.next == "and":
                self.take()
                parts.append(self.comparison())
            alternatives.append(_joined("and", parts))
            if self.next != "or":
                break
            self.take()
        left = _joined("or", alternatives)
        if self.next in ("implies", "iff"):
            return Node(self.take(), children=(left, self.nested(self.statement)))
        return left

    def comparison(self) -> Node:
        if self.next == "not":
            self.take()
            return Node("not", children=(self.nested(self.comparison),))
        operands, relations = [self.sum()], []
        while self.next in _COMPARISONS:
            relations.append(_COMPARISONS[self.take()])
            operands.append(self.sum())
        return Node("compare", "", tuple(operands), tuple(relations)) if relations else operands[0]

    def sum(self) -> Node:
        terms: list[Node] = []
        signs = []
        while not terms or self.next in ("+", "-"):
            signs.append(self.take() if self.next in ("+", "-") else "+")
            factors, operators = [self.power()], ["*"]
            while self.next in ("*", "/"):
                operators.append(self.take())
                factors.append(self.power())
            product = Node("product", "", tuple(factors), tuple(operators))
            terms.append(product if len(factors) > 1 else factors[0])
        return terms[0] if signs == ["+"] else Node("sum", "", tuple(terms), tuple(signs))

    def power(self) -> Node:
        if self.next in ("+", "-"):
            return self.signed(self.power)
        base = self.primary()
        while self.next in ("^", "**"):
            self.take()
            exponent = self.nested(self.exponent if self.powers_from_left else self.power)
            base = Node("power", children=(base, exponent))
        return base

    def exponent(self) -> Node:
        return self.signed(self.exponent) if self.next in ("+", "-") else self.primary()

    def signed(self, rule: Callable[[], Node]) -> Node:
        sign = self.take()
        return Node("sum", "", (self.nested(rule),), (sign,))

    def primary(self) -> Node:
        kind, text = self.tokens[self.position]
        if text == "(":
            self.take()
            tree = self.nested(self.statement)
            self.expect(")")
            return tree
        if text in ("true", "false"):
            return Node("and" if self.take() == "true" else "or")
        if kind not in ("number", "name") or text in KEYWORDS:
            raise self.error("a number, a name or '('")
        self.take()
        return self.call(text) if kind == "name" and self.next == "(" else Node(kind, text)

    def call(self, function: str) -> Node:
        arguments: list[Node] = []
        keywords = []
        while not arguments or self.next == ",":
            self.take()
            keyword = ""
            if self.tokens[self.position][0] == "name":
                separator = self.tokens[self.position + 1][1]
                if separator == (":" if function == "count" else "=") and (
                    function == "count" or arguments
                ):
                    keyword = self.take()
                    self.take()
            keywords.append(keyword)
            arguments.append(self.nested(self.statement))
        self.expect(")")
        if function == "count" and len(arguments) == 1 and keywords[0]:
            return Node("count", keywords[0], tuple(arguments))
        return Node("call", function, tuple(arguments), tuple(keywords))


def _joined(kind: str, parts: list[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Node(kind, children=tuple(parts))
