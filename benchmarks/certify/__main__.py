"""Proved bounds beside sampled residuals and true errors: python -m benchmarks.certify [NAME ...]

The true error is the largest difference from the reference solution on its grid, which owes nothing to a
proof.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from asys_mcp.domain.points import scatter
from asys_mcp.evaluation.pipeline import formula_of
from asys_mcp.evaluation.records import Job
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.home import SHIPPED, Home
from asys_mcp.problem import ProblemFolder
from asys_mcp.problem.binding import Bound
from asys_mcp.proof.certify import certify
from asys_mcp.validation import reference
from benchmarks.picks import FOLDERS

SECONDS, LONGER = 100, {"fujita": 200}
HERE, PROBLEMS = Path(__file__).parent, SHIPPED / "examples/problems"
FITTED = ("rod", "poisson", "bratu", "fisher_kpp", "allen_cahn_1d")
CASES = {name: (HERE / name, HERE / name) for name in FITTED} | {
    "fujita_stationary": (PROBLEMS / "fujita_stationary", HERE / "fujita_stationary"),
    "fisher_kpp, the pick": (HERE / "fisher_kpp", FOLDERS["fisher_kpp"]),
    **{name: (PROBLEMS / name, FOLDERS[name]) for name in ("fujita", "burgers", "kdv", "sine_gordon")},
    "nls": (SHIPPED / "problems/nls", FOLDERS["nls"]),
}


def beside(bounded, truth):
    if bounded.bound is None:
        return f"none ({truth:.1e})" if truth else "none"
    return f"{bounded.bound:.2e}{'*' * bounded.ran_out_of_time} / {truth:.2e} = {bounded.bound / truth:.3g}"


def formula_for(folder, candidate):
    job = Job(
        problem=folder.source, sources=read_sources(candidate), held_out_seed=0, fit=HERE in candidate.parents
    )
    return formula_of(job, lambda _: None)


def measure(name, folder, formula, home):
    problem = folder.problem
    found, bound = certify(problem, formula, LONGER.get(name, SECONDS)), Bound(problem, formula)
    with np.errstate(all="ignore"):
        residuals = bound.values(
            [each.residual for each in problem.equations], scatter(problem.domain, 10**6, 1)
        )
    sizes = np.linalg.norm(residuals, axis=0) if problem.fields[0][1] else np.abs(residuals)
    error = 0.0
    if found.error.bound or name in FITTED or name == "fujita":
        solution = reference(folder, home)
        error = np.nanmax(
            np.abs(formula(solution.points) - solution.values.reshape(len(solution.values), -1))
        )
    residual = beside(found.residual, np.nanmax(sizes))
    print(f"{name:22}{residual:32}{beside(found.error, error):32}{found.seconds:7.0f}", flush=True)
    for why in dict.fromkeys(each.why for each in found.sections.values() if each.why):
        print(f"    {why}", flush=True)


def main():
    print(f"{'* ran out of time':22}{'residual: bound / sampled':32}{'error: bound / true':32}seconds")
    with tempfile.TemporaryDirectory() as home:
        for name, (problem, candidate) in CASES.items():
            if name in sys.argv[1:] or not sys.argv[1:]:
                folder = ProblemFolder(problem)
                measure(name, folder, formula_for(folder, candidate), Home(Path(home)))


if __name__ == "__main__":
    main()
