"""What the workers' picture draws for each kind of problem."""

import numpy as np
import pytest

from asys_mcp.evaluation.colour_scale import Scale
from asys_mcp.evaluation.picture import residual_figure
from tests.evaluation.erring import DECAY, HEAT
from tests.problem import made
from tests.problem.posed import UNIT, posed


def drawn(statement, *formulas, zoom=""):
    problem = posed(statement)
    return residual_figure(problem, made.bound(problem, *formulas).formula, zoom)


def panels(statement, *formulas, zoom=""):
    return {panel.get_title(): panel for panel in drawn(statement, *formulas, zoom=zoom).axes}


def colours(panel):
    mesh = panel.collections[0]
    return mesh.to_rgba(mesh.get_array())[..., :3]


def test_a_fit_at_1e_9_is_drawn_as_one_at_1e_1_and_red_is_too_high():
    poor, good = (panels(HEAT, f"{DECAY} + {size}*t*sin(2*pi*x)") for size in (1e-1, 1e-9))
    for title in ("residual: pde", "error: u"):
        np.testing.assert_allclose(colours(good[title]), colours(poor[title]), atol=0.02)
    (red, _, blue), (other_red, _, other_blue) = colours(good["error: u"])[-20, [72, -72]]
    assert red > blue + 0.3 and other_blue > other_red + 0.3
    ticks = good["error: u"].collections[0].colorbar.ax.get_yticklabels()
    assert [float(tick.get_text()) for tick in ticks] == pytest.approx([-9e-10, -4.5e-10, 0, 4.5e-10, 9e-10])


def test_a_zoom_has_its_own_scale():
    mesh = panels(HEAT, f"{DECAY} + t*sin(2*pi*x)", zoom="x=0:0.01, t=0:0.01")["error: u"].collections[0]
    assert mesh.norm.vmax == pytest.approx(0.01 * np.sin(0.02 * np.pi), rel=0.02)
    assert mesh.get_coordinates().max() == pytest.approx(0.01)


@pytest.mark.parametrize("spike", [1e3, 1e12, np.inf, np.nan])
def test_one_spike_does_not_set_the_scale(spike):
    values = np.sin(np.arange(5000.0))
    values[77] = spike
    assert Scale.of(values, 3).limit == pytest.approx(1, rel=0.01)


def test_the_picture_says_when_the_estimate_is_absent_or_not_trusted():
    absent = drawn(HEAT, "sqrt(x - 0.5)")
    assert "There is no estimate of the error" in " ".join(text.get_text() for text in absent.texts)
    doubted = drawn(f"{UNIT} | equation: u_xx + u^3 = 0 | boundary: u = 0", "0.01*sin(pi*x)")
    assert "not trusted, because the solution nearest" in " ".join(text.get_text() for text in doubted.texts)
    assert "error: u (not trusted)" in [panel.get_title() for panel in doubted.axes]


def test_an_ode_is_drawn_as_curves_in_time():
    found = panels("domain: {t: [1, 3]} | equation: u_t = v; v_t = -u | initial: u = 0; v = 1", "t", "t^2")
    t, v = found["field: v"].lines[0].get_data()
    np.testing.assert_allclose(v, t**2)
    np.testing.assert_allclose(found["residual: pde1"].lines[0].get_ydata(), 1 - t**2, atol=1e-12)


def test_a_folded_axis_is_mirrored_and_its_tail_is_a_straight_line():
    found = panels("kink", "x/(1 + x^2)^0.75")
    x, u = found["field: u"].lines[0].get_data()
    assert -x[0] == x[-1] == pytest.approx(10, rel=0.05)
    np.testing.assert_allclose(u, x / (1 + x**2) ** 0.75)
    tail = found["tail of the field"]
    assert tail.get_xscale() == tail.get_yscale() == "log"
    assert np.polyfit(*np.log(tail.lines[0].get_xydata()[-20:].T), 1)[0] == pytest.approx(-0.5, abs=1e-3)


def test_the_plot_follows_a_pulse_out_of_the_core():
    statement = "domain: {x: [-inf, inf], t: [0, 1]} | equation: u_t + 30*u_x = 0 | initial: u = exp(-x^2/4)"
    x, u = panels(statement, "exp(-(x - 30*t)^2/4)")["field: u"].lines[-1].get_data()
    assert x[u.argmax()] == pytest.approx(30, abs=1) and u[-1] < 0.1


def test_an_annulus_is_drawn_as_one():
    mesh = panels("annulus", "r*cos(theta)")["field: u"].collections[0]
    x, y = np.moveaxis(mesh.get_coordinates(), -1, 0)
    np.testing.assert_allclose(mesh.get_array(), (x[1:, 1:] + x[:-1, :-1]) / 2, atol=1e-3)
    assert (np.hypot(x, y).min(), np.hypot(x, y).max()) == pytest.approx((1, 2), abs=0.01)


def test_a_flow_shows_every_field_and_its_streamlines():
    found = panels("lid", "y", "-x", "x*y")
    assert {"field: u", "field: v", "field: p", "residual: pde3", "streamlines"} <= found.keys()
    start, *_, end = found["streamlines"].collections[1].get_segments()[0]
    assert np.hypot(*start) == pytest.approx(np.hypot(*end), abs=0.01)


def test_a_family_shows_its_ends_and_its_middle():
    statement = "domain: {x: [0, L]} | parameters: {L: [1, 3]} | equation: u_xx = 0 | boundary: u = x/L"
    found = [panel for title, panel in panels(statement, "x/L").items() if "field" in title]
    lengths = [panel.lines[0].get_xdata()[-1] for panel in found]
    assert len(found) == 3 and lengths[::2] == pytest.approx([1, 3], rel=1e-3)
    assert all(panel.lines[0].get_ydata()[-1] == pytest.approx(1, rel=1e-3) for panel in found)
