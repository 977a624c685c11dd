"""Laws of closed forms: what is found for a solution, and what is withheld for a formula that is none."""

import numpy as np
import pytest
import torch

from asys_mcp.evaluation.explain import explain
from asys_mcp.expression.tracing import double_precision, trace
from asys_mcp.problem.family import scattered
from asys_mcp.problem.initial import closed_form
from benchmarks.estimate.cases import load
from benchmarks.explain.cases import CASES, problem_of, traced

EXACT = load("unbounded", exact=True) | load("development", exact=True)
HALF_LINE = {"domain": {"x": [0, "inf"]}, "boundary": ["u(0) = 1", "u(inf) = 0"]}


def explained(statement, text):
    problem = problem_of(statement)
    return explain(problem, closed_form(problem, [text], {}, {}).formula, 0)


def exact(name):
    bound = EXACT[f"{name}/exact"].bound()
    return explain(bound.problem, bound.formula, 0)


def tail(explanation):
    return next(law for law in explanation.laws if law.where.endswith("= inf"))


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("screening", "exponential"),
        ("expander", "gaussian"),
        ("kdv_soliton", "exponential"),
        ("free_packet", "gaussian"),
    ],
)
def test_fast_decay_is_told_from_a_power(name, kind):
    law = tail(exact(name))
    assert (law.kind, law.exponent, law.doubt) == (kind, None, "")


def test_a_tail_names_the_terms_that_balance_in_it():
    law = tail(explained(HALF_LINE | {"equation": "u_xx + (1 + x)*u_x + u = 2*u^3"}, "1/(1 + x)"))
    assert law.exponent.range[0] < -1 < law.exponent.range[1] and law.exponent.digits.startswith("-1.0")
    (balance,) = law.balances
    assert (list(balance.leading), list(balance.small)) == (["(1 + x)*u_x", "u"], ["u_xx", "2*u^3"])


def test_a_wrong_tail_is_only_the_formulas():
    law = tail(explained(HALF_LINE | {"equation": "u_xx = u"}, "exp(-x) + 1e-3*x/(1 + x)^3"))
    assert law.exponent.value == pytest.approx(-2, abs=1e-3)
    assert law.exponent.range is None and "residual is as large as the terms" in law.doubt


def test_a_term_that_vanishes_on_its_own_is_no_imbalance():
    (law,) = exact("corner_2d").laws
    assert (law.where, law.fraction, law.doubt) == ("at (x, y) = (0, 0)", "1/2", "")
    assert law.balances[0].residual < 1e-9


def test_a_shock_time_is_extrapolated_from_the_formula_and_not_read_from_the_problem():
    case = CASES["steepening"]
    problem = problem_of({**case.statement, "singular_time": 1.05})
    found = explain(
        problem, traced(problem, case.forward, case.start, 2).with_fixed({0: 1.0}), 0
    ).singular_time
    assert found.lies == "beyond" and found.time.digits.startswith("1.000")
    peak, slope, width = found.laws
    assert (peak.kind, slope.fraction) == ("level", "-1")
    assert width.exponent.range[0] < 1.5 < width.exponent.range[1]


def test_a_hole_that_closes_backwards_in_time():
    """Two fronts of the pressure meet at a speed of 1."""
    statement = {
        "domain": {"x": [-2, 2], "t": [0.1, 1]},
        "equation": "v_t + v*v_xx + v_x^2 = 0",
        "initial": "v(x, 1) = max(abs(x) - 1, 0)",
        "boundary": ["v(-2, t) = 2 - t", "v(2, t) = 2 - t"],
    }
    found = explained(statement, "max(abs(x) - t, 0)").singular_time
    assert found.source == "the width of the hole of v" and found.time.value == pytest.approx(0, abs=1e-6)
    assert found.laws[-1].exponent.value == pytest.approx(1)


def test_extinction_within_the_problems_times():
    found = exact("extinction").singular_time
    assert (found.lies, found.time.digits[:5], found.laws[0].fraction) == ("within", "2.000", "2")


@pytest.mark.parametrize(
    ("equation", "initial", "text"),
    [
        ("u_t = 3*u", "u = 1", "exp(3*t)"),
        ("u_tt = -u", ["u = 1", "u_t = 0"], "cos(t)"),
        ("u_t = 2*t*u", "u = 1", "exp(t^2)"),
    ],
)
def test_growth_and_oscillation_have_no_singular_time(equation, initial, text):
    found = explained({"domain": {"t": [0, 1.55]}, "equation": equation, "initial": initial}, text)
    assert found.singular_time is None or found.singular_time.time.range is None


def test_nothing_is_claimed_for_a_formula_that_failed_an_audit():
    bound = EXACT["gclm_half/exact"].bound()
    found = explain(bound.problem, bound.formula, 0, is_flagged=True)
    claims = [each.claim for each in found.constants] + [law.exponent for law in found.laws]
    assert len(claims) == 3 and {(claim.range, claim.why) for claim in claims} == {(None, found.doubt)}
    assert tail(found).exponent.value == pytest.approx(-3, abs=1e-4)


def test_the_range_holds_the_interval_from_observations():
    bound = next(case for name, case in load("development").items() if "cooling_fin" in name).bound()
    (found,) = explain(bound.problem, bound.formula, 0).constants
    assert found.claim.range[0] <= found.interval.lower < found.interval.upper <= found.claim.range[1]


def test_a_family_has_its_constants_and_the_laws_of_its_middle():
    problem = problem_of(
        HALF_LINE | {"parameters": {"k": [1, 3]}, "equation": "(1 + x)*u_x = -k*u", "boundary": "u(0) = 1"}
    )
    found = explain(problem, traced(problem, lambda p, n, x, k: (1 + x) ** (-p.rate * k), {"rate": 1.0}), 0)
    assert found.member == "k = 2" and tail(found).exponent.digits.startswith("-2.0")
    assert found.constants[0].fraction.verdict == "survives"


