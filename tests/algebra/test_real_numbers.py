"""Roots, exact points and digits, against mpmath and PARI/GP."""

import random
import shutil
import subprocess

import mpmath
import pytest
from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from finefocus.algebra.isolation import simplest_between
from finefocus.algebra.number import number_json
from finefocus.algebra.point import Point, Undefined
from finefocus.algebra.root_lists import between, rational_polynomial_roots
from finefocus.algebra.subresultants import coefficients, subresultants
from finefocus.check import Rejected
from finefocus.check.number import verify_number
from finefocus.check.real import polynomials, roots
from finefocus.errors import InputError, Undecided
from finefocus.model.expression import condition, formula

needs_gp = pytest.mark.skipif(shutil.which("gp") is None, reason="PARI/GP is not installed")


def gp(expressions):
    script = "".join(f"print({text})\n" for text in expressions)
    done = subprocess.run(["gp", "-q", "-f"], input=script, capture_output=True, text=True)
    return done.stdout.splitlines()


def at(**equations):
    """The greatest real root of each equation in turn."""
    point = Point()
    for name, text in equations.items():
        point = point.roots(name, formula(text))[-1]
    return point


@needs_gp
def test_root_counts_match_gp():
    rng, x = random.Random(1), fmpz_poly([0, 1])
    samples = [fmpz_poly.chebyshev_t(40), x**30 - 2 * (1000 * x - 1) ** 2]
    for _ in range(40):
        a, b = (fmpz_poly([*(rng.randint(-99, 99) for _ in range(n)), 1]) for n in (11, 3))
        samples.append(a * b * b)
    expected = [int(line) for line in gp(f"polsturm({p})" for p in samples)]
    assert [len(rational_polynomial_roots(fmpq_poly(p))) for p in samples] == expected
    in_space = (polynomials.numbered(formula(str(p)).numerator, ("x",)) for p in samples)
    assert [len(roots.real_roots(p, ())) for p in in_space] == expected


@needs_gp
def test_last_subresultant_is_the_resultant_of_gp():
    rng = random.Random(2)

    def sparse(degree):
        terms = (f"({rng.randint(-5, 5)})*x^{rng.randrange(degree)}*y^{k}" for k in range(3))
        return f"(y + 2)*x^{degree} + 1 + " + " + ".join(terms)

    pairs = [(sparse(rng.randint(4, 8)), sparse(rng.randint(2, 5)) + " + y^3") for _ in range(20)]
    for pair, line in zip(pairs, gp(f"polresultant({f}, {g}, x)" for f, g in pairs), strict=True):
        f, g = (coefficients(formula(text).numerator, 0) for text in pair)
        for (last,) in (subresultants(f, g)[0], polynomials.subresultants(f, g)[-1]):
            assert formula(str(last)) ** 2 == formula(line) ** 2


def test_a_thousand_digits_match_mpmath():
    number = at(x="x^5 - x - 1", y="y^3 - x*y - 1").number(formula("y"), 1000)
    with mpmath.workdps(1020):
        x = mpmath.findroot(lambda x: x**5 - x - 1, 1.2)
        y = mpmath.findroot(lambda y: y**3 - x * y - 1, 1.4)
        assert number["decimal"] == mpmath.nstr(y, 1000, strip_zeros=False)
    assert formula(number["polynomial"]).degree("x") == 15


def test_zero_is_exact_and_a_near_miss_is_not():
    point = at(x="x^2 - 2", y="y^2 - 3", z="z^2 - 5 - 2*x*y")
    assert point.sign(formula("z - x - y")) == 0
    assert point.sign(formula("z - x - y + 10^-400")) == 1
    assert point.sign(formula("sqrt(5 - 2*sqrt(6)) - y + x")) == 0
    assert point.number(formula("z"))["polynomial"] == "x^4 - 10*x^2 + 1"
    assert point.number(formula("z^2 - 2*x*y"))["lower"] == "5"


def test_multiple_roots_and_vanishing_leaders_over_an_irrational_base():
    base = at(x="x^2 - 2")
    found = base.roots("y", formula("(x^2 - 2)*y^4 + y^3 - 6*y + 4*x"))
    assert [point.sign(formula("(y - x)*(y + 2*x)")) for point in found] == [0, 0]
    assert found[0].compare(found[1], "y") == -1
    with pytest.raises(InputError, match="every value"):
        base.roots("y", formula("(x^2 - 2)*y"))


def test_points_survive_their_json():
    point = at(x="x^3 - 2", y="y^2 - 2*x*y + x^2 + x^3 - 2").assign("z", formula("sqrt(x + y)"))
    again = Point.from_json(point.to_json(), formula)
    assert [again.compare(point, name) for name in "xyz"] == [0, 0, 0]


