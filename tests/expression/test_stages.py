"""What the native engine computes once for many points, or for many calls, against the plain way."""

from dataclasses import replace

import numpy as np
import pytest

from asys_mcp.expression import FUNCTIONS, Graph, interpret
from asys_mcp.expression.engines import compile_kernel, threads
from asys_mcp.expression.engines.native import fusion, loop, placed, program, repeats, sweep
from tests.expression.graphs import assert_close, random_arguments, random_graph
from tests.expression.test_engines import with_derivatives


def mesh(*counts, extra=0):
    """A grid in [-1, 1], whose first coordinate runs fastest, and some scattered points after it."""
    rng = np.random.default_rng(0)
    grid = np.array(np.meshgrid(*(rng.uniform(-1, 1, n) for n in counts[::-1]), indexing="ij"))[::-1]
    return np.hstack([grid.reshape(len(counts), -1), rng.uniform(-1, 1, (len(counts), extra))])


def results(kernel, inputs, theta):
    values = kernel.values(inputs, theta)
    cotangent = np.random.default_rng(0).normal(size=values.shape)
    return values, kernel.pullback(inputs, theta, cotangent), *kernel.jacobian(inputs, theta)


@pytest.fixture
def tables_always_pay(monkeypatch):
    monkeypatch.setattr(repeats, "_SPREADING", -8)
    monkeypatch.setattr(repeats, "_LEAST_COST", 1)


@pytest.fixture
def counted(monkeypatch):
    """The number of points in each call of `erfcx`."""
    counts, record = [], FUNCTIONS["erfcx"]
    monkeypatch.setitem(
        FUNCTIONS, "erfcx", replace(record, value=lambda a: counts.append(len(a)) or record.value(a))
    )
    return counts


@pytest.mark.usefixtures("tables_always_pay")
@pytest.mark.parametrize("seed", range(6))
def test_a_grid_gives_what_its_slices_give_with_any_threads_and_tier(seed, monkeypatch):
    monkeypatch.setattr(placed, "_CHUNK_COST", 1)
    monkeypatch.setattr(placed, "_SUM_COST", 1e-9)
    (source, roots, n_params), graph = random_graph(seed, size=24, layers=seed % 3 == 0), Graph()
    waves = [graph.apply("sin", graph.apply("add", graph.input(k), graph.param(k))) for k in range(2)]
    copies = graph.copy(source, roots, {source.input(k): wave for k, wave in enumerate(waves)}.get)
    outputs = [copies[root] for root in roots]
    outputs, inputs = with_derivatives(graph, outputs), mesh(31 + seed, 17, extra=7 * (seed % 2))
    theta = random_arguments(seed, n_params)[1]
    kernel = compile_kernel(graph, outputs, n_params)
    found = results(kernel, inputs, theta)
    assert all(tables for tables, _ in kernel._gradient._plans)

    slopes = np.concatenate([kernel.jacobian(part, theta)[1] for part in np.array_split(inputs, 3, 1)], 2)
    values = interpret(graph, outputs, inputs, theta)
    gradient = np.tensordot(slopes, np.random.default_rng(0).normal(size=values.shape))
    for ours, expected in zip(found, (values, gradient, values, slopes), strict=True):
        assert_close(ours, expected)
    if seed > 3:
        monkeypatch.setattr(fusion, "FUSE_AFTER", 0)
        monkeypatch.setattr(fusion, "_AT_ONCE", 100)
    with threads(2 + seed):
        for again, first in zip(results(kernel, inputs, theta), found, strict=True):
            np.testing.assert_array_equal(again, first)


@pytest.mark.usefixtures("tables_always_pay")
def test_tables_read_smaller_tables_and_hold_layers():
    graph = Graph()
    f, p, (x, y, t) = graph.apply, graph.param, map(graph.input, range(3))
    features = [f("sin", f("mul", p(k), t)) for k in range(5)]
    rate = graph.sum(graph.dense(graph.matrix(np.arange(5, 50).reshape(9, 5)), features))
    plane = f("tanh", f("mul", f("exp", f("mul", p(0), x)), f("cos", f("mul", y, f("cos", y)))))
    output = f("mul", f("sin", f("mul", rate, f("exp", y))), f("add", plane, f("exp", f("mul", x, y))))
    inputs, theta = mesh(9, 10, 8), random_arguments(0, 50)[1]
    kernel, plain = (compile_kernel(graph, [output, rate], 50, engine) for engine in ("native", "torch"))
    for ours, expected in zip(results(kernel, inputs, theta), results(plain, inputs, theta), strict=True):
        assert_close(ours, expected)
    assert [len(tables) for tables, _ in kernel._gradient._plans] == [5]


