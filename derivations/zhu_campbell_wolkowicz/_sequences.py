"""The points at which the sequences of bifurcations are computed, and the method."""

from fractions import Fraction
from itertools import count, islice, pairwise
from math import ceil

import numpy as np

from finefocus.errors import Undecided
from finefocus.graph import FLOATS, Evaluator, Expression
from finefocus.orbits.bifurcations import Diagram, ends_at
from finefocus.orbits.branches import Event
from finefocus.orbits.continuation import branch_from_hopf, branch_through
from finefocus.orbits.flow import Flow, Section
from finefocus.orbits.separatrices import find_loops, splitting
from finefocus.orbits.shooting import Seed

#: (b, K) for each row of Tables 6.4 to 6.6 that has cycles. `_above` is above the line L; `_early`
#: has its fold of cycles before the transcritical bifurcation; `_twice` has two homoclinic loops.
BELOW_CUSP = {
    "V1_2": ("1", "9/5"),
    "V1_3": ("1", "5/4"),
    "V1_4": ("2", "3/4"),
    "V2_1": ("0", "19/10"),
    "V2_1_above": ("1/4", "19/10"),
    "V2_1_twice": ("0", "49/25"),
    "V2_2": ("2/5", "39/25"),
    "V2_2_above": ("1/2", "39/25"),
    "V2_3": ("1/4", "8/5"),
    "V2_4": ("0", "89/50"),
    "V2_5": ("-2/5", "39/20"),
    "V2_6": ("-6/25", "97/50"),
    "V2_6_early": ("-447/2000", "97/50"),
}
ABOVE_CUSP = {
    "V1_1": ("1", "3"),
    "V2_7": ("-3/4", "101/50"),
    "V2_8a": ("-3/4", "52/25"),
    "V2_8b": ("-1/2", "11/5"),
    "V2_8b_early": ("-3/10", "21/10"),
    "V2_8c": ("-31/100", "13/5"),
    "V2_9": ("-1/5", "21/10"),
    "V2_9_above": ("-1/10", "12/5"),
    "V2_10a": ("-9/10", "21/10"),
    "V2_10b": ("-3/4", "12/5"),
    "V2_10c_early": ("-4/5", "3"),
    "V2_10c": ("-1/2", "3"),
    "V2_11": ("-3/2", "3"),
    "V2_11_above": ("-17/10", "11/2"),
}
#: The points at which Remark 6.19 expects two cycles for a small d, and the d that is tried.
SMALL_RATES = dict.fromkeys(["V2_8c", "V2_9_above", "V2_10c"], Fraction(1, 25))


def _in_floats(proof, texts, names):
    formulas = [Expression.of(proof.formula(text)) for text in texts]
    return Evaluator(formulas, list(names)).on(FLOATS)


class Plane:
    """The model at a = m = c = r = 1, in floating point."""

    def __init__(self, proof):
        self._flow = Flow(proof.system("sequences.plane"), {"b": 0, "K": 1, "d": 1})
        self._tables = {
            name: _in_floats(proof, [f"coeff({text}, x, {k})" for k in powers], "bKd")
            for name, text, powers in [
                ("F", "sequences.F", (3, 2, 1, 0)),
                ("predator", "numer(sequences.p - d)", (2, 1, 0)),
            ]
        }
        self._response = _in_floats(proof, ["sequences.p"], "bx")

    def flow(self, b, K, d):
        return self._flow.at({"b": b, "K": K, "d": d})

    def death_rate(self, b, x):
        """Return the d at which an equilibrium has the prey density x."""
        return self._response([b, x])[0]

    def humps(self, b, K):
        return np.sort(np.roots(np.polyder(self._tables["F"]([b, K, 0]))).real)

    def interior(self, flow):
        """Return E_λ and E_μ, as far as they lie in the open quadrant."""
        values = [flow.parameters[name] for name in "bKd"]
        roots = np.roots(self._tables["predator"](values))
        prey = np.sort(roots[roots.imag == 0].real)
        points = [np.array([x, np.polyval(self._tables["F"](values), x)]) for x in prey]
        return [point for point in points if point.min() > 0]

    def splitting(self, b, K, x):
        """Return the splitting of the separatrices of E_μ when λ or μ is x."""
        flow = self.flow(b, K, self.death_rate(b, x))
        return splitting(flow, *self.interior(flow)[::-1])

    def hopf_branch(self, b, K, x, interval):
        flow = self.flow(b, K, self.death_rate(b, x))
        hopf = Event("Hopf", flow.parameters["d"], self.interior(flow)[0])
        return branch_from_hopf(flow, "d", interval, hopf)


