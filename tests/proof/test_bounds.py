"""On perturbed exact solutions, each bound is above the truth and near it."""

import math

import mpmath
import numpy as np
import pytest

from asys_mcp.expression.enclosure.ranges import Judge
from asys_mcp.proof.certify import certify
from asys_mcp.proof.records import Unproved, rounded_down, rounded_up
from tests.proof.cases import COOLED, ELSEWHERE, HEAT, PROVED, STRING, UNIT, Case

ROUNDING = 1e-12
"""Of the sampled figures, which are taken in doubles."""


def assert_brackets(bounded, sampled, factor):
    assert bounded.why == "" and not bounded.ran_out_of_time
    assert sampled - ROUNDING <= bounded.bound <= factor * sampled + ROUNDING
    assert bounded.at_least <= 1.1 * sampled + ROUNDING


@pytest.mark.parametrize("name", PROVED)
def test_residual_and_error_are_bounded_closely(name):
    case = PROVED[name]
    found = case.certificate()
    assert_brackets(found.residual, case.sampled_residual(), 1.5)
    assert_brackets(found.error, case.sampled_error(), 2)
    assert found.error.theorem and found.error.hypotheses and found.trusted


@pytest.mark.parametrize("name", ELSEWHERE)
def test_without_a_theorem_the_residual_is_bounded_and_the_failed_hypothesis_is_named(name):
    case, words = ELSEWHERE[name]
    found = case.certificate()
    assert found.error.bound is None and words in found.error.why and not found.error.theorem
    if name == "removable inside":  # Doubles lose all digits near that point.
        fourth = mpmath.diff(lambda z: (1 - mpmath.cos(z)) / z**2, mpmath.mpf("1e-3"), 4, h=mpmath.mpf(0.1))
        assert found.residual.bound == pytest.approx(1e-3 * float(fourth), rel=0.12)
    else:
        assert_brackets(found.residual, case.sampled_residual(), 1.5)


Z = "((x - 0.3217)/1e-5)"
SPIKES = {  # Each with its height, and the size of its second derivative in Z at its top.
    f"exp(-{Z}^2)": 2,
    f"1/(1 + {Z}^2)": 2,
    f"sech({Z})": 1,
    f"max(1 - {Z}^2, 0)^3": 6,
}


@pytest.mark.parametrize("spike", SPIKES)
def test_a_spike_that_no_sample_hits_is_in_both_bounds(spike):
    case = Case(STRING, "sin(pi*x)", f"1e-3*{spike}")
    grid = np.linspace(0, 1, 1001)[None]
    assert np.abs(case.bound().field(grid) - case.bound(False).field(grid)).max() < 1e-5
    found = case.certificate()
    assert_brackets(found.residual, 1e7 * SPIKES[spike], 1.5)
    assert_brackets(found.error, 1e-3, 1.5)


def test_a_spike_at_one_place_and_time_is_in_both_bounds():
    found = Case(HEAT, COOLED, f"1e-3*exp(-{Z}^2 - ((t - 0.613)/1e-5)^2)").certificate()
    assert_brackets(found.residual, 2e6, 1.5)
    assert_brackets(found.error, 1e-3, 1.5)


def test_a_spike_in_the_source_moves_the_solution():
    found = Case(STRING | {"equation": f"-u_xx = 1e3*exp(-{Z}^2)"}, "0*x").certificate()
    assert_brackets(found.error, 1e-2 * math.sqrt(math.pi) * 0.3217 * (1 - 0.3217) - 1e-7, 1.5)


def test_a_spike_far_out_is_in_the_residual():
    spec = {"domain": {"x": [0, "inf"]}, "equation": "u_xx = u", "boundary": ["u(0) = 1", "u(inf) = 0"]}
    assert_brackets(Case(spec, "exp(-x)", "1e-3*exp(-(x - 1e7)^2)").certificate().residual, 3e-3, 1.5)


