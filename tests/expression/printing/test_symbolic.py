"""The SymPy export's `expression` is the NumPy export's function, whatever strains SymPy."""

import builtins
import dis
import pickle
import subprocess
import sys

import numpy as np
import pytest
import sympy

from asys_mcp.expression import Formula, Graph, Parameter, differentiate, interpret
from asys_mcp.expression.printing import export, standalone, symbolic
from asys_mcp.expression.printing.symbols import Namer
from asys_mcp.expression.tracing import trace
from tests.expression.graphs import assert_close
from tests.expression.printing.formulas import network, random_formula
from tests.expression.printing.running import load
from tests.expression.written.models import POINTS, build, traced

FIELDS = [("u", False)]
STRAINS = {
    "softplus": "F.softplus(900 * (x - s)) / 900 + F.logsigmoid(900 * (t - 0.4))",
    "sigmoid": "torch.sigmoid(-2000 * (x - 0.63)) + 1 / (1 + torch.exp(1500 * (s - t)))",
    "logsumexp": "torch.logsumexp(900 * (x[:, None] - self.a), 1) + torch.logaddexp(800 * x, 700 - t)",
    "softmax": "torch.softmax(900 * (x[:, None] * self.b - self.a), 1) @ self.b",
    "sech": "1 / torch.cosh(1000 * (x - 0.5)) ** 2 - 2 * torch.exp(900 * (t.tanh() - 1.0))",
    "scaled": "torch.special.erfcx(90 * x.abs()) + torch.special.i0e(900 * x) + special.k1e(1 + 900 * t * t)",
    "sinc": "torch.sinc(s * x) + torch.special.spherical_bessel_j0(x - t)",
    "guarded": "torch.where(x > 0, -torch.expm1(-s * x) / x, s) + (t**-0.5 * t.log1p()).where(t > 0, 0)",
    "two guards": "torch.where((x > 0) & (t < 0.5), torch.exp(-1 / x) * torch.log(0.5 - t), 0 * x)",
    "no value": "torch.where((x > 900) & ((-s).sqrt() < 1), (-s).log().clamp(min=0), x)",
    "real part": "(torch.exp(1j * x) / (2 + torch.exp(1j * s * t)) ** 1.3).real",
    "reciprocals": "s / torch.rsqrt(1 + x * x) - t / (1 / (2 + t * t)) + x * x.clamp(min=0) ** 1.5",
}
PLACES = [-700, -1, 0, 1e-17, 0.1, 0.4, 0.5, 0.63, 0.9, 1, 700]


def ready(formula):
    module = load(formula, "sympy", fields=FIELDS)
    return module["symbols"], module["expression"]


def slope_of(formula, points, times=1):
    graph, nodes = formula.graph, formula.outputs
    for _ in range(times):
        nodes = differentiate(graph, nodes, {graph.input(0): graph.one})
    return interpret(graph, nodes, points, formula.values)[0]


@pytest.mark.parametrize("name", STRAINS)
def test_steep_and_guarded_formulas_hold_far_out_and_at_removable_points(name):
    formula = trace(build(STRAINS[name]), POINTS, 1)
    points = np.array(np.meshgrid(PLACES, PLACES)).reshape(2, -1)
    (x, t), expression = ready(formula)
    (expected,) = formula(points)
    assert np.isfinite(expected).all() and "_whole" not in export(formula, "sympy", "xt", FIELDS)
    function = sympy.lambdify((x, t), expression)
    with np.errstate(all="raise", over="ignore", under="ignore"):
        found = [function(*points), [function(*point) for point in points.T.tolist()]]
        later = sympy.lambdify(x, expression.subs(t, 0.9))(np.array(PLACES))
    found += [load(formula, language)["u"](*points) for language in ("numpy", "torch")]
    np.testing.assert_allclose(found, [expected] * 4, rtol=1e-12, atol=1e-15)
    np.testing.assert_allclose(later, expected[points[1] == 0.9], rtol=1e-11, atol=1e-15)
    if name in ("softplus", "logsumexp", "softmax", "sinc"):
        slope = sympy.lambdify((x, t), expression.diff(x))(*POINTS)
        assert_close(slope, slope_of(formula, POINTS), 1e-10)


