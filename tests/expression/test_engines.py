import numpy as np
import pytest

from asys_mcp.expression import FUNCTIONS, Graph, differentiate, interpret
from asys_mcp.expression.engines import compile_kernel, threads
from asys_mcp.expression.engines.native import fusion
from asys_mcp.expression.operations import OPERATIONS
from tests.expression.graphs import assert_close, random_arguments, random_graph


@pytest.fixture(params=["tape", "fused", "torch"])
def build(request, monkeypatch):
    """`compile_kernel` for each engine, and for both tiers of the native one."""
    monkeypatch.setattr(fusion, "FUSE_AFTER", 0 if request.param == "fused" else np.inf)
    engine = "torch" if request.param == "torch" else "native"
    return lambda graph, outputs, n_params: compile_kernel(graph, outputs, n_params, engine)


def with_derivatives(graph, outputs):
    """The outputs, the first of them turned into something like the residual of a PDE."""
    u = outputs[0]
    (u_x,), (u_t,) = (differentiate(graph, [u], {graph.input(i): graph.one}) for i in (0, 1))
    (u_xx,) = differentiate(graph, [u_x], {graph.input(0): graph.one})
    return [graph.apply("sub", u_t, graph.apply("mul", u, u_xx)), *outputs[1:]]


@pytest.mark.parametrize("op", [op for op in FUNCTIONS if FUNCTIONS[op].native != "value"])
def test_each_operation_matches_the_interpreter_and_its_differences(build, op):
    graph, arity = Graph(), OPERATIONS[op].arity
    node = graph.apply(op, *(graph.apply("mul", graph.input(i), graph.param(i)) for i in range(arity)))
    inputs = np.random.default_rng(0).uniform(0.1, 0.8, (arity, 37)) + (op == "acosh")
    if op not in ("sqrt", "log", "pow", "acosh"):
        inputs[0, ::2] *= -1
    theta = np.array([1.1, 0.9, 1.05])[:arity]
    kernel = build(graph, [node], arity)

    values, jacobian = kernel.jacobian(inputs, theta)
    assert_close(values, interpret(graph, [node], inputs, theta), 1e-14)
    assert_close(kernel.values(inputs, theta), values, 1e-14)
    for slope, step in zip(jacobian, 1e-6 * np.eye(arity), strict=True):
        above, below = (interpret(graph, [node], inputs, theta + sign * step) for sign in (1, -1))
        assert_close(slope, (above - below) / 2e-6, 1e-7)
    assert_close(kernel.pullback(inputs, theta, inputs[:1]), jacobian[:, 0] @ inputs[0], 1e-13)


@pytest.mark.parametrize("seed", range(24))
def test_engines_agree_on_random_graphs(seed, monkeypatch):
    graph, outputs, n_params = random_graph(seed, layers=seed % 3 == 0)
    outputs = with_derivatives(graph, outputs)
    inputs, theta = random_arguments(seed, n_params, n_points=141)
    cotangent = np.random.default_rng(seed).normal(size=(3, 141))

    def results(kernel):
        values, gradient = kernel.values(inputs, theta), kernel.pullback(inputs, theta, cotangent)
        return values, gradient, *kernel.jacobian(inputs, theta)

    native = compile_kernel(graph, outputs, n_params, "native")
    on_tape = results(native)
    assert_close(on_tape[0], interpret(graph, outputs, inputs, theta))
    for ours, theirs in zip(on_tape, results(compile_kernel(graph, outputs, n_params, "torch")), strict=True):
        assert_close(ours, theirs)

    if seed % 2:  # Fused before the tape has met any NaN; otherwise after.
        native = compile_kernel(graph, outputs, n_params, "native")
    monkeypatch.setattr(fusion, "FUSE_AFTER", 0)
    for fused, expected in zip(results(native), on_tape, strict=True):
        np.testing.assert_array_equal(fused, expected)


