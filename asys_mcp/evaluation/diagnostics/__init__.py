"""What a worker should change, said from the equation alone and without giving away the scored points."""

import numpy as np

from asys_mcp.evaluation.diagnostics import conditions, error, noise, parameters, residuals, sources, tails
from asys_mcp.evaluation.diagnostics.rounding import round_off
from asys_mcp.evaluation.diagnostics.sample import Sample
from asys_mcp.evaluation.diagnostics.signed_map import largest_map
from asys_mcp.evaluation.diagnostics.survey import Survey, why_not_finite
from asys_mcp.evaluation.diagnostics.view import SignedView, signed_view
from asys_mcp.evaluation.scoring.strict import ErrorEstimate
from asys_mcp.problem.binding import Bound

__all__ = ["SignedView", "diagnose", "signed_view", "why_not_finite"]


def diagnose(
    bound: Bound, estimate: ErrorEstimate | None = None, whole: tuple[Bound, ErrorEstimate] | None = None
) -> dict[str, str]:
    """Short titled paragraphs, the most useful first. Those that do not apply are left out.

    For a member of a family, `whole` is the family, in which the parameters are judged. In one member, every
    number that shapes the dependence on a parameter would look redundant.
    """
    with np.errstate(all="ignore"):
        survey = Survey.of(bound)
        sample = Sample.of(survey)
        observed = noise.paragraphs(bound, estimate) if estimate else {}
        paragraphs = {
            "Round-off": round_off(bound, estimate, sample.relative_residual),
            "Noise": observed.get("Noise", ""),
            "Estimated error": error.build_up(bound.problem, estimate) if estimate else "",
            "Error by source": sources.by_source(estimate) if estimate else "",
            "Observations": observed.get("Observations", ""),
            "Core and tail": tails.core_and_tail(bound, estimate),
            "Residual by time": residuals.by_time(survey),
            "Residual by region": residuals.by_region(survey),
            "Worst points": residuals.worst_points(survey),
            "Initial and boundary errors": conditions.side_errors(survey),
            "Conservation and positivity": conditions.invariants(survey),
            **parameters.paragraphs(*(whole or (bound, estimate))),
            "Size of each term": residuals.term_sizes(survey),
            "Signed error": error.signed(sample, estimate) if estimate else "",
            "Signed residual": largest_map(sample, "residual"),
        }
    return {title: text for title, text in paragraphs.items() if text}
