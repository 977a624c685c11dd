"""The tapes that scores and audits run on, against the interpreter."""

import gc
import weakref

import numpy as np
import pytest

from asys_mcp.expression import FUNCTIONS, Graph, interpret
from asys_mcp.expression.derivatives import Derivatives
from asys_mcp.expression.engines import threads
from asys_mcp.expression.engines.computing import compute, repeated
from asys_mcp.expression.engines.native.compiled import compiled
from asys_mcp.expression.engines.native.jitter import jittered_rows
from asys_mcp.expression.engines.native.values import _blocks
from asys_mcp.expression.jitter import jittered, scatter
from tests.expression.graphs import assert_close, random_arguments, random_graph

NO_VALUES = np.empty(0)


def along(graph, column):
    return Derivatives(graph, {graph.input(column): graph.one})


@pytest.mark.parametrize("op", [op for op in FUNCTIONS if FUNCTIONS[op].native != "value"])
def test_each_operation_on_points_and_on_parameters(op):
    graph, arity = Graph(), FUNCTIONS[op].arity
    nodes = [graph.apply(op, *map(leaf, range(arity))) for leaf in (graph.input, graph.param)]
    inputs = np.random.default_rng(0).uniform(0.1, 0.8, (arity, 37)) + (op == "acosh")
    tape = compiled(graph).tape(tuple(nodes))
    assert_close(tape(inputs, inputs[:, 0]), interpret(graph, nodes, inputs, inputs[:, 0]), 1e-14)


def test_every_small_power():
    graph, inputs = Graph(), np.array([[0.3, 1.7, -0.8, 0.0, np.inf]])
    base = graph.apply("sin", graph.input(0))
    exponents = np.arange(-25, 25.5, 0.5)
    nodes = [graph.apply("pow", x, graph.const(n)) for n in exponents for x in (base, graph.input(0))]
    found = compute(graph, nodes, inputs, NO_VALUES, often=True)
    np.testing.assert_allclose(found, interpret(graph, nodes, inputs), rtol=1e-14)


@pytest.mark.parametrize("seed", range(40))
def test_any_nodes_of_a_graph_that_grows(seed):
    graph, outputs, n_params = random_graph(seed, layers=seed % 8 == 0)
    random, pool = np.random.default_rng(seed), [*outputs, graph.zero, graph.input(1), graph.param(0)]
    directions = [along(graph, 0), along(graph, 1)]
    for count in (1, 15, 128, 129, 300, 17):
        pool += directions[random.integers(2)].of([random.choice(pool[:3])], random.integers(1, 4))
        pool.append(graph.apply("mul", *random.choice(pool, 2).tolist()))
        nodes = [*random.choice(pool, 4).tolist(), *pool[-2:]]
        inputs, theta = random_arguments(seed, n_params, count)
        found = compute(graph, nodes, inputs, theta, often=True)
        for ours, theirs in zip(found, interpret(graph, nodes, inputs, theta), strict=True):
            assert_close(ours, theirs)


def test_a_derivative_that_meets_a_later_node_of_the_formula():
    graph = Graph()
    f, x = graph.apply, graph.input(0)
    u = f("sin", f("pow", x, graph.const(4)))
    for _ in range(5):
        u = f("add", f("tanh", u), x)
    u = f("mul", u, f("cos", f("pow", x, graph.const(4))))
    u = f("add", f("pow", x, graph.const(3)), u)
    nodes, inputs = along(graph, 0).of([u], 3), np.linspace(-1, 1, 50)[None]
    assert_close(compute(graph, nodes, inputs, NO_VALUES, often=True), interpret(graph, nodes, inputs))


@pytest.mark.parametrize("seed", range(6))
def test_no_value_depends_on_its_company_or_on_threads(seed):
    graph, outputs, n_params = random_graph(seed, size=200)
    nodes = [*outputs, *along(graph, 0).of(outputs, 2), *along(graph, 0).of(outputs)]
    inputs, theta = random_arguments(seed, n_params, 60_001)
    together = compute(graph, nodes, inputs, theta, often=True)
    with threads(3):
        np.testing.assert_array_equal(compute(graph, nodes, inputs, theta, often=True), together)
    for node, row in zip(nodes, together, strict=True):
        np.testing.assert_array_equal(compute(graph, [node], inputs[:, 5:9], theta, often=True)[0], row[5:9])


