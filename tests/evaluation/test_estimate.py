"""The error estimate against true errors, which a quadrature of the exact solutions gives."""

import math

import numpy as np
import pytest

from asys_mcp.evaluation.scoring.strict import strict_scores
from benchmarks.estimate.cases import load
from benchmarks.estimate.truth import error_at_order
from tests.problem import made

CASES, EXACT = load("development"), load("development", exact=True)
KINDS = {
    "nonlinear, near a fold": "bratu/amplitude",
    "a fast wiggle": "bratu/wiggle",
    "a thin layer": "outflow_layer/wide",
    "a bump in two dimensions": "liouville/bump",
    "fourth order, in physical units": "steel_plate/polynomial",
    "a condition inside": "three_points/misses_the_middle",
    "an eigenvalue": "oscillator_ground_state/width",
    "a constant from observations": "cooling_fin/wrong_constant",
    "constants from observations in time": "decaying_tracer/wrong_constants",
    "stiff": "fast_relaxation/lag",
    "long": "ground_temperature/drift",
    "unstable": "hidden_instability/stays",
    "a blow-up": "blow_up/late",
    "a condition on u_t": "stirred_bath/mode",
    "nonlocal": "benjamin_ono/truncated",
    "a free boundary": "barenblatt/exponent",
    "an interface": "insulated_pipe/flux_jump",
    "an interface of fourth order": "stepped_beam/moment_jump",
    "an interface in time": "two_rods/flux_jump",
    "a kink": "screened_rod/kinked",
    "a kink rounded over 1e-9": "screened_rod/rounded",
    "a moving kink": "warm_rod/moving_kink",
    "a thin barrier": "thin_barrier/",
    "a narrow source": "narrow_source/",
    "a pulse in time": "pulse_in_time/",
    "a spike in the data": "initial_spike/ignores",
    "a spike in the formula": "spike/gauss",
    "a blip in time": "spikes_time/blip",
    "a reaction that switches": "ignition/speed",
    "a free constant": "torus_2d/",
    "both conditions on one field": "stokes_like/w",
    "a fast wave without time": "tapered_string/wkb",
    "a rounded kink that absorbs characteristics": "value_function/rounded",
    "data that disagree at a corner": "consolidation/truncated",
    "a source inside a flux": "step_bearing/load",
}


def case_named(start):
    return next(case for name, case in CASES.items() if name.startswith(start))


def estimate_of(bound, seed=0):
    return strict_scores(bound, seed).estimate


@pytest.mark.parametrize("kind", KINDS)
def test_the_estimate_is_the_true_error(kind):
    case = case_named(KINDS[kind])
    estimate = estimate_of(case.bound())
    assert estimate.why == ""
    assert estimate.relative == pytest.approx(error_at_order(case, 3), rel=0.2)


@pytest.mark.parametrize(
    "name", ["outflow_layer", "two_rods", "stepped_beam", "very_long_decay", "very_long_wave", "neumann_free"]
)
def test_an_exact_solution_scores_zero(name):
    estimate = estimate_of(EXACT[f"{name}/exact"].bound())
    assert estimate.trusted
    assert estimate.relative < 1e-10


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("radial_log/log", "source at the origin"),
        ("radial_biharmonic/point_load", "source at the origin"),
        ("pole_2d/log", "unbounded near x = 0.37"),
        ("hamilton_jacobi/nonviscosity", "characteristics leave a kink"),
        ("obstacle/edge", "too far from a solution"),
        ("oscillator_ground_state/eigenvalue", "constant E is off by about +0.001"),
    ],
)
def test_what_the_estimate_cannot_measure_is_not_trusted(name, reason):
    assert reason in estimate_of(CASES[name].bound()).why


