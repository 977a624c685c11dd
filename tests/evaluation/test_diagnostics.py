"""Diagnostics point at a fault that was put there."""

import io
import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.image import imread

from asys_mcp.evaluation.diagnostics import diagnose, why_not_finite
from asys_mcp.evaluation.diagnostics.sources import by_source
from asys_mcp.evaluation.picture import residual_picture
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.problem import ProblemSource, build_problem
from tests.evaluation.fitting.fits import bound
from tests.problem import made

EXACT = "exp(-pi**2 * t) * sin(pi * x)"


def test_a_bump_is_located():
    found = diagnose(bound(made.problem(), f"{EXACT} + a * exp(-((x - 0.7) / 0.02) ** 2)", a=0.01))
    assert float(re.match(r"x=([\d.]+)", found["Worst points"])[1]) == pytest.approx(0.7, abs=0.01)
    assert re.search(r"\[0.667, 0.75\] 9\d%", found["Residual by region"])
    assert "u_xx" in found["Size of each term"]


@pytest.mark.parametrize("when", [0.08, 0.36, 0.65])
def test_a_brief_fault_between_the_listed_times_is_shown(when):
    pulse = f"a * exp(-pi**2 * t - ((t - {when}) / 0.03) ** 2) * sin(pi * x)"
    table = diagnose(bound(made.problem(), f"{EXACT} + {pulse}", a=0.01))["Residual by time"]
    times, _, relative, _ = (np.array(line.split()[1:], dtype=float) for line in table.splitlines()[1:])
    assert times[relative.argmax()] == pytest.approx(when, abs=0.04)


def test_the_estimated_error_rises_when_the_fault_begins():
    start = bound(made.problem(), f"{EXACT} + a * (t - 0.5).relu() ** 2 * sin(pi * x)", a=0.01)
    row = re.search(
        r"(?m)^relative(.*)", diagnose(start, strict_scores(start, 0).estimate)["Estimated error"]
    )[1]
    errors = [float(cell) for cell in row.split()]
    assert max(errors[:3]) < 1e-10 < 1e-3 < min(errors[4:])


@pytest.mark.parametrize(
    ("error", "source"),
    [
        ("t * sin(pi * x)", "residual"),
        ("exp(-4 * pi**2 * t) * sin(2 * pi * x)", "initial data"),
        ("exp(9 * t - 9) * torch.sinh(3 * x)", "u(1, t) = 0"),
    ],
)
def test_the_error_is_charged_to_its_source(error, source):
    start = bound(made.problem(), f"{EXACT} + a * {error}", a=0.001)
    estimate = strict_scores(start, 0).estimate
    listed = diagnose(start, estimate)["Error by source"].splitlines()[1].split("; ")
    (name, first), (_, second) = (entry.rsplit(": ", 1) for entry in listed[:2])
    assert (name, len(listed)) == (source, 4)
    assert float(first) == pytest.approx(estimate.relative, rel=0.05)
    assert float(second) < 0.01 * float(first)


def test_dead_and_redundant_parameters_are_named():
    text = diagnose(bound(made.problem(), f"(a + b) * {EXACT} + c.clamp(min=0)", a=0.5, b=0.5, c=-1))[
        "Parameters"
    ]
    assert re.search(r"No effect.*: c\.\nRedundant.*: [ab]\.", text)


def test_a_parameter_that_places_a_jump_is_not_called_dead():
    found = diagnose(bound(made.problem(), "b * (x < a * t)", a=0.5, b=1))
    assert found["Parameters"] == "Every parameter has an effect."


def test_a_flux_that_jumps_is_named_as_the_source():
    problem = made.problem(
        domain={"x": [0, 1]}, equation="(where(x < 0.5, 1, 3)*u_x)_x = 0", initial=None, boundary="u = x"
    )
    start = bound(problem, "a * x", a=1)
    listed = diagnose(start, strict_scores(start, 0).estimate)["Error by source"].splitlines()[1]
    assert listed.startswith("residual across kinks and interfaces: 0.21;")


def test_a_wrong_constant_and_noise_are_named_as_sources():
    rows = [
        [x, t, 0, np.exp(-t) * np.sin(np.pi * x) + 1e-4 * np.cos(99 * x * t)]
        for x, t in np.random.default_rng(0).random((40, 2)).tolist()
    ]
    spec = made.HEAT | {"equation": "u_t = k*u_xx/pi^2", "unknowns": {"k": 1.1}}
    start = bound(
        build_problem(ProblemSource(name="made", spec=spec, observations=rows)),
        "a * exp(-1.1 * t) * sin(pi * x)",
        a=1,
    )
    text = diagnose(start, strict_scores(start, 0).estimate)["Error by source"]
    assert re.search(r"unknown constants: 0\.04\d; noise in the observations: \d\.?\d?e-05", text)
    assert "k appears too large by 0.1." in text


