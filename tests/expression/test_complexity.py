import math

import numpy as np
import pytest

from asys_mcp.expression import Formula, Graph, Parameter
from asys_mcp.expression.complexity import measure

KNOWN = [0.04, -0.15, 0.02, 0.18, -0.03, 0.22, 8, 1, 0.99, 0.2409, 9.5]


def waves(constants):
    graph = Graph()
    total = graph.sum(graph.apply("atan2", graph.input(0), graph.const(c)) for c in constants)
    return Formula(graph, (total,), 1, (), np.empty(0))


@pytest.mark.parametrize(
    "value",
    [
        *(0, 2, -17, 0.75, 2 / 7, 300, 1e-12, 5e-7, 1 - 1e-6, 1024, math.inf, 5040, 1 / 362880),
        *(math.sqrt(2) * 0.04, 1 / (math.sqrt(2) * 0.04), 0.04**2, math.pi / 8, 3 * math.pi / 8),
        *(0.99 * 0.2409, 2 * 9.5, 0.15, math.pi**4 / 120, 0.044715, math.sqrt(2 / math.pi), math.log(2)),
        *(float(np.float32(0.1)), float(np.float32(math.pi))),
    ],
)
def test_plain_constants_are_not_counted_as_fitted(value):
    assert measure(waves([value]), KNOWN).fitted_constants == ()


def test_pasted_values_count_once_whatever_their_sign():
    size = measure(waves([0.6845, -0.6845, 1.2837465, 2, 1e300 / 7]), KNOWN)
    assert [abs(c) for c in size.fitted_constants] == [0.6845, 1.2837465, 1e300 / 7]
    assert size.constants == 4


@pytest.mark.parametrize("exponent", [-6, -5, -4, -3, -2, -1, 0])
def test_four_digit_numbers_rarely_pass_as_plain(exponent):
    values = [float(f"{digits}e{exponent}") for digits in range(1000, 10_000)]
    passed = len(values) - len(measure(waves(values), KNOWN).fitted_constants)
    assert passed / len(values) < 0.006


def test_a_layer_costs_its_products_and_sums():
    graph = Graph()
    rows = graph.dense(graph.matrix(np.arange(6).reshape(2, 3)), [graph.input(i) for i in range(3)])
    formula = Formula(graph, (graph.apply("mul", *rows),), 3, (Parameter("w", (2, 3), 0),), np.ones(6))
    size = measure(formula, [])
    assert (size.parameters, size.operations) == (6, 6 + 4 + 1)
