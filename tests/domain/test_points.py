"""Point sets integrate what they should."""

import numpy as np
import pytest

from asys_mcp.domain.operators import OPERATORS
from asys_mcp.domain.points import grid, norm_weights, scatter
from asys_mcp.evaluation.fitting.training_points import towards_fronts
from tests.problem import made


@pytest.mark.parametrize("shift", [0.1, 0.5, 0.9])
def test_a_stretched_grid_and_its_running_mass(shift):
    problem = made.built_in("keller_segel")
    points = grid(problem.domain, 256, 16, shift=shift)
    r, t = points.coordinates
    assert (t * np.exp(-(r**2))) @ norm_weights(problem.domain, points) == pytest.approx(
        problem.horizon / 2 / 900
    )
    line = points.lines[0]
    mass = OPERATORS["mass"].apply(line, np.exp(-(line.nodes**2)))
    np.testing.assert_allclose(mass, -np.expm1(-(line.nodes**2)) / 2, atol=1e-8)


@pytest.mark.parametrize("name", made.FIVE)
def test_scattered_points_are_unbiased(name):
    problem = made.built_in(name)
    points = scatter(problem.domain, 8192, seed=4)
    low, high = np.array(problem.bounds).T
    np.testing.assert_allclose((points.coordinates @ points.weights - low) / (high - low), 0.5, atol=2e-3)


def test_points_crowd_at_a_front_without_bias():
    points = towards_fronts(made.bound(made.problem(), "tanh(100*(x - 0.3))"), 4000, seed=0)
    near = np.abs(points.coordinates[0] - 0.3) < 0.03
    assert near.mean() > 0.3
    assert points.weights[near].sum() == pytest.approx(0.06, abs=0.01)
