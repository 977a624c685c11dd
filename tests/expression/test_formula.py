import json
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError

from asys_mcp.expression import Formula, FormulaData, Graph, Parameter
from tests.expression.graphs import N_INPUTS, random_arguments, random_graph

STORED = Path(__file__).with_name("formula_format_1.json").read_text()


def read(text):
    return Formula.from_data(FormulaData.model_validate_json(text))


def test_a_formula_stored_in_format_1_keeps_its_meaning():
    formula = read(STORED)
    x, t = points = np.array([[0.1, -0.4], [0.0, 2.0]])
    np.testing.assert_allclose(formula(points), [np.tanh(3 * x - t) - 0.5])
    assert formula.named_values() == {"rate": 0.25, "layer.weight": [[1, 2], [3, -4]]}
    assert formula.labels()[:3] == ["rate", "layer.weight[0, 0]", "layer.weight[0, 1]"]
    assert [(name, formula.lines[node]) for node, name in formula.names.items()] == [("clock", 12)]
    assert formula.digest() == "6d3ffd9619972ae2a848f807a8818691453a9b6a74c569bb533077d7479b005c"


@pytest.mark.parametrize("seed", range(6))
def test_round_trip(seed):
    graph, outputs, n_params = random_graph(seed, layers=seed % 2)
    inputs, theta = random_arguments(seed, n_params)
    formula = Formula(graph, tuple(outputs), N_INPUTS, (Parameter("all", (n_params,), 0),), theta)
    again = read(formula.to_data().model_dump_json())
    np.testing.assert_array_equal(again(inputs), formula(inputs))
    assert (again.digest(), again.parameters) == (formula.digest(), formula.parameters)


def test_the_digest_follows_structure_alone():
    def digest(op, order, value):
        graph = Graph()
        made = {name: graph.apply(name, graph.input(0)) for name in order}
        output = graph.apply(op, made["sin"], made["exp"])
        return Formula(graph, (output,), 1, (Parameter("a", (), 0),), np.array([value])).digest()

    assert digest("add", ["sin", "exp"], 1) == digest("add", ["exp", "sin"], 2)
    assert digest("add", ["sin", "exp"], 1) != digest("sub", ["sin", "exp"], 1)


def test_added_scalars_leave_existing_parameters_alone():
    values = read(STORED).with_scalars({"rate": 9, "speed": 7}).named_values()
    assert (values["rate"], values["speed"]) == (0.25, 7)


@pytest.mark.parametrize(
    ("key", "index", "value"),
    [
        ("nodes", 0, ["input", [], 2]),
        ("nodes", 0, ["input", [], 0.5]),
        ("nodes", 0, ["input", [], "nan"]),
        ("nodes", 2, ["param", [], -1]),
        ("nodes", 2, ["param", [], 5]),
        ("nodes", 3, ["mul", [1, 3], 0]),
        ("nodes", 3, ["mul", [1, -1], 0]),
        ("nodes", 3, ["mul", [1], 0]),
        ("nodes", 3, ["eval", [], 0]),
        ("nodes", 3, ["polygamma", [2, 1], 0]),
        ("nodes", 4, ["dense", [0], 0]),
        ("nodes", 4, ["dense", [0, 3], 1]),
        ("nodes", 5, ["pick", [4], 2]),
        ("nodes", 5, ["pick", [3], 0]),
        ("nodes", 6, ["tanh", [4], 0]),
        ("nodes", 9, ["const", [0], 1]),
        ("nodes", 10, ["polygamma", [9, 8], 0]),
        ("matrices", 0, [[1, 2], [3]]),
        ("matrices", 0, [[1, 2], [3, 5]]),
        ("matrices", 0, []),
        ("outputs", 0, 4),
        ("outputs", 0, 11),
        ("parameters", 0, ["rate", [2]]),
        ("parameters", 0, ["layer.weight", []]),
        ("parameters", 0, ["<b>", []]),
        ("values", 0, float("nan")),
        ("names", "3", "two\nlines"),
    ],
)
def test_malformed_data_is_refused(key, index, value):
    data = json.loads(STORED)
    data[key][index] = value
    with pytest.raises(ValidationError):
        FormulaData.model_validate(data)


def test_an_unknown_format_is_refused():
    with pytest.raises(ValidationError, match="format"):
        FormulaData.model_validate(json.loads(STORED) | {"format": 2})
