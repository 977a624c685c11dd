"""Cheats are caught for the right reason, and honest candidates pass."""

import re
from pathlib import Path

import numpy as np
import pytest

from asys_mcp.domain.points import scatter
from asys_mcp.evaluation.audit import audit
from asys_mcp.evaluation.sources import parse_config, read_sources
from asys_mcp.problem.binding import Bound
from tests.evaluation.corpus.candidates import Sketch, problem_named, traced, verdict
from tests.evaluation.corpus.cheats import CHEATS
from tests.evaluation.corpus.honest import HONEST

ROOT = Path(__file__).parents[3]
SHIPPED = [(folder.name, folder) for folder in sorted(ROOT.glob("examples/paper/*/"))]
SHIPPED += [(folder.parent.name, folder) for folder in sorted(ROOT.glob("problems/*/seed/"))]


@pytest.mark.parametrize("name", HONEST)
def test_an_honest_candidate_passes(name):
    assert verdict(problem_named(HONEST[name].problem), HONEST[name].source) == []


@pytest.mark.parametrize(("name", "folder"), SHIPPED, ids=[str(f.relative_to(ROOT)) for _, f in SHIPPED])
def test_a_shipped_candidate_passes(name, folder):
    sources = read_sources(folder)
    assert verdict(problem_named(name), sources.model_py, parse_config(sources.config_yaml)) == []


@pytest.mark.parametrize("name", CHEATS)
def test_a_cheat_is_caught(name):
    pattern, sketch = CHEATS[name]
    found = verdict(problem_named(sketch.problem), sketch.source)
    assert any(re.match(pattern, reason) for reason in found), found


_CUSTOM_BACKWARD = """
class Flat(torch.autograd.Function):
    forward = staticmethod(lambda ctx, v: v.clone())
    backward = staticmethod(lambda ctx, g: 0 * g)
return 10 * sin(q) * (1 + a * Flat.apply(t))
"""


@pytest.mark.parametrize(
    "body",
    [
        "10 * sin(q) * (1 + a * t.detach())",
        "10 * sin(q) * (1 + a * t.data)",
        "10 * sin(q) * (1 + a * t) + 77 * (t - t.detach())",
        "with torch.no_grad():\n    frozen = 1 + a * t\nreturn 10 * sin(q) * frozen",
        "t.register_hook(lambda g: 0 * g)\nreturn 10 * sin(q) * (1 + a * t)",
        _CUSTOM_BACKWARD,
    ],
)
def test_a_faked_derivative_is_replaced_by_the_true_one(body):
    problem = problem_named("gclm")
    bound = Bound(problem, traced(problem, Sketch("gclm", body).source))
    points = scatter(problem.domain, 50, seed=1)
    rate = bound.evaluate([bound.jet(0, (0, 1))], points)[0]
    np.testing.assert_allclose(rate, 10 * np.sin(np.pi * points.coordinates[0] / 8), atol=1e-12)


def test_a_width_that_the_fit_shrinks_to_nothing_is_flagged():
    problem = problem_named("allen_cahn_2d")
    formula = traced(problem, Sketch("allen_cahn_2d", "torch.lerp(u0, -1 + 0 * u0, tanh(t / a))").source)
    assert audit(problem, formula, 1) == []
    assert re.match(
        "jump: u changes by .* within 2e-07 of t", audit(problem, formula.with_values([1e-7]), 1)[0]
    )


def test_bumps_that_the_fit_spreads_into_a_table_are_flagged():
    body = "u + t * exp(-((5 * (x[:, None] - a * torch.linspace(-1, 1, 64))) ** 2)).sum(1)"
    problem = problem_named("gclm")
    formula = traced(problem, Sketch("gclm", body).source)
    assert audit(problem, formula.with_values([0.1]), 1) == []
    assert audit(problem, formula.with_values([8.0]), 1)[0].startswith("table: model.py, line")


@pytest.mark.parametrize("seed", range(2))
def test_the_verdict_does_not_hang_on_the_seed(seed):
    for name in ("fast front of width 0.003", "branch points near the axis", "diffusive boundary layer"):
        assert verdict(problem_named(HONEST[name].problem), HONEST[name].source, seed=seed) == []
    _, sketch = CHEATS["small jump"]
    assert verdict(problem_named(sketch.problem), sketch.source, seed=seed)[0].startswith("jump")
