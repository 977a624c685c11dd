import numpy as np
import pytest

from asys_mcp.errors import AsysError
from asys_mcp.validation import reference, validate
from tests.validation.problems import HEAT, HEAT_SOLUTION, formula, write


def measured(tmp_path, home, text, spec=HEAT, **settings):
    folder = write(tmp_path, spec, **settings)
    return validate(folder, formula(folder, text), home)


def test_the_ratio_is_pooled_and_the_worst_slice_is_found(tmp_path, home):
    result = measured(
        tmp_path, home, f"(1 + t)*{HEAT_SOLUTION}", exact=f"u(x, t) = {HEAT_SOLUTION}", times=11
    )
    t = np.linspace(0, 0.1, 11)
    assert result.rel_l2 == pytest.approx(np.sqrt(np.average(t**2, weights=np.exp(-2 * np.pi**2 * t))))
    assert np.array(result.slices) == pytest.approx(np.column_stack([t, t]))
    assert (result.worst_time, result.worst_slice) == pytest.approx((0.1, 0.1))
    assert result.max_error == pytest.approx(0.1 * np.exp(-0.1 * np.pi**2), rel=1e-4)


def test_a_phase_counts_for_a_complex_field(tmp_path, home):
    spec = {
        **HEAT,
        "complex": "ψ",
        "equation": "i*ψ_t + ψ_xx = 0",
        "initial": "ψ = sin(pi*x)",
        "boundary": "ψ = 0",
    }
    exact = "exp(-i*pi^2*t)*sin(pi*x)"
    assert measured(tmp_path, home, f"i*{exact}", spec, exact={"ψ": exact}).rel_l2 == pytest.approx(
        np.sqrt(2)
    )


@pytest.mark.parametrize(("weighted", "expected"), [(True, 3 / 5), (False, 1 / 3)])
def test_a_radial_norm_carries_its_weight(weighted, expected, tmp_path, home):
    spec = {"domain": {"r": [0, 1]}, "radial": 3, "equation": "laplace(u) = 0", "boundary": "u = 1"}
    result = measured(tmp_path, home, "1 + r", {**spec, "weighted_norm": weighted}, exact=1)
    assert result.rel_l2**2 == pytest.approx(expected, rel=1e-5)
    assert result.worst_slice is None


def test_the_band_holds_only_the_interface(tmp_path, home):
    wrong_outside = "x*where(abs(x - 0.5) < 0.21, 1.01, 2)"
    result = measured(tmp_path, home, wrong_outside, exact="x", band=[0.3, 0.7])
    assert result.front_error == pytest.approx(0.01)
    assert result.rel_l2 > 0.5


def test_the_front_is_followed_in_time(tmp_path, home):
    exact, front = "max(x - (0.2 - t)^0.5, 0)", {"level": 1e-6, "width": 0.1, "fit_from": 0.05}
    wrong_far_away = f"{exact}*where(x - (0.2 - t)^0.5 < 0.11, 1.01, 2)"
    result = measured(tmp_path, home, wrong_far_away, exact=exact, front=front)
    assert result.front_error == pytest.approx(0.01)
    assert result.reference_exponent == pytest.approx(0.5, abs=0.01)
    assert measured(tmp_path, home, "1", exact=exact, front=front).front_exponent is None


def test_a_slice_that_vanishes_has_no_relative_error(tmp_path, home):
    result = measured(tmp_path, home, "t + 0.01", exact="t", times=3)
    assert result.slices == [pytest.approx((0.05, 0.2)), pytest.approx((0.1, 0.1))]


def test_a_removable_singularity_is_harmless_and_a_pole_is_not(tmp_path, home):
    assert measured(tmp_path, home, "sin(x)*(1 + x)/x - sin(x)/x", exact="sin(x)").rel_l2 < 1e-8
    for text in ("1/x", "sqrt(0.5 - x)", "exp(600*x)"):
        result = measured(tmp_path, home, text, exact="sin(x)")
        assert result.rel_l2 is None
        assert "not finite at x = " in result.note


def test_one_node_does_not_set_the_error(tmp_path, home):
    """At the corner the initial data say 0 and the wall says 1. A formula may take either side."""
    spec = {**HEAT, "domain": {"x": [0, 1], "t": [0, 0.005]}, "initial": "u = 0"}
    spec["boundary"] = "u(0, t) = 1; u(1, t) = 0"
    exact = "(1 - erf(x/sqrt(4*t + 1e-300)))"
    result = measured(tmp_path, home, f"1.001*{exact}", spec, times=3, grid=64)
    assert (result.rel_l2, result.worst_slice) == pytest.approx((1e-3, 1e-3), rel=0.1)
    assert result.max_error < 2e-3


def test_a_layer_between_the_stored_points_counts_with_its_own_width(tmp_path, home):
    """The squared difference of a step and its smoothing integrates to (log(2) - 1/2) times the width."""
    spec = {"domain": {"x": [-1, 1]}, "equation": "u_xx = 0", "boundary": "u = 0"}
    for place in (0, 0.3):  # On a node, and between two.
        smoothed, step = f"(1 - tanh((x - {place})/1e-5))/2", f"where(x < {place}, 1, 0)"
        result = measured(tmp_path, home, smoothed, spec, exact=step, **({} if place else {"grid": 101}))
        assert result.rel_l2**2 == pytest.approx((np.log(2) - 0.5) * 1e-5 / (1 + place), rel=0.02)


INVERSE = {**HEAT, "equation": "u_t = D*u_xx", "unknowns": {"D": 3}}


@pytest.mark.parametrize(
    "source", [{}, {"exact": "decay*sin(pi*x)", "definitions": {"decay": "exp(-D*pi^2*t)"}}]
)
def test_unknown_constants_take_their_true_values(source, tmp_path, home):
    folder = write(tmp_path, INVERSE, unknowns={"D": 1}, times=3, grid=32, **source)
    result = validate(folder, formula(folder, HEAT_SOLUTION).with_scalars({"D": 1.02}), home)
    assert result.rel_l2 < 1e-6
    assert result.unknowns["D"].rel_error == pytest.approx(0.02)


def test_without_true_values_there_is_no_figure(tmp_path, home):
    result = measured(tmp_path, home, HEAT_SOLUTION, INVERSE)
    assert result.rel_l2 is None
    assert "true value of D" in result.note


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"exakt": "x"}, "`exakt` is not a key"),
        ({"times": 1}, "`times` cannot be 1"),
        ({"grid": [16, 16]}, "`grid` has 2 numbers"),
        ({"grid": 16384, "times": 4000}, "the limit is 20,000,000"),
        ({"band": [1, 0]}, "lower value first"),
        ({"front": {"level": 0, "width": 1, "fit_from": 5}}, "before the horizon"),
        ({"exact": {"v": "x"}}, "one expression for each field"),
        ({"exact": "x +"}, "cannot be read"),
        ({"exact": "i*x"}, "is complex"),
        ({"exact": "log(x - 0.5)"}, "not finite at x = 0"),
        ({"unknowns": {"D": 1}}, "names D"),
        ({"data": "absent.csv"}, "Cannot read"),
    ],
)
def test_a_mistake_in_the_section_is_named(settings, message, tmp_path, home):
    with pytest.raises(AsysError, match=message):
        reference(write(tmp_path, HEAT, **settings), home)
