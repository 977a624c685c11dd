"""What is claimed for fitted formulas, poor and good, against the true constants and exponents."""

from functools import cache

import numpy as np
import pytest
import torch

from asys_mcp.evaluation.explain import Peer, explain
from asys_mcp.evaluation.explain.names import named_constants
from benchmarks.explain.cases import CASES, problem_of, traced
from benchmarks.explain.truth import checked


@cache
def fitted(name, size):
    return CASES[name].fitted(size, steps=40)


@cache
def explained(name, size):
    return explain(CASES[name].problem, fitted(name, size), 1)


def constant(explanation, name):
    return next(each for each in explanation.constants if each.name == name)


@pytest.mark.parametrize(
    ("name", "size", "with_digits"),
    [
        ("burgers_profile", 1, 2),
        ("graveleau_profile", 1, 1),
        ("fujita_stationary", 4, 3),
        ("riccati", 1, 4),
        ("riccati", 4, 5),
        ("barenblatt", 5, 9),
        ("wedge", 1, 1),
    ],
)
def test_the_truth_lies_in_every_range_and_no_digit_is_wrong(name, size, with_digits):
    found = list(checked(explained(name, size), CASES[name].truths))
    assert sum(bool(each.claim.digits) for each in found) >= with_digits
    assert [each for each in found if each.claim.range and not each.is_in_range] == []
    assert [each for each in found if each.has_wrong_digit or each.has_wrong_fraction] == []


def test_a_better_formula_determines_more_digits():
    poor, good = (constant(explained("riccati", size), "blow_up").claim.digits for size in (1, 4))
    assert len(poor) < len(good) and good.startswith("0.97")


def test_a_fraction_is_a_finding_only_if_its_range_is_narrow():
    fraction = constant(explained("sine_gordon", 3), "omega").fraction
    assert (fraction.text, fraction.verdict) == ("3/5", "survives")
    assert constant(explained("riccati", 1), "order").claim.range[0] < 1
    assert [c.name for c in explained("riccati", 1).constants if c.fraction and c.fraction.error] == []


def test_a_fraction_that_costs_accuracy_does_not_survive():
    """The exponent is 0.500002, and a wrong bump keeps the error near 3e-7."""
    problem = problem_of({"domain": {"x": [1, 9]}, "equation": "x*u_x = 0.500002*u", "boundary": "u(1) = 1"})
    formula = traced(
        problem, lambda p, n, x: p.a * x**p.power + 1e-6 * torch.sin(3 * x), {"a": 1.0, "power": 0.500002}
    )
    one, half = (each.fraction for each in explain(problem, formula, 0).constants)
    assert (one.text, one.verdict, half.text, half.verdict) == ("1", "survives", "1/2", "undecided")


def test_an_unknown_constant_has_the_estimates_correction():
    beta = constant(explained("graveleau_profile", 1), "beta")
    truth = CASES["graveleau_profile"].truths["beta"]
    assert beta.is_unknown and abs(beta.corrected - truth) < 0.2 * abs(beta.claim.value - truth)


def test_a_logarithm_is_shown_as_its_constant():
    width = constant(explained("fujita_stationary", 4), "width")
    assert width.parameter == "log_width"
    stored = fitted("fujita_stationary", 4).named_values()["log_width"]
    assert width.claim.value == pytest.approx(torch.e**stored)


def test_constants_that_make_up_for_each_other_are_not_determined_and_fixed_ones_are_left_out():
    problem = CASES["riccati"].problem
    start = {"a": 2.0, "b": 0.5, "T": 0.97, "order": 1.0}
    formula = traced(problem, lambda p, n, t: p.a * p.b * (1 - t / p.T) ** -p.order, start)
    found = explain(problem, formula.with_fixed({3: 1.0}), 1)
    assert {each.name: bool(each.claim.range) for each in found.constants} == {
        "a": False,
        "b": False,
        "T": True,
    }
    assert "make up for" in found.constants[0].claim.why and found.constants[0].fraction is None


def test_the_few_free_entries_of_a_long_vector_are_examined():
    problem = CASES["riccati"].problem
    formula = traced(problem, lambda p, n, t: sum(p.c[k] * t**k for k in range(12)), {"c": [1.0] * 12})
    assert named_constants(problem, formula) == []
    shortened = formula.with_fixed(dict.fromkeys(range(3, 12), 0.0))
    assert [each.name for each in named_constants(problem, shortened)] == ["c[0]", "c[1]", "c[2]"]


def test_a_claim_is_never_tighter_than_the_spread_of_other_candidates():
    good = fitted("riccati", 4)
    poor = good.with_values(good.values + np.eye(len(good.values))[1] / 20)
    found = explain(CASES["riccati"].problem, good, 1, peers=[Peer("c1", poor, True)])
    alone, order = constant(explained("riccati", 4), "order"), constant(found, "order")
    (other,) = order.claim.others
    assert (other.candidate, other.agrees, other.value) == ("c1", False, poor.named_values()["order"])
    assert order.claim.range[0] <= other.value <= order.claim.range[1]
    assert len(order.claim.digits) < len(alone.claim.digits)
    assert order.fraction.verdict == "chance" and order.fraction.chance > alone.fraction.chance
    for claim in (found.singular_time.time, *(law.exponent for law in found.singular_time.laws)):
        assert claim.range[0] <= claim.others[0].value <= claim.range[1]


def test_what_the_time_did_not_allow_is_stated():
    found = explain(CASES["riccati"].problem, fitted("riccati", 1), 1, seconds=-1)
    assert found.ran_out_of_time and found.singular_time is None
    assert not any(each.claim.range for each in found.constants)
    assert "singular time" in found.undone[0] and "3 of the 3 constants" in found.undone[1]


@pytest.mark.parametrize("name", ["logarithm", "two_powers"])
def test_an_exponent_that_only_stands_still_is_not_claimed(name):
    found = explained(name, 1)
    assert found.singular_time.time.range is None and "still shifting" in found.singular_time.time.why
    order = constant(found, "order")
    assert order.is_effective and not order.profile[0] <= 1 <= order.profile[1]


def test_an_exponents_range_covers_the_measured_law():
    order = constant(explained("riccati", 4), "order")
    assert not order.is_effective and order.claim.range[0] <= order.law[0] < order.profile[0]


def test_a_fraction_survives_the_last_digits_of_an_exact_formulas_error():
    problem = problem_of({"domain": {"x": [0, 1]}, "equation": "x*u_xx = 1", "boundary": "u = 0"})
    formula = traced(problem, lambda p, n, x: p.A * x * torch.log(x + 1e-300), {"A": 1 - 5e-11})
    assert explain(problem, formula, 0).constants[0].fraction.verdict == "survives"


@pytest.mark.parametrize(
    ("forward", "start", "is_time"),
    [
        (lambda p, n, t: torch.exp(-torch.log1p(-t / p.T)), 1 + 1e-6, True),
        (lambda p, n, t: 1 / (torch.exp(p.T) - t), 1e-6, True),
        (lambda p, n, t: (1 + 1e-6 * torch.exp(-t / p.T)) / (1 - t), 2.0, False),
    ],
)
def test_a_singular_time_is_recognised_however_it_is_written(forward, start, is_time):
    problem = problem_of({"domain": {"t": [0, 0.8]}, "equation": "u_t = u^2", "initial": "u = 1"})
    found = explain(problem, traced(problem, forward, {"T": start}), 0)
    (only,) = found.constants
    assert (only.is_time, only.law) == (is_time, found.singular_time.time.range if is_time else None)
