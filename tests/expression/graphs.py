"""Random graphs, for tests that hold two implementations equal."""

import numpy as np

from asys_mcp.expression import Graph

N_INPUTS, N_SCALARS = 2, 5


def random_graph(seed, size=30, layers=False):
    """A graph of moderate values with kinks, and with NaN and infinities in branches that are not taken.

    Returns the graph, three outputs and the number of parameters.
    """
    rng = np.random.default_rng(seed)
    graph = Graph()
    f, c = graph.apply, graph.const
    n_params = N_SCALARS
    pool = [*map(graph.input, range(N_INPUTS)), *map(graph.param, range(N_SCALARS)), c(0.7)]

    def pick():
        return pool[rng.integers(len(pool))]

    def choose(*options):
        return options[rng.integers(len(options))]

    def positive(a):
        return f("add", c(0.5), f("mul", a, a))

    def layer(inputs, rows):
        nonlocal n_params
        weights = n_params + rng.permutation(rows * len(inputs)).reshape(rows, -1)
        n_params += weights.size
        return [f("tanh", y) for y in graph.dense(graph.matrix(weights), inputs)]

    def network(a, b):
        hidden = layer([f("sqrt", a), b, pick(), pick(), b, graph.param(0)], 7)
        return f("where", f("lt", c(0.1), a), layer(layer(hidden, 5), 1)[0], b)

    makers = [
        lambda a, b: f(choose("add", "sub", "mul", "mul0"), a, b),
        lambda a, b: f(choose("add", "sub"), f("mul", a, b), f("neg", pick())),
        lambda a, b: f("sub", pick(), f("mul", a, b)),
        lambda a, b: f(choose("min", "max"), a, f("add", b, c(0.123))),
        lambda a, b: f(choose("div", "atan2"), a, positive(b)),
        lambda a, b: f("pow", positive(a), f("sin", b)),
        lambda a, b: f("pow", positive(f("cos", a)), c(choose(-3, -1.5, 0.5, 2, 2.5, 5, 0.3))),
        lambda a, b: f(choose("sin", "cos", "tanh", "atan", "sigmoid", "softplus", "erf", "abs", "asinh"), a),
        lambda a, b: f(choose("exp", "expm1", "sinh", "cosh", "tan"), f("sin", a)),
        lambda a, b: f("where", f("lt", c(0.1), a), f("mul", b, f(choose("sqrt", "log"), a)), b),
        lambda a, b: f("where", f("le", a, c(0.1)), b, f("div", b, f("max", a, graph.zero))),
        lambda a, b: f("pow", f("max", f("sub", a, c(0.2)), graph.zero), c(choose(2.5, 3.3))),
    ]
    for step in range(size):
        maker = network if layers and step % 12 == 5 else choose(*makers)
        pool.append(maker(f("add", pick(), graph.input(0)) if maker is network else pick(), pick()))
    return graph, [graph.sum(pool[-size::2]), pool[-1], pick()], n_params


def random_arguments(seed, n_params, n_points=77):
    rng = np.random.default_rng(seed)
    return rng.uniform(-1, 1, (N_INPUTS, n_points)), rng.uniform(-1, 1, n_params)


def assert_close(actual, expected, tolerance=1e-10):
    """Both are finite, and equal relative to the largest entry."""
    assert np.isfinite(expected).all()
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance * max(1, np.abs(expected).max()))
