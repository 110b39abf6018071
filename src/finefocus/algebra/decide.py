"""Decide statements about real numbers, find examples, and list the solutions of a system."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cmp_to_key
from typing import Any

from flint import fmpq

from finefocus.algebra import root_lists
from finefocus.algebra.clauses import NEVER, Clause, Compiler, factor_names, join, members
from finefocus.algebra.contents import atoms
from finefocus.algebra.covering import Covering, Satisfied, Tree
from finefocus.algebra.domain import failures, without
from finefocus.algebra.logic import FALSE, And, Condition, Not, free_symbols
from finefocus.algebra.point import Point, describe, placed
from finefocus.algebra.projection import WORK_LIMIT, Fibre, Projector
from finefocus.algebra.rational import APPLICATIONS
from finefocus.algebra.tower import Root, Tower
from finefocus.errors import InputError, Undecided

_SMALL = [fmpq(1), fmpq(2), fmpq(1, 2), fmpq(3), fmpq(1, 3), fmpq(5), fmpq(1, 10), fmpq(10)]
_SMALL += [-value for value in _SMALL]
#: A covering that takes less work than this is about as cheap as a probe.
_WORK_BEFORE_PROBE = 500


@dataclass(frozen=True)
class Decision:
    """`witness` is JSON: the coverings if the statement is true, else a counterexample.

    If the statement has no truth value at that point, `undefined` names the part that is at fault.
    """

    true: bool
    witness: Any
    undefined: str | None = None

    def place(self) -> str:
        """Say where a false statement fails, for a message."""
        cause = f", where {self.undefined} is not a real number" if self.undefined else ""
        return describe(self.witness) + cause


def decide(
    where: Condition,
    statement: Condition,
    order: Sequence[str] | None = None,
    limit: int = WORK_LIMIT,
) -> Decision:
    """Decide whether `statement` is defined and true at every real point of `where`.

    `order` lists variables from the base of the cylinders up. Past the limit on work, or if the
    answer rests on the values of log or exp, this raises `Undecided`.
    """
    found = _Search(free_symbols(And((where, statement))), order, limit).run(where, statement)
    if not isinstance(found, Point):
        return Decision(True, found)
    undefined = found.undefined_part(statement)
    if undefined and found.truth(statement) is False:
        undefined = None
    return Decision(False, found.to_json(), undefined)


def find_point(
    condition: Condition, order: Sequence[str] | None = None, limit: int = WORK_LIMIT
) -> Point | None:
    """Return a simple point at which the condition holds, or None if there is none."""
    found = _Search(free_symbols(condition), order, limit).run(condition, FALSE)
    return found if isinstance(found, Point) else None


def solve(
    unknowns: Sequence[str],
    condition: Condition,
    order: Sequence[str] | None = None,
    limit: int = WORK_LIMIT,
) -> tuple[list[Point], dict[str, Any]]:
    """Return all real solutions in lexicographic order, and the covering that excludes others."""
    compiler = Compiler(condition, symbols=unknowns)
    if not unknowns or sorted(unknowns) != compiler.symbols:
        raise InputError(
            f"the unknowns must be {', '.join(compiler.symbols) or 'named'}, once each"
        )
    if any(APPLICATIONS[name][0] != "sqrt" for name in compiler.applications):
        raise Undecided("equations with log or exp cannot be solved exactly")
    elsewhere = _Search(unknowns, order, limit).elsewhere(condition, FALSE)
    if isinstance(elsewhere, Point):
        raise InputError(
            f"{elsewhere.undefined_part(condition)} is not real at the solution "
            f"{describe(elsewhere.to_json())}; solve each alternative in a step of its own"
        )
    clause = join(True, [compiler.domain(), compiler.clause(condition)])
    case = _Case(compiler, clause, order, unknowns)
    branch = Covering(compiler, case.clause, case.order, Projector(limit)).run(collect=True)

    def lexicographic(first: Point, second: Point) -> int:
        return next((found for name in unknowns if (found := first.compare(second, name))), 0)

    points = sorted((case.point(c.tower) for c in branch.kept), key=cmp_to_key(lexicographic))
    witness = case.witness(branch.tree)
    is_whole = not elsewhere and not any(atom.needs for atom in atoms(condition))
    return points, witness if is_whole else {"real": witness, "elsewhere": elsewhere}


@dataclass
class _Case:
    """A clause with its linear equations solved and the other variables put in order."""

    compiler: Compiler
    clause: Clause
    wanted: Sequence[str] | None
    unknowns: Sequence[str] = ()
    solved: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        compiler = self.compiler
        self.clause, facts = compiler.simplify(self.clause)
        while self.clause != NEVER:
            # An order that was asked for keeps its variables, unless it ends with them.
            free = [name for name in self.wanted or () if name not in self.solved]
            names = [n for n in compiler.symbols if n not in free[:-1]]
            options = {n: e for n in names if (e := compiler.equation_for(n, facts)) is not None}
            if not options:
                break
            name = min(options, key=lambda n: (self._weight(n), len(options[n])))
            self.solved[name] = options[name]
            self.clause, facts = compiler.simplify(
                compiler.eliminate(self.clause, name, options[name])
            )
        used = {*compiler.variables(self.clause), *self.unknowns} - self.solved.keys()
        ranking = sorted(sorted(used & set(compiler.symbols)), key=self._weight, reverse=True)
        first = [name for name in self.wanted or () if name in ranking]
        self.order = [*dict.fromkeys([*first, *ranking])]
        self.order += [name for name in compiler.applications if name in used]

    def _weight(self, variable: str) -> tuple[int, int]:
        """Variables of low degree are the cheapest to project, so they come last."""
        index = self.compiler.ring.variable_to_index(variable)
        factors = [self.compiler.factors[name] for name in factor_names(self.clause)]
        degrees = [(int(f.degrees()[index]), len(f)) for f in factors]
        return max((d for d, _ in degrees), default=0), sum(d * size for d, size in degrees)

    def witness(self, tree: Tree) -> dict[str, Any]:
        solved = {"solved": list(self.solved)} if self.solved else {}
        return {**solved, "order": self.order, "cells": tree}

    def point(self, tower: Tower) -> Point:
        names = tuple(self.order)
        for name in self.compiler.symbols:
            if name not in names and name not in self.solved:
                names, tower = (*names, name), (*tower, Root.rational(0))
        for name, equation in reversed(self.solved.items()):
            names = (*names, name)
            roots = root_lists.real_roots(placed(self.compiler.factors[equation], names), tower)
            assert roots, "the slope is not zero"
            tower = (*tower, roots[0])
        return Point(names, tower)


@dataclass(frozen=True)
class _Search:
    """Looks for a point, in all the `symbols`, at which a statement is not true."""

    symbols: Sequence[str]
    order: Sequence[str] | None
    limit: int

    def run(self, where: Condition, statement: Condition, settled: Collection[str] = ()) -> object:
        """Return such a `Point`, or else the witness that there is none."""
        try:
            found = self.coverings(where, statement)
        except Undecided:
            if isinstance(point := self.elsewhere(where, statement, settled), Point):
                return point
            raise
        if isinstance(found, Point):
            return found
        if isinstance(elsewhere := self.elsewhere(where, statement, settled), Point):
            return elsewhere
        needs = found and any(atom.needs for atom in atoms(And((where, statement))))
        return {"real": found, "elsewhere": elsewhere} if elsewhere or needs else found

    def elsewhere(
        self, where: Condition, statement: Condition, settled: Collection[str] = ()
    ) -> Point | dict[str, object]:
        """Search where some part has no value, split by the first such part."""
        witnesses = {}
        for name, rest, remainder, earlier in _splits(where, statement, settled):
            if isinstance(found := self.run(rest, remainder, earlier), Point):
                return found
            witnesses[name] = found
        return witnesses

    def coverings(self, where: Condition, statement: Condition) -> Point | list[dict[str, Any]]:
        """Search where every part has a value, with one covering for each way to fail."""
        compiler = Compiler(where, statement, symbols=self.symbols)
        given = join(True, [compiler.domain(), compiler.clause(where)])
        ways = members(False, compiler.clause(statement, holds=False))
        cases = [_Case(compiler, join(True, [given, way]), self.order) for way in ways]

        def covering_of(case: _Case) -> Covering:
            return Covering(compiler, case.clause, case.order, Projector(self.limit))

        @cache
        def probe() -> None:
            for case in cases:
                if (tower := _probe(covering_of(case))) is not None:
                    raise _Counterexample(case.point(tower))

        def witness(case: _Case) -> dict[str, Any]:
            # A probe may spare a long covering, and it finds the simplest points.
            covering = covering_of(case)
            covering.projector.alarm = max(self.limit - _WORK_BEFORE_PROBE, 0), probe
            try:
                return case.witness(covering.run().tree)
            except Satisfied as found:
                probe()
                raise _Counterexample(case.point(found.tower)) from None

        try:
            return [witness(case) for case in cases]
        except _Counterexample as found:
            return _confirmed(found.point, And((where, Not(statement))), compiler)


class _Counterexample(Exception):
    def __init__(self, point: Point) -> None:
        self.point = point


def _splits(
    where: Condition, statement: Condition, settled: Collection[str]
) -> Iterator[tuple[str, Condition, Condition, set[str]]]:
    """Yield what is left to prove where a part is the first without a value, unless it is plain."""
    earlier = set(settled)
    for name, failure in failures(And((where, statement))).items():
        if name in earlier:
            continue
        earlier = earlier | {name}
        rest, remainder = And((failure, without(where, name))), without(statement, name)
        certain = remainder
        for later in failures(remainder).keys() - earlier:
            certain = without(certain, later)
        if _follows_by_signs(rest, certain):
            continue
        # A comparison that signs settle is still not true where a later part has no value.
        if not _follows_by_signs(rest, remainder) or any(_splits(rest, remainder, earlier)):
            yield name, rest, remainder, earlier


def _follows_by_signs(where: Condition, statement: Condition) -> bool:
    compiler = Compiler(where, statement)
    clause = join(True, [compiler.clause(where), compiler.clause(statement, holds=False)])
    return compiler.simplify(clause)[0] == NEVER


def _confirmed(point: Point, condition: Condition, compiler: Compiler) -> Point:
    """The search took log and exp for free variables, so test its point with their true values."""
    opaque = [name for name in compiler.applications if APPLICATIONS[name][0] != "sqrt"]
    if not opaque:
        return point
    pairs = [(n, r) for n, r in zip(point.names, point.tower, strict=True) if n not in APPLICATIONS]
    if all(root.is_rational() for _, root in pairs):
        point = Point(tuple(n for n, _ in pairs), tuple(root for _, root in pairs))
        if point.holds(condition):
            return point
    raise Undecided(f"the answer depends on the values of {opaque[0]}")


def _probe(covering: Covering) -> Tower | None:
    """Look among a few small rational points, without projecting, for one that satisfies."""

    @cache
    def samples(fibre: Fibre) -> list[fmpq]:
        own = [factor for factor in covering.factors.values() if factor.level == len(fibre.tower)]
        roots = [root for factor in own for root in fibre.roots(factor)]
        return [root.low for root, _ in root_lists.stack(roots, fibre.tower) if root.is_rational()]

    @cache
    def unrefuted(fibre: Fibre, top: int, bottom: int) -> Fibre | None:
        above = fibre.above(Root.rational(fmpq(top, bottom)))
        return above if covering.refute(covering.clause, above) is None else None

    state, dimension, origin = 1, covering.dimension, Fibre(covering.projector)
    for attempt in range(3 * dimension if dimension > 1 else 0):
        fibre = origin
        for level in range(dimension):
            values = [(int(v.p), int(v.q)) for v in samples(fibre) + (_SMALL if attempt else [])]
            values.sort(key=lambda value: (abs(value[0]) + value[1], value[0] < 0))
            if attempt and level < dimension - 1:
                state = (state * 1103515245 + 12345) % 2**31
                start = (state >> 16) % min(len(values), 1 + 2 * attempt)
                values = values[start:] + values[:start]
            chosen = next(filter(None, (unrefuted(fibre, *value) for value in values)), None)
            if chosen is None:
                break
            fibre = chosen
        else:
            return fibre.tower
    return None
