"""The neural baselines' short cuts and budgets."""

import json
import math
from functools import partial
from pathlib import Path

import pytest
import torch

from asys_mcp.domain.points import grid
from asys_mcp.home import Home
from asys_mcp.problem import find_problem
from benchmarks.baselines import ROOT, table
from benchmarks.pinn.network import Network
from benchmarks.pinn.panels import Panels
from benchmarks.pinn.plain import expressions
from benchmarks.pinn.training import Budget, train


@pytest.fixture(autouse=True)
def seeded_doubles():
    before = torch.get_default_dtype()
    torch.set_default_dtype(torch.float64)
    with torch.random.fork_rng():
        torch.manual_seed(0)
        yield
    torch.set_default_dtype(before)


def test_panels_follow_a_front_that_sharpens():
    points, steepness = torch.linspace(-1, 3, 10_000), torch.tensor(1.0)
    panels = Panels(lambda x: torch.tanh(steepness * (x - 0.3))[None], points)
    for _ in range(6):
        assert (panels() - panels.function(points)).abs().max() < 1e-11
        assert sum(map(len, panels.nodes)) < 1000
        steepness *= 10


@pytest.mark.parametrize("order", [1, 2])
def test_interpolated_derivatives_and_their_gradient_are_those_of_autograd(order: int):
    network, points = Network([(0.0, 5.0)], 8, 1, scale=2.0), torch.linspace(0, 5, 2000)
    weights = list(network.parameters())
    with torch.no_grad():
        for each in weights:
            each += torch.randn_like(each)
    jets = Panels(partial(network.jet, order=order), points)(), network.autograd_jet(points, order)
    gradients = [
        torch.nn.utils.parameters_to_vector(torch.autograd.grad(jet.square().sum(), weights)) for jet in jets
    ]
    for found, plain in (jets, gradients):
        assert (found - plain).norm() < 1e-9 * plain.norm()


def test_the_plain_residual_holds_the_nonlocal_terms(tmp_path: Path):
    """For omega = sin(k x), u_x = -cos(k x) and u = -sin(k x) / k."""
    problem, k = find_problem("gclm", Home.locate(tmp_path)).problem, math.pi / 8
    where = grid(problem.domain, 32, 2)
    found = expressions(problem, [problem.equations[0].residual], where, lambda p: torch.sin(k * p[:, :1]))()
    x = torch.tensor(where.coordinates[0])
    assert torch.allclose(found[0], (1 - problem.constants["a"]) * torch.sin(k * x) * torch.cos(k * x))


def test_training_takes_the_steps_asked_for_and_keeps_the_best_weights():
    network, x = Network([(0.0, 1.0)], 4, 1), torch.linspace(0, 1, 16)[:, None]

    def loss() -> torch.Tensor:
        return (network(x) - torch.sin(6 * x)).square().mean()

    found, adam_weights = train(network, loss, Budget(adam_steps=5, lbfgs_evaluations=7))
    assert (found["adam_steps"], found["evaluations"]) == (5, 12)
    assert loss().item() == found["loss"] < found["adam_loss"]
    torch.nn.utils.vector_to_parameters(adam_weights, network.parameters())
    assert loss().item() == found["adam_loss"]


def test_the_page_shows_the_stored_results():
    results = json.loads((ROOT / "benchmarks/results/baselines.json").read_text())
    assert table(results) in (ROOT / "docs/baselines.md").read_text("utf-8")
