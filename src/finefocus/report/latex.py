"""Typeset the formula language as LaTeX, term for term as it is written."""

from __future__ import annotations

import re
from functools import cache
from itertools import pairwise

from finefocus.graph.functions import FUNCTIONS
from finefocus.model.syntax import Node, parse

GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
RELATIONS = {"<": r"\lt", ">": r"\gt", "<=": r"\le", ">=": r"\ge", "!=": r"\ne", "=": "="}
_CONNECTIVES = {"and": r"\land", "or": r"\lor", "implies": r"\implies", "iff": r"\iff"}
_WORDY = r"\\(mathsf|text|partial|det|deg)|\\mathrm\{(tr\}\\,|coeff)|\\frac\{d\}\{dt"
_ORDER = ["iff", "implies", "or", "and", "not", "compare", "sum", "product", "power"]
_ORDER += ["applied"]


def latex(text: str | Node) -> str:
    r"""Return math-mode LaTeX for a formula or a condition.

    >>> print(latex("-(X2 + mu)^2/3 < 0"))
    -\frac{\left(X_{2} + \mu\right)^{2}}{3} \lt 0
    """
    return _typeset(parse(text) if isinstance(text, str) else text)


def symbol(tex: str) -> Node:
    """Return a leaf of a formula's tree that is LaTeX already."""
    return Node("symbol", tex)


def applied(before: str, operand: Node, after: str = "") -> Node:
    """Return an operator that stands before or after its operand, as a derivative does."""
    return Node("applied", children=(operand,), marks=(before, after))


@cache
def name_in_latex(name: str) -> str:
    match = re.fullmatch(r"([A-Za-z]+?)(?:_([A-Za-z0-9]+)|(\d+[a-z]?))?", name)
    if match and (len(match[1]) == 1 or match[1] in GREEK.split()):
        letter, index = match[1], match[2] or match[3]
        return (letter if len(letter) == 1 else "\\" + letter) + (f"_{{{index}}}" if index else "")
    return r"\mathsf{" + name.replace("_", r"\_") + "}"


def _within(node: Node, kind: str) -> str:
    """Typeset an operand, in brackets if it binds no more tightly than `kind`."""
    loose = node.kind in _ORDER[: _ORDER.index(kind) + 1] and node.children
    return rf"\left({_typeset(node)}\right)" if loose else _typeset(node)


def _typeset(node: Node) -> str:
    parts = node.children
    match node.kind:
        case "number":
            mantissa, _, exponent = node.text.lower().partition("e")
            return rf"{{{mantissa} \cdot 10^{{{int(exponent)}}}}}" if exponent else mantissa
        case "name":
            return name_in_latex(node.text)
        case "symbol":
            return node.text
        case "applied":
            return node.marks[0] + _within(parts[0], "applied") + node.marks[1]
        case "sum":
            terms = [
                f"{sign} {_within(p, 'sum')}" for sign, p in zip(node.marks, parts, strict=True)
            ]
            return re.sub(r"^(?:\+|(-)) ", r"\1", " ".join(terms))
        case "product":
            above, below = (
                [p for p, mark in zip(parts, node.marks, strict=True) if mark == side]
                for side in "*/"
            )
            if not below:
                return _juxtaposed(above)
            return rf"\frac{{{_juxtaposed(above)}}}{{{_juxtaposed(below)}}}"
        case "power" if parts[0].kind == "symbol" and re.search(r"[\^/]|\\[, ]", parts[0].text):
            return rf"\left({parts[0].text}\right)^{{{_typeset(parts[1])}}}"
        case "power":
            return f"{_within(parts[0], 'applied')}^{{{_typeset(parts[1])}}}"
        case "compare":
            links = zip(node.marks, parts[1:], strict=True)
            return _typeset(parts[0]) + "".join(f" {RELATIONS[r]} {_typeset(p)}" for r, p in links)
        case "not":
            return rf"\lnot {_within(parts[0], 'compare')}"
        case "count":
            members = rf"{name_in_latex(node.text)} : {_typeset(parts[0])}"
            return rf"\mathrm{{card}}\left\lbrace {members} \right\rbrace"
        case "call":
            return _call(node)
    if not parts:
        return r"\text{true}" if node.kind == "and" else r"\text{false}"
    level = "and" if node.kind in ("and", "or") else "implies"
    return rf" \;{_CONNECTIVES[node.kind]}\; ".join(_within(part, level) for part in parts)


def _juxtaposed(factors: list[Node]) -> str:
    if len(factors) == 1:
        return _typeset(factors[0])
    pieces = [_within(factor, "product") for factor in factors]
    text = pieces[0]
    for before, piece in pairwise(pieces):
        # Without a dot, digits and names of several letters would run together.
        crowded = re.match(r"[\d{]|\\math|\\text", piece) or re.match(_WORDY, before)
        text += (r" \cdot " if crowded else " ") + piece
    return text


def _call(node: Node) -> str:
    arguments = [
        f"{name_in_latex(key)} = {_typeset(part)}" if key else _typeset(part)
        for key, part in zip(node.marks, node.children, strict=True)
    ]
    if node.text in FUNCTIONS and len(arguments) == 1:  # GitHub refuses \operatorname
        return FUNCTIONS[node.text].latex.replace("operatorname", "mathrm") % arguments[0]
    if node.text == "subs":
        return rf"\left[{arguments[0]}\right]_{{{', '.join(arguments[1:])}}}"
    if node.text == "diff":
        partials = " ".join(rf"\partial_{{{variable}}}" for variable in arguments[1:])
        return rf"{partials} \left({arguments[0]}\right)"
    function = name_in_latex(node.text).replace(r"\mathsf", r"\mathrm")
    return rf"{function}\left({', '.join(arguments)}\right)"
