"""The regions of the plane of `b` and `K`, and Proposition 4.3.

The scaling (1.7) makes `a`, `m` and `c` equal to one, and `r` is only a positive factor in each
quantity used here, so all four are set to 1. The regions `V_0`, `V_1` and `V_2` are those of (3.9),
written without roots. A Hopf point is a hump `z` of `F` with a positive determinant. The curve DH
is defined by the vanishing of the Lyapunov coefficient at such a point `w`, so that the second
branch of the quartic (4.7) does not enter. It is a graph over `-1 < b < 1`, and the coefficient at
the left hump is negative exactly below it.
"""

from finefocus.certificate.proof import Proof

STAGE = "signs"
USES = ["scaling", "linear", "focus", "curves"]


def derive(proof: Proof) -> None:
    proof.given("unit", {"a": 1, "m": 1, "c": 1, "r": 1}, "the scaling (1.7)")
    proof.define("F", "subs(scaling.F, unit)")
    proof.define("slope", "subs(diff(F, x), x=z)")
    for name in ("H_m", "H_M", "d_minus", "d_plus"):
        proof.define(name, f"subs(linear.{name}, unit)")
    proof.define("d_K", "subs(linear.p_hat, unit, x=K)")
    proof.define("v1", "subs(focus.holling.v1, unit)")
    proof.condition("admissible", "K > 0 and b > -2")
    proof.condition(
        "V0", "admissible and b*K < 1 and (b >= 1 or 2*K + b < 0 or (2*K + b)^2 < 3*(4 - b^2))"
    )
    proof.condition("V1", "K > 0 and b*K >= 1")
    proof.condition(
        "V2", "admissible and b*K < 1 and b < 1 and 2*K + b > 0 and (2*K + b)^2 > 3*(4 - b^2)"
    )
    proof.condition("hump", "0 < z < K and slope = 0 and diff(slope, z) != 0")
    proof.condition("hopf", "hump and subs(linear.at_E.det, unit) > 0")
    proof.condition("left_hopf", "hopf and diff(slope, z) > 0")
    proof.condition("right_hopf", "hopf and diff(slope, z) < 0")

    proof.symbols("w")
    proof.define("K_at_w", "subs(linear.locus.K, unit, z=w)")
    proof.condition("on_DH", "subs(left_hopf and v1 = 0, z=w, K=K_at_w)")
    proof.sign(
        "DH_is_a_graph",
        "(count(w: on_DH) = 1 iff -1 < b < 1) and count(w: on_DH) <= 1",
        where="b > -2",
    )
    proof.condition("above_DH", "count(w: on_DH and K > K_at_w) = 1")
    proof.condition("below_DH", "count(w: on_DH and K < K_at_w) = 1")
    proof.sign("right_is_supercritical", "v1 < 0", where="admissible and right_hopf")
    proof.sign(
        "left_criticality",
        "(v1 > 0 iff (b <= -1 or above_DH)) and (v1 < 0 iff below_DH)",
        where="admissible and left_hopf",
        order=["b", "z", "K"],
    )
