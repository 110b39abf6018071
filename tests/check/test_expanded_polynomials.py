"""Long sums of monomials, which both readers take at once, against Python's own arithmetic."""

import random
from fractions import Fraction

import pytest
from flint import fmpq

from finefocus.algebra.rational import RationalFunction
from finefocus.check import Rejected
from finefocus.check.language import read
from finefocus.check.ring import Formula
from finefocus.model.expression import formula

POINT = {"x": 3, "y": -2, "long_name1": 5}
SETTINGS = ["{}", "({})^2", "-({})/7", "2^2*({})*x", "(x - {})", "({} + x^2^2)", "({} - 1e2*y)"]


def by_checker(text):
    return read(text, lambda n: Formula.symbol("x") + 1 if n == "step" else Formula.symbol(n))


def by_engine(text):
    symbol = RationalFunction.symbol
    return formula(text, lambda n: symbol("x") + 1 if n == "step" else symbol(n))


def random_sum(rng, names):
    def monomial():
        powers = [rng.choice(names) + rng.choice(["", "^0", "^2", "^11"]) for _ in range(3)]
        return "*".join([str(rng.randrange(10**20)), *powers][rng.randrange(2) : rng.randint(2, 4)])

    terms = [monomial() for _ in range(rng.randint(3, 9))] + [str(rng.randrange(9))]
    return terms[0] + "".join(f" {rng.choice('+-')} {term}" for term in terms)


@pytest.mark.parametrize("reader", [by_checker, by_engine])
@pytest.mark.parametrize("names", [[*POINT], [*POINT, "step"]])
def test_a_long_sum_has_its_value_wherever_it_stands(reader, names):
    rng, values = random.Random(0), {**POINT, "step": POINT["x"] + 1}
    for setting in SETTINGS * 8:
        text = setting.format(random_sum(rng, names))
        in_python = text.replace("^", "**").replace("1e2", "100").replace("/7", "/Fraction(7)")
        exact = Fraction(eval(in_python, {"Fraction": Fraction}, values))
        assert reader(text).subs(POINT).as_fmpq() == fmpq(exact.numerator, exact.denominator), text


@pytest.mark.parametrize("text", ["x + y + 1 + true", "x + y + 1 + x^99999", "x (x + y + 1 + 2)"])
def test_the_checker_refuses_in_a_long_sum_what_it_refuses_in_a_short_one(text):
    with pytest.raises(Rejected):
        by_checker(text)
