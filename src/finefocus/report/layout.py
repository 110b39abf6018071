"""Break formulas into lines, which GitHub does not do."""

from __future__ import annotations

import re

from finefocus.model.syntax import Node
from finefocus.report import markdown
from finefocus.report.latex import RELATIONS, latex, symbol

#: In characters of a formula's main line.
_LINE, _INLINE = 64, 34
_BINARY = ("+", "-", r"\times")


def inline(node: Node) -> str:
    """Return Markdown for a formula in running text, in several spans if it is wide."""
    spans = _lines(_slashed(node), _INLINE, _LINE - 12)
    tall = any(r"\frac" in re.sub(r"\\frac\{\d{1,3}\}\{\d{1,3}\}", "", span) for span in spans)
    return " ".join(markdown.math(r"\displaystyle " * tall + span) for span in spans)


def _slashed(node: Node) -> Node:
    """Write a short quotient on one line, where no other factor or power could be read into it."""
    if node.kind in ("compare", "sum"):
        return node.with_children(map(_slashed, node.children))
    if node.kind != "product" or node.marks.count("/") != 1 or node.marks[-1] != "/":
        return node
    *above, below = node.children
    top = latex(Node("product", "", tuple(above), node.marks[:-1]))
    top = f"({top})" if len(above) == 1 and above[0].kind in ("sum", "product") else top
    bottom = f"({latex(below)})" if below.kind in ("sum", "product") else latex(below)
    text = f"{top}/{bottom}"
    return symbol(text) if _width(text) < 15 and not re.search(r"\\frac|\\,|/.*/", text) else node


def display(node: Node) -> str:
    """Return a Markdown block for a formula on lines of its own."""
    first, *rest = _lines(node, _LINE, _LINE)
    if not rest:
        return markdown.displayed(first)
    lines = r" \\".join([f"\n& {first}", *(f"\n& \\qquad {line}" for line in rest)])
    return markdown.displayed(f"\\begin{{aligned}}{lines}\n\\end{{aligned}}")


def _width(tex: str) -> float:
    """Estimate the width: a fraction is as wide as its wider half, and scripts are small."""
    text = re.sub(r"\\(left|right|math..|text|bar|hat|tilde|dot)\b|\s", "", tex)
    text = re.sub(r"[_^]\{[^{}]*\}", lambda script: "." * (len(script[0]) - 3), text)
    text = re.sub(r"\\(?!frac)[A-Za-z]+", "x", re.sub(r"([-+=]|\\[lg][te]\b)", "xx", text))
    while True:
        flat = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda f: max(f[1], f[2], key=len), text)
        flat = re.sub(r"(?<!frac)(?<!\})\{([^{}]*)\}", r"\1", flat)
        if flat == text:
            return len(text) - 0.3 * text.count(".")
        text = flat


def _lines(node: Node, width: int, unbroken: int) -> list[str]:
    lines: list[str] = []
    for piece in _pieces(node, unbroken):
        if lines and _width(f"{lines[-1]} {piece}") <= width:
            lines[-1] += f" {piece}"
        else:
            lines.append("{} " + piece if lines and piece.startswith(_BINARY) else piece)
    return lines


def _pieces(node: Node, limit: int) -> list[str]:
    """Return LaTeX in pieces between which a line may break."""
    whole = latex(node)
    if _width(whole) <= limit:
        return [whole]
    pieces: list[str] = []
    if node.kind == "compare":
        for mark, side in zip(("", *node.marks), node.children, strict=True):
            pieces += _prefixed(RELATIONS.get(mark, ""), _pieces(side, limit))
    elif node.kind == "sum":
        for mark, term in zip(node.marks, node.children, strict=True):
            inner = _bracketed(term, limit) if term.kind == "sum" else _pieces(term, limit)
            pieces += _prefixed(mark if pieces or mark == "-" else "", inner)
    elif node.kind == "product":
        pieces = _factors(node, limit)
    elif node.kind == "power":
        base = node.children[0]
        pieces = _bracketed(base, limit, always=base.kind == "call" or "^" in base.text)
        pieces[-1] += f"^{{{latex(node.children[1])}}}"
    elif node.kind == "applied" and node.children[0].children:
        pieces = _bracketed(node.children[0], limit)
        pieces[0] = node.marks[0] + pieces[0]
        pieces[-1] += node.marks[1]
    elif node.kind == "call" and len(node.children) == 1:
        pieces = _pieces(node.children[0], limit)
        is_root = node.text == "sqrt"
        pieces[0] = ("" if is_root else whole.partition(r"\left(")[0]) + r"\big(" + pieces[0]
        pieces[-1] += r"\big)" + "^{1/2}" * is_root
    return pieces or [whole]


def _factors(product: Node, limit: int) -> list[str]:
    """Put a fraction of the short factors first, as far as they fit, and the others after it."""
    front, later = Node("product", "", (Node("number", "1"),), ("*",)), []
    for mark, factor in zip(product.marks, product.children, strict=True):
        divisors = factor.children if mark == "/" and set(factor.marks) == {"*"} else (factor,)
        for part in divisors:
            longer = Node("product", "", (*front.children, part), (*front.marks, mark))
            if _width(latex(longer)) <= limit - 6:
                front = longer
            else:
                later.append((mark, part))
    if "*" in front.marks[1:]:
        front = Node("product", "", front.children[1:], front.marks[1:])
    alone = len(front.children) == 1 and front.children[0].kind != "power"
    pieces = _bracketed(front.children[0], limit) if alone else [latex(front)]
    if pieces == ["1"] and later and later[0][0] == "*":
        pieces = []
    for mark, part in later:
        if mark == "/":
            base, exponent = part.children if part.kind == "power" else (part, Node("number", "1"))
            part = Node("power", children=(base, Node("sum", "", (exponent,), ("-",))))
        inner = _pieces(part, limit) if part.kind == "power" else _bracketed(part, limit)
        pieces += _prefixed(r"\times" if pieces else "", inner)
    return pieces


def _bracketed(node: Node, limit: int, always: bool = False) -> list[str]:
    pieces = _pieces(node, limit)
    if always or node.kind in ("sum", "product", "power", "applied"):
        pieces[0] = r"\big(" + pieces[0]
        pieces[-1] += r"\big)"
    return pieces


def _prefixed(mark: str, pieces: list[str]) -> list[str]:
    return [f"{mark} {pieces[0]}".strip(), *pieces[1:]]
