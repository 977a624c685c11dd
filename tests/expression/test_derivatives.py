"""Symbolic derivatives by the coordinates, against torch's autograd."""

import numpy as np
import pytest
import torch

from asys_mcp.expression import FUNCTIONS, Graph, differentiate, interpret
from asys_mcp.expression.derivatives import Derivatives
from asys_mcp.expression.engines import compile_kernel
from asys_mcp.expression.functions.slopes import Differences
from asys_mcp.expression.operations import OPERATIONS
from tests.expression.graphs import assert_close, random_arguments, random_graph

IN_TORCH = {
    "erfcx": torch.special.erfcx,
    "mul0": torch.mul,
    "min": torch.minimum,
    "max": torch.maximum,
    "softplus": torch.nn.functional.softplus,
    "where": lambda condition, a, b: torch.where(condition != 0, a, b),
}


@pytest.mark.parametrize(
    "op", sorted({op for op in FUNCTIONS if FUNCTIONS[op].in_torch} - {"lt", "le", "eq", "polygamma"})
)
def test_three_orders_of_each_operation(op):
    graph, arity = Graph(), OPERATIONS[op].arity
    points = np.linspace(0.15, 0.9, 9) + (op == "acosh")
    x, t = graph.input(0), torch.tensor(points, requires_grad=True)
    node = graph.apply(op, *[graph.apply("mul", x, x), graph.apply("cos", x), x][:arity])
    expected = (IN_TORCH.get(op) or getattr(torch, op))(*[t * t, t.cos(), t][:arity])
    for _ in range(3):
        (node,) = differentiate(graph, [node], {x: graph.one})
        (expected,) = torch.autograd.grad((expected + 0 * t).sum(), t, create_graph=True)
        assert_close(interpret(graph, [node], points[None])[0], expected.detach().numpy(), 1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_random_graphs(seed):
    """Shifting an input by a new parameter makes the torch engine differentiate by that input."""
    source, outputs, n_params = random_graph(seed, layers=seed % 2)
    inputs, theta = random_arguments(seed, n_params)
    graph = Graph()
    shifted = graph.apply("add", graph.input(0), graph.param(n_params))
    copies = graph.copy(source, outputs, {source.input(0): shifted}.get)
    kernel = compile_kernel(graph, [copies[node] for node in outputs], n_params + 1, "torch")
    slopes = differentiate(source, outputs, {source.input(0): source.one})
    assert_close(
        interpret(source, slopes, inputs, theta), kernel.jacobian(inputs, np.append(theta, 0))[1][-1]
    )


def test_the_root_of_a_clamp_is_flat_where_the_clamp_is():
    graph = Graph()
    x = graph.input(0)
    node = graph.apply("pow", graph.apply("max", x, graph.zero), graph.const(0.5))
    for slope in (0.25, -1 / 32):
        (node,) = differentiate(graph, [node], {x: graph.one})
        assert interpret(graph, [node], np.array([[-1.0, 4.0]])).tolist() == [[0, slope]]


def repeated(graph, nodes, seeds, order):
    for _ in range(order):
        nodes = differentiate(graph, nodes, seeds)
    return nodes


@pytest.mark.parametrize("op", [op for op in FUNCTIONS if FUNCTIONS[op].orders is None])
def test_leibniz_rule_gives_what_the_first_order_rule_gives_again_and_again(op):
    graph, points = Graph(), np.linspace(0.15, 0.8, 5)[None] + (op == "acosh")
    x, arity = graph.input(0), OPERATIONS[op].arity
    arguments = [graph.apply("mul", x, graph.apply("cosh", x)), graph.apply("cos", x), x][:arity]
    if op == "LambertW_lower":
        arguments = [graph.apply("div", arguments[0], graph.const(-3))]
    is_differenced = any(isinstance(rule, Differences) for rule in FUNCTIONS[op].slopes)
    node, order = graph.apply(op, *arguments), 2 if is_differenced else 4
    ours, theirs = (
        Derivatives(graph, {x: graph.one}).of([node], order),
        repeated(graph, [node], {x: graph.one}, order),
    )
    found, expected = interpret(graph, ours + theirs, points)
    np.testing.assert_allclose(found, expected, rtol=1e-9)
    assert np.isfinite(expected).any()


@pytest.mark.parametrize("seed", range(16))
def test_leibniz_rule_on_random_graphs_in_a_direction_that_varies(seed):
    graph, outputs, n_params = random_graph(seed, layers=seed % 4 == 0)
    seeds = {graph.input(0): graph.input(1), graph.input(1): graph.apply("sin", graph.input(0))}
    inputs, theta = random_arguments(seed, n_params)
    ours, theirs = Derivatives(graph, seeds).of(outputs, 3), repeated(graph, outputs, seeds, 3)
    assert_close(interpret(graph, ours, inputs, theta), interpret(graph, theirs, inputs, theta))


def test_high_derivatives_of_a_steep_front_are_finite_where_its_exponential_nearly_overflows():
    graph = Graph()
    f, x = graph.apply, graph.input(0)
    front = f("div", graph.one, f("add", graph.one, f("exp", f("mul", graph.const(1000), x))))
    nodes = [Derivatives(graph, {x: graph.one}).of([front], order)[0] for order in range(1, 5)]
    assert np.abs(interpret(graph, nodes, np.linspace(0.6, 0.8, 2001)[None])).max() < 1e-200


def test_a_derivative_of_a_continued_fraction_grows_with_the_square_of_its_order():
    graph = Graph()
    x = node = graph.input(0)
    for _ in range(50):
        node = graph.apply("div", graph.apply("sin", x), graph.apply("add", node, x))
    derivatives = Derivatives(graph, {x: graph.one})
    fourth, eighth = (len(graph.reachable(derivatives.of([node], order))) for order in (4, 8))
    assert eighth < 4 * fourth