@pytest.mark.parametrize("seed", range(10))
def test_blocks_are_shared_only_once_they_are_free_and_none_is_spare(seed):
    random, count = np.random.default_rng(seed), 400
    steps = np.arange(count)[:, None]
    operands = np.maximum(steps - random.geometric(0.03 * (1 + seed), (count, 3)), -1)
    blocks, holders = _blocks(operands), {}
    for step, read in enumerate(operands):
        assert all(holders[blocks[value]] == value for value in read[read >= 0])
        holders[blocks[step]] = step
    alive = [
        len({value for value in operands[step + 1 :].ravel() if 0 <= value < step}) for step in range(count)
    ]
    assert blocks.max() == max(alive)


def test_a_special_function_is_left_to_a_kernel():
    graph, inputs = Graph(), np.linspace(0, 2, 9)[None]
    x = graph.input(0)
    nodes = [graph.apply("mul", x, graph.apply("erfcx", x))]
    assert compiled(graph).tape(tuple(nodes)) is None and compiled(graph).tape((x,))
    assert_close(compute(graph, nodes, inputs, NO_VALUES, often=True), interpret(graph, nodes, inputs))


def test_what_was_compiled_goes_with_its_graph():
    graph, outputs, n_params = random_graph(0, layers=True)
    compute(graph, outputs, *random_arguments(0, n_params), often=True)
    remembered = weakref.ref(compiled(graph))
    del graph
    gc.collect()
    assert remembered() is None


@pytest.mark.parametrize("seed", range(12))
def test_jitter_on_a_tape_finds_the_rounding_that_the_interpreter_finds(seed):
    graph, outputs, n_params = random_graph(seed)
    f, large = graph.apply, graph.apply("mul", graph.param(0), graph.const(1e7))
    nodes = [f("sub", f("add", node, large), large) for node in outputs] + outputs
    points, theta = random_arguments(seed, n_params, 400)
    found = jittered_rows(compiled(graph).cut(tuple(nodes)), points, theta, 8)
    with np.errstate(all="ignore"):
        expected = jittered(graph, nodes, points, theta, 8)
    for node, ours in zip(nodes, found, strict=True):
        assert_close(ours[0], expected[node][0], 1e-8)
        assert scatter(ours).mean() == pytest.approx(scatter(expected[node]).mean(), rel=0.4)


def test_jitter_on_a_tape_moves_no_switch_and_no_whole_number():
    graph = Graph()
    f, x = graph.apply, graph.input(0)
    count = f("add", f("floor", f("mul", x, graph.const(2))), f("lt", f("exp", graph.param(0)), graph.one))
    nodes = (f("mul", count, graph.const(3)), f("sin", count))
    whole, wave = jittered_rows(compiled(graph).cut(nodes), np.arange(1, 40)[None] / 2, np.zeros(1), 4)
    np.testing.assert_array_equal(whole, np.tile(3 * np.arange(1, 40), (5, 1)))
    assert 0 < scatter(wave).max() < 1e-15


@pytest.mark.parametrize("op", ["sin", "erfcx"])
def test_a_repeated_call_reads_its_inputs_anew(op):
    graph, inputs, theta = Graph(), np.empty((4, 131)), np.array([0.7])
    wave = graph.apply(op, graph.apply("mul", graph.input(3), graph.param(0)))
    nodes = [graph.apply("sub", wave, graph.input(1)), graph.input(3), graph.apply("exp", graph.param(0))]
    call = repeated(graph, nodes, inputs, theta)
    for seed in range(2):
        inputs[:] = np.random.default_rng(seed).random(inputs.shape)
        assert_close(call(), interpret(graph, nodes, inputs, theta), 1e-14)