def test_a_jump_counts_while_it_stands_and_is_doubted_when_it_moves():
    problem = made.problem(
        domain={"x": [-2, 2], "t": [0, 1]},
        equation="u_tt = u_xx",
        initial=["u = where(x < 0, 1, 0)", "u_t = 0"],
        boundary=["u(-2, t) = 1", "u(2, t) = 0"],
    )
    standing = estimate_of(made.bound(problem, "where(x < 0, 1, 0)"))
    assert (standing.relative, standing.trusted) == (pytest.approx(7**-0.5, rel=0.02), True)
    moving = made.bound(problem, "(where(x < t, 1, 0) + where(x < -t, 1, 0))/2")
    assert "has a jump" in strict_scores(moving, 0, quick=True).estimate.why


def test_a_moving_spike_between_the_nodes_is_not_passed_over():
    bound = made.bound(made.problem(), "exp(-pi^2*t)*sin(pi*x) + t*exp(-((x - 0.3 - t/3)/1e-6)^2)")
    estimate = strict_scores(bound, 0, quick=True).estimate
    assert not estimate.trusted


@pytest.mark.parametrize("amplitude", [0, 1e-9, 1e-3])
def test_a_formula_near_the_trivial_solution_gets_no_credit(amplitude):
    problem = made.problem(
        domain={"x": [0, 1]}, equation="u_xx + 20*u*(1 - u) = 0", initial=None, boundary="u = 0"
    )
    estimate = estimate_of(made.bound(problem, f"{amplitude}*sin(pi*x)"))
    assert (estimate.relative, estimate.why) == (1, "the solution nearest to this formula is zero")


def test_waves_too_fast_for_the_steps_still_count():
    problem = made.problem(
        domain={"x": [0, "2*pi"], "t": [0, 50]},
        complex="u",
        equation="i*u_t + u_xx = 0",
        initial="u = 1 + 1e-3*exp(9*i*x)",
        boundary="periodic",
    )
    estimate = estimate_of(made.bound(problem, "1 + 0*i"))
    assert estimate.trusted
    assert estimate.relative == pytest.approx(1e-3, rel=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_the_figure_does_not_depend_on_units_or_on_the_seed(seed):
    length, time, size = (10.0 ** np.random.default_rng(seed).integers(-9, 10, 3)).tolist()
    problem = made.problem(
        domain={"x": [0, length], "t": [0, time]},
        constants={"L": length, "T": time, "U": size},
        equation="T*u_t = L^2*u_xx/pi^2",
        initial="u = U*sin(pi*x/L)",
        boundary="u = 0",
    )
    bound = made.bound(problem, "U*exp(-t/T)*(sin(pi*x/L) + 1e-4*sin(3*pi*x/L))")
    assert estimate_of(bound, seed).relative == pytest.approx(1e-4, rel=0.01)


WILD = [
    "exp(60*x*t)",
    "1/(x - 0.37)",
    "sign(sin(40*x*t))",
    "1e150*x",
    "abs(x - t)^0.3",
    "tan(9*x + t)",
    "1e-200*t",
]


@pytest.mark.parametrize("text", WILD)
def test_a_wild_formula_is_never_trusted_to_be_good(text):
    problem = made.problem(equation="u_t + u*u_x = u_xx/10")
    estimate = strict_scores(made.bound(problem, text), 0, quick=True).estimate
    assert not estimate.trusted or 0.5 < estimate.relative < math.inf


@pytest.mark.parametrize(("height", "depth"), [(0, 14), (1e-3, 20), (100, 14), (1e4, 20)])
def test_a_swing_in_the_first_instants_is_measured_or_not_trusted(height, depth):
    """The added term lives for t near exp(-depth). Only the last is over before any mesh's first time."""
    swing = f"{height} * sin(pi * x) * exp(-(log(t + 1e-30) + {depth})**2)"
    estimate = strict_scores(
        made.bound(made.problem(), f"exp(-9.868 * t) * sin(pi * x) + {swing}"), 1
    ).estimate
    error = height * math.sqrt(2 * math.pi**2 * math.exp(1 / 8 - depth) * math.sqrt(math.pi / 2))
    assert estimate.trusted != ("first instants" in estimate.why) == (height == 1e4)
    if estimate.trusted:
        assert estimate.relative == pytest.approx(math.hypot(error, 1.15e-4), rel=0.05)
