"""Verify a cylindrical covering. The tree gives samples only; every cell is worked out here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from finefocus.check.errors import Malformed, require
from finefocus.check.logic import ZERO
from finefocus.check.number import rational
from finefocus.check.real import roots
from finefocus.check.real.clauses import (
    ANY,
    COUNTED,
    Clause,
    Clauses,
    Connective,
    Literal,
    Signs,
    SolutionCount,
    leaves,
    members,
    names_in,
    product,
)
from finefocus.check.real.polynomials import numbered
from finefocus.check.real.projection import Factor, Line, factor_of
from finefocus.check.real.roots import Root

#: An end of an interval, with the factor whose root it is; None is infinite.
End = tuple[Root, Factor] | None


@dataclass
class Extent:
    """A cell's range in one variable. `upper` is filled in once the subtree has been verified."""

    line: Line
    lower: End
    upper: End = None
    is_boundary: bool = False


Path = tuple[Extent, ...]


class Covering:
    """Walks a tree. `verify` succeeds only if the clause is false outside the solution leaves."""

    #: Whether each cell must start where the one before it ends, so that none overlap.
    partition = False

    def __init__(self, clauses: Clauses, clause: Clause, order: Sequence[str]) -> None:
        require(len(set(order)) == len(order) and COUNTED not in order, "the order repeats a name")
        self.clause, self.dimension, self.solutions = clause, len(order), 0
        self.order = tuple(order)
        #: The roots at which the line of the first variable is cut.
        self.cuts: list[tuple[Root, Factor]] = []
        placed = {n: numbered(clauses.factors[n], (*order, COUNTED)) for n in names_in(clause)}
        self.factors = {name: factor_of(p) for name, p in placed.items()}
        self.scales = {name: 1 if p.leading_coefficient() > 0 else -1 for name, p in placed.items()}
        counted = dict.fromkeys(
            leaf.inner for leaf in leaves(clause) if isinstance(leaf, SolutionCount)
        )
        self.items = {str(k): item for k, item in enumerate([*self.factors, *counted])}
        # Along any other variable the clause's set is open, so it cannot hide in a few points.
        self.closed = {
            k
            for leaf in leaves(clause)
            if isinstance(leaf, SolutionCount) or 0 in leaf.signs
            for f in self.factors_of(leaf)
            for k in f.variables
        }

    def factors_of(self, clause: Clause) -> list[Factor]:
        return sorted(self.factors[name] for name in names_in(clause))

    def verify(self, tree: Any, line: Line | None = None, path: Path = ()) -> set[Factor]:
        """Return the factors, below the line, on whose constant valuations the subtree rests."""
        line = line or Line()
        if isinstance(tree, str):
            return self.leaf(tree, line, path)
        level, pinned = len(line.sample), _is_point(path)
        if not isinstance(tree, list) or level >= self.dimension:
            raise Malformed("a node of the covering is neither a leaf nor a line")
        needs: set[Factor] = set()
        reach: End = None
        reached, finished = False, False
        for sample, subtree in tree:
            require(not finished, "a cell follows the last one")
            if sample == "boundary":
                if reach is None or reached:
                    raise Malformed("a boundary must follow an interval")
                above = self.verify(
                    subtree, line.above(*reach), (*path, Extent(line, reach, reach, True))
                )
                own, reached = {f for f in above if f.level == level}, True
                needs |= set() if pinned else (above - own) | line.along_roots([reach[1]], own)
                continue
            value, extent = roots.exactly(rational(sample)), Extent(line, reach)
            above = self.verify(subtree, line.above(value), (*path, extent))
            own = {f for f in above if f.level == level}
            lower, upper, pairs = _interval(line, own, value)
            extent.upper = upper
            self.cuts += [upper] if upper and not path else []
            gap = -1 if lower is None else 1 if reach is None else line.order(lower[0], reach[0])
            require(gap <= 0, "the cells leave a gap")
            if reach and (gap == 0 or self.partition) and level in self.closed:
                require(reached, "the cells leave out a boundary")
            pairs += [(reach[1], lower[1])] if reach and lower else []
            if reach and self.partition:
                require(line.order(reach[0], value) < 0, "a sample lies outside its cell")
                pairs += [(reach[1], upper[1])] if upper else []
            if not pinned:
                needs |= (above - own) | line.delineating(
                    own | {f for p in pairs for f in p}, pairs
                )
            reach, reached, finished = upper, False, upper is None
        require(finished, "the cells do not reach infinity")
        return needs

    def leaf(self, text: str, line: Line, path: Path) -> set[Factor]:
        if text == "solution":
            require(len(path) == self.dimension and _is_point(path), "a solution must be one point")
            self.solutions += 1
            return set()
        return self.refutation(self.clause, text, line, path)

    def refutation(self, clause: Clause, text: str, line: Line, path: Path) -> set[Factor]:
        """Succeed only if the listed signs and counts, alone, make the clause false."""
        signs, counts, needs = dict[str, Signs](), dict[Clause, int | None](), set[Factor]()
        for number in text.split():
            require(number in self.items, "a leaf names no factor")
            item = self.items[number]
            used = [self.factors[item]] if isinstance(item, str) else self.factors_of(item)
            free = {k for f in used for k in f.variables}
            free -= set() if isinstance(item, str) else {self.dimension}
            require(
                max(free, default=-1) < len(line.sample), "a leaf uses a variable with no value"
            )
            if isinstance(item, str):
                signs[item] = frozenset({self.sign(item, line)})
                needs.add(self.factors[item])
            else:
                found = self.count(item, line)
                counts[item] = None if found is None else len(found)
                needs |= set() if _is_point(path) else self.count_needs(item, line)
        require(
            not _may_hold(clause, lambda n: signs.get(n, ANY), counts),
            "a leaf does not settle its cell",
        )
        return needs

    def sign(self, name: str, line: Line) -> int:
        return self.scales[name] * line.sign(self.factors[name])

    def count(self, inner: Clause, line: Line) -> list[Line] | None:
        """Return the solutions of a counted clause above the sample; None if infinitely many."""
        line = self._padded(line)
        main, is_equation = self._main(inner, line)
        owners = {root: f for f in main for root in line.roots(f)}
        found = roots.merge(list(owners), line.sample)

        def solves(point: Line) -> bool:
            return _may_hold(inner, lambda name: frozenset({self.sign(name, point)}), {})

        if not is_equation and any(solves(line.above(s)) for s in roots.line_samples(found)):
            return None
        return list(filter(solves, (line.above(root, owners[root]) for root in found)))

    def count_needs(self, inner: Clause, line: Line, more: Iterable[Factor] = ()) -> set[Factor]:
        """Promise: the solutions keep their number, and `more` keep their signs at each."""
        line, every = self._padded(line), {*self.factors_of(inner), *more}
        own = {f for f in every if f.level == self.dimension}
        return (every - own) | line.along_roots(self._main(inner, line)[0], own)

    def _padded(self, line: Line) -> Line:
        """Give the value 0 to the variables before the counted one that do not occur."""
        while len(line.sample) < self.dimension:
            line = line.above(roots.exactly(0))
        return line

    def _main(self, inner: Clause, line: Line) -> tuple[list[Factor], bool]:
        """Return the factors of a conjunct that has finitely many roots here, or else all."""
        for unit in members(True, inner):
            if isinstance(unit, Literal) and unit.signs == ZERO:
                own = [f for f in self.factors_of(unit) if f.level == self.dimension]
                others = (f for f in self.factors_of(unit) if f not in own)
                if all(map(line.sign, others)) and not any(map(line.vanishes, own)):
                    return own, True
        return [f for f in self.factors_of(inner) if f.level == self.dimension], False


