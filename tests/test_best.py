"""The shipped picks still score near the errors that the results page gives."""

import json
import runpy

import numpy as np
import pytest

from asys_mcp.domain.points import scatter
from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.expression import Formula
from asys_mcp.home import SHIPPED
from asys_mcp.problem import ProblemFolder

RESULTS = json.loads((SHIPPED / "benchmarks/results/searches.json").read_text())
SLOW = {"nls", "keller_segel_unlimited"}
EXACT = 1e-8  # A solution on the whole line may miss the conditions at a cut-off end by about this much.


@pytest.mark.parametrize("name", sorted(RESULTS.keys() - SLOW))
def test_a_pick_is_clean_accurate_and_equal_to_its_export(name):
    (path,) = [p for p in (SHIPPED / "problems" / name, SHIPPED / "examples/problems" / name) if p.is_dir()]
    folder, shipped = ProblemFolder(path), SHIPPED / "examples/best" / name
    result = evaluate(Job(problem=folder.source, sources=read_sources(shipped), held_out_seed=1, fit=False))
    assert (result.status, result.flags) == ("scored", [])
    assert result.size.numbers <= 50
    estimate, error = result.summary("strict")["estimate"], RESULTS[name]["by_scores"]["validation"]["rel_l2"]
    assert estimate["trusted"]
    assert 1 / 3 < max(estimate["relative"], EXACT) / max(error, EXACT) < 3
    points = scatter(folder.problem.domain, 200, 0).coordinates
    exported = np.reshape(runpy.run_path(str(shipped / "formula.py"))["u"](*points), (-1, 200))
    np.testing.assert_allclose(exported, Formula.from_data(result.formula)(points), rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize("name", ["gclm", "keller_segel"])
def test_the_default_loss_does_as_well_as_the_workers_own(name):
    sources = read_sources(SHIPPED / "examples/best" / name).model_copy(update={"loss_py": ""})
    job = Job(problem=ProblemFolder(SHIPPED / "problems" / name).source, sources=sources, held_out_seed=1)
    shipped, refitted = evaluate(job.model_copy(update={"fit": False})), evaluate(job)
    assert list(refitted.fit.parts) == ["error"]
    assert refitted.formula.values != shipped.formula.values
    assert refitted.estimate.trusted
    assert refitted.estimate.relative < shipped.estimate.relative