def decay():
    """erfcx(p t) exp(p x) + erfcx(x t)."""
    graph = Graph()
    f, p, x, t = graph.apply, graph.param(0), graph.input(0), graph.input(1)
    node = f(
        "add", f("mul", f("erfcx", f("mul", p, t)), f("exp", f("mul", p, x))), f("erfcx", f("mul", x, t))
    )
    return graph, [node], compile_kernel(graph, [node], 1)


def test_work_is_done_once_for_each_time_and_once_for_each_set_of_points(counted):
    kernel, grids = decay()[2], [mesh(64, 10), mesh(40, 20)]
    for rate in (1.0, 2.0, 3.0):
        for inputs in grids:
            kernel.values(inputs.copy(), np.array([rate]))
    assert counted == [640, 10, 800, 20, 10, 20, 10, 20]


@pytest.mark.parametrize("points", [mesh(64, 10), mesh(1, 1, extra=99)], ids=["grid", "scattered"])
def test_inputs_may_change_in_place(points):
    (graph, outputs, kernel), inputs, theta = decay(), points.copy(), np.array([0.3])
    for step, row in enumerate([1, 0, 1, None, 1, 1, 1, 1, None, 0]):
        if row is not None:
            inputs[row, 7 * step] += 0.5
        assert_close(kernel.values(inputs, theta), interpret(graph, outputs, inputs, theta), 1e-14)


def test_what_is_held_is_bounded(monkeypatch, counted):
    monkeypatch.setattr(program, "MOST_HELD", 300_000)
    monkeypatch.setattr(program, "MOST_ORPHANED", 60_000)
    kernels, theta = [decay()[2] for _ in range(3)], np.array([0.3])
    grids = [mesh(count, 20) for count in range(60, 65)]

    def held():
        return sum(each.nbytes for kernel in kernels for each in kernel._forward.held)

    for inputs in grids:
        for kernel in kernels:
            expected = kernel.values(inputs, theta)
    assert 200_000 < held() <= 300_000
    del grids, inputs
    kernel.values(inputs := mesh(30, 20), theta)
    assert 0 < held() <= 100_000
    kernel.values(inputs, theta)
    monkeypatch.setattr(program, "MOST_ORPHANED", 0)
    del inputs
    assert held() == 0

    monkeypatch.setattr(program, "MOST_LINKED", 0)
    counted.clear()
    assert_close(decay()[2].values(mesh(64, 20), theta), expected, 1e-14)
    assert sum(counted) == 2 * 64 * 20


@pytest.mark.parametrize("widths", [(5, 33, 6), (40, 64, 7)])
def test_layers_of_widths_that_fill_no_whole_tile(widths):
    graph, n_params = Graph(), 0
    hidden = [
        graph.apply("sin", graph.apply("mul", graph.input(0), graph.const(k + 1))) for k in range(widths[0])
    ]
    for width in widths[1:]:
        weights = n_params + np.arange(width * len(hidden)).reshape(width, -1)
        hidden, n_params = (
            [graph.apply("tanh", y) for y in graph.dense(graph.matrix(weights), hidden)],
            weights.max() + 1,
        )
    (inputs, theta), seeds = (
        random_arguments(0, n_params),
        np.random.default_rng(0).normal(size=(widths[-1], 77)),
    )
    native, eager = (compile_kernel(graph, hidden, n_params, engine) for engine in ("native", "torch"))
    assert_close(native.pullback(inputs, theta, seeds), eager.pullback(inputs, theta, seeds))


