"""Theorem 2: the number of Hopf points on `E3_plus`, and the stability between them.

The trace has the sign of `T = X^2*tr2*(A - A_H)`, and `A_H` rises where `G3 > 0`. In case (A), the
Hopf points are the roots of `T` between `E` and `X_bar`, and `T` is positive at the left end and
negative at the right. There is one root if `A_H` only rises, and there are three if `A` lies
between its minimum and its maximum. The counts are decided for all `A`, `B` and `E`, boundaries
included. In place of `B > -2*sqrt(A)` they assume only its consequence that `T` is positive at
`X = E`.

In case (B) there are two Hopf points or none. On the edge `B = B2`, `X_SN` is itself a root of `T`,
and one of the two may be missing.
"""

from finefocus.certificate.proof import Proof

STAGE = "signs"
USES = ["boundary", "coexistence", "turning", "thresholds", "cases"]

ORDER = ["E", "B", "A"]


def derive(proof: Proof) -> None:
    proof.define("T", "coexistence.T")
    proof.define("G3", "turning.G3")
    _ends(proof)
    _shape(proof)
    _case_a(proof)
    _case_b(proof)


def _ends(proof: Proof) -> None:
    proof.sign(
        "stable_beyond_X_bar",
        "T < 0",
        where="boundary.admissible and coexistence.plus and coexistence.tr2 <= 0",
        order=["E", "B", "X", "A"],
    )
    proof.sign(
        "X_bar_on_plus",
        "E < thresholds.X_bar < 1 and B*thresholds.X_bar + 2 > 0",
        where="cases.plane_A",
    )
    proof.sign("unstable_near_E2", "subs(T, X=E) > 0", where="boundary.admissible")
    proof.sign(
        "X_falls_with_C",
        "diff(coexistence.E3.C, X) < 0",
        where="E > 0 and D > 0 and coexistence.plus",
    )
    proof.sign(
        "crossing",
        "coexistence.in_C.omega2 > 0 and (coexistence.in_C.speed > 0 iff G3 > 0)"
        " and (coexistence.in_C.speed = 0 iff G3 = 0)",
        where="E > 0 and D > 0 and coexistence.plus and coexistence.tr2 > 0",
    )


def _shape(proof: Proof) -> None:
    roots = "count(X: coexistence.plus and G3 = 0)"
    proof.sign("rises_first", "subs(G3, X=E) > 0", where="0 < E < 1/2 and B*E + 2 > 0")
    proof.sign(
        "only_rises",
        f"count(X: coexistence.plus and G3 < 0) = 0 and {roots} <= 1",
        where="cases.plane_A1",
    )
    proof.sign(
        "turns_twice",
        f"{roots} = 2 and count(X: cases.maximum and coexistence.tr2 > 0) = 1"
        " and count(X: cases.minimum and coexistence.tr2 > 0) = 1",
        where="cases.plane_A2",
    )
    proof.sign(
        "turns_once",
        f"{roots} = 1 and count(X: cases.maximum and coexistence.tr2 > 0) = 1",
        where="cases.plane_B",
    )


def _case_a(proof: Proof) -> None:
    proof.condition("root", "X > E and coexistence.tr2 > 0 and T = 0")
    proof.sign(
        "roots_are_hopf_points",
        "root iff coexistence.hopf",
        where="boundary.admissible and cases.plane_A",
        order=["E", "B", "X", "A"],
    )
    proof.condition("starts_unstable", "subs(T, X=E) > 0")
    proof.sign("one", "count(X: root) = 1", where="cases.plane_A1 and starts_unstable", order=ORDER)
    crossings = "count(X: root and G3 != 0)"
    proof.sign(
        "one_or_three",
        f"(cases.between implies {crossings} = 3) and (cases.between or {crossings} = 1)",
        where="cases.plane_A2 and starts_unstable",
        order=ORDER,
    )


def _case_b(proof: Proof) -> None:
    points = "count(X: coexistence.hopf)"
    proof.sign("none", f"{points} = 0", where="cases.B1", order=ORDER)
    proof.sign("two", f"{points} = 2", where="cases.B2 and turning.R2 < 0", order=ORDER)
    proof.sign(
        "on_the_edge",
        f"1 <= {points} <= 2 and ({points} = 2 iff subs(diff(T, X), X=coexistence.X_SN) < 0)",
        where="cases.B2 and turning.R2 = 0",
        order=["B", "E", "A"],
    )
