"""The signed error against exact solutions, zooms, and the map in text."""

import re

import numpy as np
import pytest

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.diagnostics import diagnose, signed_view
from asys_mcp.evaluation.diagnostics.zoom import read_zoom
from asys_mcp.evaluation.records import Estimate
from asys_mcp.evaluation.scoring.strict import strict_scores
from asys_mcp.problem import ProblemSource, build_problem
from asys_mcp.problem.observations import split
from tests.evaluation.erring import DECAY, ERRING, HEAT, SHOCK, erring, true_error
from tests.problem import made
from tests.problem.posed import posed


def view_of(statement, formula, zoom="", **options):
    problem = posed(statement)
    return signed_view(problem, made.bound(problem, formula).formula, zoom, **options)


def table(text, heading):
    """The places across, the places down and the means of the first map under a heading."""
    _, unit, top, *rows = text[text.index(heading) :].split("\n\n")[0].splitlines()
    rows = np.array([row.replace("~", "").split() for row in rows if "Each" not in row], dtype=float)
    return np.array(top.split()[3:], dtype=float), rows[:, 0], rows[:, 1:] * float(unit[12:-1])


@pytest.mark.parametrize("name", ERRING)
def test_the_error_is_the_formula_minus_the_solution_whole_and_zoomed(name):
    problem, wrong, exact = erring(name, 1e-3 if name == "shock" else 1e-8)
    for zoom in ("", ERRING[name][-1]):
        view = signed_view(problem, wrong, zoom)
        for scene in view.scenes:
            sample, parameters = scene.sample, [[float(v)] for v in re.findall(r"= (\S+)", scene.member)]
            true = true_error(sample, wrong, exact, parameters)
            assert sample.rms(sample.error - true) < 0.01 * sample.rms(true) and not scene.doubt
        assert len(view.text()) < 4000 and "formula minus solution" in view.text()


def test_a_large_error_of_a_nonlinear_equation_is_right_too():
    problem, wrong, exact = erring("nonlocal", 0.1)
    sample = signed_view(problem, wrong).worst.sample
    np.testing.assert_allclose(sample.error, true_error(sample, wrong, exact), atol=1e-3)


@pytest.mark.parametrize("speed", [0.4, 0.5002])
def test_a_displaced_shock_shows_its_jump_times_its_displacement(speed):
    scene = view_of(SHOCK, f"where(x < {speed}*t, 1, 0)", "x=0.2:0.7, t=0.9").worst
    assert scene.sample.error.mean() * 0.5 == pytest.approx((speed - 0.5) * 0.9, rel=0.05)
    assert "front" in scene.notes[-1]


def test_beyond_the_cells_of_a_shock_the_error_follows_the_formula():
    statement = SHOCK.replace("[-1, 1]", "[-inf, inf]").partition(" | boundary")[0]
    sample = view_of(statement, "where(x < 0.4*t, 1, 0) + 0.01/(1 + x^2)", "x=30:90, t=0.5").worst.sample
    np.testing.assert_allclose(sample.error[0, :, 0], 0.01 / (1 + sample.places[0] ** 2), rtol=0.05)


def test_an_early_window_is_solved_afresh_or_else_doubted():
    error = "1e-9*sin(1e5*t)*exp(-3e4*t)*sin(pi*x) + t^4*x*(1 - x)"
    problem = posed(HEAT)
    wrong, exact = (made.bound(problem, text).formula for text in (f"{DECAY} + {error}", DECAY))
    scene = signed_view(problem, wrong, "t=0:1e-4").worst
    true = true_error(scene.sample, wrong, exact)
    assert scene.sample.rms(scene.sample.error - true) < 0.1 * scene.sample.rms(true) and not scene.doubt
    ripple = view_of(HEAT, f"{DECAY} + t*exp(-((x - 0.2)/0.03)^2)", "x=0.8:0.9")
    assert "In this window the estimated error is not trusted" in ripple.text()