def test_an_untrained_network_gets_no_claim():
    problem = problem_of(HALF_LINE | {"equation": "u_xx = u", "networks": True})
    with double_precision():
        torch.manual_seed(0)
        network = torch.nn.Sequential(torch.nn.Linear(1, 24), torch.nn.Tanh(), torch.nn.Linear(24, 1))
        formula = trace(network, scattered(problem, 64, 0), 1)
    found = explain(problem, formula, 0)
    assert np.isfinite(found.estimate.relative) and "not examined" in found.undone[0]
    assert not any(each.claim.range for each in found.constants) and all(law.doubt for law in found.laws)


def test_a_blow_up_that_a_growing_term_will_stop_is_not_claimed():
    """u' = u^2 - u^3/10000 looks like 1/(1 - t) until u nears 10000."""
    statement = {"domain": {"t": [0, 0.9]}, "equation": "u_t = u^2 - u^3/10000", "initial": "u = 1"}
    found = explained(statement, "1/(1 - t - log(1 - t)/10000)").singular_time
    assert found.time.range is None and "u^3/10000 is gaining" in found.time.why
    assert found.time.value == pytest.approx(1, abs=0.01) and all(law.doubt for law in found.laws)


def ode(equation, initial, end, text):
    return explained({"domain": {"t": [0, end]}, "equation": equation, "initial": initial}, text)


def holds(claim, truth):
    return claim.range[0] <= truth <= claim.range[1]


@pytest.mark.parametrize("power", [0.6, 0.85, 1.05, 1.15, 1.5])
def test_a_stretched_exponential_is_given_its_power(power):
    statement = HALF_LINE | {"equation": f"u_x = -{power}*(1 + x)^({power} - 1)*u", "boundary": "u(0) = 1"}
    law = tail(explained(statement, f"exp(1 - (1 + x)^{power})"))
    assert (law.kind, law.rate) == ("stretched", None)
    assert holds(law.stretch, power) and not holds(law.stretch, 1) and not holds(law.stretch, 2)


@pytest.mark.parametrize(
    ("equation", "text", "kind", "rate"),
    [
        ("u_x = -(3 + 1/(1 + x))*u", "exp(-3*x)/(1 + x)", "exponential", 3),
        ("u_x = -0.4*x*u", "exp(-x^2/5)", "gaussian", 0.2),
    ],
)
def test_an_exponential_or_gaussian_tail_has_its_rate(equation, text, kind, rate):
    law = tail(explained(HALF_LINE | {"equation": equation, "boundary": "u(0) = 1"}, text))
    assert law.kind == kind and holds(law.rate, rate) and np.ptp(law.rate.range) < 0.2 * rate


def test_the_shape_of_a_tail_that_the_error_hides_is_only_the_formulas():
    statement = HALF_LINE | {"equation": "u_x = -u", "boundary": "u(0) = 1"}
    law = tail(explained(statement, "exp(-1.002*x)"))
    assert law.rate.value == pytest.approx(1.002, abs=1e-4)
    assert law.rate.range is None or holds(law.rate, 1)


@pytest.mark.parametrize(
    ("equation", "end", "text"),
    [("u_t = exp(u) + 1", 0.69, "-log(2*exp(-t) - 1)"), ("u_t = exp(2*u)", 0.499, "-log(1 - 2*t)/2")],
)
def test_a_logarithmic_blow_up_is_no_power(equation, end, text):
    size, slope = ode(equation, "u = 0", end, text).singular_time.laws
    assert (size.kind, size.exponent) == ("logarithm", None) and holds(slope.exponent, -1)


@pytest.mark.parametrize("power", [0.8, 1.1, 1.25])
def test_an_extinction_that_is_nearly_linear(power):
    found = ode(f"u_t = -{power}*u^(1 - 1/{power})", "u = 1", 0.96, f"(1 - t)^{power}").singular_time
    assert holds(found.time, 1) and holds(found.laws[0].exponent, power)


def test_no_slope_is_measured_against_a_time_that_is_not_claimed():
    found = ode("u_t = u*log(u)^2", "u = e", 0.8, "exp(1/(1 - t))").singular_time
    assert found.time.range is None and [law.slopes for law in found.laws] == [None, None]
    assert found.laws[0].factor == pytest.approx(np.exp(4), rel=1e-3)


def test_the_two_terms_of_an_equation_are_equal():
    statement = {"domain": {"x": [0, 1]}, "equation": "x*u_xx = 1", "boundary": ["u(0) = 0", "u(1) = 0"]}
    (balance,) = explained(statement, "x*log(x + 1e-300)").laws[0].balances
    assert balance.leading == pytest.approx({"x*u_xx": 1, "1": 1})


def test_a_term_that_sets_the_law_by_vanishing_still_balances_the_other():
    statement = {"domain": {"r": [0, "inf"]}, "radial": 3, "equation": "laplace(u) + u^5 = 0"}
    law = tail(explained(statement | {"boundary": ["u(0) = 1", "u(inf) = 0"]}, "(1 + r^2/3)^(-1/2)"))
    (balance,) = law.balances
    assert balance.leading == pytest.approx({"laplace(u)": 1, "u^5": 1}, rel=1e-3)
    assert balance.vanishing == ["laplace(u)"] and balance.remainder < 0.01


def test_terms_that_are_lost_in_rounding_are_not_compared():
    case = CASES["blasius"]
    (balance,) = tail(explain(case.problem, case.fitted(1, steps=20), 0)).balances
    assert (balance.leading, balance.small, len(balance.vanishing)) == ({}, {}, 1)
