"""Where a careless proof would state something false."""

import math

import pytest

from asys_mcp.problem.initial import closed_form
from asys_mcp.proof.records import Unproved, fingerprint
from tests.proof.cases import DISC, HEAT, STRING, UNIT, Case, bratu

BOTH = {"x": [-1, 1]}
FLAT = {"domain": {"x": UNIT}, "equation": "u_xx = 0", "boundary": "u = 0"}
TIME = {"domain": {"t": UNIT}, "initial": "u = 0"}
BALL = {"domain": {"r": UNIT}, "radial": 3, "equation": "laplace(u) = 0", "boundary": "u(1) = 1"}
LAYERS = {"domain": BOTH, "boundary": ["u(-1) = 0", "u(1) = 1"]}
HALF_TURN = {
    "domain": {"r": [1, 2], "theta": [0, "pi"]},
    "coordinates": "polar",
    "equation": "laplace(u) = 0",
    "boundary": ["u = 1", "periodic in theta"],
}
SECONDS = 1.5
"""For cases in which no time would suffice."""


def steady(**entries):
    return FLAT | entries


NO_RESIDUAL = {
    "kink": (FLAT, "min(x, 1 - x)", "near x = 0.5, `u_x` may jump"),
    "kink of 1e-30": (FLAT, "1e-30*abs(x - 0.3)", "`u_x` may jump"),
    "kink at no double": (FLAT, "abs(x^2 - 0.5)", "near x = 0.707107, `u_x` may jump"),
    "moving kink": (HEAT, "abs(x - t)", "`u_x` may jump"),
    "jump in time": (HEAT, "x*(t > 0.5)", "`u` may jump"),
    "floor": (FLAT, "floor(3*x)", "`u` may jump"),
    "cut of atan2": (FLAT, "atan2(x - 0.4, -1)", "`u` may jump"),
    "hidden kink": (FLAT, "sqrt((x - 0.5)^2)", "a derivative may not exist"),
    "jump by division": (steady(domain=BOTH), "x*abs(x)/x", "near x = 0"),
    "sign of a hidden zero": (FLAT, "(1 - sign(sin(2*x) - 2*sin(x)*cos(x))^2)*(x >= 0.5)", "may jump"),
    "one point": (FLAT, "1 - sign(x - 0.5)^2", "its value there is not its limit"),
    "pole": (FLAT, "1e-20/(3*x - 1)", "near x = 0.333333"),
    "undefined": (FLAT, "log(x - 0.5)", "`log` may be undefined"),
    "root at an end": (FLAT, "x^1.5", "near x = 0"),
    "cone": (BALL, "1 + 1e-100*r", "a denominator vanishes, and its numerator does not"),
    "cone on a line": (BALL | {"radial": 1, "equation": "u_rr = 0"}, "r", "at the origin"),
    "biharmonic cone": (BALL | {"equation": "u_rrrr + 4*u_rrr/r = 0"}, "r", "at the origin"),
    "cone on a disc": (
        DISC | {"equation": "laplace(u) = 0", "boundary": "u = 0"},
        "r*cos(2*theta)",
        "near r = 0",
    ),
    "interface": (LAYERS | {"equation": "((1 + (x > 0))*u_x)_x = 0"}, "x", "a term under a derivative"),
    "point load": (steady(equation="u_xx = delta(x - 0.5)"), "0*x", "holds a delta"),
    "growth": (steady(domain={"x": [0, "inf"]}, equation="u_xx = u"), "x", "towards infinity"),
    "nonlocal": (steady(equation="u_xx = integral(u)"), "x", "`integral` is nonlocal"),
    "varying order": (FLAT, "besselj(x, 1)", "`besselj`"),
    "four coordinates": (HEAT | {"parameters": {"a": UNIT, "b": UNIT}}, "x", "4 coordinates"),
    "moving end": (steady(domain={"x": [0, "L"]}, parameters={"L": [1, 2]}), "x", "moves with a parameter"),
    "odd end": (steady(domain={"x": [0, "acos(cos(pi))"]}), "x", "could not be enclosed"),
}


@pytest.mark.parametrize("name", NO_RESIDUAL)
def test_a_residual_that_may_be_unbounded_gets_a_reason_and_no_bound(name, monkeypatch):
    monkeypatch.setattr("asys_mcp.proof.certify._theorem", no_theorem)
    spec, formula, words = NO_RESIDUAL[name]
    found = Case(spec, formula).certificate().residual
    assert found.bound is None and words in found.why and not found.ran_out_of_time


def no_theorem(prover):
    raise Unproved("Only the residual is wanted.")


