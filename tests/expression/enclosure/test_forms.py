"""Enclosures on boxes, held against plain evaluation of symbolic derivatives, and against mpmath."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from flint import arb
from scipy.interpolate import BSpline

from asys_mcp.expression import Formula, Graph, Parameter, differentiate, interpret
from asys_mcp.expression.enclosure import measures
from asys_mcp.expression.enclosure.balls import above, ball_arithmetic, below
from asys_mcp.expression.enclosure.expansion import Expander
from asys_mcp.expression.enclosure.graph import BallGraph
from asys_mcp.expression.enclosure.identities import Algebra
from asys_mcp.expression.enclosure.measures import range_of
from asys_mcp.expression.enclosure.splines import Knots, Spline, SplineDerivative
from asys_mcp.expression.enclosure.values import Stuck
from asys_mcp.expression.unrounded import UnroundedGraph
from tests.expression.graphs import N_INPUTS, random_graph


@pytest.fixture(autouse=True)
def arithmetic():
    with ball_arithmetic():
        yield


def enclosed(graph, node, box, order=5):
    """The hull of all pieces."""
    pieces = Expander(graph, [node], order, [set(side) for side in box]).pieces(box).values()
    ranges = [range_of(piece.plain(node)) for piece in pieces]
    return min(each.least for each in ranges), max(each.most for each in ranges)


def test_random_graphs_and_their_derivatives_stay_in_their_enclosures():
    checked = tight = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        source, outputs, count = random_graph(seed, size=14, layers=seed % 4 == 0)
        values = rng.uniform(-1, 1, count)
        graph = BallGraph(N_INPUTS)
        formula = Formula(source, tuple(outputs[:1]), N_INPUTS, (Parameter("p", (count,), 0),), values)
        (field,) = graph.fields_of(formula, [graph.input(0), graph.input(1)])
        for orders in ((0, 0), (1, 0), (1, 1), (0, 2)):
            node = outputs[0]
            for axis in (axis for axis, order in enumerate(orders) for _ in range(order)):
                (node,) = differentiate(source, [node], {source.input(axis): source.one})
            corner, widths = rng.uniform(-1, 1, 2), 10 ** rng.uniform(-3, -0.3, 2)
            box = tuple(zip(corner.tolist(), (corner + widths).tolist(), strict=True))
            points = np.array(list(itertools.product(*(np.linspace(*side, 12) for side in box)))).T
            sampled = interpret(source, [node], points, values)
            try:
                least, most = enclosed(graph, graph.derivative(field, orders), box)
            except Stuck:
                continue
            slack = 1e-11 * (1 + np.abs(sampled).max())
            assert least - slack <= sampled.min() and sampled.max() <= most + slack, (seed, orders)
            checked += 1
            tight += most - least <= 1.5 * np.ptp(sampled) + slack
    assert checked > 180 and tight > 0.8 * checked


def built(expression, count=1):
    graph = BallGraph(count)
    return graph, expression(graph.apply, graph.double, *map(graph.input, range(count)))


@pytest.mark.parametrize("side", [(0.0, 0.5), (-0.5, 0.0), (0.0, 0.0)])
@pytest.mark.parametrize("order", range(4))
def test_a_removable_point_is_removed_from_either_side(side, order):
    graph, node = built(
        lambda f, c, x: f("div", f("sub", f("cosh", x), f("cos", x)), f("mul", x, f("sin", x)))
    )
    least, most = enclosed(graph, graph.derivative(node, [order]), (side,), 10)
    with mpmath.workdps(80):
        places = [mpmath.mpf(x) + mpmath.mpf("1e-20") for x in np.linspace(*side, 9).tolist()]
        true = [
            mpmath.diff(lambda x: (mpmath.cosh(x) - mpmath.cos(x)) / x / mpmath.sin(x), x, order)
            for x in places
        ]
    assert least - 1e-15 <= min(true) < least + 0.01 and most - 0.01 < max(true) <= most + 1e-15


def test_each_side_of_a_switch_has_its_own_removable_point():
    """x/x is 1 on the left. On the right, 1/x has a pole."""
    graph, node = built(lambda f, c, x: f("div", f("where", f("lt", x, c(0)), x, f("add", x, c(1))), x))
    assert enclosed(graph, node, ((-1.0, 0.0),)) == pytest.approx((1, 1))
    with pytest.raises(Stuck):
        enclosed(graph, node, ((0.0, 1.0),))


@pytest.mark.parametrize(
    "expression",
    [
        lambda f, c, z: f("div", c(1), f("cosh", z)),
        lambda f, c, z: f("div", c(1), f("add", c(1), f("exp", z))),
        lambda f, c, z: f("div", f("sinh", z), f("pow", f("cosh", z), c(2))),
        lambda f, c, z: f("sub", f("log1p", f("exp", z)), z),
    ],
)
def test_a_steep_tail_is_small_on_a_wide_box(expression):
    graph, node = built(lambda f, c, x: expression(f, c, f("mul", x, c(1e6))))
    least, most = enclosed(graph, graph.derivative(node, [2]), ((0.1, 1.0),))
    assert -1e-20 < least <= most < 1e-20


@pytest.mark.parametrize(("smoothness", "is_periodic"), [(1, False), (1, True), (0, False), (-1, False)])
def test_splines_agree_with_scipy(smoothness, is_periodic):
    rng, edges = np.random.default_rng(0), np.array([0.0, 0.3, 0.45, 1.0])
    knots = Knots(edges, 5, smoothness, (arb(0), arb(1)), is_periodic=is_periodic)
    coefficients = knots.tied(rng.normal(size=knots.size))
    plain = BSpline(np.pad(knots.repeated_edges, 5, mode="edge"), coefficients, 5)
    for order, side in itertools.product(range(3), itertools.pairwise(edges.tolist())):
        found = range_of(SplineDerivative(Spline([knots], coefficients), (order,)).over((side,), 8))
        sampled = plain(np.linspace(side[0], side[1] - 1e-12, 200), order)
        assert found.least - 1e-8 <= sampled.min() and sampled.max() <= found.most + 1e-8
        assert found.most - found.least < 8 * np.ptp(sampled)
    assert is_periodic == (abs(plain(0, 1) - plain(1, 1)) < 1e-12)
    with pytest.raises(ValueError, match="crosses a knot"):
        Spline([knots], coefficients).polynomial(((0.2, 0.4),), 8)


def test_a_matrix_is_called_definite_only_if_it_is():
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(200):
        rotation = np.linalg.qr(rng.normal(size=(3, 3)))[0]
        matrix = rotation @ np.diag([1, 1e-3, rng.choice([-1e-8, 1e-10, 1e-8])]) @ rotation.T
        matrix = (matrix + matrix.T) / 2
        is_definite = measures.indefiniteness([arb(each, 1e-9) for each in matrix.ravel().tolist()]).most < 0
        assert not is_definite or np.linalg.eigvalsh(matrix)[0] > 1e-9
        verdicts.add(is_definite)
    assert verdicts == {True, False}


def test_only_exact_arithmetic_is_folded():
    graph = UnroundedGraph()
    f, c = graph.apply, graph.const
    assert f("div", f("add", c(0.25), c(0.5)), c(3)) == c(0.25)
    for node in (f("mul", c(3), f("div", c(1), c(3))), f("add", c(1), c(1e-20)), f("cos", c(1e-20))):
        assert graph.value(node) == 1 and graph.exact(node) is None
        assert f("mul", node, graph.input(0)) != graph.input(0)
    plain = Graph()
    assert plain.apply("add", plain.one, plain.const(1e-20)) == plain.one


def test_exact_algebra_tells_zero_from_small():
    graph = BallGraph(2)
    f, x, t = graph.apply, graph.input(0), graph.input(1)
    wave = f("sin", f("mul", f("add", x, t), f("sub", x, t)))
    same = f("neg", f("sin", f("sub", f("pow", t, graph.const(2)), f("mul", x, x))))
    a, b, c = Algebra(graph).general([wave, same, f("add", same, graph.double(1e-300))])
    assert a == b != c


def test_doubles_are_rounded_outwards():
    third = arb(1) / 3
    assert below(third) < third < above(third) == math.nextafter(below(third), 1)
    assert (above(arb(10) ** -400), above(arb(10) ** 400), below(arb(0))) == (5e-324, math.inf, 0)
