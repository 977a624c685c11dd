"""Fixed values, and what a child takes from its parent."""

import numpy as np
import pytest

from asys_mcp.evaluation.admission import Rejected
from asys_mcp.evaluation.records import Sources
from asys_mcp.evaluation.sources import parse_config
from asys_mcp.evaluation.starting_values import reproducing, started
from asys_mcp.problem.binding import Bound
from tests.evaluation.corpus.candidates import traced
from tests.evaluation.fitting.fits import fitted
from tests.problem import made

MODEL = """
import torch

class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.rate = torch.nn.Parameter(torch.tensor(9.0))
        self.c = torch.nn.Parameter(torch.full((2, 3), 0.125))

    def forward(self, points):
        x, t = points.unbind(1)
        terms = [self.c[i, j] * t**i * torch.sin((j + 1) * torch.pi * x) for i in (0, 1) for j in (0, 1, 2)]
        return torch.exp(-self.rate * t) * sum(terms)
"""
FIXED = {"fixed_values": {"c": [[0.5, None, 0], [0, 0, None]]}}


@pytest.fixture(scope="module")
def formula():
    return traced(made.problem(), MODEL)


@pytest.mark.parametrize("method", ["lm", "lbfgs", "bfgs", "adam"])
def test_no_optimizer_moves_a_fixed_value(formula, method):
    start = Bound(made.problem(), started(formula, {}, FIXED, {})[0])
    values, _ = fitted(start, [{"method": method, "steps": 5, "starts": 2}])
    assert [values["c"][0][0], values["c"][0][2], *values["c"][1][:2]] == [0.5, 0, 0, 0]
    assert values["c"][0][1] != 0.125


def test_fixed_values_outrank_the_parents_and_zeros_remove_their_terms(formula):
    child, _ = started(formula, {}, FIXED, {"c": np.full((2, 3), 7.0).tolist()})
    assert child.named_values()["c"] == [[0.5, 7, 0], [0, 0, 7]]
    assert child.graph.leaves(child.outputs, "param") == {0, 1, 2, 6}


def test_written_files_give_the_formula_back(formula):
    child = started(formula, {}, FIXED, {"rate": 1 / 3})[0].with_fixed({0: 1e-7})
    config = parse_config(reproducing(child, Sources(model_py=MODEL, config_yaml="modes: 3")).config_yaml)
    again, _ = started(formula, {}, config, {})
    assert (again.named_values(), again.fixed, config["modes"]) == (child.named_values(), child.fixed, 3)


@pytest.mark.parametrize(
    "given",
    [[1], {"d": 1}, {"c": [0, 0]}, {"c": [[0], [0, 0]]}, {"rate": "fast"}, {"rate": {"a": 1}}, {"k": 1}],
)
def test_bad_fixed_values_are_refused(formula, given):
    with pytest.raises(Rejected, match="`fixed_values`"):
        started(formula, {"k": 2.0}, {"fixed_values": given}, {})


def test_a_resized_matrix_inherits_its_leading_block(formula):
    child, (note,) = started(formula, {}, {}, {"rate": [4.0], "c": [[1, 2], [3, 4], [5, 6]]})
    assert child.named_values() == {"rate": 4, "c": [[1, 2, 0.125], [3, 4, 0.125]]}
    assert "2 of 2" in note and "c (4 of 6)" in note and not child.fixed


def test_what_a_zero_removes_no_longer_counts():
    model = MODEL.replace("torch.exp(-self.rate * t) * sum(terms)", "self.c[0, 0] * x**self.rate + terms[1]")
    held, notes = started(
        traced(made.problem(), model), {}, {"fixed_values": {"c": [[0, None, 0], [0, 0, 0]]}}, {}
    )
    assert [label for index, label in enumerate(held.labels()) if index not in held.fixed] == ["c[0, 1]"]
    assert "remove 1 more" in notes[-1]