def survey(proof, name, b, K):
    """Prove the global bifurcations in d at one point, and the cycles between the bifurcations."""
    plane, numbers = Plane(proof), [float(Fraction(text)) for text in (b, K)]
    total = int(proof.raw(f"sequences.{name}")["values"]["count"])
    points = [proof.point_of(f"sequences.{name}.{k + 1}") for k in range(total)]
    local = [float(point.ball(proof.formula("d"), 64)) for point in points]
    is_hopf = [point.holds(proof.parse_condition("sequences.hopf")) for point in points]
    diagram = _cycles(plane, *numbers, local, is_hopf)
    folds = [event for event in diagram.events if event.kind == "fold of cycles"]
    ends = [event.value for event in diagram.events if event.kind == "homoclinic"]
    loops = _loops(plane, *numbers, local, ends)
    proof.specialise(name, "sequences.plane", {"b": b, "K": K})
    cuts = [0, *local, 2 * local[-1]]
    for prove, label, found in [
        (proof.fold_of_cycles, "fold", folds),
        (proof.loop, "loop", loops),
    ]:
        for k, event in enumerate(found, 1):
            step = f"{name}_{label}{k if len(found) > 1 else ''}"
            prove(step, name, near=event, digits=10)
            cuts.append(float(proof.raw(step)["numbers"]["parameter"]["decimal"]))
    samples = dict(enumerate((_simplest(*pair) for pair in pairwise(sorted(cuts))), 1))
    if name in SMALL_RATES:
        samples = {0: SMALL_RATES[name]} | samples
    for k, d in samples.items():
        point, system = f"{name}_point{k}", f"{name}_at{k}"
        source = "us, as a simple fraction between two bifurcations"
        proof.given(point, {"b": b, "K": K, "d": str(d)}, source)
        proof.specialise(system, "sequences.plane", point)
        if seeds := [cycle.seed for cycle in diagram.cycles_at(float(d))]:
            proof.cycles(f"{name}_cycles{k}", system, seeds=seeds, digits=8)


def count_cycles(proof, surveyed):
    """Bound the cycles at each point of a survey, and state the counts beside its parameters."""
    steps = proof.uses[surveyed].steps
    for point in (name for name, step in steps.items() if step["kind"] == "given"):
        system, cycles, bound, portrait = (
            point.replace("_point", part) for part in ("_at", "_cycles", "_bound", "_portrait")
        )
        found = f"{surveyed}.{cycles}" if cycles in steps else None
        proof.cycle_bound(bound, f"{surveyed}.{system}", found, method="orbits")
        coordinates = {symbol: f"{surveyed}.{point}.{symbol}" for symbol in "bKd"}
        coordinates["n"] = f"{bound}.most"
        for symbol, stability in (("n_s", "stable"), ("n_u", "unstable")):
            coordinates[symbol] = f"{found}.{stability}" if found else 0
        proof.point(portrait, coordinates)


def _cycles(plane, b, K, local, is_hopf):
    """Follow the cycles from each Hopf point, and the outermost attracting one at small d."""
    interval, branches = (local[0] / 20, local[-1]), []
    for d in [d for d, hopf in zip(local, is_hopf, strict=True) if hopf]:
        flow = plane.flow(b, K, d)
        event = Event("Hopf", d, plane.interior(flow)[0])
        if not any(ends_at(branch, event) for branch in branches):
            branches.append(branch_from_hopf(flow, "d", interval, event))
    flow = plane.flow(b, K, d := local[0] / 2)
    if seed := _outermost(flow, plane.interior(flow)[0], K):
        known, states = [c for branch in branches for c in branch.at(d)], seed.arc(flow).states
        if not any(cycle.matches(seed.period, states) for cycle in known):
            branches.append(branch_through(flow, "d", interval, seed))
    if any({*branch.ends} - {"Hopf", "homoclinic", "interval"} for branch in branches):
        raise Undecided(f"a branch of cycles was lost at b = {b}, K = {K}")
    return Diagram(("x", "y"), "d", interval, (), tuple(branches))


def _outermost(flow, center, K):
    """Return the cycle on which an orbit from near E_K settles within a few laps, if any."""
    laps = flow.at({}, rtol=1e-9).returns([0.9 * K, 0.05], Section(center, np.array([0, 1])), 1e4)
    for before, lap in pairwise(islice(laps, 8)):
        if abs(lap.point[0] - before.point[0]) < 1e-4 * (lap.point[0] - center[0] - 0.01):
            return Seed(lap.point, lap.time, lap.divergence)
    return None


def _loops(plane, b, K, local, ends):
    """Scan the splitting, a second method, and insist that its zeros are the branches' ends."""
    first, last = plane.death_rate(b, K), local[-1]
    values = list(first + (last - first) * np.linspace(0.15, 0.99, 9) ** 2) if K > 1 else []
    values += [end + shift for end in ends for shift in (-1e-6, 1e-6)]
    loops = find_loops(plane.flow(b, K, last), "d", sorted(values), plane.interior)
    zeros = [loop.value for loop in loops]
    if len(zeros) != len(ends) or not np.allclose(zeros, ends, rtol=0, atol=1e-6):
        raise Undecided(f"at b = {b}, K = {K} the loops {zeros} are not the branches' ends {ends}")
    return loops


def _simplest(low, high):
    """Return the simplest fraction well inside. Irrational margins rule out a tie in rounding."""
    left, right = (low + (high - low) * part for part in (2**0.5 / 4, 3**0.5 / 2.2))
    return next(Fraction(ceil(left * q), q) for q in count(1) if ceil(left * q) < right * q)
