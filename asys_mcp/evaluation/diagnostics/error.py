"""When and where the estimated error lies, and with which sign."""

import math

import numpy as np

from asys_mcp.evaluation.diagnostics.residuals import BINS, shares_by_region
from asys_mcp.evaluation.diagnostics.sample import Sample
from asys_mcp.evaluation.diagnostics.signed_map import largest_map
from asys_mcp.evaluation.scoring.strict import ErrorEstimate
from asys_mcp.problem import Problem

_ROUGH = 0.3


def build_up(problem: Problem, estimate: ErrorEstimate) -> str:
    if estimate.trusted and estimate.relative <= estimate.floor:
        done = f"{estimate.relative:.2g}, which is round-off here. Only a shorter formula is better."
        return f"{done} {problem.domain.norm_text()}".strip()
    if not (estimate.relative < math.inf and estimate.error.sum() > 0 < estimate.field.sum()):
        return ""
    doubt = "" if estimate.trusted else f" That figure is not trusted, because {estimate.why}."
    lines = [f"The equation suggests a relative error of {estimate.relative:.2g}.{doubt}"]
    lines += filter(None, [problem.domain.norm_text()])
    if problem.domain.time:
        edges = problem.domain.time.even(BINS + 1)
        bins = np.searchsorted(edges[1:-1], problem.domain.times(estimate.coordinates))
        errors = np.sqrt(np.bincount(bins, estimate.error, BINS) / np.bincount(bins, estimate.field, BINS))
        if problem.domain.time.backward:
            edges, errors = edges[::-1], errors[::-1]
        lines += [
            "Here it is in each eighth of the time. Look for its cause where it first rises.",
            f"ends at {''.join(f' {t:>8.3g}' for t in edges[1:])}",
            f"relative{''.join(f' {e:>8.1e}' if math.isfinite(e) else '        -' for e in errors)}",
        ]
    if shares := shares_by_region(problem, estimate.coordinates, estimate.error):
        lines.append(f"Share of its square, by {shares}")
    return "\n".join(lines)


def roughness(gap: float) -> str:
    """A sentence if the two finest meshes differ by enough to doubt the error's pattern."""
    return f"The error's pattern is rough: its two finest meshes differ by {gap:.0%} of it." * (gap > _ROUGH)


def signed(sample: Sample, estimate: ErrorEstimate) -> str:
    if estimate.signed is None or not estimate.relative > estimate.floor:
        return ""
    doubt = "" if estimate.trusted else "This map is not trusted, for the same reason as the estimate."
    sample = sample.with_error(estimate.signed.at)
    doubt, table = doubt or roughness(sample.gap(estimate.signed)), largest_map(sample, "error")
    return "\n".join(filter(None, [doubt, table, estimate.signed.caveat]))
