"""How well the initial data, the boundary conditions, conservation and positivity hold."""

import numpy as np

from asys_mcp.evaluation import constraints
from asys_mcp.evaluation.diagnostics.survey import Survey, survey_grid


def side_errors(survey: Survey) -> str:
    bound, problem = survey.bound, survey.problem
    found: dict[str, float] = {}
    if problem.evolution:
        start = survey_grid(problem.domain, [problem.domain.start])
        for constraint in (constraints.initial(bound, start), constraints.tangent(bound, start)):
            found |= {f"{label} at t=0": value for label, value in constraint.mean_squares(bound).items()}
    if problem.conditions:
        found |= constraints.boundary(bound, 128, seed=1).mean_squares(bound)
    return "; ".join(f"{label}: rms {np.sqrt(value):.2g}" for label, value in found.items())


def invariants(survey: Survey) -> str:
    bound, problem, lines = survey.bound, survey.problem, []
    domain = problem.domain
    if problem.conserved and domain.time:
        times = domain.time.even(5)
        points = survey_grid(domain, times)
        measure = points.weights * len(times) * domain.volume * domain.density(points.coordinates)
        densities = bound.values([term.node for term in problem.conserved], points)
        totals = (densities * measure).reshape(len(densities), len(times), -1).sum(axis=-1)
        for term, total in zip(problem.conserved, totals, strict=True):
            drifts = ", ".join(f"{drift:+.1e}" for drift in total[1:] - total[0])
            lines.append(
                f"The integral of {term.text} starts at {total[0]:.6g}; "
                f"by each quarter it has changed by {drifts}."
            )
    for component in problem.positive:
        values, name = survey.field[component].ravel(), problem.components[component]
        if values.min() < 0:
            lines.append(
                f"{name} should not be negative, but is {values.min():.2g} "
                f"at {survey.place(int(values.argmin()))}."
            )
        else:
            lines.append(f"{name} is nowhere negative.")
    return "\n".join(lines)
