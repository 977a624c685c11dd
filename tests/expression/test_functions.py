"""Every function's record, crossed with everything that is derived from it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy

import asys_mcp
from asys_mcp.expression import FUNCTIONS, NON_SMOOTH, differentiate, interpret
from asys_mcp.expression.engines.native.arithmetic import ABSORBING, ARITHMETIC
from asys_mcp.expression.engines.native.elementary import ELEMENTARY
from asys_mcp.expression.printing import export
from tests.expression.contract import CHECKS, FIELDS, sample


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
@pytest.mark.parametrize("op", FUNCTIONS)
def test_the_contract(op, check):
    check(op)


FAR_OUT = [-1e8, -800.5, -45.5, -1, -1e-20, 0, 1e-20, 0.5, 1, 45, 200, 800, 1e8]


@pytest.mark.parametrize("op", FUNCTIONS)
def test_exports_hold_far_out_and_at_special_points(op):
    """There every program has the graph's values, infinities and NaN."""
    formula, _ = sample(op, shift=0)
    formula = formula.with_values([1.0])
    points = np.array(np.meshgrid(FAR_OUT, FAR_OUT)).reshape(2, -1)
    modules = {language: {} for language in ("numpy", "torch", "sympy")}
    for language, module in modules.items():
        exec(export(formula, language, "xt", FIELDS), module)
    modules["sympy"]["u"] = sympy.lambdify(modules["sympy"]["symbols"], modules["sympy"]["expression"])
    (expected,) = formula(points)
    for language, module in modules.items():
        with np.errstate(all="ignore"):
            found = np.asarray(module["u"](*points))
        known = np.isfinite(expected) | (language != "torch")  # torch has its own ways with poles.
        tolerance = 1e-8 if (op, language) == ("polygamma", "torch") else 1e-12
        np.testing.assert_allclose(found[known], expected[known], tolerance, 1e-300, err_msg=language)


def test_vector_code_exists_for_the_records_that_say_so():
    written = (ARITHMETIC.keys() | ABSORBING.keys() | ELEMENTARY.keys()) & FUNCTIONS.keys()
    assert written == {op for op, function in FUNCTIONS.items() if function.native == "vector"}


def test_the_functions_that_are_not_smooth():
    assert {"lt", "le", "eq", "where", "min", "max", "abs", "sign", "floor", "atan2"} == NON_SMOOTH


@pytest.mark.parametrize("op", FUNCTIONS)
def test_a_record_says_what_jumps(op):
    """A jump keeps its size as the step across it shrinks. At a pole it grows, and elsewhere it fades."""
    formula, _ = sample(op, shift=0)
    graph, (root,) = formula.graph, formula.outputs
    (slope,) = differentiate(graph, [root], {graph.input(0): graph.one})
    places = np.array([[0, -1, 1, 0.5], [-1, -1, 1, 0.3]])

    def jumps(node):
        at, wide, narrow = (
            interpret(graph, [node], places + np.array([[step], [0]]), np.ones(1))[0]
            for step in (0, 1e-5, 1e-9)
        )
        with np.errstate(invalid="ignore"):
            below = interpret(graph, [node], places - np.array([[1e-9], [0]]), np.ones(1))[0]
            steps = np.maximum(abs(narrow - at), abs(narrow - below))
            return ((steps > 0.01) & (abs(wide - narrow) < 1e-3)).any()

    assert FUNCTIONS[op].jumps == ("value" if jumps(root) else "slope" if jumps(slope) else None)


NEW_RECORDS = """
RECORDS += [
    Function(
        "erfinv",
        SciPy("erfinv"),
        (lambda y, a: math.sqrt(math.pi) / 2 * (y * y).apply("exp"),),
        aliases=("inverf",),
    ),
    Function(
        "probit",
        SciPy("ndtri"),
        (lambda y, a: math.sqrt(2 * math.pi) * (y * y / 2).apply("exp"),),
        torch="special.ndtri",
        calls={"sympy": "(sp.sqrt(2) * sp.erfinv(2 * ({0}) - 1))"},
    ),
]
"""


def test_a_new_function_is_one_record(tmp_path):
    """A copy of the package gains two records and nothing else."""
    package = Path(asys_mcp.__file__).parent
    shutil.copytree(package, tmp_path / "asys_mcp")
    with (tmp_path / "asys_mcp/expression/functions/special.py").open("a", encoding="utf-8") as file:
        file.write(NEW_RECORDS)
    script = (
        "from tests.expression.contract import CHECKS\n[c(op) for c in CHECKS for op in ('erfinv', 'probit')]"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr[-3000:]
