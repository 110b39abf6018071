"""The search's integrators against solutions in closed form."""

import math

import mpmath
import numpy as np
import pytest
from flint import arb

from finefocus import Flow, make_model
from finefocus.graph import Expression
from finefocus.orbits import recurrences
from finefocus.orbits.flow import Section
from finefocus.orbits.runge_kutta import integrate
from finefocus.orbits.taylor import TaylorFlow

X, Y = Expression.symbol("x"), Expression.symbol("y")


def followed(slope, start, duration, rtol=1e-10, max_step=0.0):
    rows = []
    limits = {"rtol": rtol, "atol": rtol / 100, "max_step": max_step}
    integrate(slope, start, duration, lambda *row: not rows.append(row), 5000, **limits)
    return rows


def logistic(state):
    return [state[0] * (1 - state[0]), state[0]]


@pytest.mark.parametrize("duration", [6.0, -6.0])
@pytest.mark.parametrize("rtol", [1e-6, 1e-12])
def test_dop853_meets_its_tolerance_in_both_directions(duration, rtol):
    time, (x, area) = followed(logistic, [0.5, 0.0], duration, rtol)[-1]
    assert time == pytest.approx(duration, rel=1e-15)
    assert x == pytest.approx(1 / (1 + math.exp(-duration)), rel=10 * rtol)
    assert area == pytest.approx(math.log((1 + math.exp(duration)) / 2), rel=10 * rtol)


def test_dop853_has_order_eight():
    def error(step):
        _, (x, y) = followed(lambda s: [s[1], -s[0]], [1.0, 0.0], 64.0, 1e-2, step)[-1]
        return math.hypot(x - math.cos(64), y + math.sin(64))

    assert math.log2(error(0.5) / error(0.25)) == pytest.approx(8, abs=0.3)


def test_dop853_ends_at_a_pole_outside_the_domain_and_in_stiffness():
    assert followed(lambda s: [s[0] * s[0]], [1.0], 2.0)[-1][0] == pytest.approx(1, abs=1e-8)
    assert followed(lambda s: [math.nan], [1.0], 2.0) == []
    assert followed(lambda s: [-1.0 if s[0] > 0 else math.nan], [1.0], 2.0)[-1][0] <= 1
    stiff = followed(lambda s: [1.0, 1e6 * (s[0] - s[1])], [0.0, 1.0], 1.0, 1e-6)
    assert 1000 <= len(stiff) < 1100


@pytest.mark.parametrize("budget", [0, 20, 10**6])
def test_the_taylor_flow_is_the_same_however_many_terms_come_one_by_one(budget, monkeypatch):
    monkeypatch.setattr(recurrences, "BUDGET", budget)
    flow = TaylorFlow([1 / X, -(Y**3) / 2], ["x", "y"])
    with flow.working(30), mpmath.workdps(40):
        *_, last = flow.steps([arb(1), arb(2)], arb(4))
        for found, exact in zip(last.point(last.length), (3, 2 / mpmath.sqrt(17)), strict=True):
            assert abs(found - arb(mpmath.nstr(exact, 40))) < 1e-27


@pytest.mark.parametrize("is_stiff", [False, True])
def test_an_orbit_is_the_same_without_its_divergence(is_stiff):
    flow = Flow(make_model({"x": "x*(1 - x)", "y": "1 - y"}).system())
    flow = flow.stiff() if is_stiff else flow
    x, y = 1 / (1 + math.exp(-3)), 1 + math.exp(-3)
    whole, path = (f.orbit([0.5, 2], 3) for f in (flow, flow.paths_only()))
    assert [*whole.point, *path.point] == pytest.approx([x, y, x, y], rel=1e-8)
    assert whole.divergence == pytest.approx(math.log(4 * x * (1 - x)) - 3, rel=1e-8)
    assert math.isnan(path.divergence)


def test_a_stiff_orbit_returns_to_a_section():
    slaved = {"x": "-y", "y": "x", "u": "10^7*(x^2 + 2 - u)"}
    flow = Flow(make_model(slaved).system()).stiff()
    lap = flow.first_return([1, 0, 3], Section(np.zeros(3), np.array([0, 1.0, 0])), 7)
    assert [lap.time, *lap.point] == pytest.approx([2 * math.pi, 1, 0, 3], abs=1e-7)
    assert lap.divergence == pytest.approx(-2e7 * math.pi, rel=1e-7)
