"""A domain knows which column is time, and where it ends."""

from dataclasses import replace

import numpy as np
import pytest

from asys_mcp.domain import Domain, Interval, Periodic, Time
from asys_mcp.domain.boundary import Face, corners, face_at, faces_at, walls
from asys_mcp.domain.points import grid, mesh, on_faces, resolution
from asys_mcp.problem.model import Jet
from tests.domain.axes import AXES
from tests.problem import made

STRIP = Domain((Periodic("x", 0.0, 2.0), Interval("y", -1.0, 2.0), Time("t", 1.0, 5.0)))
STEADY = Domain(STRIP.space)


def test_time_is_found_by_its_role():
    points = mesh(STRIP, [[0.5], [0.0, 1.0]], [2.0, 3.0])
    assert points.tolist() == [[0.5] * 4, [0, 1, 0, 1], [2, 2, 3, 3]]
    assert STRIP.times(points).tolist() == [2, 2, 3, 3]
    assert STRIP.at_start(points).tolist() == [[0.5] * 4, [0, 1, 0, 1], [1] * 4]
    assert STRIP.slice_times([0, 0.5]).tolist() == [1, 3]
    assert STRIP.until(2.0).describe() == "x in [0, 2], y in [-1, 2], t in [1, 2]"
    jet = Jet.of(STRIP, 0, [2], time=1)
    assert (jet.orders, jet.space_orders, jet.time_order) == ((2, 0, 1), (2, 0), 1)


def test_without_time_the_last_column_is_space():
    points = mesh(STEADY, [[0.5], [3.0, 1.0]], [2.0, 3.0])
    assert STEADY.at_start(points).tolist() == [[0.5, 0.5], [3, 1]]
    assert STEADY.times(points).tolist() == [0, 0]
    jet = Jet.of(STEADY, 0, [0, 2])
    assert (jet.space_orders, jet.time_order) == ((0, 2), 0)
    with pytest.raises(ValueError, match="no time"):
        STEADY.orders(time=1)


def test_a_grid_averages_over_space_and_time():
    points = grid(STRIP, 16, 8, end=3.0, shift=0.2)
    x, y, t = points.coordinates
    assert points.shape == (8, 16, 16)
    assert (np.cos(np.pi * x) ** 2 * y**2 * t**3) @ points.weights == pytest.approx(1 / 2 * 1 * 10)
    assert STRIP.volume == 6


def test_seams_and_origins_are_no_walls():
    assert walls(STRIP) == [Face(1, -1, -1), Face(1, 2, 1)]
    assert walls(Domain((AXES["ball"],))) == [Face(0, 2, 1)]
    assert walls(Domain((AXES["annulus"],))) == [Face(0, 0.5, -1), Face(0, 2, 1)]
    assert faces_at(STRIP, 0, None) == (Face(0, 0, -1), Face(0, 2, 1))
    assert len(set(corners(STRIP))) == 6 + 12 + 8


def test_a_place_that_misses_a_side_by_rounding_means_it():
    assert face_at(STRIP, 1, 2 + 1e-14) == Face(1, 2, 1)
    assert face_at(STRIP, 1, 1.999) == Face(1, 1.999, 0)


def test_points_on_a_seam_match():
    lower, upper = (side.coordinates for side in on_faces(STRIP, 0, None, 10, seed=0))
    assert (upper - lower).tolist() == [[2] * 10, [0] * 10, [0] * 10]


def test_resolution_follows_the_kind_of_domain():
    domains = [Domain((AXES["ball"],)), Domain((AXES["periodic"],)), STRIP]
    assert [resolution(domain, "fit") for domain in domains] == [160, 384, 48]


def test_a_problem_keeps_the_attributes_that_users_read():
    problem = made.problem(
        domain={"x": [0, 2], "t": [0, 0.3]}, radial=3, finest=0.01, singular_time=0.4, boundary="u = 0"
    )
    (axis,) = problem.axes
    assert (axis.name, axis.low, axis.high, axis.periodic, axis.finest) == ("x", 0, 2, False, 0.01)
    assert (problem.bounds, problem.horizon, problem.singular_time) == ([(0, 2), (0, 0.3)], 0.3, 0.4)
    assert (problem.radial, problem.weighted_norm, problem.coordinates) == (3, True, ("x", "t"))
    assert made.problem(boundary="periodic").axes[0].periodic is True


def test_a_problem_can_be_changed_by_its_released_names():
    problem = made.built_in("keller_segel")
    changed = replace(problem, horizon=0.5, singular_time=None, radial=3, weighted_norm=False, budget=1)
    assert (changed.bounds[1], changed.singular_time, changed.radial) == ((0, 0.5), None, 3)
    assert (changed.weighted_norm, changed.budget) == (False, 1)
    assert replace(problem, axes=problem.axes).domain == problem.domain