def test_a_call_that_was_cut_short_leaves_no_sums_behind(monkeypatch):
    kernel, inputs, theta = decay()[2], mesh(64, 10), np.array([0.3])
    expected = kernel.pullback(inputs, theta, inputs[:1])
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(loop.Loop, "_run_with_calls", lambda *_: 1 / 0)
        kernel.pullback(inputs, theta, inputs[:1])
    assert not kernel._gradient.held
    np.testing.assert_array_equal(kernel.pullback(inputs, theta, inputs[:1]), expected)


def test_arrays_that_are_too_small_never_reach_machine_code():
    kernel, inputs, theta = decay()[2], mesh(4, 4), np.ones(1)
    with pytest.raises(ValueError, match="reads 2 inputs and 1 parameters"):
        kernel.values(inputs[:1], theta)
    with pytest.raises(ValueError, match="cotangent has the shape"):
        kernel.pullback(inputs, theta, inputs[:1, 1:])


@pytest.mark.parametrize("points", [65, 96, 97])
def test_short_blocks_that_hold_only_filling(points, monkeypatch):
    monkeypatch.setattr(loop, "_MANY_BLOCKS", 0)
    graph, theta = Graph(), np.array([0.7])
    node = graph.apply("log", graph.apply("mul", graph.input(0), graph.param(0)))
    kernel, inputs = compile_kernel(graph, [node], 1), np.linspace(1, 2, points)[None]
    for _ in range(2):
        assert_close(kernel.pullback(inputs, theta, inputs), [inputs.sum() / 0.7], 1e-14)
        assert_close(kernel.values(inputs, theta), np.log(0.7 * inputs), 1e-14)


def test_special_functions_in_a_graph_too_large_for_wide_blocks(monkeypatch):
    monkeypatch.setattr(loop, "_WIDE_SPACE", 1)
    (graph, outputs, kernel), inputs, theta = decay(), mesh(1, 1, extra=69), np.array([0.3])
    assert_close(kernel.values(inputs, theta), interpret(graph, outputs, inputs, theta), 1e-14)


@pytest.mark.parametrize("kind", [np.int32, np.float32, np.bool_])
def test_arrays_of_other_types_are_read_as_their_numbers(kind):
    kernel, inputs, theta = decay()[2], (mesh(32, 20) > 0).astype(kind), np.ones(1, kind)
    inputs.flags.writeable = False
    expected = decay()[2].pullback(inputs.astype(float), np.ones(1), inputs[:1].astype(float))
    for _ in range(3):
        kernel.values(inputs, theta)
        assert_close(kernel.pullback(inputs, theta, inputs[:1]), expected, 1e-14)


def test_a_cotangent_of_zero_hides_an_infinite_slope_that_was_foreseen():
    graph, inputs = Graph(), np.ones((1, 3))
    kernel = compile_kernel(graph, [graph.apply("add", graph.one, graph.apply("sqrt", graph.param(0)))], 1)
    for theta in np.array([[3.0], [2.0], [1.0]]):
        kernel.pullback(inputs, theta, kernel.values(inputs, theta))
    assert kernel.pullback(inputs, np.zeros(1), 0 * kernel.values(inputs, np.zeros(1))).tolist() == [0]


def test_a_long_sum_needs_little_room_for_its_values_and_its_gradient(monkeypatch):
    graph, count = Graph(), 40
    f, x, t = graph.apply, graph.input(0), graph.input(1)
    phases = [f("add", f("mul", graph.param(k), x), f("mul", graph.param(k + 1), t)) for k in range(count)]
    field = graph.sum([f("mul", graph.param(k + 2), f("tanh", phase)) for k, phase in enumerate(phases)])
    outputs, arguments = with_derivatives(graph, [field]), random_arguments(0, count + 2)

    def blocks(program):
        (plan,) = program._plans.values()
        return max(stage.loop.size for stage in plan.stages.values()) // loop.BLOCK

    holding, again = (compile_kernel(graph, outputs, count + 2) for _ in range(2))
    expected = results(holding, *arguments)
    monkeypatch.setattr(sweep, "_MANY_NODES", 0)
    assert_close(results(again, *arguments)[1], expected[1], 1e-13)
    assert blocks(again._forward) < count / 2
    assert blocks(again._gradient) < 2 * count < blocks(holding._gradient) / 3