def test_the_text_holds_the_signed_means():
    text = view_of(HEAT, f"{DECAY} + 1e-9*t*sin(2*pi*x)", "t=0.5:1").text()
    x, t, means = table(text, "Error of u")
    np.testing.assert_allclose(means, 1e-9 * np.outer(t, np.sin(2 * np.pi * x)), atol=4e-11)
    x, t, means = table(text, "Residual of pde")
    np.testing.assert_allclose(means, 1e-9 * np.outer(1 + 4 * np.pi**2 * t, np.sin(2 * np.pi * x)), atol=2e-9)


def test_every_result_has_both_maps_and_marks_what_alternates():
    bound = made.bound(posed(HEAT), f"{DECAY} + 1e-6*t*x*(1 - x) + 1e-9*t*sin(48*pi*x)")
    found = diagnose(bound, strict_scores(bound, 0).estimate)
    x, t, means = table(found["Signed error"], "Error of u")
    np.testing.assert_allclose(means, 1e-6 * np.outer(t, x * (1 - x)), atol=1e-8)
    assert found["Signed error"].count("~") == 1 and found["Signed residual"].count("~") > 40


def test_the_doubt_of_the_scored_estimate_carries_over():
    doubted = Estimate(relative=0.1, trusted=False, why="of this")
    assert "not trusted, because of this." in view_of(HEAT, f"{DECAY} + t", estimate=doubted).text()


def test_held_out_observations_do_not_reach_the_view():
    places = np.random.default_rng(0).random((24, 2)).tolist()
    rows = [[x, t, 0, np.exp(-t) * np.sin(np.pi * x)] for x, t in places]
    spec = made.HEAT | {"equation": "u_t = k*u_xx/pi^2", "unknowns": {"k": 1.1}}
    source = ProblemSource(name="made", spec=spec, observations=rows)
    spoiled = [[*row[:3], 9.0] if row in split(source, 3)[1] else row for row in rows]
    texts = set()
    for each in (rows, spoiled):
        problem = build_problem(source.model_copy(update={"observations": each}))
        texts.add(
            signed_view(problem, made.bound(problem, "exp(-1.1*t)*sin(pi*x)").formula, "", None, 3).text()
        )
    assert len(texts) == 1


@pytest.mark.parametrize(
    "text", ["x=0:0.5,t=1", "t = 1; x = 0 .. 1/2", "x in [0, 0.5] t=1", " x=(0,pi/(2*pi)), t=1e0:1, "]
)
def test_a_zoom_may_be_typed_in_several_ways(text):
    assert read_zoom(posed(HEAT), text) == {"x": (0, 0.5), "t": (1, 1)}


@pytest.mark.parametrize(
    ("zoom", "cause"),
    [
        ("0:1", "not a list of coordinates"),
        ("y=0:1", "'y' is not a coordinate"),
        ("x=0:1, x=0.5", "given twice"),
        ("x=1:0", "swap its ends"),
        ("x=", "one value or two ends"),
        ("x=0:1:5", "one value or two ends"),
        ("x=nan:1", "not a number"),
        ("x=0:1/0", "not a number"),
        ("x=0,5", "not a number"),
        ("x=2:3", "outside the domain"),
        ("t=-1", "outside the domain"),
        ("x=1:2", "outside the domain"),
        ("x=inf", "infinity"),
        ("x=0.5:0.50000000000001", "too narrow"),
        ("x=0.5, t=0.5", "leave a range"),
    ],
)
def test_a_bad_zoom_names_its_cause_and_the_domain(zoom, cause):
    with pytest.raises(AsysError, match=rf"{cause}.* The domain is x in \[0, 1\], t in \[0, 1\]"):
        view_of(HEAT, DECAY, zoom)


def test_a_range_that_overhangs_is_cut_with_a_word_and_members_without_it_are_left_out():
    assert "cut to what the domain holds: t in [0.5, 1]" in view_of(HEAT, DECAY, "t=0.5:7").text()
    assert [scene.member for scene in view_of("widths", "exp(x)", "x=2.5:3").scenes] == ["L = 3"]
    with pytest.raises(AsysError, match="L = 7 lies outside"):
        view_of("widths", "exp(x)", "L=7")
