import math

import numpy as np
import pytest
from numpy.polynomial.hermite import hermgauss
from scipy.special import roots_laguerre, roots_legendre

from asys_mcp.expression import Formula, Graph, Parameter
from asys_mcp.expression.complexity import measure
from asys_mcp.expression.complexity.plain import is_plain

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


@pytest.mark.parametrize("exponent", [-5, -4, -3, 0])
def test_four_digit_numbers_rarely_pass_as_plain(exponent):
    stated = tuple(sorted(map(abs, KNOWN)))
    assert np.mean([is_plain(float(f"{n}e{exponent}"), stated) for n in range(1000, 10_000)]) < 0.006


def counted(*groups):
    """The groups' entries are made in turns, as a loop over them would."""
    return len(measure(waves(np.transpose(groups).ravel()), KNOWN).fitted_constants)


K = np.arange(1.0, 41)
FAMILIES = {
    "linspace": [np.linspace(-0.22, 8, 38)],
    "short linspace": [np.linspace(0.05, 1.95, 20)],
    "geomspace": [np.geomspace(0.01, 30, 24)],
    "widths and their powers": [w := np.geomspace(1e-3, 5, 12), 1 / w**2, 2 * w],
    "Gauss-Legendre": roots_legendre(24),
    "Gauss-Legendre on [0, 8]": [4 + 4 * roots_legendre(9)[0], 4 * roots_legendre(9)[1]],
    "small Gauss-Legendre": roots_legendre(4),
    "Gauss-Hermite": [2 * hermgauss(64)[0], hermgauss(64)[1] / math.sqrt(math.pi)],
    "Gauss-Laguerre": roots_laguerre(16),
    "Chebyshev": [np.cos((2 * K - 1) * math.pi / 80)],
    "a circle": [np.cos(2 * math.pi * K[:17] / 17), np.sin(2 * math.pi * K[:17] / 17)],
    "a Fourier series": [K * math.pi / 8, (K * math.pi / 8) ** 2, 4 / (math.pi * (2 * K - 1))],
    "factorials": [[1 / math.factorial(n) for n in range(28)]],
}


@pytest.mark.parametrize("name", FAMILIES)
def test_standard_nodes_are_free(name):
    assert counted(*FAMILIES[name]) == 0


def test_a_family_with_fitted_ends_counts_them():
    assert counted(np.geomspace(0.013712, 2.88341, 20)) == 2
    assert counted(np.linspace(0, 2.88341, 20)) == 1
    assert counted(0.73194 * roots_legendre(12)[0]) == 1


def test_fitted_values_do_not_hide_in_a_family():
    rng = np.random.default_rng(0)
    nodes = roots_legendre(20)[0]
    assert counted(nodes, rng.normal(size=20)) == 20
    assert counted(nodes * (1 + 1e-6 * rng.normal(size=20))) == 20
    assert counted(np.linspace(1, 2, 20) + 1e-6 * rng.normal(size=20)) == 20
    assert counted(1.2345 + 1e-11 * rng.normal(size=20)) == 20


@pytest.mark.parametrize(("digits", "share"), [(3, 0.75), (4, 0.95), (8, 1), (17, 1)])
def test_a_pasted_table_counts_even_if_rounded_and_sorted(digits, share):
    values = np.unique([float(f"{v:.{digits}g}") for v in np.random.default_rng(1).lognormal(size=200)])
    assert counted(values) >= share * len(values)


def test_the_geometry_of_the_data_is_free_up_to_the_number_of_stated_values():
    share = 0.22**2 / (0.22**2 + 0.18**2)
    centre = -0.15 * share + 0.18 * (1 - share)
    assert counted([centre, centre + 0.15, 0.33, math.hypot(0.33, 0.05), math.atan2(-0.05, 0.33)]) == 0
    angles = [math.atan2(a + 0.22, b + 9.5) for a in KNOWN[:6] for b in KNOWN[:6]]
    assert counted(angles) == len(angles) - len(KNOWN)


SMALL = [
    36,
    54,
    -7.5,
    99.5,
    100,
    13 / 16,
    17 / 25,
    math.exp(-4),
    math.log(37),
    math.gamma(1 / 3),
    77 * math.pi,
]


def test_small_numbers_are_free_and_their_neighbours_are_not():
    assert measure(waves(SMALL), []).fitted_constants == ()
    for value in (101, 100.5, 0.6845, 3.7, 33 / 64, math.exp(-4.01), 0.0183156):
        assert measure(waves([*SMALL, value]), []).fitted_constants == (value,)


@pytest.mark.parametrize("scale", [1, 1 / 2])
def test_a_table_of_small_numbers_counts(scale):
    table = scale * np.array([67, -41, 93, 35, -59, 83, 47, -71, 39, 97, -53, 79, 61])
    assert counted(table[:12]) == 0
    size = measure(waves(table), [])
    assert len(size.fitted_constants) == size.small_in_table == 13


def test_a_range_is_no_table_and_a_grid_may_end_on_a_small_number():
    assert counted(np.arange(1.0, 90)) == counted(np.arange(60) + 0.5) == 0
    assert counted(np.geomspace(7.5, 36, 20)) == 0


def test_a_layer_costs_its_products_and_sums():
    graph = Graph()
    rows = graph.dense(graph.matrix(np.arange(6).reshape(2, 3)), [graph.input(i) for i in range(3)])
    formula = Formula(graph, (graph.apply("mul", *rows),), 3, (Parameter("w", (2, 3), 0),), np.ones(6))
    size = measure(formula, [])
    assert (size.parameters, size.operations) == (6, 6 + 4 + 1)


def test_a_fixed_entry_is_a_constant_and_free_if_it_is_simple_or_unread():
    graph = Graph()
    x, (a, b, c, d, e) = graph.input(0), map(graph.param, range(5))
    terms = [
        graph.apply("mul", a, graph.apply("pow", x, b)),
        graph.apply("pow", c, x),
        graph.apply("mul", d, e),
    ]
    formula = Formula(graph, (graph.sum(terms),), 1, (Parameter("w", (6,), 0),), np.full(6, 0.4321))
    fixed = formula.with_fixed({1: 0.5, 2: 0.6845, 3: 0.0, 4: 1.2837, 5: 7.7123})
    assert (measure(fixed, []).parameters, measure(fixed, []).fitted_constants) == (1, (0.6845,))
    assert measure(fixed, [], read_elsewhere=[5]).fitted_constants == (0.6845, 7.7123)


def test_every_number_that_the_manual_calls_simple_is_free():
    whole = np.arange(1, 33)
    simple = [*np.arange(1, 201) / 2, *np.divide.outer(whole, whole).ravel(), 3e-5, 700, *map(abs, KNOWN)]
    functions = [abs, math.sqrt, math.log, math.cos, math.tanh, lambda v: math.exp(-v), lambda v: v * math.pi]
    values = np.array([function(float(value)) for function in functions for value in simple])
    for dozen in np.random.default_rng(0).permutation(values)[:2400].reshape(-1, 12):
        assert counted(dozen) == 0, dozen
