"""Meshes of one axis, and the splines on them."""

import numpy as np
import pytest
from scipy.interpolate import BSpline

from asys_mcp.domain.axes import Time
from asys_mcp.domain.cells import Feature, Steps, refined
from asys_mcp.domain.splines import along_axes, spline_matrix


@pytest.mark.parametrize("order", [2, 4])
def test_radau_steps_are_exact_for_polynomials(order):
    steps = Steps(Time("t", 0, 2), np.array([0, 0.3, 2]), order)
    power = 2 * order - 2
    assert steps.weights @ steps.nodes**power == pytest.approx(2 ** (power + 1) / (power + 1))
    np.testing.assert_allclose(steps.slope @ steps.shares**order, order * steps.shares ** (order - 1))


@pytest.mark.parametrize("seed", range(5))
def test_a_refined_mesh_is_graded_and_meets_its_features(seed):
    rng = np.random.default_rng(seed)
    features = [Feature(rng.uniform(), 10 ** rng.uniform(-9, -2)) for _ in range(3)]
    edges = refined(np.linspace(0, 1, 11), rng.uniform(1.3, 4, 10), features, 1e-10)
    widths = np.diff(edges)
    assert (edges[0], edges[-1]) == (0, 1)
    assert widths.max() < 0.1 / 1.3
    assert np.abs(np.diff(np.log(widths))).max() < np.log(2)
    assert all(widths[np.searchsorted(edges, at) - 1] < 1.5 * width for at, width in features)


@pytest.mark.parametrize("order", range(5))
def test_derivatives_of_splines_are_scipys(order):
    rng = np.random.default_rng(order)
    edges, coefficients, at = np.sort([0, 1, *rng.random(6)]), rng.normal(size=12), rng.random(30)
    spline = BSpline(np.pad(edges, 5, mode="edge"), coefficients, 5)
    np.testing.assert_allclose(
        spline_matrix(edges, 5, order, at) @ coefficients, spline(at, order), rtol=1e-9
    )


def test_many_values_go_along_the_axes_as_few_do():
    rng = np.random.default_rng(0)
    matrices = [spline_matrix(np.linspace(0, 1, n), 3, 1, rng.random(70)) for n in (9, 12)]
    values = rng.normal(size=(2, 30, 11, 14))
    plain = matrices[0].toarray() @ values @ matrices[1].toarray().T
    np.testing.assert_allclose(along_axes(matrices, values), plain, atol=1e-10)
