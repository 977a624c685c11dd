"""What must hold for each function that has a record."""

from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.confined.worker_code import load
from asys_mcp.expression import FUNCTIONS, Formula, FormulaData, Graph, Parameter, differentiate, interpret
from asys_mcp.expression.engines import compile_kernel
from asys_mcp.expression.functions.slopes import Differences
from asys_mcp.expression.printing import export
from asys_mcp.expression.printing.mathml import MathML
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.tracing import trace
from asys_mcp.problem import parse_expression
from tests.expression.graphs import assert_close
from tests.problem.made import problem

SHIFTS = {"acosh": 1, "LambertW_lower": -0.35}
"""What moves the first argument into a function's domain."""
FIELDS = [("u", False)]
POINTS = np.random.default_rng(0).uniform(0.15, 0.85, (2, 21))


def _rate(op):
    return 0.3 if op == "LambertW_lower" else 0.9


def sample(op, shift=None):
    """The function of `rate * x`, `t` and `x * t`, as far as it takes them, and its values at POINTS."""
    function, graph = FUNCTIONS[op], Graph()
    shift = SHIFTS.get(op, 0) if shift is None else shift
    x, t, rate = graph.input(0), graph.input(1), _rate(op)
    first = graph.apply("add", graph.apply("mul", graph.param(0), x), graph.const(shift))
    nodes = [first, t, graph.apply("mul", x, t)]
    numbers = [rate * POINTS[0] + shift, POINTS[1], POINTS[0] * POINTS[1]]
    if function.orders:
        nodes, numbers = [graph.const(function.orders[1]), *nodes], [function.orders[1], *numbers]
    root = graph.apply(op, *nodes[: function.arity])
    formula = Formula(graph, (root,), 2, (Parameter("rate", (), 0),), np.array([rate]))
    with np.errstate(invalid="ignore"):
        return formula, function.value(*numbers[: function.arity])[None]


def is_stored(op):
    formula, values = sample(op)
    stored = FormulaData.model_validate_json(formula.to_data().model_dump_json())
    assert_close(Formula.from_data(stored)(POINTS), values, 1e-14)


def has_the_slopes_of_its_differences(op):
    formula, _ = sample(op)
    graph = formula.graph
    for axis, step in enumerate(1e-6 * np.eye(2)[:, :, None]):
        nodes = formula.outputs
        rules = FUNCTIONS[op].slopes
        if any(isinstance(rule, Differences) for rule in (*rules[axis : axis + 1], *rules[2:])):
            continue  # Differences of differences are too noisy. These are held to mpmath instead.
        for _ in range(3):
            above, below = (interpret(graph, nodes, POINTS + s, formula.values) for s in (step, -step))
            nodes = differentiate(graph, nodes, {graph.input(axis): graph.one})
            assert_close(interpret(graph, nodes, POINTS, formula.values), (above - below) / 2e-6, 1e-7)


def runs_in_the_engines(op):
    formula, values = sample(op)
    above, below = (formula.with_values(formula.values + step)(POINTS) for step in (1e-6, -1e-6))
    for engine in ("torch", "native"):
        found, slopes = compile_kernel(formula.graph, formula.outputs, 1, engine).jacobian(
            POINTS, formula.values
        )
        assert_close(found, values, 1e-9)  # torch's trigamma has ten digits.
        assert_close(slopes[0], (above - below) / 2e-6, 1e-7)


def is_exported_as_programs(op):
    formula, values = sample(op)
    for language in ("numpy", "torch"):
        module = {}
        exec(export(formula, language, "xt", FIELDS), module)
        assert_close(np.asarray(module["u"](*POINTS))[None], values, 1e-9 if op == "polygamma" else 1e-13)
    module = {}
    exec(export(formula, "sympy", "xt", FIELDS), module)
    known = {module["x"]: POINTS[0, 0], module["t"]: POINTS[1, 0], **module["values"]}
    found = module["u"].xreplace({symbol: sympy.Float(value) for symbol, value in known.items()})
    assert_close(float(found), values[0, 0], 1e-12)
    function = sympy.lambdify([module["x"], module["t"]], module["u"].subs(module["values"]))
    assert_close(function(*POINTS[:, :2]), values[0, :2], 1e-12)
    symbols, ready, point = module["symbols"], module["expression"], POINTS[:, 0].tolist()
    for modules in (None, "numpy"):
        assert_close(sympy.lambdify(symbols, ready, modules)(*POINTS), values[0], 1e-14)
    assert_close(float(ready.doit().subs(zip(symbols, point, strict=True))), values[0, 0], 1e-12)


def is_traced_from_its_torch_export(op):
    formula, values = sample(op)
    traced = trace(load(export(formula, "torch", "xt", FIELDS), "model.py").Candidate(), POINTS, 1)
    assert_close(traced(POINTS), values, 1e-14)
    assert op in {node.op for node in traced.graph.nodes} or op == "mul0"  # That is exported as a `where`.


@cache
def _printed(op):
    formula, _ = sample(op, shift=0)
    (field,), _ = MathML(Outline(formula, "xt", FIELDS)).equations()
    ElementTree.fromstring(f"<math>{field.right[0]}</math>")
    return {field.right[0], *(export(formula, language, "xt", FIELDS) for language in ("text", "latex"))}


def is_printed_unlike_any_other(op):
    alike = {other for other in FUNCTIONS if _printed(op) & _printed(other)}
    assert alike == {op} or alike == {"mul", "mul0"}  # To a reader, both are products.


def is_read_in_problems(op):
    function = FUNCTIONS[op]
    _, values = sample(op)
    arguments = [f"{_rate(op)}*x + {SHIFTS.get(op, 0)}", "t", "x*t"]
    orders = [str(function.orders[1])] if function.orders else []
    arguments = ", ".join([*orders, *arguments][: function.arity])
    for name in (op, *function.aliases):
        if function.in_problems:
            graph, (node, _) = parse_expression(problem(), f"{name}({arguments})")
            assert_close(interpret(graph, [node], POINTS), values, 1e-14)
        else:
            with pytest.raises(AsysError, match=name):
                parse_expression(problem(), f"{name}({arguments})")


CHECKS = [
    is_stored,
    has_the_slopes_of_its_differences,
    runs_in_the_engines,
    is_exported_as_programs,
    is_traced_from_its_torch_export,
    is_printed_unlike_any_other,
    is_read_in_problems,
]
