"""The truth of a clause at a sample, with the few signs and counts that settle it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from finefocus.algebra import root_lists
from finefocus.algebra.clauses import (
    ANY,
    COUNTED,
    ZERO,
    Clause,
    Compiler,
    Connective,
    Literal,
    SolutionCount,
    factor_names,
    members,
    product,
)
from finefocus.algebra.point import placed
from finefocus.algebra.projection import Factor, Fibre, Projector, ranked
from finefocus.algebra.tower import Root

#: What makes a clause false: factors by their signs, and counted clauses by their counts.
Reason: TypeAlias = set[Factor | Clause]


class Evaluator:
    """Evaluates clauses at samples whose coordinates follow `order`."""

    def __init__(
        self, compiler: Compiler, clause: Clause, order: Sequence[str], projector: Projector
    ) -> None:
        self.clause, self.dimension, self.projector = clause, len(order), projector
        self.factors = {
            name: projector.irreducible(placed(compiler.factors[name], (*order, COUNTED)))
            for name in factor_names(clause)
        }
        # Reordering the variables may change which term leads, and with it the sign.
        self.flips = {
            name: 1
            if placed(compiler.factors[name], (*order, COUNTED)).leading_coefficient() > 0
            else -1
            for name in self.factors
        }
        self._plans: dict[int, tuple[int, list[Clause]]] = {}
        self._members: dict[int, tuple[Clause, list[Factor]]] = {}
        self._counts: dict[Clause, tuple[Fibre, int | None]] = {}

    def factors_of(self, clause: Clause) -> list[Factor]:
        if id(clause) not in self._members:
            found = ranked(self.factors[name] for name in factor_names(clause))
            self._members[id(clause)] = clause, found  # keeping the clause keeps its id its own
        return self._members[id(clause)][1]

    def refute(self, clause: Clause, fibre: Fibre) -> Reason | None:
        """Return why the clause is false over this sample, or None if that is not yet certain."""
        if isinstance(clause, Literal):
            return self._refute_literal(clause, fibre)
        level, parts = self._plan(clause)
        if isinstance(clause, SolutionCount):
            if level >= len(fibre.tower) or clause.admits(self.count(clause.inner, fibre)):
                return None
            return {clause.inner}
        if clause.every:
            for part in parts:
                if (found := self.refute(part, fibre)) is not None:
                    return found
            return None
        reason: Reason = set()
        for part in reversed(parts) if level >= len(fibre.tower) else parts:
            if (found := self.refute(part, fibre)) is None:
                return None
            reason |= found
        return reason

    def count(self, inner: Clause, fibre: Fibre) -> int | None:
        """Return the number of solutions over the sample; None if infinite."""
        if inner not in self._counts or self._counts[inner][0] is not fibre:
            found = list(self.solutions(inner, fibre))
            self._counts[inner] = fibre, len(found) if all(root for _, root in found) else None
        return self._counts[inner][1]

    def solutions(self, inner: Clause, fibre: Fibre) -> Iterator[tuple[Fibre, bool]]:
        """Yield the samples of the counted line at which `inner` holds, with True for points."""
        line = self.padded(fibre)
        main, is_equation = self._main(inner, line)
        owners = {root: factor for factor in main for root in line.roots(factor)}
        if is_equation:
            samples = [(root, True) for root in root_lists.distinct(list(owners), line.tower)]
        else:
            samples = list(root_lists.stack(list(owners), line.tower))
        for sample, is_root in samples:
            if self.refute(inner, above := line.above(sample, owners.get(sample))) is None:
                yield above, is_root

    def count_needs(self, inner: Clause, fibre: Fibre, more: Iterable[Factor] = ()) -> set[Factor]:
        """Keep the number of solutions constant, and the signs of `more` at each of them."""
        line, factors = self.padded(fibre), {*self.factors_of(inner), *more}
        outer = {factor for factor in factors if factor.level < self.dimension}
        return outer | line.sections(self._main(inner, line)[0], factors - outer)

    def padded(self, fibre: Fibre) -> Fibre:
        while len(fibre.tower) < self.dimension:
            fibre = fibre.above(Root.rational(0))
        return fibre

    def _main(self, inner: Clause, line: Fibre) -> tuple[list[Factor], bool]:
        """Return the factors of an equation that leaves finitely many values, or else all."""
        for unit in members(True, inner):
            if isinstance(unit, Literal) and unit.signs == ZERO:
                factors = self.factors_of(unit)
                counted = [factor for factor in factors if factor.level == self.dimension]
                if not any(
                    line.is_nullified(f) if f in counted else not line.sign(f) for f in factors
                ):
                    return counted, True
        return [f for f in self.factors_of(inner) if f.level == self.dimension], False

    def _plan(self, clause: Clause) -> tuple[int, list[Clause]]:
        """Return the last free variable that the clause needs, and its parts, cheapest first."""
        if id(clause) not in self._plans:
            used = [factor.polynomial.degrees() for factor in self.factors_of(clause)]
            level = max((k for k in range(self.dimension) if any(d[k] for d in used)), default=-1)
            parts = clause.parts if isinstance(clause, Connective) else ()
            self._plans[id(clause)] = level, sorted(parts, key=self._price)
        return self._plans[id(clause)]

    def _price(self, clause: Clause) -> tuple[int, int]:
        factors = self.factors_of(clause)
        level = max((factor.level for factor in factors), default=-1)
        return level, sum(f.rank[0] * f.rank[1] for f in factors if f.level == level)

    def _refute_literal(self, literal: Literal, fibre: Fibre) -> Reason | None:
        strict, reason = 0 not in literal.signs, set[Factor | Clause]()
        known, unknown = 1, []
        for name, power in literal.factors:
            factor = self.factors[name]
            if factor.level >= len(fibre.tower):
                unknown.append((ANY, power))
            elif (sign := fibre.sign(factor)) == 0:
                return {factor} if strict else None
            elif power == 1:
                known *= sign * self.flips[name]
                reason.add(factor)
            elif not strict:
                reason.add(factor)
        if not unknown:
            return None if known in literal.signs else reason
        return None if any(known * s in literal.signs for s in product(unknown)) else reason