JOINTS = {  # Formulas with a continuous slope, and the largest size of their second derivative.
    "abs(x - 0.3)^3": 6 * 0.7,
    "max(x - 0.3, 0)^2.5": 3.75 * 0.7**0.5,
    "where(x < 0.25, x^2, x/2 - 0.0625)": 2,
    "(x < 0.3)*(x - 0.3)^2 - (x >= 0.3)*(x - 0.3)^2": 2,
    "(1 + abs(x - 0.5))*exp(-abs(x - 0.5))": 1,
    "max(0.5 - x^2, 0)^2": 4,
    "3*min(max(2*x - 0.5, 0), 1)^2 - 2*min(max(2*x - 0.5, 0), 1)^3": 24,
    "where(x > 0, sin(x)/x, 1)": 1 / 3,
    "max(x, 0)^2": 2,
}


@pytest.mark.parametrize("formula", JOINTS)
def test_a_smooth_joint_is_accounted_for(formula):
    found = Case(FLAT, formula).certificate().residual
    assert JOINTS[formula] * (1 - 1e-12) <= found.bound <= 1.2 * JOINTS[formula]


def test_a_kink_is_harmless_under_one_derivative_and_to_the_error():
    assert Case(TIME | {"equation": "u_t = 0"}, "abs(t - 0.3)").certificate().residual.bound == 1
    assert 0.5 <= Case(FLAT, "min(x, 1 - x)").certificate().error.bound <= 0.55


TRUE_ERRORS = {  # The formula has a tiny residual, or seems to, and yet is this far from the solution.
    "slope at an origin": (BALL | {"radial": 1, "equation": "u_rr = 2"}, "r^2 + 1 - r", 1),
    "wall that is no origin": (
        steady(equation="u_xx = (x^2 + x)/x", boundary=["u_x(0) = 0", "u(1) = 2/3"]),
        "x^3/6 + x^2/2 + 1 - x",
        1,
    ),
    "step on a wall": (steady(boundary="u = (x > 0)"), "1 + 0*x", 1),
    "sign that is zero on a region": (FLAT, "1 - sign(max(0.2 - (x - 0.5)^2, 0))^2", 1),
    "other half": (steady(domain=BOTH, parity={"u": "even"}), "max(-x, 0)^3*(1 + x)", 27 / 256),
    "slow growth": ({"domain": {"t": [0, 20]}, "equation": "u_t = u", "initial": "u = 1e-9"}, "0*t", 0.485),
}


@pytest.mark.parametrize("name", TRUE_ERRORS)
def test_an_error_that_the_residual_hides_is_in_the_bound(name):
    spec, formula, error = TRUE_ERRORS[name]
    assert error <= Case(spec, formula).certificate().error.bound <= 1.5 * error


NO_ERROR = {
    "fitted constant": (steady(equation="u_xx = k", unknowns={"k": 1}), "0*x", "k is fitted"),
    "jump by division": (
        LAYERS | {"equation": "((2 + abs(x)/x)*u_x)_x = 0"},
        "(x + 1)/2",
        "could not be ruled out",
    ),
    "no symmetry": (
        steady(domain=BOTH, equation="-u_xx = 6*x", parity={"u": "even"}),
        "1 - abs(x)^3",
        "symmetry",
    ),
    "step in the solution": (steady(equation="u_xx = sign(u)"), "0*x", "may jump as a function"),
    "step in the flux": (steady(equation="(u_x + (u > 0.5))_x = 0", boundary="u = x"), "x", "may jump as a"),
    "enthalpy": (HEAT | {"equation": "(u + (u > 0.5))_t = u_xx"}, "0*x", "may jump as a function"),
    "step in an ODE": (TIME | {"equation": "(u + 0.25*(u > 0.5))_t = 1"}, "t", "may jump as a function"),
    "periodic wedge": (
        HALF_TURN | {"domain": {"r": UNIT, "theta": [0, "pi"]}},
        "1 + 0*r",
        "a whole, finite disc",
    ),
    "two conditions at one end": (steady(boundary=["u(0) = 0", "u_x(0) = 1"]), "x", "2 conditions at x = 0"),
    "missing condition": (
        steady(equation="u_xx = sin(x)/x", boundary="u(1) = 0"),
        "0*x",
        "no condition at x = 0",
    ),
    "inflow without a condition": (
        HEAT | {"equation": "u_t = x*u_xx - u_x", "boundary": "u(1, t) = 0"},
        "x",
        "no condition at x = 0",
    ),
    "interior condition": (
        steady(boundary=["u(0) = 0", "u(0.5) = 0"]),
        "0*x",
        "not a condition on a whole side",
    ),
    "dynamic condition": (HEAT | {"boundary": "u_t = 1"}, "t", "not a Dirichlet, Neumann or Robin"),
    "fully nonlinear": (steady(equation="u_xx^3 = 1"), "x^2/2", "not linear in its second derivatives"),
    "cubic in the slope": (steady(equation="u_xx = u_x^3"), "0*x", "Nagumo"),
    "hyperbolic": (steady(domain={"x": UNIT, "y": UNIT}, equation="u_xx = u_yy"), "0*x", "not elliptic"),
    "diffusion that turns": (
        HEAT | {"equation": "u_t = (1 - 2*exp(-1e12*(x - 0.3)^2))*u_xx"},
        "0*x",
        "parabolic",
    ),
    "pure Neumann": (steady(boundary="u_x = 0"), "1 + 0*x", "no solution near the formula"),
    "no solution": (steady(equation="u_xx + 4*exp(u) = 0"), "4*x*(1 - x)", "no solution near the formula"),
    "other branch": (bratu(1)[0] | {"branch": "u(0.5) > 1"}, "x*(1 - x)", "misses `u(0.5) > 1`"),
    "not Lipschitz": (TIME | {"equation": "u_t = sqrt(u)"}, "0*t", "could not be enclosed beyond t = 0"),
    "free derivative": (TIME | {"equation": "(t < 0.5)*u_t = 0"}, "0*t", "determine the derivatives"),
    "blow-up": (TIME | {"equation": "u_t = 2*u^2", "initial": "u = 1"}, "1 + t", "beyond t = 0.5"),
}