def test_poles_and_domains():
    point = at(x="x^2 - 2")
    with pytest.raises(Undefined):
        point.sign(formula("1/(x^2 - 2)"))
    assert not point.holds(condition("1/(x^2 - 2) >= 0"))
    assert point.holds(condition("not 1/(x^2 - 2) >= 0"))
    assert not point.holds(condition("not sqrt(1 - x) >= 0"))
    assert not point.holds(condition("not log(1 - x) >= 0"))
    assert point.truth(condition("x > 0 or sqrt(log(x - 1)) > 0")) is True
    assert point.truth(condition("x > 0 and sqrt(log(x - 1)) > 0")) is None
    assert point.truth(condition("not sqrt(log(x - 1)) > 0")) is None
    assert point.holds(condition("0.34 < log(x) < 0.35 and count(y: y^3 = x*y) = 3"))
    assert point.holds(condition("count(x: x > 5) >= 100"))
    with pytest.raises(Undecided):
        point.sign(formula("2*log(x) - log(2)"))


def test_samples_are_the_simplest_however_far_roots_are_refined():
    assert simplest_between(fmpq(3, 10), fmpq(1, 2)) == fmpq(1, 3)
    assert simplest_between(None, fmpq(-2)) == -3
    for bits in (0, 200):
        found = rational_polynomial_roots(fmpq_poly([-2, 0, 1]) * fmpq_poly([-201, 0, 100]))
        found[2].refine(bits)
        assert between(found[2], found[3]) == fmpq(17, 12)


@pytest.mark.parametrize(
    ("value", "digits", "decimal"),
    [
        (fmpq(99996, 10000), 4, "10.00"),
        (fmpq(-1, 3 * 10**20), 3, "-3.33e-21"),
        (fmpq(123456789), 3, "1.23e+8"),
        (fmpq(0), 5, "0"),
    ],
)
def test_decimals(value, digits, decimal):
    assert number_json(value, digits)["decimal"] == decimal
    verify_number(number_json(value, digits), value)


def test_a_ball_gives_only_the_digits_it_has():
    with ctx.workprec(100):
        pi = arb.pi()
    number = number_json(pi, 20)
    assert number["decimal"] == "3.1415926535897932385"
    verify_number(number, pi)
    for wrong in ({"decimal": "3.1415926535897932384"}, {"upper": number["lower"]}):
        with pytest.raises(Rejected):
            verify_number(number | wrong, pi)
    with pytest.raises(Undecided, match="too wide"):
        number_json(pi, 40)


@needs_gp
def test_long_coefficients_in_one_variable_give_the_resultant_of_gp():
    rng = random.Random(3)

    def full(degree):
        terms = (f"({rng.randint(-9, 9)}/2)*x^{i}*y^{k}" for i in range(degree) for k in range(14))
        return f"(y + 2)*x^{degree} + " + " + ".join(terms)

    pairs = [(full(rng.randint(5, 7)), full(rng.randint(4, 5))) for _ in range(4)]
    for pair, line in zip(pairs, gp(f"polresultant({f}, {g}, x)" for f, g in pairs), strict=True):
        f, g = (coefficients(formula(text).numerator, 0) for text in pair)
        assert polynomials.dense_variable(f + g) == 1
        for (last,) in (subresultants(f, g)[0], polynomials.subresultants(f, g)[-1]):
            assert formula(str(last)) ** 2 == formula(line) ** 2


def narrowed_by_engine(texts, bits):
    *base, last = texts.items()
    for point in at(**dict(base)).roots(last[0], formula(last[1])):
        point.tower[-1].refine(bits)
        yield point.tower[-1]


def narrowed_by_checker(texts, bits):
    base = ()
    for text in texts.values():
        placed = polynomials.numbered(formula(text).numerator, tuple(texts)[: len(base) + 1])
        found = roots.real_roots(placed, base)
        base = (*base, found[-1])
    for root in found:
        root.narrow(bits)
        yield root


#: The equations of the coordinates, and the roots of the last in terms of the square root of two.
HARD_ROOTS = {
    "a close pair": (
        {"x": "(x - 1)^2 - 2*10^-120"},
        lambda s: [1 - s / 10**60, 1 + s / 10**60],
    ),
    "huge": ({"x": "x^2 - 2*10^200"}, lambda s: [-s * 10**100, s * 10**100]),
    "flat": ({"x": "x^61 - 2"}, lambda s: [mpmath.root(2, 61)]),
    "dyadic in disguise": (
        {"x": "x^2 - 2", "y": "y^3 - y/4 + (x^2 - 2)*(y + 7)"},
        lambda s: [-0.5, 0, 0.5],
    ),
    "a double root": ({"x": "x^2 - 2", "y": "y^3 - 6*y + 4*x"}, lambda s: [-2 * s, s]),
    "cancelling coefficients": (
        {"x": "x^2 - 2", "y": "(10^90*(x^2 - 2) + 1)*y^2 - x^2"},
        lambda s: [-s, s],
    ),
}


@pytest.mark.parametrize("narrowed", [narrowed_by_engine, narrowed_by_checker])
@pytest.mark.parametrize("bits", [3, 70, 900])
@pytest.mark.parametrize("case", HARD_ROOTS)
def test_a_narrowed_interval_is_short_and_keeps_its_root(case, bits, narrowed):
    texts, exact = HARD_ROOTS[case]
    with mpmath.workdps(1000):
        for root, value in zip(narrowed(texts, bits), exact(mpmath.sqrt(2)), strict=True):
            low, high = (mpmath.mpf(int(end.p)) / int(end.q) for end in (root.low, root.high))
            assert low <= value <= high <= low + mpmath.mpf(2) ** -bits