def test_most_random_graphs_hold_kinks_and_values_that_are_not_finite():
    kinked = poisoned = 0
    for seed in range(24):
        graph, outputs, n_params = random_graph(seed)
        nodes = graph.reachable(outputs)
        kinked += any(graph.nodes[node].op in ("min", "max", "abs") for node in nodes)
        poisoned += not np.isfinite(interpret(graph, nodes, *random_arguments(seed, n_params))).all()
    assert min(kinked, poisoned) > 12


def test_nan_in_an_unused_branch_is_harmless_and_in_a_used_one_is_kept(build):
    graph = Graph()
    f, x, p = graph.apply, graph.input(0), graph.param(0)
    root = f("sqrt", f("mul", p, x))
    kernel = build(graph, [f("where", f("lt", graph.zero, x), root, f("mul", p, p))], 1)
    inputs, theta = np.array([[-1.0, 0.0, 1.0]]), np.array([4.0])
    assert kernel.values(inputs, theta).tolist() == [[16, 16, 2]]
    assert kernel.jacobian(inputs, theta)[1].tolist() == [[[8, 8, 0.25]]]
    assert kernel.pullback(inputs, theta, np.ones((1, 3))).tolist() == [16.25]
    assert np.isnan(kernel.values(inputs, -theta)).tolist() == [[False, False, True]]
    assert np.isnan(kernel.pullback(inputs, -theta, np.ones((1, 3)))).all()


def test_a_comparison_sees_an_absorbed_product_as_zero(build):
    graph = Graph()
    f, x = graph.apply, graph.input(0)
    product = f("mul0", x, f("div", graph.param(0), x))
    kernel = build(graph, [f("add", x, f("lt", product, graph.one))], 1)
    assert kernel.values(np.array([[0.0, 1.0]]), np.array([2.0])).tolist() == [[1, 1]]


@pytest.mark.parametrize("n_points", [0, 1, 64, 65])
def test_outputs_that_are_leaves_or_repeated(build, n_points):
    graph = Graph()
    square = graph.apply("mul", graph.param(1), graph.param(1))
    outputs = [graph.const(3), graph.input(1), graph.param(1), square, square]
    inputs, theta = np.arange(4.0 * n_points).reshape(n_points, 4).T[::2], np.array([1.0, 5.0, 2.0])
    kernel = build(graph, outputs, 3)
    values, jacobian = kernel.jacobian(inputs, theta)
    np.testing.assert_array_equal(values, interpret(graph, outputs, inputs, theta))
    assert jacobian.sum(axis=2).tolist() == [[0] * 5, [0, 0, n_points, 10 * n_points, 10 * n_points], [0] * 5]
    assert kernel.pullback(inputs, theta, np.ones((5, n_points))).tolist() == [0, 21 * n_points, 0]


def test_a_graph_without_parameters(build):
    graph = Graph()
    kernel = build(graph, [graph.apply("neg", graph.input(0))], 0)
    inputs, theta = np.array([[1.0, 2.0]]), np.empty(0)
    assert kernel.values(inputs, theta).tolist() == [[-1, -2]]
    assert kernel.pullback(inputs, theta, inputs).shape == (0,)
    assert kernel.jacobian(inputs, theta)[1].shape == (0, 1, 2)


def test_tied_weights_add_their_gradients(build):
    graph = Graph()
    layer = graph.matrix(np.arange(36).reshape(6, 6) % 20)
    hidden = [graph.apply("mul", graph.input(i % 2), graph.param(i)) for i in range(6)]
    for _ in range(2):
        hidden = [graph.apply("sin", node) for node in graph.dense(layer, hidden)]
    inputs, theta = random_arguments(0, 20)
    kernel = build(graph, hidden[:1], 20)
    steps = 1e-6 * np.eye(20)
    above, below = (
        np.array([interpret(graph, hidden[:1], inputs, t) for t in theta + s]) for s in (steps, -steps)
    )
    expected = (above - below) / 2e-6
    assert_close(kernel.jacobian(inputs, theta)[1], expected, 1e-7)
    assert_close(kernel.pullback(inputs, theta, inputs[:1]), expected[:, 0] @ inputs[0], 1e-7)


