import keyword
import re
import runpy
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import torch

from asys_mcp.domain.points import scatter
from asys_mcp.expression import Formula, Graph, Parameter, differentiate, interpret
from asys_mcp.expression.printing import export
from asys_mcp.expression.printing.symbols import Namer
from asys_mcp.expression.tracing import trace
from asys_mcp.home import Home
from asys_mcp.problem import find_problem
from tests.expression.printing.formulas import (
    AWKWARD_NAMES,
    every_operation,
    long_chain,
    network,
    random_formula,
)
from tests.expression.printing.running import load, run_sympy
from tests.expression.written.models import build

POINTS = np.random.default_rng(1).uniform(0.1, 0.9, (2, 16))


def assert_agrees(formula, format):
    module = load(formula, format)
    if format == "sympy":
        points = POINTS[:, :1]
        found = np.array(run_sympy(module, points[:, 0]))[:, None]
    else:
        points = POINTS
        found = module["u"](*points)
        found = [np.asarray(field) for field in (found if isinstance(found, tuple) else [found])]
    expected = formula(points)
    assert np.isfinite(expected).all()
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-13)


@pytest.mark.parametrize("format", ["numpy", "torch", "sympy"])
@pytest.mark.parametrize("make", [every_operation, network])
def test_exports_agree_with_the_graph(make, format):
    assert_agrees(make(), format)


@pytest.mark.parametrize(
    ("format", "count", "size"), [("numpy", 60, 60), ("torch", 25, 60), ("sympy", 8, 10)]
)
def test_random_formulas_with_awkward_names_agree(format, count, size):
    for seed in range(count):
        assert_agrees(random_formula(seed, size), format)


def test_thousands_of_operations_make_short_lines():
    formula = long_chain(1500)
    assert_agrees(formula, "numpy")
    assert max(map(len, export(formula, "numpy", "xt", [("u", False)]).splitlines())) <= 130


@pytest.mark.parametrize("format", ["numpy", "torch"])
def test_a_complex_field_is_recombined_and_arguments_broadcast(format):
    formula = random_formula(3, n_outputs=2)
    u = load(formula, format, ("lambda", "t"), [("psi", True)])["u"]
    found = np.asarray(u([[0], [1], [2]], np.array([0.25, 0.5], dtype=np.float32)))
    real, imaginary = formula(np.array([[0, 0, 1, 1, 2, 2], [0.25, 0.5] * 3]))
    np.testing.assert_allclose(found, (real + 1j * imaginary).reshape(3, 2), rtol=1e-12)
    assert np.asarray(u(1, 0.5)) == pytest.approx(found[1, 1])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("format", ["numpy", "torch"])
def test_awkward_arrays_are_taken(format):
    formula, x = random_formula(3), np.arange(4.0)
    u, frozen = load(formula, format)["u"], x.copy()
    frozen.flags.writeable = False
    kinds = [x.astype(kind) for kind in ("int64", "uint16", "float32", ">f8", ">i4", "longdouble")]
    awkward = [x[::-1].copy()[::-1], frozen, np.repeat(x, 2)[::2], range(4), torch.arange(4), *kinds]
    (expected,) = formula(np.array([x, [0.5] * 4]))
    for given in awkward:
        for t in (np.broadcast_to(0.5, 4), np.array([0.5])[::-1], np.float32(0.5)):
            np.testing.assert_allclose(u(given, t), expected, rtol=1e-12)


@pytest.mark.parametrize(
    "body",
    [
        "torch.sinc(s * x) + torch.special.spherical_bessel_j0(x - t)",
        "torch.sinc(x[:, None] * self.a) @ self.b",
        "torch.sinc(s * torch.sinc(x) * x)",
        "torch.special.log_ndtr(900 * s * (x - 0.4))",
        "F.elu(2000 * s * (x - 0.4)) + F.selu(2000 * (x - 0.4)) + F.celu(2000 * (x - 0.4), 0.5)",
        "torch.xlogy(x, s + t + x) + x.clamp(min=0) * t",
        "torch.where(x > 0.2, (x - 0.2).sqrt() * s, torch.where(x > 0, x.log(), x))",
        "torch.where(x > 0, torch.exp(1j * s / x), 0).real",
    ],
)
def test_autograd_ignores_a_branch_that_is_not_taken(body):
    formula, places = trace(build(body), POINTS, 1), np.array([[0, 0.1, 0.5, 1], [0.5] * 4])
    graph = formula.graph
    for form in (formula, replace(formula, written=None)):
        model, points = load(form, "torch")["Candidate"](), torch.tensor(places.T, requires_grad=True)
        found, nodes = model(points), formula.outputs
        for _ in range(2):
            by_all = torch.autograd.grad(
                found.sum(), [points, *model.parameters()], create_graph=True, materialize_grads=True
            )
            found, nodes = by_all[0][:, 0], differentiate(graph, nodes, {graph.input(0): graph.one})
            assert all(each.isfinite().all() for each in by_all)
            expected = interpret(graph, nodes, places, formula.values)[0]
            np.testing.assert_allclose(found.detach(), expected, rtol=1e-6, atol=1e-12)


