"""Evaluate a user's formulas exactly, within the limits on size."""

from finefocus.algebra.rational import RationalFunction
from finefocus.errors import InputError
from finefocus.graph.expanding import Budget, require_small
from finefocus.model import limits
from finefocus.model.expression import Evaluator, Lookup, Meaning
from finefocus.model.syntax import Node


class Metered(Evaluator):
    """Evaluates what a user writes. All the formulas that it is given share one budget."""

    def __init__(self, lookup: Lookup) -> None:
        super().__init__(lookup)
        self._budget = Budget()
        self._depth = 0

    def meaning(self, node: Node) -> Meaning:
        self._budget.spend()
        self._depth += 1
        if self._depth > limits.NESTING:
            raise InputError(f"formulas and definitions are nested more than {limits.NESTING} deep")
        found = super().meaning(node)
        if node.kind == "number" and isinstance(found, RationalFunction):
            require_small(0, found.as_fmpq().height_bits())
        self._depth -= 1
        return found

    def expanded(self, node: Node) -> None:
        """Every term is paid for."""

    def total(self, terms: list[RationalFunction]) -> RationalFunction:
        return self._budget.total(terms)

    def product(self, left: RationalFunction, right: RationalFunction) -> RationalFunction:
        return self._budget.product(left, right)

    def power(self, base: RationalFunction, exponent: int) -> RationalFunction:
        return self._budget.power(base, exponent)
