"""Fixed values stay exact through every fit, and the optimizers never see them."""

import numpy as np
import pytest

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.fitting.free_part import FreePart
from asys_mcp.expression import Formula, Graph, Parameter
from asys_mcp.problem.binding import Bound
from tests.evaluation.corpus.candidates import traced
from tests.evaluation.fitting.fits import fitted
from tests.evaluation.fitting.test_limits import rod
from tests.problem import made

MODES = """
import torch
class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.c = torch.nn.Parameter(torch.tensor([[0.5, 0.3], [0.1, 0.2]]))
        self.rate = torch.nn.Parameter(torch.tensor(9.0))
    def forward(self, points):
        x, t = points[:, :1], points[:, 1]
        waves = torch.sin(torch.pi * torch.arange(1, 5) * x)
        return torch.exp(-self.rate * t) * (waves * self.c.reshape(-1)).sum(1)
"""


def modes(held):
    problem = made.problem()
    return Bound(problem, traced(problem, MODES).with_fixed(held))


@pytest.mark.parametrize("method", ["lm", "bfgs", "lbfgs", "adam"])
def test_every_optimizer_holds_fixed_values_and_fits_the_others(method):
    stage = {"method": method, "steps": 300, "starts": 2, "learning_rate": 0.05}
    values, _ = fitted(modes({1: 0, 2: 1e-3 / 3, 4: np.pi**2}), [stage])
    assert (values["c"][0][1], values["c"][1][0], values["rate"]) == (0, 1e-3 / 3, np.pi**2)
    assert (values["c"][0][0], values["c"][1][1]) == pytest.approx((1, 0), abs=1e-3)


def test_a_loss_reads_whole_tensors_while_the_optimizer_sees_the_free_entries():
    def loss(fit):
        assert len(fit.tape.theta) == 3
        return {"c": fit.params["c"] - fit.params["c"][0, 1] * fit.params["rate"]}

    values, _ = fitted(modes({1: 0.25, 4: 2}), [{"method": "lm"}], loss)
    np.testing.assert_allclose(values["c"], [[0.5, 0.25], [0.5, 0.5]], rtol=1e-4)


def test_a_formula_without_a_free_value_is_not_fitted():
    values, summary = fitted(modes(dict.fromkeys(range(5), 0.7)), [{}])
    assert values["rate"] == 0.7 and summary.stop_reason.startswith("not fitted")


def test_freezing_what_is_not_fixed_is_refused():
    with pytest.raises(AsysError, match="every parameter that is not fixed"):
        fitted(modes({4: 9}), [{"freeze": ["c", "rate"]}])


def test_a_fixed_unknown_constant_stays_in_the_equation():
    start = rod({"guess": 0.1, "max": 0.5})
    start = Bound(start.problem, start.formula.with_fixed({start.offset("k"): 0.27}))
    values, _ = fitted(start, [{"method": "lm", "starts": 2}], lambda fit: {"r": fit.residual(fit.points)})
    assert values["k"] == 0.27 and values["a"] == pytest.approx(0.27, abs=1e-3)


def test_the_free_part_of_a_layer_is_the_same_function():
    graph = Graph()
    (row,) = graph.dense(graph.matrix(np.array([[1, 2]])), [graph.input(0), graph.param(0)])
    parameters = (Parameter("bias", (), 0), Parameter("weights", (1, 2), 1))
    whole = Formula(graph, (row,), 1, parameters, np.ones(3)).with_fixed({0: 5, 2: 7})
    part = FreePart.of(whole)
    assert part.formula(np.array([[2.0]])) == 37 and part.is_free.tolist() == [True, False]