def _is_point(path: Path) -> bool:
    return all(extent.is_boundary for extent in path)


def _may_hold(
    clause: Clause, signs: Callable[[str], Signs], counts: dict[Clause, int | None]
) -> bool:
    """Return False only if the clause is false wherever the given signs and counts are right."""
    if isinstance(clause, Connective):
        return (all if clause.every else any)(_may_hold(p, signs, counts) for p in clause.parts)
    if isinstance(clause, Literal):
        return bool(product((signs(n), k) for n, k in clause.factors) & clause.signs)
    if clause.inner not in counts:
        return True
    total, high = counts[clause.inner], clause.high
    if total is None:
        return clause.inside == (high is None)
    return clause.inside == (clause.low <= total and (high is None or total <= high))


def _interval(
    line: Line, own: set[Factor], value: Root
) -> tuple[End, End, list[tuple[Factor, Factor]]]:
    """Return the nearest roots on both sides, and the pairs whose order keeps them the nearest."""
    nearest: dict[int, End] = {-1: None, 1: None}
    present: list[tuple[int, Factor]] = []
    for f in sorted(own):
        sides = [(root.side(value.low), root) for root in line.roots(f)]
        require(all(side for side, _ in sides), "a sample of an interval is a root")
        for side in (-1, 1):
            if candidates := [root for found, root in sides[::side] if found == side]:
                present.append((side, f))
                end = nearest[side]
                if end is None or line.order(end[0], candidates[0]) == side:
                    nearest[side] = candidates[0], f
    lower, upper = nearest[-1], nearest[1]
    pairs = [(end[1], f) for side, f in present if (end := nearest[side])]
    return lower, upper, pairs + ([(lower[1], upper[1])] if lower and upper else [])