def test_lost_mass_and_a_negative_density_are_told():
    start = bound(made.built_in("keller_segel"), "9.5 * exp(-x**2) * (1 - a * t / 0.86652)", a=2)
    text = diagnose(start)["Conservation and positivity"]
    assert "starts at 4.75;" in text
    assert "-9.5e+00." in text
    assert "should not be negative" in text


def test_rounding_below_zero_is_no_negative_density():
    start = bound(made.built_in("keller_segel"), "9.5 * exp(-x**2) - a", a=1e-15)
    assert "nowhere negative" in diagnose(start)["Conservation and positivity"]


def test_a_nan_is_located():
    text = why_not_finite(bound(made.problem(), "a * torch.sqrt(0.5 - x)", a=1))
    assert float(re.search(r"field is infinite or NaN at x=([\d.]+)", text)[1]) == pytest.approx(
        0.5, abs=0.01
    )


@pytest.mark.parametrize(("name", "field"), [("nls", "exp(i*t - x^2)"), ("allen_cahn_2d", "tanh(x*y + t)")])
def test_the_picture_is_a_coloured_png(name, field):
    problem = made.built_in(name)
    pixels = imread(io.BytesIO(residual_picture(problem, made.bound(problem, field).formula)))
    assert (pixels[..., 0] - pixels[..., 2] > 0.2).mean() > 0.005


HALF = {"domain": {"x": [0, "inf"]}, "initial": None, "boundary": "u(0) = 1"}


@pytest.mark.parametrize(
    ("formula", "told"),
    [
        ("(1 + x^2)^(-0.23)", "u goes like x^-0.46."),
        ("1 + sin(x)*exp(-x)", "u tends to 1."),
        ("sin(x)/(1 + x)", "u goes like x^-1"),
        ("cosh(x)/cosh(2*x)", "u falls faster than any power."),
        ("1/(1 + x^2) + 1e-3/(1 + x)", "like x^-1.7"),
    ],
)
def test_the_tail_is_described(formula, told):
    assert told in diagnose(made.bound(made.problem(**HALF, equation="u_xx = u"), formula))["Core and tail"]


@pytest.mark.parametrize(("error", "where"), [("x*exp(-x)", "core"), ("x^2/(40^2 + x^2)^1.5", "tail")])
def test_the_error_is_placed_in_the_core_or_the_tail_and_the_norm_is_named(error, where):
    problem = made.problem(**HALF, equation="(1 + x)^2*u_xx = 2*u")
    start = made.bound(problem, f"1/(1 + x) + {error}/100")
    found = diagnose(start, strict_scores(start, 0).estimate)
    assert f"mainly in the {where}." in found["Core and tail"]
    assert "weight 1/(1 + (x/100)^8)" in found["Estimated error"]


def test_times_are_those_of_the_problem_in_the_order_of_the_run():
    problem = made.problem(
        domain={"x": [0, 1], "t": [2, 3]}, equation="u_t = -u_xx/10", initial="u(x, 3) = sin(pi*x)"
    )
    start = made.bound(problem, "(exp(pi^2*(t - 3)/10) + max(2.5 - t, 0)^2/100)*sin(pi*x)")
    found = diagnose(start, strict_scores(start, 0).estimate)
    ends, errors = (
        [float(cell) for cell in re.search(rf"(?m)^{row}(.*)", found["Estimated error"])[1].split()]
        for row in ("ends at", "relative")
    )
    assert (ends[0], ends[-1]) == (2.88, 2)
    assert max(errors[:3]) < 1e-8 < 1e-4 < min(errors[5:])
    assert "u at t=3:" in found["Initial and boundary errors"]


def test_sources_at_right_angles_are_not_said_to_cancel():
    start = bound(made.problem(), f"{EXACT} + a * t * sin(pi * x)", a=0.001)
    sources = {"residual": 1.3e-4, "initial data": 2.4e-5}
    estimate = replace(strict_scores(start, 0).estimate, relative=9e-5, sources=sources, cosines=np.eye(2))
    assert "Here they cancel" not in by_source(estimate)
    opposed = replace(estimate, sources=sources | {"initial data": 4e-5}, cosines=2 * np.eye(2) - 1)
    assert "Here they cancel" in by_source(opposed)