@pytest.mark.parametrize("largest", [symbolic._LARGEST_TREE, 0], ids=["written out", "whole"])
@pytest.mark.parametrize("make", [network, lambda: traced("complex"), lambda: random_formula(5, 30)])
def test_either_form_has_values_derivatives_and_many_digits(make, largest, monkeypatch):
    monkeypatch.setattr(symbolic, "_LARGEST_TREE", largest)
    formula = make(3) if make is network else make()
    symbols, expression = ready(formula)
    assert expression.free_symbols <= set(symbols) and (expression.args == symbols) == (not largest)
    (expected,), point = formula(POINTS), POINTS[:, 0].tolist()
    assert_close(sympy.lambdify(symbols, expression)(*POINTS), expected, 1e-13)
    for times in (1,) if largest else (1, 2):
        slope = sympy.lambdify(symbols, expression.diff(symbols[0], times))(*POINTS)
        assert_close(slope, slope_of(formula, POINTS, times), 1e-11)
    at = dict(zip(symbols, map(sympy.Rational, point), strict=True))
    for value in (expression.evalf(30, subs=at), expression.doit().subs(at), expression.subs(at)):
        assert_close(float(value), expected[0], 1e-12)


@pytest.mark.parametrize(
    "body",
    [
        "torch.exp(900 * s * (x - 1))",
        "torch.exp((x - 1) / (s / 2000) / (1 + t))",
        "F.softplus(2000 * s * (x - 0.1)) + torch.lgamma(900 * x + 1)",
    ],
)
def test_a_steep_formula_survives_subs_and_simplify(body):
    formula = trace(build(body), POINTS, 1)
    module, places = load(formula, "sympy", fields=FIELDS), np.array([0, 0.5, 0.999, 1])
    u, values, expression = module["u"], module["values"], module["expression"]
    for form in (u.subs(values), u.xreplace(values), sympy.simplify(expression), expression):
        found = sympy.lambdify(module["x"], form.subs(module["t"], 0))(places)
        assert_close(found, formula(np.array([places, 0 * places]))[0], 1e-11)


def test_sympys_own_special_functions_have_slopes_in_numpy_and_stay_its_own():
    formula = trace(build("torch.erf(s * x) + torch.lgamma(x + t) + special.besselj(0, x)"), POINTS, 1)
    (x, t), expression = ready(formula)
    slope = sympy.lambdify((x, t), expression.diff(x, 2), "numpy")(*POINTS)
    assert_close(slope, slope_of(formula, POINTS, 2), 1e-12)
    _, plain = ready(trace(build("torch.erf(x)"), POINTS, 1))
    assert pickle.loads(pickle.dumps(plain)) == sympy.simplify(plain) == sympy.erf(x)


def test_random_formulas_agree():
    for seed in range(12):
        formula = random_formula(seed, 25)
        assert_close(sympy.lambdify(*ready(formula))(*POINTS), formula(POINTS)[0], 1e-12)


def test_a_tree_of_astronomic_size_is_one_function():
    formula = trace(build("(chebyshev(x - t, 60) @ torch.linspace(1, 0, 60)).clamp(min=0) * s"), POINTS, 1)
    symbols, expression = ready(formula)
    assert len(str(expression)) < 20 and expression.doit() == expression
    assert_close(sympy.lambdify(symbols, expression)(*POINTS), formula(POINTS)[0], 1e-13)
    slope = sympy.lambdify(symbols, expression.diff(symbols[0]))(*POINTS)
    assert_close(slope, slope_of(formula, POINTS), 1e-11)


def test_values_keep_all_17_digits_and_two_exports_mix():
    graph = Graph()
    root = graph.apply("softplus", graph.apply("mul", graph.param(0), graph.input(0)))
    formula = Formula(graph, (root,), 2, (Parameter("a", (), 0),), np.array([np.nextafter(1030, 0)]))
    (symbols, first), (_, second) = ready(formula), ready(formula.with_values([1e3]))
    assert sympy.lambdify(symbols, first)(1.0, 0.0) == formula.values[0]
    assert sympy.lambdify(symbols, first - second)(1.0, 0.0) == formula.values[0] - 1e3
    assert str(second) == "softplus(1000.0*x)"


def test_no_name_of_a_formula_hides_what_the_export_needs():
    def globals_in(code):
        own = {
            step.argval for step in dis.get_instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")
        }
        return own.union(*(globals_in(inner) for inner in code.co_consts if hasattr(inner, "co_code")))

    known = standalone.definitions()
    used = globals_in(compile("\n".join(known.values()), "", "exec")) | known.keys()
    assert used - known.keys() - set(dir(builtins)) <= {
        "Any",
        "functools",
        "math",
        "mpmath",
        "sp",
        "__name__",
    }
    assert not {name for name in used if Namer().claim(name).identifier == name}


def test_the_export_needs_only_sympy_until_it_meets_arrays(tmp_path):
    formula = trace(build("F.softplus(s * x) * special.airyai(t)"), POINTS, 1)
    block = "import sys; sys.modules.update(numpy=None, scipy=None, asys_mcp=None)\n"
    show = "\nprint(expression.subs({x: 0.5, t: 0.25}))"
    script = block + export(formula, "sympy", "xt", FIELDS) + show
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == pytest.approx(formula(np.array([[0.5], [0.25]]))[0, 0], rel=1e-13)
