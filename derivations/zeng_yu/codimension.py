"""The Hopf bifurcation has codimension exactly two.

The paper leaves this open. Wherever `v1` vanishes at an admissible Hopf point, `v2` does not depend
on `D` and is negative. So no weak focus has order three, and of two small cycles the outer one is
stable. That two cycles do bifurcate follows from the rank condition, which is proved at a point of
case (B-2) and at a point with `B = 0`. We chose their `E` and `X`.
"""

from finefocus.certificate.proof import Proof

STAGE = "signs"
USES = ["boundary", "coexistence", "turning", "focus", "cases"]

ORDER = ["E", "X", "B"]


def derive(proof: Proof) -> None:
    proof.define("A_H", "coexistence.A_H")
    proof.condition(
        "weak_focus",
        "0 < E < 1/2 and coexistence.plus and coexistence.tr2 > 0"
        " and A_H > 0 and (B >= 0 or B^2 < 4*A_H)",
    )
    proof.sign(
        "no_other_hopf_point",
        "coexistence.tr2 > 0 and A = A_H",
        where="boundary.admissible and coexistence.hopf",
        order=[*ORDER, "A"],
    )
    proof.condition("degenerate", "weak_focus and focus.values.v1 = 0")
    proof.sign(
        "v2_free_of_D",
        "focus.values.v2 = subs(focus.values.v2, D=1)",
        where="degenerate and D > 0",
        order=[*ORDER, "D"],
    )
    proof.sign(
        "v2_negative", "subs(focus.values.v2, D=1) < 0", where="degenerate", order=["X", "E", "B"]
    )
    proof.sign(
        "v1_is_regular",
        "diff(focus.values.v1, X) != 0 or diff(focus.values.v1, B) != 0",
        where="degenerate",
        order=ORDER,
    )

    proof.solutions(
        "in_case_B",
        "E X D B A",
        "E = 3/10 and X = 2/3 and D = 1 and degenerate and turning.R2 < 0 and A = A_H",
    )
    proof.example("in_case_B2", "cases.B2 and coexistence.hopf", at="in_case_B")
    for name, formula in (("A", "A"), ("B", "B"), ("v2", "focus.values.v2")):
        proof.number(f"{name}_in_case_B2", formula, at="in_case_B2", digits=20)
    proof.cyclicity(
        "two_cycles", "focus.values", order=2, transversal="C", vary=["B"], point="in_case_B2"
    )

    proof.solutions(
        "sigmoid",
        "E X D B A",
        "E = 1/14 and X = 15/56 and D = 1 and B = 0 and degenerate and A = A_H",
    )
    proof.cyclicity(
        "two_sigmoid_cycles", "focus.values", order=2, transversal="C", vary=["B"], point="sigmoid"
    )