@pytest.mark.parametrize("name", NO_ERROR)
def test_a_failed_hypothesis_is_named(name):
    spec, formula, words = NO_ERROR[name]
    found = Case(spec, formula).certificate().error
    assert found.bound is None and words in found.why and not found.ran_out_of_time


def test_each_member_of_a_family_counts_and_not_just_almost_each():
    found = Case(steady(equation="-u_xx = 2*(a > 0)", parameters={"a": UNIT}), "x*(1 - x)").certificate(
        SECONDS
    )
    assert found.residual.bound >= 2 and found.error.bound is None


def test_a_periodic_sector_has_its_own_seam():
    found = Case(HALF_TURN, "1 + 1e-3*theta").certificate()
    assert found.boundary.at_least <= 1e-3 * math.pi <= found.boundary.bound
    assert found.error.at_least <= 1e-3 * math.pi <= found.error.bound


def test_a_phase_with_steps_is_no_travelling_wave():
    source = "exp(-100*(x + 10*(x > 0.4)*(x < 0.6) - t - 10)^2)"
    assert (
        Case(HEAT | {"equation": f"u_t = u_xxx + {source}"}, "0*x").certificate(SECONDS).residual.bound >= 1
    )


def test_data_that_hold_a_delta_have_no_mismatch():
    found = Case(HEAT | {"initial": "u = (x > 0.5)_x"}, "0*x").certificate().initial
    assert found.bound is None and "may jump" in found.why


def test_the_arguments_of_an_angle_are_not_rounded():
    angle = steady(equation="u_xxx = 0", boundary="u = atan2((1 + 1e-17 - 1)*1e17, 1)")
    assert Case(angle, "pi/4 + 0*x").certificate().boundary.at_least < 1e-15


def test_a_fingerprint_tells_which_constant_has_which_value():
    problem = Case(steady(equation="u_xx = a + 9*b", unknowns={"a": 1, "b": 1}), "x").problem
    one, other = (closed_form(problem, ["x"], {k: 1.0, m: 0.0}, {}).formula for k, m in ("ab", "ba"))
    assert fingerprint(one) != fingerprint(other)


def test_a_lower_bound_comes_only_from_the_true_domain():
    found = Case(STRING | {"domain": {"x": [0, "pi"]}, "equation": "u_xx = u"}, "sin(x)").certificate()
    assert found.boundary.at_least == 0 < found.boundary.bound < 1e-14
    tail = Case(steady(domain={"x": [0, "inf"]}, boundary="u(inf) = 0"), "(1 + x)^(-0.01)").certificate()
    assert tail.boundary.at_least == 0 < tail.boundary.bound


def test_existence_and_uniqueness_are_claimed_only_as_far_as_they_are_proved():
    linear, lower = Case(STRING, "sin(pi*x)").certificate().error, Case(*bratu(1.517)).certificate().error
    assert linear.solution == "The solution exists, is unique, and"
    assert linear.exists and linear.is_unique and lower.exists and not lower.is_unique
    assert lower.solution == "A solution exists that" and "Others may exist" in lower.remarks[0]
