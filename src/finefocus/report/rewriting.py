"""Rewrite a derived formula's tree into an equal one that is easier to read."""

from __future__ import annotations

from collections.abc import Sequence

from finefocus.algebra.rational import RationalFunction
from finefocus.model.expression import Evaluator
from finefocus.model.syntax import Node, parse
from finefocus.report.latex import symbol

#: A sum with more characters than this is shown by its number of terms.
LONGEST_SUM = 420
_OPPOSITE = {"<": ">", ">": "<", "<=": ">=", ">=": "<=", "=": "=", "!=": "!="}
ZERO = Node("number", "0")


def walk(node: Node) -> list[Node]:
    """Return every node of the tree, in no particular order."""
    nodes = [node]
    for member in nodes:
        nodes += member.children
    return nodes


def size(node: Node) -> int:
    """Return about the number of characters that the formula shows."""
    return sum(min(len(n.text), 4) if n.kind == "symbol" else len(n.text) + 1 for n in walk(node))


def collected(node: Node, variables: Sequence[str] = ()) -> Node:
    """Collect each expanded polynomial in its main variable, and factor the coefficients.

    The main variable is the first of `variables` that occurs, or else one of the highest degree.
    """
    if not node.children:
        return node
    if node.kind != "sum" or not all(map(_is_monomial, node.children)):
        return node.with_children(collected(child, variables) for child in node.children)
    if len(node.children) < 3 or size(node) > 2 * LONGEST_SUM:
        return node
    value = Evaluator(RationalFunction.symbol).value(node)
    if len(value.symbols) < 2:
        return node
    by_degree = sorted(value.symbols, key=lambda name: -value.degree(name))
    main = next(name for name in (*variables, *by_degree) if name in value.symbols)
    coefficients = value.coefficients(main)
    if len(coefficients) == 2 and len(coefficients[1].numerator) == 1:
        return node
    terms: list[tuple[str, Node]] = []
    for k, coefficient in reversed(list(enumerate(coefficients))):
        if not coefficient.is_zero():
            # The last coefficient needs no brackets if it is multiplied out.
            text = min([str(coefficient.numerator)] * (k == 0) + [str(coefficient)], key=len)
            terms += _terms(text, main if k == 1 else f"{main}^{k}" if k else "")
    signs, children = zip(*terms, strict=True)
    return Node("sum", "", children, signs)


def _is_monomial(node: Node) -> bool:
    if node.kind == "power":
        return node.children[0].kind == "name" and node.children[1].text.isdecimal()
    if node.kind == "product":
        return "/" not in node.marks and all(map(_is_monomial, node.children))
    return node.kind == "number" or (node.kind == "name" and "." not in node.text)


def _terms(coefficient: str, power: str) -> list[tuple[str, Node]]:
    tree, sign = parse(coefficient), "+"
    if tree.kind == "sum" and len(tree.children) == 1:
        tree, sign = tree.children[0], tree.marks[0]
    if not power:
        whole = tree.kind == "sum" and sign == "+"
        return list(zip(tree.marks, tree.children, strict=True)) if whole else [(sign, tree)]
    if tree == Node("number", "1"):
        return [(sign, parse(power))]
    factors, marks = (tree.children, tree.marks) if tree.kind == "product" else ((tree,), ("*",))
    return [(sign, Node("product", "", (*factors, parse(power)), (*marks, "*")))]


def distributed(node: Node) -> Node:
    """Turn `-(a - b)` into `b - a`."""
    if node.marks != ("-",) or node.children[0].kind != "sum":
        return node
    terms = node.children[0].children
    signs = tuple("+" if mark == "-" else "-" for mark in node.children[0].marks)
    if signs == ("-", "+"):
        signs, terms = signs[::-1], terms[::-1]
    return Node("sum", "", terms, signs)


def abridged(node: Node, longest: int = LONGEST_SUM) -> Node:
    """Replace each sum that is too long to read by its number of terms."""
    if size(node) <= longest:
        return node
    if node.kind == "sum" and len(node.children) > 3:
        terms = sum(
            max(1, sum(len(n.children) - 1 for n in walk(term) if n.kind == "sum") + 1)
            for term in node.children
        )
        return symbol(rf"\langle {terms} \text{{ terms}} \rangle")
    shorter = node.with_children(abridged(child, longest) for child in node.children)
    return abridged(shorter, longest // 2) if size(shorter) > 4 * longest > 400 else shorter


def without_minus(comparison: Node) -> Node:
    """Turn `-f < 0` into `f > 0`."""
    left, *rest = comparison.children
    if rest == [ZERO] and left.kind == "sum" and left.marks == ("-",):
        return Node("compare", "", (left.children[0], ZERO), (_OPPOSITE[comparison.marks[0]],))
    return comparison


def as_bounds(node: Node) -> Node:
    """Turn each comparison such as `(2*x - 1)/2 < 0` in a stored assumption into `x < 1/2`."""
    if node.kind != "compare":
        return node.with_children(map(as_bounds, node.children))
    left, *rest = node.children
    if rest != [ZERO] or size(left) > 40 or any(n.kind in ("call", "count") for n in walk(left)):
        return node
    value = Evaluator(RationalFunction.symbol).value(left)
    if len(value.symbols) != 1 or not value.is_polynomial() or value.degree(*value.symbols) != 1:
        return node
    constant, slope = (part.as_fmpq() for part in value.coefficients(*value.symbols))
    relation = node.marks[0] if slope > 0 else _OPPOSITE[node.marks[0]]
    return parse(f"{value.symbols[0]} {relation} {-constant / slope}")