@pytest.mark.parametrize("body", ["torch.xlogy(x, 1 + t)", "torch.special.xlog1py(x, t)"])
def test_a_product_with_a_logarithm_keeps_its_slope_at_zero(body):
    x = torch.zeros(1, dtype=torch.float64, requires_grad=True)
    load(trace(build(body), POINTS, 1), "torch")["u"](x, 0.5).backward()
    assert x.grad.item() == pytest.approx(np.log(1.5))


def ripple():
    graph = Graph()
    x = graph.input(0)
    width = graph.apply("exp", graph.param(0))
    phase = graph.apply("div", graph.apply("add", x, graph.const(-0.15)), width)
    wave = graph.apply("sin", graph.apply("mul", graph.const(np.pi / 8), phase))
    output = graph.apply("add", phase, graph.apply("mul", graph.const(-2), wave))
    names = {width: "width", phase: "ξ", output: "result"}
    return Formula(graph, (output,), 1, (Parameter("log_width", (), 0),), np.array([0.123456789]), names)


def test_text_reads_like_the_model():
    assert export(ripple(), "text", ["x"], [("u", False)]).splitlines() == [
        "width = exp(log_width)",
        "xi = (x - 0.15) / width",
        "u = xi - 2 * sin(pi / 8 * xi)",
        "with log_width=0.123457",
    ]


@pytest.mark.parametrize("format", ["numpy", "torch"])
def test_one_coordinate(format):
    found = load(ripple(), format, ["x"])["u"](POINTS[0])
    np.testing.assert_allclose(found, ripple()(POINTS[:1])[0], rtol=1e-12)


def test_layers_are_matrices():
    assert "tanh(slope * t * (W_1 @ z_1 + b_1))" in export(network(64), "text", "xt", [("u", False)])


def test_symbols_are_distinct_and_free_in_a_torch_module():
    namer = Namer()
    symbols = [namer.claim(name) for name in [*AWKWARD_NAMES * 2, *dir(torch.nn.Module()), "a\nimport os"]]
    identifiers = {symbol.identifier for symbol in symbols}
    assert len(identifiers) == len({symbol.glyph for symbol in symbols}) == len(symbols)
    assert all(name.isidentifier() and not keyword.iskeyword(name) for name in identifiers)
    assert identifiers.isdisjoint(dir(torch.nn.Module()))


def test_printing_loads_neither_sympy_nor_torch():
    code = "import sys, asys_mcp.expression.printing; sys.exit(bool({'sympy', 'torch'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("name", ["nls", "allen_cahn_2d", "keller_segel", "graveleau", "gclm"])
def test_the_papers_candidates_export_without_this_package(name, tmp_path):
    problem = find_problem(name, Home(tmp_path)).problem
    points = scatter(problem.domain, 64, seed=0).coordinates
    candidate = runpy.run_path(str(Path(__file__).parents[3] / "examples/paper" / name / "model.py"))
    formula = trace(candidate["Candidate"]().double(), points, len(problem.components))
    expected = formula(points)
    for format, needs in (("numpy", {"numpy"}), ("torch", {"torch"})):
        text = export(formula, format, problem.coordinates, problem.fields)
        assert set(re.findall(r"(?m)^\s*(?:from|import) (\w+)", text)) == needs
        found = np.asarray(load(formula, format, problem.coordinates, problem.fields)["u"](*points))
        parts = [found.real, found.imag][: len(expected)]
        np.testing.assert_allclose(parts, expected, rtol=1e-12, atol=1e-12 * np.abs(expected).max())
