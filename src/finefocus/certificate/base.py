"""The record of a proof: its steps, and the names by which later steps reach their results."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Self

from flint import fmpq, fmpz

from finefocus.algebra.logic import Condition, free_symbols
from finefocus.algebra.rational import Operand, RationalFunction
from finefocus.certificate import document
from finefocus.certificate.names import Names, names_in
from finefocus.errors import InputError, choices
from finefocus.graph.text import write
from finefocus.model.arithmetic import read_graph
from finefocus.model.expression import Evaluator, Meaning
from finefocus.model.syntax import KEYWORDS, parse
from finefocus.model.system import System

Step = dict[str, Any]
#: A table of formulas, or the name of a step that states values.
Table = str | Mapping[str, str | int]


class ProofBase:
    """Steps in order. `folder` is where model files are looked for."""

    def __init__(self, title: str = "Proof", about: str = "", folder: Path = Path()) -> None:
        self.title, self.about, self.folder = title, about, folder
        self.steps: dict[str, Step] = {}
        self.uses: dict[str, ProofBase] = {}
        self.declared: set[str] = set()
        self.on_record: Callable[[Step], None] | None = None
        self._meanings: dict[tuple[str, str], Meaning] = {}

    @classmethod
    def load(cls, path: Path) -> Self:
        """Read a certificate, and those it uses, without verifying anything."""
        stored = document.load(path)
        proof = cls(stored["title"], stored.get("about", ""))
        proof.declared = set(stored["symbols"])
        proof.steps = {step["name"]: step for step in stored["steps"]}
        proof.uses = {alias: cls.load(path.with_name(f)) for alias, f in stored["uses"].items()}
        return proof

    def use(self, path: Path) -> None:
        """Make the results of `alias.cert.json` available as `alias.step`, and its symbols too."""
        alias, used = path.name.removesuffix(document.SUFFIX), self.load(path)
        self._claim_name(alias)
        self.uses[alias] = used
        self.declared |= used.declared - self.steps.keys() - self.uses.keys()

    def document(self) -> dict[str, Any]:
        return {
            "format": document.FORMAT,
            "title": self.title,
            **({"about": self.about} if self.about else {}),
            "symbols": sorted(self.declared),
            "uses": {alias: alias + document.SUFFIX for alias in self.uses},
            "steps": list(self.steps.values()),
        }

    def write(self, path: Path) -> None:
        path.write_text(document.dumps(self.document()), encoding="utf-8", newline="\n")

    def symbols(self, *names: Names) -> None:
        """Declare symbols. A string may hold several, with spaces or commas between."""
        for name in (name for group in names for name in names_in(group)):
            if name not in self.declared:
                self._claim_name(name)
                self.declared.add(name)

    def _claim_name(self, name: str) -> None:
        if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) or name in KEYWORDS:
            raise InputError(f"{name!r} cannot be a name")
        if name in self.declared or name in self.steps or name in self.uses:
            raise InputError(f"the name {name} is already taken")

    def record(self, kind: str, name: str, /, **keys: Any) -> None:
        """Append a step. Formulas, conditions and systems become text, and None is left out."""
        self._claim_name(name)
        stored = {key: self._plain(value) for key, value in keys.items() if value is not None}
        self.steps[name] = {"kind": kind, "name": name, **stored}
        # A subclass remembers how it was written, which the stored text does not.
        if type(keys.get("value")) is RationalFunction:
            self._meanings[name, ""] = keys["value"]
        for field, value in (keys.get("values") or {}).items():
            if type(value) is RationalFunction:
                self._meanings[name, field] = value
            elif isinstance(value, int):
                self.steps[name]["values"][field] = str(value)
        if self.on_record is not None:
            self.on_record(self.steps[name])

    def forget(self, name: str) -> None:
        """Take back a step, if there is one of this name. No other step may rest on it."""
        self.steps.pop(name, None)
        self._meanings = {key: value for key, value in self._meanings.items() if key[0] != name}

    def _plain(self, value: Any) -> Any:
        if isinstance(value, System):
            self.symbols(*value.variables)
            if value.is_expandable and not value.keeps_graph:
                rates: dict[str, object] = {"field": value.field}
            else:
                self.symbols(*value.parameters)
                rates = dict(zip(("graph", "shared"), write(value.graph), strict=True))
            return self._plain({"variables": value.variables, **rates, "assume": value.assume})
        if isinstance(value, RationalFunction):
            self.symbols(*value.symbols)
            return str(value)
        if isinstance(value, Condition):
            self.symbols(*free_symbols(value))
            return str(value)
        if isinstance(value, Mapping):
            return {key: self._plain(item) for key, item in value.items()}
        return [self._plain(item) for item in value] if isinstance(value, list | tuple) else value

    def locate(self, reference: str) -> tuple[Step, ProofBase, str]:
        """Return the step that a dotted name leads to, its proof and the rest of the name."""
        head, _, rest = reference.partition(".")
        if head in self.uses:
            return self.uses[head].locate(rest)
        if head not in self.steps:
            known = choices(head, [*self.steps, *self.uses, *self.declared])
            raise InputError(f"{head!r} is not a symbol or a step of {self.title!r}{known}")
        return self.steps[head], self, rest

    def raw(self, reference: str) -> Step:
        return self.locate(reference)[0]

    def lookup(self, name: str) -> Meaning:
        if name in self.declared:
            return RationalFunction.symbol(name)
        step, owner, field = self.locate(name)
        key = (step["name"], field.removeprefix("values."))
        if key not in owner._meanings:
            owner._meanings[key] = owner._stated(step, key[1])
        return owner._meanings[key]

    def _stated(self, step: Step, field: str) -> Meaning:
        if field in step.get("values", ()):
            return self.formula(step["values"][field])
        if isinstance(stated := step.get("system"), dict):
            variables = tuple(stated["variables"])
            if field == "assume":
                return self.parse_condition(stated["assume"])
            if field in variables:
                if "graph" in stated:
                    return self.system(step["name"]).field[variables.index(field)]
                return self.formula(stated["field"][variables.index(field)])
            if not field:
                assume = self.parse_condition(stated["assume"])
                if "graph" in stated:
                    graph = read_graph(stated["graph"], stated["shared"])
                    return System(variables, graph, assume).as_written()
                return System(variables, tuple(map(self.formula, stated["field"])), assume)
        elif not field and "value" in step:
            return self.formula(step["value"])
        elif not field and "values" in step:
            return {name: self.formula(f"{step['name']}.{name}") for name in step["values"]}
        elif not field and "condition" in step:
            return self.parse_condition(step["condition"])
        fields = [*step.get("values", ()), *([*stated["variables"], "assume"] if stated else ())]
        hint = choices(field, fields) if fields else f"; it is of the kind {step['kind']}"
        raise InputError(f"the step {step['name']} states no {field or 'formula'}{hint}")

    def formula(self, text: str | Operand) -> RationalFunction:
        """Return the value of a formula in the symbols and the results so far."""
        if isinstance(text, RationalFunction | int | fmpz | fmpq):
            return RationalFunction.of(text)
        if not isinstance(text, str):
            raise InputError(f"write the formula {text!r} as text, in quotes")
        return Evaluator(self.lookup).value(parse(text))

    def parse_condition(self, text: str) -> Condition:
        if not isinstance(text, str):
            raise InputError(f"write the condition {text!r} as one text, joined by `and`")
        return Evaluator(self.lookup).condition(parse(text))

    def system(self, reference: str) -> System:
        found = self.lookup(reference)
        if not isinstance(found, System):
            systems = (name for name, step in self.steps.items() if "system" in step)
            raise InputError(f"{reference} is not a system{choices(reference, systems)}")
        return found

    def values(self, source: Table) -> dict[str, RationalFunction]:
        """Return a table of formulas, or the values that the named step states."""
        if not isinstance(source, str):
            return {name: self.formula(text) for name, text in source.items()}
        found = self.lookup(source)
        if not isinstance(found, dict):
            raise InputError(f"{source} states no table of values")
        return dict(found)
