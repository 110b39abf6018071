"""Theorem 3: which Hopf points come with a stable `E_1`.

They are those with `C < C_t`, that is with `X > X_t`. In case (A), their number depends on the sign
of the trace at `X_t`, and on whether `X_t` lies before, between or beyond the extrema of `A_H`. The
signs of `G3` and of its slope at `X_t` tell which, and `E_t_star` separates the first place from
the last. In case (B) the Hopf points are counted too, or `A_H` is shown to rise up to `X_t`. Every
statement holds for all `0 < E < 1/2`.
"""

from finefocus.certificate.proof import Proof

STAGE = "signs"
USES = ["boundary", "coexistence", "turning", "invasion", "cases"]

ORDER = ["E", "B", "A"]


def derive(proof: Proof) -> None:
    _place_of_X_t(proof)
    _three_hopf_points(proof)
    _case_b(proof)


def _place_of_X_t(proof: Proof) -> None:
    proof.define("T_t", "subs(coexistence.T, X=coexistence.X_t)")
    proof.define("T_SN", "subs(coexistence.T, X=coexistence.X_SN)")
    proof.sign(
        "at_the_ends",
        "E < coexistence.X_t < coexistence.X_SN < 1 and T_SN < 0"
        " and (T_t > 0 iff A > cases.A_H_t) and (T_t < 0 iff A < cases.A_H_t)",
        where="boundary.admissible and cases.plane_A and cases.below_B_s",
        order=ORDER,
    )

    extrema = "count(X: cases.with_stable_E1 and turning.G3 = 0)"
    proof.condition("plane", "cases.plane_A2 and cases.below_B_s")
    proof.sign("between_extrema", f"{extrema} = 1", where="plane and invasion.G3_t < 0")
    proof.sign(
        "right_of_extrema",
        f"{extrema} = 0 and invasion.slope_t > 0",
        where="plane and invasion.G3_t > 0 and cases.below_E_t",
    )
    proof.sign(
        "left_of_extrema",
        f"{extrema} = 2 and invasion.slope_t < 0",
        where="plane and invasion.G3_t > 0 and not cases.below_E_t",
    )


def _three_hopf_points(proof: Proof) -> None:
    proof.condition("onset", "(B + 1)*X + 1 < 0 and coexistence.tr2 > 0 and coexistence.T = 0")
    proof.sign(
        "onsets_are_hopf_points",
        "onset iff (cases.with_stable_E1 and coexistence.T = 0)",
        where="boundary.admissible and cases.plane_A and cases.below_B_s",
        order=["E", "B", "X", "A"],
    )
    # The place of X_t, and the number of onsets for A above and below A_H(X_t).
    counts = {
        "count_before": ("invasion.G3_t > 0 and invasion.slope_t < 0", 3, 2),
        "count_between": ("invasion.G3_t <= 0", 1, 2),
        "count_beyond": ("invasion.G3_t > 0 and invasion.slope_t > 0", 1, 0),
    }
    for name, (place, above, below) in counts.items():
        proof.sign(
            name,
            f"(A > cases.A_H_t implies count(X: onset) = {above})"
            f" and (A < cases.A_H_t implies count(X: onset) = {below})",
            where=f"plane and cases.between and {place}",
            order=["B", "E", "A"] if name == "count_beyond" else ORDER,
        )


def _case_b(proof: Proof) -> None:
    points = "count(X: cases.with_stable_E1 and coexistence.T = 0)"
    proof.sign(
        "one_in_IV",
        f"{points} = 1",
        where="boundary.admissible and cases.plane_B and turning.R2 < 0 and A < cases.A_H_t",
        order=ORDER,
    )
    proof.sign(
        "none_in_V",
        f"{points} = 0",
        where="boundary.admissible and cases.plane_B and A > cases.A_H_t and invasion.G3_t < 0",
        order=ORDER,
    )
    proof.sign(
        "all_in_V",
        "count(X: coexistence.plus and X <= coexistence.X_t and turning.G3 <= 0) = 0",
        where="cases.plane_B and invasion.G3_t > 0 and E < coexistence.X_t",
    )
