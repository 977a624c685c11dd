"""Whether the noise in the observations is all that is left. Only those that the fit saw are read."""

import math

import numpy as np

from asys_mcp.evaluation.scoring.strict import ErrorEstimate
from asys_mcp.evaluation.scoring.strict.result import NOISE
from asys_mcp.evaluation.scoring.strict.splines.intervals import neighbours_agree
from asys_mcp.problem.binding import Bound

_SLIGHT = 0.5
"""A part of this size beside another adds an eighth to the root of the sum of their squares."""
_EXACT = 1e-10
"""Observations that the solution meets to this share of their size have no noise to speak of."""
_CORRECTED = 1e-2
"""A misfit below this share of the formula's own may be what the estimate's correction left."""


def paragraphs(bound: Bound, estimate: ErrorEstimate) -> dict[str, str]:
    """`Noise` if no better formula would help, and otherwise `Observations`."""
    if estimate.observations is None or estimate.signed is None or not estimate.trusted:
        return {}
    *places, components, values = estimate.observations.T
    coordinates, chosen = np.array(places), (components.astype(int), np.arange(len(values)))
    misfit = bound.field(coordinates)[chosen] - values
    left = misfit - estimate.signed.at(coordinates)[chosen]
    known = np.isfinite(left)
    own, least, size = (math.sqrt(np.mean(each[known] ** 2)) for each in (misfit, left, values))
    if not least > max(_EXACT * size, _CORRECTED * own):
        return {}
    fields = [known & (components == k) for k in np.unique(components[known])]
    is_noise = not any(neighbours_agree(coordinates[:, rows], left[rows]) for rows in fields)
    is_met = math.sqrt(np.mean((misfit - left)[known] ** 2)) < _SLIGHT * least
    lines = [
        f"The formula misses the observations that the fit saw by {own:.2g} (rms), and the equation's own "
        f"solution would miss them by {least:.2g}."
    ]
    if not is_noise:
        lines.append(
            "Neighbouring observations miss the solution alike, so that is not independent noise: the "
            "equation does not explain them, and no formula that solves it can."
        )
    elif is_met:
        lines.append("So the data loss is at the level of their noise, and can fall further only by chance.")
    noise = estimate.sources.get(NOISE)
    if noise is None:
        is_done = is_met
        lines += ["The physics loss does not depend on them, and a better formula lowers it."] * (
            estimate.relative > estimate.floor
        )
    else:
        rest = math.sqrt(max(estimate.relative**2 - noise**2, 0.0))
        is_done, cause = rest < _SLIGHT * noise, "noise in the observations" if is_noise else "that misfit"
        parts = (
            f"Of the estimated error of {estimate.relative:.2g}, {noise:.2g} comes from {cause}, which "
            f"leaves the unknown constants uncertain, and {rest:.1g} from the formula."
        )
        if is_done:
            gain = max(1 - noise / estimate.relative, 0.01)
            lines.insert(
                0,
                f"{cause.capitalize() if is_noise else 'The misfit of the equation'} is all that is left, so "
                f"look for a shorter formula: no formula lowers the physics loss by more than {gain:.0%}.",
            )
        lines.append(parts)
    return {"Noise" if is_done else "Observations": " ".join(lines)}
