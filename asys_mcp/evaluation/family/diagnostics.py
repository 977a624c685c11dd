"""How a family's error depends on its parameters, and the usual diagnostics where it is largest."""

import math

import numpy as np

from asys_mcp.evaluation.diagnostics import diagnose, why_not_finite
from asys_mcp.evaluation.diagnostics.rounding import round_off
from asys_mcp.evaluation.scoring.strict import StrictScores
from asys_mcp.evaluation.scoring.strict.family import Scored
from asys_mcp.problem.binding import Bound


def diagnose_family(bound: Bound, scores: StrictScores) -> dict[str, str]:
    worst, estimate = max(scores.members, key=lambda pair: np.nan_to_num(pair[1].relative, nan=math.inf))
    rows = [
        f"near {each.shown.text}: {found.relative:.1e}{'' if found.trusted else ', not trusted'}"
        for each, found in scores.members
    ]
    lines = [
        f"Over the whole range the error is {scores.estimate.relative:.2g}. Each of these is estimated at a "
        "value that the fit did not use.",
        *rows,
        f"The paragraphs below are for {worst.shown.text}, where it is largest.",
    ]
    paragraphs = diagnose(worst.shown.bound(bound.formula), estimate, (bound, scores.estimate))
    title = "Error by " + " and ".join(axis.name for axis in bound.problem.parameters)
    warning = _round_off(bound, scores, worst, paragraphs.pop("Round-off", ""))
    return ({"Round-off": warning} if warning else {}) | {title: "\n".join(lines)} | paragraphs


def _round_off(bound: Bound, scores: StrictScores, worst: Scored, at_worst: str) -> str:
    """At the worst member, or else at either end, where a parameter may make two terms nearly alike."""
    if at_worst:
        return f"For {worst.shown.text}: {at_worst}"
    for each, estimate in (scores.members[0], scores.members[-1]):
        if each is not worst and (warning := round_off(each.shown.bound(bound.formula), estimate)):
            return f"For {each.shown.text}: {warning}"
    return ""


def why_a_member_is_not_finite(scores: StrictScores) -> str:
    lost = [each for each, found in scores.members if not math.isfinite(found.relative)]
    each = lost[0] if lost else scores.members[0][0]
    return (f"Near {each.shown.text}: " if lost else "") + why_not_finite(each.bound)
