"""How well the initial data, the boundary conditions, conservation and positivity hold."""

import math

import numpy as np

from asys_mcp.evaluation import constraints
from asys_mcp.evaluation.compatibility import shares_left
from asys_mcp.evaluation.diagnostics.survey import Survey, survey_grid
from asys_mcp.evaluation.scoring.strict.result import ROUND_OFF
from asys_mcp.problem.roughness import first_step, mismatches


def side_errors(survey: Survey) -> str:
    bound, problem = survey.bound, survey.problem
    found: dict[str, float] = {}
    lines = []
    if time := problem.domain.time:
        start = survey_grid(problem.domain, [time.start])
        later = time.after(first_step(problem)) if mismatches(problem) else time.start
        for side, at in ((constraints.initial, time.start), (constraints.tangent, later)):
            squares = side(bound, start).mean_squares(bound)
            found |= {f"{label} at {time.name}={at:.6g}": value for label, value in squares.items()}
        if left := "; ".join(f"{text}: {share:.2g}" for text, share in shares_left(bound).items()):
            lines.append(
                "The problem's own initial data disagree with the following. That is no fault of the "
                "formula: the solution starts with a layer that mends it at once. "
                f"The formula has this share of the mismatch left at {time.name}={later:.6g}. {left}"
            )
    if problem.conditions:
        found |= constraints.boundary(bound, 128, seed=1).mean_squares(bound)
    return "\n".join(
        ["; ".join(f"{label}: rms {np.sqrt(value):.2g}" for label, value in found.items()), *lines]
    )


def invariants(survey: Survey) -> str:
    bound, problem, lines = survey.bound, survey.problem, []
    domain = problem.domain
    if problem.conserved and domain.time:
        times = domain.time.after(np.linspace(0, domain.time.length, 5))
        points = survey_grid(domain, times)
        volume = math.prod(
            line.weights @ axis.window(line.nodes)
            for axis, line in zip(domain.space, points.lines, strict=True)
        )
        measure = points.weights * len(times) * volume * domain.density(points.coordinates)
        densities = bound.values([term.node for term in problem.conserved], points)
        totals = (densities * measure).reshape(len(densities), len(times), -1).sum(axis=-1)
        for term, total in zip(problem.conserved, totals, strict=True):
            drifts = ", ".join(f"{drift:+.1e}" for drift in total[1:] - total[0])
            lines.append(
                f"{'The integral of ' * bool(domain.space)}{term.text} starts at {total[0]:.6g}; "
                f"by each quarter it has changed by {drifts}."
            )
    for component in problem.positive:
        values, name = survey.field[component].ravel(), problem.components[component]
        if values.min() < -ROUND_OFF * np.abs(values).max():
            lines.append(
                f"{name} should not be negative, but is {values.min():.2g} "
                f"at {survey.place(int(values.argmin()))}."
            )
        else:
            lines.append(f"{name} is nowhere negative.")
    return "\n".join(lines)
