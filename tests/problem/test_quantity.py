"""Derivatives by the parameters through nonlocal terms, against differences of the plain evaluation."""

import numpy as np
import pytest

from asys_mcp.domain.points import Points, grid
from asys_mcp.expression.engines import compile_kernel
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.quantity import Quantity
from tests.evaluation.corpus.candidates import traced
from tests.evaluation.fitting.fits import model
from tests.expression.graphs import assert_close
from tests.problem.made import built_in, problem

BUMP = model("a * exp(-(x - b * t) ** 2) * (1 + points[:, -2] * t)", a=0.7, b=0.3)
NETWORK = """
import torch
class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.first, self.second = torch.nn.Linear(3, 5), torch.nn.Linear(5, 5)
    def forward(self, points):
        x, t = points.unbind(1)
        features = torch.stack([torch.sin(torch.pi * x / 8), torch.cos(torch.pi * x / 8), t], 1)
        return self.second(self.first(features).tanh()).tanh().sum(1)
"""
CASES = {
    "mass": (lambda: built_in("keller_segel"), BUMP),
    "network": (lambda: built_in("gclm"), NETWORK),
    "two operands": (lambda: problem(equation="u_t = u_xx * integral(u^2) + sin(mass(u_x * x))"), BUMP),
    "plane": (
        lambda: problem(
            domain={"x": [0, 1], "y": [0, 1]},
            equation="laplace(u) = m",
            initial=None,
            unknowns={"m": {"guess": 1}},
            boundary=["u = 0", "integral(u^2) = m^2"],
        ),
        BUMP,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_values_and_derivatives_on_a_grid_and_off_it(case):
    made = CASES[case][0]()
    bound = Bound(made, traced(made, CASES[case][1]))
    theta, rng = bound.formula.values, np.random.default_rng(0)
    (equation,) = made.equations
    nodes = bound.lower([equation.residual, *(each.node for each in (*equation.terms, *made.conditions))])
    quantity = Quantity(bound, nodes, lambda nodes: compile_kernel(bound.graph, nodes, len(theta)))
    on_grid = grid(made.domain, 8 if case == "plane" else 64, 8)
    sets = on_grid, Points.at(on_grid.coordinates[:, ::37])
    values = [quantity.values(points, theta) for points in sets]
    for points, found in zip(sets, values, strict=True):
        assert_close(found, bound.evaluate(nodes, points))
        cotangent, step = rng.normal(size=found.shape), 1e-6 * rng.normal(size=len(theta))
        gradient = quantity.pullback(points, theta, cotangent)
        again, jacobian = quantity.jacobian(points, theta)
        above, below = (bound.at(theta + sign * step).evaluate(nodes, points) for sign in (1, -1))
        assert_close(again, found)
        assert_close(np.tensordot(step, jacobian, 1) * 1e6, (above - below) * 5e5, 1e-7)
        assert_close(gradient, np.tensordot(jacobian, cotangent))


@pytest.mark.parametrize("engine", ["native", "torch"])
def test_a_nonlocal_term_alone(engine):
    made = problem(equation="u_t = u_xx + integral(u)")
    bound = Bound(made, traced(made, model("a * x", a=3)))
    nodes, theta = [bound.graph.input(2)], bound.formula.values
    quantity = Quantity(bound, nodes, lambda nodes: compile_kernel(bound.graph, nodes, 1, engine))
    points = Points.at(np.array([[0.3], [0.5]]))
    assert_close(quantity.values(points, theta), [[1.5]])
    assert_close(quantity.pullback(points, theta, np.ones((1, 1))), [0.5])
