"""Replace the names of steps in a formula by what a reader knows: symbols, formulas or words."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace
from functools import cache

from finefocus.check.scope import Scope
from finefocus.errors import InputError
from finefocus.model.syntax import Node, parse
from finefocus.report.latex import applied, latex, name_in_latex, symbol
from finefocus.report.paper import SHARED, TABLES, Item, Paper
from finefocus.report.rewriting import as_bounds, collected, distributed

LOGIC = ("and", "or", "not", "implies", "iff", "compare", "at", "clause")
#: A formula without a symbol is written out where it is used, up to this many characters.
_SHORT, _SHORT_CONDITION, _SHORT_INPUT = 45, 65, 160
_DECORATIONS = {"bar": r"\bar %s", "hat": r"\hat %s", "tilde": r"\tilde %s"}
_SUPERSCRIPTS = {"star": "*", "plus": "+", "minus": "-"}
#: Symbols for the parts of steps, by kind; the empty kind stands for all.
_PARTS = {
    ("", "omega2"): r"\omega^{2}",
    ("crossing", "speed"): r"\mathrm{Re}\,\lambda'",
    ("solutions", "count"): r"\text{number of solutions}",
    ("cycles", "count"): r"\text{proved cycles}",
    ("cycles", "stable"): r"\text{proved stable cycles}",
    ("cycles", "unstable"): r"\text{proved unstable cycles}",
    ("cycles", "saddle"): r"\text{proved saddle cycles}",
    ("cyclicity", "cycles"): r"\text{small cycles}",
    ("cyclicity", "sign"): r"\text{sign of the last focus value}",
    ("cells", "least"): r"\text{fewest solutions}",
    ("cells", "most"): r"\text{most solutions}",
}


@cache
def conventional(name: str) -> str | None:
    r"""Return LaTeX for a name that is spelt like a symbol.

    >>> print(conventional("X2_star"), conventional("v1_bar"), conventional("left_hump"))
    X_{2}^{*} \bar v_{1} None
    """
    stem, _, suffix = name.rpartition("_")
    if suffix in (*_DECORATIONS, *_SUPERSCRIPTS) and (inner := conventional(stem)):
        if suffix in _DECORATIONS:
            return _DECORATIONS[suffix] % inner
        return None if "^" in inner else f"{inner}^{{{_SUPERSCRIPTS[suffix]}}}"
    tex = name_in_latex(name)
    return None if tex.startswith(r"\mathsf") or re.search(r"\{[a-z]{4}", tex) else tex


def in_words(name: str) -> str:
    """Set a name that has no symbol in plain letters. Only here is that typeface used."""
    return rf"\mathsf{{{name.replace('_', ' ').strip().replace(' ', chr(92) + ' ')}}}"


class Notation:
    """Remembers what it has named, so that a page can explain it and tell namesakes apart."""

    def __init__(self, paper: Paper) -> None:
        self.paper, self.settings = paper, paper.settings
        #: The steps that appeared under a symbol or in words, by key.
        self.used: dict[str, Item] = {}
        #: The symbols of the variables that appeared beside them.
        self.variables: set[str] = set()
        #: The numbers that tell steps of one symbol apart, by key.
        self.marks: dict[str, int] = {}

    def resolve(self, node: Node, scope: Scope | None, in_prose: bool = False) -> Node:
        """A name in prose is the paper's own, so it is never written out."""
        if node.kind == "name":
            return self._name(node.text, scope, in_prose)
        if not node.children:
            return node
        parts = tuple(self.resolve(child, scope, in_prose) for child in node.children)
        if node.kind == "call":
            return self._call(node.with_children(parts))
        if node.kind == "sum" and node.marks[0] == "+" and parts[0].kind == "sum":
            return Node("sum", "", parts[0].children + parts[1:], parts[0].marks + node.marks[1:])
        return node.with_children(parts)

    def variable(self, name: str) -> Node:
        if name.startswith(SHARED):
            return symbol(rf"\sigma_{{\lbrack {name.removeprefix(SHARED)} \rbrack}}")
        return symbol(self._spelt(name) or in_words(name))

    def value(self, item: Item) -> Node:
        """Return the formula or condition that a step states, ready to be typeset."""
        if form := self.settings.forms.get(item.key):
            return self.resolve(parse(form), self.paper.whole)
        if item.system and item.is_condition:
            return self.resolve(as_bounds(parse(item.text)), item.scope)
        if item.step["kind"] == "given" or item.is_condition:
            return self.resolve(parse(item.text), item.scope)
        return self.derived(item.text, item.scope)

    def derived(self, text: str, scope: Scope | None) -> Node:
        return self.resolve(distributed(collected(parse(text), self.settings.collect)), scope)

    def named(self, item: Item) -> Node:
        """Return a step's symbol or words, and never its formula."""
        self.used[item.key] = item
        node, mark = self._unmarked(item), self.marks.get(item.key)
        if mark and node.kind == "symbol":
            return symbol(f"{{{node.text}}}^{{({mark})}}")
        if node.kind == "symbol":
            return node
        words = node.text + f" ({mark})" * bool(mark)
        return Node(node.kind, words, marks=(item.address, self._typeset_words(words)))

    def _typeset_words(self, words: str) -> str:
        """Return LaTeX for words that turn up within a formula."""
        tex = ""
        for place, part in enumerate(words.split("`")):
            try:
                formula = latex(self.resolve(parse(part), None)) if place % 2 else ""
            except InputError:
                formula = ""
            text = re.sub(r"[^\w .,;:()=+*/'“”-]|_", " ", part)
            tex += formula or (rf"\text{{{text}}}" if text else "")
        return tex

    def _unmarked(self, item: Item) -> Node:
        words = self.settings.words.get(item.key)
        tex = None if words else self.symbol_of(item)
        if tex is None and (words or item.is_condition or not (item.text or item.number)):
            kind = "clause" if item.is_condition else "phrase"
            return Node(kind, words or self._words(item))
        return symbol(tex or self._last_resort(item))

    def symbol_of(self, item: Item) -> str | None:
        """Return the symbol from the settings, or else the customary one, if there is any."""
        if item.key in self.settings.symbols:
            return self.settings.symbols[item.key]
        if item.is_condition or (item.system and not item.part) or item.point is not None:
            return None
        if item.part:
            return self._part(item)
        own = self._spelt(item.step["name"]) if item.step["kind"] != "focus" else None
        original = self.original(item)
        return own or (self.symbol_of(original) if original else None)

    def original(self, item: Item) -> Item | None:
        """Return the step for which a definition is only another name."""
        expression = item.step.get("expression", "") if item.step["kind"] == "define" else ""
        is_name = re.fullmatch(r"[\w.]+", expression)
        return self.paper.locate(expression, item.scope) if is_name else None

    def part_name(self, item: Item) -> str:
        """Return the symbol of a part, as it is written beside its own step."""
        step_kind, part = item.step["kind"], item.part
        known = _PARTS.get((step_kind, part)) or _PARTS.get(("", part))
        jacobian = {"trace": r"\mathrm{tr}\,J", "det": r"\det J"} if step_kind == "linear" else {}
        if derivative := re.fullmatch(r"mu(\d)_(\w+)", part):
            return rf"\partial_{{{self.variable(derivative[2]).text}}} \mu_{{{derivative[1]}}}"
        if part in item.certificate.symbols and not known:  # a parameter has the same name
            return self.variable(part).text + ("(J)" if step_kind == "linear" else r"(\cdot)")
        words = rf"\text{{{part.replace('_', ' ')}}}"
        if step_kind == "trapping_region" and re.fullmatch(r"rate\d+", part):
            return rf"\text{{rate across wall {part[4:]}}}"
        return known or jacobian.get(part) or self._spelt(part) or words

    def tell_apart(self) -> bool:
        """Number the different quantities that were given one symbol. Say if there were any."""
        groups: dict[str, dict[object, list[str]]] = defaultdict(lambda: defaultdict(list))
        for key, item in self.used.items():
            groups[self._unmarked(item).text][_meaning(item)].append(key)
        for name, meanings in groups.items():
            if len(meanings) + (name in self.variables) > 1:
                numbered = enumerate(meanings.values(), 1)
                self.marks |= {key: k for k, keys in numbered for key in keys}
        return bool(self.marks)

    def is_named(self, item: Item) -> bool:
        """Say if formulas refer to a step by a name, rather than write it out."""
        trial = Notation(self.paper)
        trial.resolve(Node("name", item.step["name"]), Scope(item.certificate, item.index + 1))
        return item.key in trial.used

    def _spelt(self, name: str) -> str | None:
        return self.settings.symbols.get(name) or conventional(name)

    def _name(self, name: str, scope: Scope | None, in_prose: bool) -> Node:
        if scope is None:
            return self.variable(name)
        step = scope.certificate.steps[scope.position : scope.position + 1]
        is_own = any(name in s.get(key, ()) for s in step for key in ("values", "numbers"))
        if name in scope.certificate.symbols and not (is_own and ("", name) in _PARTS):
            self.variables |= set() if in_prose else {self.variable(name).text}
            return self.variable(name)
        if is_own:
            own = self.paper.item(scope).with_part(name)
            return symbol(self.settings.symbols.get(own.key) or self.part_name(own))
        item = self.paper.locate(name, scope)
        if item is None or (in_prose and "." not in name and self._spelt(name)):
            return self.variable(name)
        if item.key in self.settings.words or self.symbol_of(item):
            return self.named(item)
        if item.step["kind"] in TABLES and not item.part and "values" in item.step:
            return self._table(item)
        longest = _SHORT_CONDITION if item.is_condition else _SHORT
        longest = _SHORT_INPUT if item.step["kind"] == "given" else longest
        is_set = item.is_condition and self._spelt(item.step["name"])
        if 0 < len(item.text) <= longest and not is_set:
            return self.value(item)
        if 0 < len(item.step.get("expression", "")) <= _SHORT:
            return self.resolve(parse(item.step["expression"]), item.scope)
        return self.named(item)

    def _table(self, item: Item) -> Node:
        """Write out a short table of values, as in `subs(f, fold)`."""
        parts = [item.with_part(part) for part in item.step["values"]]
        if (
            item.step["kind"] == "hopf"
            or sum(len(part.part + part.text) for part in parts) > _SHORT
        ):
            return self.named(item)
        pairs = ((self.variable(part.part), self.value(part)) for part in parts)
        return Node("list", children=tuple(Node("compare", "", pair, ("=",)) for pair in pairs))

    def _part(self, item: Item) -> str | None:
        kind, part = item.step["kind"], item.part
        if item.system:
            return rf"\dot {self.variable(part).text}"
        if kind == "linear":
            place = self.paper.locate(item.step["at"], item.scope)
            tex = place and part not in item.certificate.symbols and self.symbol_of(place)
            return self.part_name(item) + (f"({tex})" if tex else "")
        if not item.is_coordinate:
            return self.part_name(item)
        letter = self.variable(part).text
        if kind == "hopf" and re.fullmatch(r"\\?\w+", letter) and "_" not in letter:
            return f"{letter}_{{H}}"
        place_tex = self.symbol_of(item.with_part(""))
        return f"{letter}({place_tex})" if place_tex else None

    def _last_resort(self, item: Item) -> str:
        words = in_words(item.step["name"])
        return f"{self.variable(item.part).text}({words})" if item.part else words

    def _words(self, item: Item) -> str:
        step, name = item.step, item.step["name"].replace("_", " ")
        spelt = f"`{step['name']}`" if self._spelt(step["name"]) else None
        if item.part == "assume":
            return "the system's assumptions hold"
        if item.is_condition:
            return f"the point is in {spelt}" if spelt else f"condition “{name}” holds"
        if step["kind"] == "specialise":
            steps = item.certificate.steps[: item.index + 1]
            return f"(S.{sum(other['kind'] == 'specialise' for other in steps)})"
        if step["kind"] == "model" and len(step["title"]) < 30:
            return str(step["title"]).replace("`", "'")
        if step["kind"] == "hopf":
            return "the Hopf locus"
        if step["kind"] == "focus":
            return ", ".join(f"`{part}`" for part in step["values"] if part != "omega2")
        return spelt or f"“{name}{' ' + item.part if item.part else ''}”"

    def _call(self, call: Node) -> Node:
        first, *rest = call.children
        if call.text == "subs":
            changes = [
                Node("compare", "", (self.variable(key), part), ("=",)) if key else part
                for key, part in zip(call.marks[1:], rest, strict=True)
            ]
            if first.kind in LOGIC:
                return Node("at", children=(first, *changes))
            below = r",\, ".join(latex(as_math(change)) for change in changes)
            return applied("", first, rf"\,\big\vert_{{{below}}}")
        others = [latex(as_math(part)) for part in rest]
        if call.text == "diff":
            return applied("".join(rf"\partial_{{{x}}}\," for x in others), first)
        if call.text == "degree" and len(others) == 1:
            return applied(rf"\deg_{{{others[0]}}}\,", first)
        if call.text == "coeff" and len(others) == 2:
            power = others[0] if others[1] == "1" else latex(Node("power", children=tuple(rest)))
            return applied(rf"\mathrm{{coeff}}_{{{power}}}\,", first)
        if call.text == "lie" and len(others) == 1:
            return applied(r"\frac{d}{dt}\,", rest[0])
        spelt_out = {"numer": "numerator", "denom": "denominator"}
        return replace(call, text=spelt_out.get(call.text, call.text))


def as_math(node: Node) -> Node:
    """Return a tree that can be typeset as a whole, words included."""
    if node.kind in ("phrase", "clause"):
        return symbol(node.marks[1])
    if not node.children:
        return node
    if node.kind == "list":
        return symbol(r",\, ".join(latex(as_math(part)) for part in node.children))
    if node.kind == "at":
        node = Node("call", "at", node.children, ("",) * len(node.children))
    return node.with_children(map(as_math, node.children))


def _meaning(item: Item) -> object:
    """Equal formulas are one quantity. Equal counts of different things are not."""
    if item.system or not 0 < len(item.text) < 2000 or re.fullmatch(r"-?\d+", item.text):
        return item.key
    return item.scope.stated(item.step, item.part)
