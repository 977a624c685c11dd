"""Mistakes that leave a problem readable: missing or surplus conditions, and data that do not fit."""

import numpy as np

from asys_mcp.problem.check.findings import Finding
from asys_mcp.problem.check.structure import check_conditions, check_definitions, check_unknowns
from asys_mcp.problem.check.trivial import check_trivial
from asys_mcp.problem.check.values import check_initial_data, check_solution
from asys_mcp.problem.model import Problem

__all__ = ["Finding", "check", "check_solution"]


def check(problem: Problem) -> list[Finding]:
    with np.errstate(all="ignore"):
        findings = [found for axis in range(len(problem.axes)) for found in check_conditions(problem, axis)]
    findings += check_unknowns(problem)
    findings += check_definitions(problem)
    if problem.evolution:
        with np.errstate(all="ignore"):
            findings += check_initial_data(problem)
    if all(finding.severity != "mistake" for finding in findings):
        findings += check_trivial(problem)
    return list(dict.fromkeys(findings))
