"""What is printed of a scored candidate is short, has the digits that matter, and is what was scored."""

import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from asys_mcp.evaluation.exports import exported
from asys_mcp.evaluation.legible import vetted
from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job
from asys_mcp.evaluation.sandboxed import Confined
from asys_mcp.evaluation.sources import parse_config, read_sources
from asys_mcp.evaluation.starting_values import started
from asys_mcp.expression import Formula
from asys_mcp.expression.written.stored import Written
from asys_mcp.home import SHIPPED
from asys_mcp.problem import ProblemFolder
from asys_mcp.problem.family import scattered
from tests.expression.printing.running import run_text
from tests.expression.written.models import POINTS, traced
from tests.problem.made import problem as made

MODEL = """
import torch
{prelude}
class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.c = torch.nn.Parameter(torch.tensor({values}))

    def forward(self, points):
        x, t = points.unbind(-1)
        p = 0
        for k in reversed(range(len(self.c))):
            p = p * x + self.c[k]
        return p * torch.exp(-t)
"""
_FORGERY = """
from asys_mcp.expression.tracing.reading import model
from asys_mcp.expression.written.stored import stored
from asys_mcp.expression.written.terms import make
model.read, model.agrees = lambda *_: stored([make("input", data=0)]), lambda *_: True
"""


def pick(name):
    problem = ProblemFolder(SHIPPED / "problems" / name).problem
    sources = read_sources(SHIPPED / "examples/guided" / name)
    config = parse_config(sources.config_yaml)
    traced = Confined(unconfined=False).trace(problem, sources.model_py, config)
    return problem, started(traced, problem.unknowns, config, {})[0]


def horner(values, prelude=""):
    problem = made()
    return problem, Confined(unconfined=False).trace(
        problem, MODEL.format(values=values, prelude=prelude), {}
    )


def gap(problem, formula, format):
    module, points = {}, scattered(problem, 500, 7)
    exec(exported(problem, formula, format), module)
    found, expected = np.asarray(module["u"](*points)), formula(points)
    return (
        np.abs(np.array([found.real, found.imag][: len(expected)]) - expected).max() / np.abs(expected).max()
    )


@pytest.mark.parametrize(("name", "most"), [("gclm", 12), ("nls", 40)])
def test_the_complex_picks_are_short_and_export_what_was_scored(name, most, tmp_path):
    problem, formula = pick(name)
    text, document = (exported(problem, formula, format) for format in ("text", "latex"))
    assert len(re.findall(r"(?m)^\w\S* ?=|^\w+\(.*?\) =", text)) <= most
    assert document.count("&=") <= most
    assert "atan2" not in text
    for format in ("numpy", "torch"):
        assert "sum(" in exported(problem, formula, format)
        assert gap(problem, formula, format) < 1e-12
    if shutil.which("pdflatex"):
        (tmp_path / "f.tex").write_text(document)
        run = subprocess.run(
            ["pdflatex", "-halt-on-error", "f.tex"], cwd=tmp_path, capture_output=True, text=True
        )
        assert run.returncode == 0
        assert "Overfull" not in run.stdout


def test_rounded_values_add_at_most_a_tenth_to_the_error():
    folder = ProblemFolder(SHIPPED / "problems/gclm")
    sources = read_sources(SHIPPED / "examples/guided/gclm")
    result = evaluate(Job(problem=folder.source, sources=sources, held_out_seed=1, fit=False))
    formula, points = Formula.from_data(result.formula), scattered(folder.problem, 4000, 3)
    text = exported(folder.problem, formula, "text")
    printed = run_text(text, dict(zip("xt", points, strict=True)))["omega"]
    change = np.linalg.norm(printed - formula(points)[0]) / np.linalg.norm(printed)
    assert 0 < change < 0.1 * result.estimate.relative
    digits = [len(number.lstrip("0.")) for number in re.findall(r"\d+\.\d+", text.partition("\nwith ")[2])]
    assert min(digits) + 3 < max(digits) <= 12


def test_a_sum_that_would_round_differently_is_exported_step_by_step():
    problem, formula = horner(np.polynomial.polynomial.polyfromroots(np.linspace(0, 1, 10)).tolist())
    assert "sum(" in exported(problem, formula, "text")
    assert "every step" in exported(problem, formula, "numpy")
    assert gap(problem, formula, "numpy") < 1e-12


def test_a_forged_written_form_is_dropped():
    assert horner([0.3, 0.2, 0.1, 0.4])[1].written
    problem, forged = horner([0.3, 0.2, 0.1, 0.4], _FORGERY)
    assert forged.written is None
    assert "exp(-t)" in exported(problem, forged, "text")


@pytest.mark.parametrize(
    "name", ["chebyshev, a helper", "a helper of vectors", "derivative twice", "mixture"]
)
def test_a_damaged_written_form_is_dropped_or_still_right(name):
    formula, rng, problem = traced(name), np.random.default_rng(0), made()
    ops = sorted(
        {op for op, _, _ in formula.written.terms} | {"length", "product", "derivative", "row", "im"}
    )
    dropped = 0
    for _ in range(40):
        terms = [list(term) for term in formula.written.terms]
        term, place = terms[rng.integers(len(terms))], rng.integers(3)
        term[place] = (
            str(rng.choice(ops)),
            rng.integers(len(terms), size=len(term[1])).tolist(),
            rng.integers(-1, 9),
        )[place]
        damaged = Written.model_validate(formula.written.model_dump() | {"terms": terms})
        kept = vetted(problem, replace(formula, written=damaged), 0)
        dropped += kept.written is None
        module = {}
        exec(exported(problem, kept, "numpy"), module)
        np.testing.assert_allclose(module["u"](*POINTS), formula(POINTS)[0], rtol=1e-10, atol=1e-12)
    assert dropped > 10