def test_a_foreseen_gradient_is_used_only_when_it_is_the_one_asked_for():
    graph, outputs, n_params = random_graph(1)
    inputs, theta = random_arguments(1, n_params)
    kernel, checker = (compile_kernel(graph, outputs, n_params, "native") for _ in range(2))
    weights = np.random.default_rng(0).uniform(size=(3, inputs.shape[1]))

    def check(change):
        np.add(theta, 0.003, out=theta)
        cotangent = weights * kernel.values(inputs, theta)
        change(cotangent)
        expected = np.tensordot(checker.jacobian(inputs, theta)[1], cotangent)
        assert_close(kernel.pullback(inputs, theta, cotangent), expected, 1e-13)

    for change in (
        lambda cotangent: np.multiply(cotangent, -3, out=cotangent),
        lambda cotangent: np.add.at(cotangent, (0, 5), 1e-6),
        lambda cotangent: np.add.at(inputs, (0, 5), 0.1),
        lambda cotangent: np.add(theta, 0.01, out=theta),
        lambda cotangent: cotangent.fill(0),
    ):
        for _ in range(4):
            check(lambda cotangent: None)
        assert kernel._predictable
        check(change)


def test_the_gradient_is_foreseen_though_values_that_are_zero_come_and_go():
    graph = Graph()
    ramp = graph.apply("max", graph.apply("sub", graph.input(0), graph.param(0)), graph.zero)
    kernel = compile_kernel(graph, [ramp], 1, "native")
    inputs, weights = np.arange(8.0)[None], np.linspace(1, 2, 8)
    for step, start in enumerate([-0.5, 4.5, 1.5, 5.5, 0.5]):
        theta = np.array([start])
        cotangent = (1 + step) * weights * kernel.values(inputs, theta)
        assert_close(kernel.pullback(inputs, theta, cotangent), [-cotangent.sum()], 1e-14)
        assert kernel._predictable == (step > 0)


@pytest.mark.parametrize("points", [1, 17, 1024, 2100])
def test_special_functions_interrupt_the_tape(build, points):
    """One is the same at all points, one feeds another, and two follow each other at once."""
    graph = Graph()
    f, x, m, rate = graph.apply, graph.input(0), graph.param(0), graph.param(1)
    wave = f("jacobi_cn", f("mul", f("elliptic_k", m), x), m)
    outputs = [f("mul", wave, f("besselj", graph.zero, f("mul", rate, x))), f("erfcx", wave)]
    outputs = with_derivatives(graph, [*outputs, f("polygamma", graph.one, f("exp", f("mul", rate, x)))])
    inputs, theta = np.random.default_rng(0).uniform(-1, 2, (2, points)), np.array([0.7, 1.3])
    kernel = build(graph, outputs, 2)

    slopes = np.array(
        [interpret(graph, differentiate(graph, outputs, {p: graph.one}), inputs, theta) for p in (m, rate)]
    )
    values, jacobian = kernel.jacobian(inputs, theta)
    assert_close(values, interpret(graph, outputs, inputs, theta), 1e-9)
    assert_close(jacobian, slopes, 1e-9)
    assert_close(kernel.pullback(inputs, theta, values), (slopes * values).sum(axis=(1, 2)), 1e-9)


def test_no_result_shows_when_code_that_was_fused_in_the_background_takes_over(monkeypatch):
    graph, outputs, n_params = random_graph(5, size=120)
    outputs, (inputs, theta) = with_derivatives(graph, outputs), random_arguments(5, n_params, 300)
    kernel, cotangent = compile_kernel(graph, outputs, n_params), np.ones((3, 300))
    expected, adopted, adopt = kernel.pullback(inputs, theta, cotangent), [], fusion.Fusion._adopt
    monkeypatch.setattr(fusion, "FUSE_AFTER", 0)
    monkeypatch.setattr(fusion.Fusion, "_adopt", lambda *args: adopted.append(adopt(*args)))
    with threads(2):
        while not adopted:
            np.testing.assert_array_equal(kernel.pullback(inputs, theta, cotangent), expected)