@pytest.mark.parametrize("seed", range(12))
def test_no_random_perturbation_exceeds_its_bounds(seed):
    rng = np.random.default_rng(seed)
    base = PROVED[rng.choice(["bratu", "robin", "steady burgers", "steady disc", "logistic", "stiff"])]
    (x,), size = base.spec["domain"], 10 ** rng.uniform(-9, -1)
    a, b = rng.uniform(1, 30), rng.uniform(0.1, 0.9)
    shapes = [
        f"cos({a}*{x})",
        f"exp(-{a**3}*({x}^2 - {b})^2)",
        f"max({x} - {b}, 0)^2",
        f"tanh({a}*{x}^2 - {b})",
    ]
    case = base._replace(change=f"{size}*({' - '.join(rng.choice(shapes, 2, replace=False))})")
    found = case.certificate()
    assert found.residual.bound >= case.sampled_residual() - 1e-10
    assert_brackets(found.error, case.sampled_error(), 3)


def test_mismatches_are_bounded_one_by_one():
    found = Case(HEAT, COOLED, "1e-3*x*(2 - t)").certificate()
    assert_brackets(found.initial, 2e-3, 1.2)
    left, right = found.boundary.parts
    assert (left.name, left.bound) == ("u(0, t) = 0", 0)
    assert_brackets(right, 2e-3, 1.2)


def test_a_seam_compares_the_two_ends_in_value_and_slope():
    spec = HEAT | {"boundary": "periodic", "initial": "u = 0"}
    value, slope = (
        Case(spec, "0*x", "t*x^2 + max((1 - 2*x)*(t - 0.5), 0)^3*(1 - 2*x)").certificate().boundary.parts
    )
    assert_brackets(value, 0.875, 1.2)
    assert_brackets(slope, 3, 1.2)


def test_the_problems_own_numbers_are_not_rounded():
    """In doubles 0.1 + 0.2 - 0.3 is 5.6e-17, and the formula's is that. The problem's is 0."""
    found = Case(
        {"domain": {"t": UNIT}, "equation": "u_t = 1e17*(0.1 + 0.2 - 0.3)", "initial": "u = 0"},
        "1e17*(0.1 + 0.2 - 0.3)*t",
    )
    assert found.sampled_residual() == 0
    assert found.certificate(2).residual.bound > 5.5


def test_rough_data_get_a_bound_near_their_own_mismatch():
    spec = {
        "domain": {"x": [-1, 1], "t": UNIT},
        "equation": "u_t = u_xx",
        "initial": "u = abs(x)",
        "boundary": "u = 1",
    }
    found = Case(spec, "1 - 0.9*cos(pi*x/2)*exp(-pi^2*t/4)", "1e-2*t").certificate()
    assert found.initial.at_least <= found.error.bound <= 5 * found.initial.bound


def test_when_time_runs_out_the_bound_reached_still_holds():
    case = Case(HEAT, COOLED, "1e-6*sin(300*x*(1 + t))")
    found = certify(case.problem, case.bound().formula, 1e-3)
    assert found.residual.ran_out_of_time and found.residual.bound > 10 * case.sampled_residual()
    assert found.error.bound is None and found.error.ran_out_of_time and "--budget" in found.error.why


def test_rounding_is_outward():
    for value in 10 ** np.random.default_rng(0).uniform(-20, 20, 500):
        assert value * 0.99 < rounded_down(value) <= value <= rounded_up(value) < value * 1.01
        assert float(f"{rounded_up(value):.2e}") == rounded_up(value)
    assert (rounded_up(0.0), rounded_up(5e-324) > 0, rounded_down(-1.0)) == (0, True, 0)


def test_the_residual_goes_on_with_the_time_that_the_theorem_leaves(monkeypatch):
    """The clock counts boxes."""
    case, boxes, judge = Case(HEAT, "sin(9*x*t)/(1 + 30*(x - t)^2)"), [], Judge.__call__

    def no_theorem(prover, residual):
        raise Unproved("It fails at once.")

    monkeypatch.setattr("asys_mcp.proof.certify._theorem", lambda prover: no_theorem)
    monkeypatch.setattr(Judge, "__call__", lambda self, box: boxes.append(box) or judge(self, box))
    monkeypatch.setattr("time.monotonic", lambda: len(boxes))
    unhurried, needed = case.certificate(10**6).residual, len(boxes)
    assert case.certificate(needed // 2).residual.ran_out_of_time
    assert case.certificate(1.1 * needed).residual == unhurried
