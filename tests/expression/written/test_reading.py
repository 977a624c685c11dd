"""A model prints as it was written, in every format, and each print has the value of the graph."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy

from asys_mcp.evaluation.confined.worker_code import load as load_source
from asys_mcp.expression import Formula, FormulaData
from asys_mcp.expression.printing import export, printed_length
from asys_mcp.expression.printing.mathml import MathML
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.tracing import trace
from tests.expression.printing.running import load, run_sympy, value_in_text
from tests.expression.written.models import BODIES, DERIVATIVES, POINTS, WRITTEN, build, traced

FIELDS = [("u", False)]


def text_of(formula):
    return export(formula, "text", "xt", FIELDS).partition("\nwith ")[0]


def assert_programs_agree(formula):
    expected = formula(POINTS)[0]
    for format in ("numpy", "torch"):
        found = np.asarray(load(formula, format)["u"](*POINTS))
        np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-13, err_msg=format)
    np.testing.assert_allclose(
        run_sympy(load(formula, "sympy"), POINTS[:, 0]), expected[0], rtol=1e-12, atol=1e-13
    )


@pytest.mark.parametrize("name", WRITTEN)
def test_each_idiom_has_its_sums_and_few_definitions(name):
    _, sums, most = WRITTEN[name]
    formula = Formula.from_data(FormulaData.model_validate_json(traced(name).to_data().model_dump_json()))
    assert formula.written
    text = text_of(formula)
    assert text.count("sum(") == sums, text
    assert export(formula, "latex", "xt", FIELDS).count(r"\sum_") == sums
    fields, definitions = MathML(Outline(formula, "xt", FIELDS)).equations()
    assert len(fields + definitions) <= most, text
    page = ElementTree.fromstring(f"<m>{''.join(a + ''.join(b) for a, b in fields + definitions)}</m>")
    assert [node.text for node in page.iter("mo")].count("∑") == sums
    np.testing.assert_allclose(value_in_text(formula, POINTS), formula(POINTS)[0], rtol=1e-12, atol=1e-13)


@pytest.mark.parametrize("name", BODIES)
def test_programs_compute_the_graph(name):
    assert traced(name).written
    assert_programs_agree(traced(name))


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("horner from the last", ["p = sum(a[j] * x**j for j in range(6))", "u = t * p"]),
        ("triangle by a test", ["u = sum(c[i, j] * x**i * t**j for i in range(4) for j in range(4 - i))"]),
        (
            "chebyshev, two variables",
            [
                "T[j] = 2 * x * T[j - 1] - T[j - 2];  T[0] = 1;  T[1] = x",
                "u = sum(a[j] * T[j] for j in range(6))",
            ],
        ),
        (
            "quadrature, buffers",
            ["y[k] = x - s * nodes[k]", "u = sum(weights[k] * exp(-y[k]**2 / t) for k in range(12))"],
        ),
        ("continued fraction", ["f[j] = a[j] * x / (1 + f[j + 1]);  f[6] = 0", "u = f[0]"]),
        (
            "a helper of vectors",
            [
                "horner(c, z) = sum(c[k] * z**k for k in range(len(c)))",
                "u = horner(a, x) / horner(b, t) + horner(c[0], x * t)",
            ],
        ),
        ("derivative twice", ["phi = log(1 + s * exp(x - t) + x**2)", "u = 2 * diff(diff(phi, x), x)"]),
    ],
)
def test_text_reads_as_the_source_does(name, lines):
    assert text_of(traced(name)).splitlines() == lines


@pytest.mark.parametrize("name", DERIVATIVES)
def test_a_derivative_stays_one(name):
    formula = traced(f"derivative {name}")
    assert "diff(" in text_of(formula)
    assert r"\partial" in export(formula, "latex", "xt", FIELDS)


@pytest.mark.parametrize(
    "name", ["chebyshev, a helper", "a helper twice", "complex", "ragged", "derivative twice"]
)
def test_the_torch_export_serves_as_a_model(name):
    formula = traced(name)
    again = trace(load_source(export(formula, "torch", "xt", FIELDS), "model.py").Candidate(), POINTS, 1)
    np.testing.assert_allclose(again(POINTS), formula(POINTS), rtol=1e-12, atol=1e-13)


def test_sympy_differentiates_and_lambdifies_complex_parts():
    formula = traced("complex")
    module = load(formula, "sympy")
    u, x, t = module["u"].subs(module["values"]), module["x"], module["t"]
    np.testing.assert_allclose(sympy.lambdify([x, t], u)(*POINTS), formula(POINTS)[0], rtol=1e-12)
    step = np.array([[1e-6], [0]])
    slope = (formula(POINTS + step) - formula(POINTS - step))[0] / 2e-6
    np.testing.assert_allclose(sympy.lambdify([x, t], u.diff(x))(*POINTS), slope, rtol=1e-7)


def test_a_complex_field_is_one_expression():
    formula = trace(
        build("psi = s * torch.exp(1j * (x - t)) / torch.cosh(x)\nreturn torch.view_as_real(psi)"), POINTS, 2
    )
    fields = [("psi", True)]
    assert export(formula, "text", "xt", fields).startswith("psi = s * exp(1j * (x - t)) / cosh(x)\n")
    re, im = formula(POINTS)
    for format in ("numpy", "torch"):
        np.testing.assert_allclose(
            load(formula, format, fields=fields)["u"](*POINTS), re + 1j * im, rtol=1e-13
        )


@pytest.mark.parametrize(
    "body",
    [
        "y = x.clone()\nalias = y\nalias += t\nreturn s * y",  # The reader knows nothing of shared storage.
        "try:\n    return s * x\nfinally:\n    pass\nreturn None",
    ],
)
def test_what_is_misread_or_unreadable_prints_from_its_graph(body):
    formula = trace(build(body), POINTS, 1)
    assert formula.written is None
    np.testing.assert_allclose(value_in_text(formula, POINTS), formula(POINTS)[0], rtol=1e-13)


@pytest.mark.parametrize("name", list(BODIES)[::3])
def test_zeros_leave_the_value_right_and_never_lengthen(name):
    formula, rng = traced(name), np.random.default_rng(len(name))
    read = sorted(
        formula.graph.leaves(formula.outputs, "param") - {p.offset for p in formula.parameters if not p.shape}
    )
    length = printed_length(formula, "xt", FIELDS)
    for share in (0.3, 0.8):
        pruned = formula.with_fixed({index: 0.0 for index in read if rng.random() < share})
        if np.isfinite(pruned(POINTS)).all():
            assert printed_length(pruned, "xt", FIELDS) <= length
            assert_programs_agree(pruned)
            if name in WRITTEN:
                np.testing.assert_allclose(
                    value_in_text(pruned, POINTS), pruned(POINTS)[0], rtol=1e-12, atol=1e-13
                )


def test_a_series_with_one_term_left_is_that_term():
    formula = traced("two loops")
    (c,) = (parameter for parameter in formula.parameters if parameter.name == "c")
    pruned = formula.with_fixed(
        {index: 0.0 for index in range(c.span.start, c.span.stop) if index != c.offset + 7}
    )
    assert text_of(pruned) == "u = c[1, 2] * x * t**2"


def test_a_recurrence_that_zeros_cut_short_is_gone():
    formula = trace(
        build("g = 1\nfor j in range(6):\n    g = 1 + a[j] * x / g\nreturn g * torch.exp(-s * t)"), POINTS, 1
    )
    assert text_of(formula.with_fixed({5: 0.0})) == "u = exp(-s * t)"


def test_a_graph_that_was_edited_prints_as_edited():
    formula = traced("two loops")
    edited = replace(formula, outputs=(formula.graph.apply("exp", *formula.outputs),))
    np.testing.assert_allclose(value_in_text(edited, POINTS), np.exp(formula(POINTS)[0]), rtol=1e-12)


def test_a_value_fixed_at_a_fraction_is_written_as_that():
    formula = trace(build("a[0] * x**s + a[1]"), POINTS, 1)
    (s,) = (parameter.offset for parameter in formula.parameters if parameter.name == "s")
    text = export(formula.with_fixed({s: 2 / 3, 0: 1.0}), "text", "xt", FIELDS)
    assert text.startswith("u = x**(2 / 3) + a[1]\nwith a[1]=")
    assert " s=" not in text


def test_short_constants_in_a_table_add_to_the_length():
    def length(numbers):
        return printed_length(
            trace(build(f"s * (torch.tensor({numbers}) * X**k).sum(1)"), POINTS, 1), "xt", FIELDS
        )

    assert length([17.0, -3, 29, 4, -11, 8]) == length(np.sqrt([2, 3, 5, 6, 7, 11]).tolist()) + 6
