"""Confidence intervals for the unknown constants.

The centre is the calibration's: the constants for which the corrected field v - e, and so the equation's own
solution, fits the observations best. To first order it is a linear function g of the noise, so its variance
is the sum of g_i^2 s_i^2. Each s_i^2 is taken from that observation's own misfit r_i as r_i^2 / (1 - h_i),
where h_i is its leverage. This is the sandwich estimate HC2, which needs no model of how the noise varies.
Student's quantile has Satterthwaite's degrees of freedom for that sum of squares, as Bell and McCaffrey
propose. They are n - 1 for the mean of n values, and fewer where a few observations carry the estimate.

The formula's own error is corrected only as well as the mesh allows. So the interval is widened by how far
the centre moved between the last two meshes.
"""

import math
from collections.abc import Sequence

import numpy as np

from asys_mcp.evaluation.records import CONFIDENCE, ConfidenceInterval
from asys_mcp.evaluation.scoring.strict.splines.constants import Calibration
from asys_mcp.evaluation.scoring.strict.splines.passes import Pass, solved_pass
from asys_mcp.expression import Array

_MOST_LEVERAGE = 0.9
"""Above this the fit passes through an observation, whose noise is then taken from the rest of its field."""
_LEAST_LEVERAGE = 1e-6
"""Below this an observation may just repeat the initial data or a condition, and show no noise."""
_NEWTON = 1e-3
"""The share of the formula's error that a nonlinear solve may leave on every mesh alike."""
_SETTLED = 0.1
"""A change of a centre below this share of its half-width calls for no further solve."""
_MOST_STEPS = 8
_ROUNDING = 1e-12
_BOUNDLESS = 10
"""A constant is not determined if its interval is this many times its size."""
_WIDE = 0.2
"""Where the half-width passes this share of the value, the equation is solved at the interval's ends."""
_MOST_BEND = 0.3
"""The share of the half-width by which a linear response may miss there. 70% of it still cover 83%."""
_PATTERN = 3.5
"""Standard deviations of the neighbours' correlation. Independent noise passes it once in 4,000 times."""


class _Spread:
    """What one pass says of the constants."""

    def __init__(self, solved: Pass) -> None:
        assert solved.calibration
        self.solved, self.calibration = solved, solved.calibration
        calibration, sampler = solved.calibration, solved.equation.sampler
        self.values = sampler.theta[list(sampler.unknowns.values())]
        self.limits = np.array([sampler.bound.problem.limits[symbol.name] for symbol in sampler.unknowns])
        self.centres = self.values - calibration.free_shifts
        self.gain = calibration.free_gain()
        self.noise = _half_widths(calibration, self.gain)
        corrected = np.abs(self.gain) @ np.abs(calibration.misfit - calibration.left)
        self.floor = _NEWTON * corrected + _ROUNDING * np.abs(self.centres)
        sizes = np.maximum(sampler.sizes_of_unknowns, np.abs(self.centres))
        is_seen = np.abs(1 - (self.gain @ calibration.effects).diagonal()) < 1e-4
        self.is_determined = is_seen & ~(self.noise > _BOUNDLESS * sizes)

    def is_slight(self, change: Array) -> bool:
        return not (np.abs(change) > _SETTLED * self.noise + self.floor)[self.is_determined].any()

    def about(self, shifts: Array) -> "_Spread | None":
        """On the same mesh, about other values of the constants. None if that solve fails."""
        try:
            there = solved_pass(self.solved.equation, shifts, None, False)
        except (np.linalg.LinAlgError, RuntimeError, MemoryError):
            return None
        return _Spread(there) if there.calibration and not there.solution.failures else None

    def settled(self) -> "_Spread | None":
        """After as many Gauss-Newton steps as it takes. A formula's constants may be far from the centre."""
        current: _Spread | None = self
        for _ in range(_MOST_STEPS):
            if not current or current.is_slight(current.solved.shifts - current.solved.solution.shifts):
                return current
            current = current.about(current.solved.shifts)
        return None

    def bend(self, k: int, half: float) -> Array:
        """By how much a Gauss-Newton step from the ends of constant k's interval misses the centres.

        The other constants follow it as the observations demand. An end beyond a limit is drawn back.
        """
        weights = self.calibration.weights
        spread = self.gain / np.where(weights > 0, weights, 1)
        step, worst = half * spread @ spread[k] / (spread[k] @ spread[k]), np.zeros(len(spread))
        for end in (self.centres - step, self.centres + step):
            if not (there := self.about(self.values - np.clip(end, *self.limits.T))):
                return worst + math.inf
            worst = np.maximum(worst, np.nan_to_num(np.abs(there.centres - self.centres), nan=math.inf))
        return worst


def confidence_intervals(passes: Sequence[Pass], why: str) -> dict[str, ConfidenceInterval]:
    """From the last two passes. `why` is the reason to doubt the last one, if there is any."""
    if not (passes and passes[-1].calibration and passes[-1].calibration.observed):
        return {}
    last, earlier = _Spread(passes[-1]), _Spread(passes[-2]) if passes[1:] else None
    if not why:
        settled = last.settled()
        last, why = settled or last, "" if settled else "the search for the best constants did not converge"
    halves, is_bent = last.noise + last.floor, np.zeros(len(last.noise), dtype=bool)
    wide = np.flatnonzero(last.is_determined & (last.noise > _WIDE * np.abs(last.centres)))
    if earlier and not why and (wide.size or not last.is_slight(last.centres - earlier.centres)):
        earlier = earlier.about(last.solved.shifts)
    if earlier:
        halves += np.abs(last.centres - earlier.centres)
        if not why and _has_pattern(last.calibration, earlier.calibration):
            why = (
                "neighbouring observations miss the solution alike, so the equation does not explain them "
                "or their errors are not independent"
            )
        for k in () if why else wide.tolist():
            is_bent |= earlier.bend(k, last.noise[k]) > _MOST_BEND * halves
    else:
        why = why or "it was not checked on a second mesh"

    found = {}
    for k, symbol in enumerate(last.solved.equation.sampler.unknowns):
        if not last.is_determined[k]:
            cause = "its effect on them is slight" + ", or like another constant's" * (len(halves) > 1)
            found[symbol.name] = ConfidenceInterval(why=f"the observations do not determine it: {cause}")
        elif not np.isfinite([last.centres[k], halves[k]]).all():
            found[symbol.name] = ConfidenceInterval(why=why or "too few observations show their noise")
        else:
            bent = "the solution is far from linear in the constants over so wide a range" * bool(is_bent[k])
            found[symbol.name] = _within(last.limits[k], last.centres[k], halves[k], why or bent)
    return found


def _within(limits: Array, centre: float, half: float, why: str) -> ConfidenceInterval:
    lower, estimate, upper = np.clip([centre - half, centre, centre + half], *limits).tolist()
    if abs(estimate - centre) > half:
        why = why or f"the observations put it outside its limit of {estimate:g}, near {centre:.3g}"
    return ConfidenceInterval(estimate=estimate, lower=lower, upper=upper, trusted=not why, why=why)


def _half_widths(calibration: Calibration, gain: Array) -> Array:
    """What the noise alone leaves open. NaN where no misfit is left to show the noise.

    The variance is the sum of a_i r_i^2. With r = (1 - Q Q') noise, and A = diag(a_i s^2) for each field's
    mean noise s, it has (tr AM)^2 / tr (AM)^2 degrees of freedom, where M = 1 - Q Q'.
    """
    from scipy.special import stdtrit  # It is slow to load, and few problems have observations.

    weights = calibration.weights
    weighted = weights[:, None] * calibration.effects
    basis = np.linalg.svd(weighted / (np.linalg.norm(weighted, axis=0) + 1e-300), full_matrices=False)[0]
    basis = basis[:, : round(np.trace(gain @ calibration.effects))]
    leverages, squares = (basis**2).sum(axis=1), (weights * calibration.left) ** 2
    factors, levels = np.zeros_like(gain), np.zeros_like(squares)
    for span, _ in calibration.observed:
        shares, spare = (gain[:, span] / weights[span]) ** 2, 1 - leverages[span]
        is_met = leverages[span] > _MOST_LEVERAGE
        factors[:, span] = np.where(is_met, 0, shares / np.maximum(spare, 1 - _MOST_LEVERAGE))
        if is_met.any():
            tells = leverages[span] > _LEAST_LEVERAGE
            freedom = spare @ tells if spare @ tells > 0.5 else math.nan
            factors[:, span] += np.outer(shares[:, is_met].sum(axis=1), tells) / freedom
        levels[span] = squares[span].sum() / max(spare.sum(), 0.5)
    halves = []
    for row in factors:
        a = row * levels / ((row * levels).max() + 1e-300)
        spread = a**2 @ (1 - 2 * leverages) + ((basis.T @ (a[:, None] * basis)) ** 2).sum()
        degrees = max((a @ (1 - leverages)) ** 2 / spread, 1.0) if spread > 0 else 1.0
        halves.append(stdtrit(degrees, (1 + CONFIDENCE) / 2) * math.sqrt(row @ squares))
    return np.array(halves)


def _has_pattern(calibration: Calibration, earlier: Calibration) -> bool:
    """Whether the misfits of nearest neighbours are correlated, beyond what the mesh's own error explains."""
    for span, readings in calibration.observed:
        left = calibration.left[span]
        unsure = 3 * np.linalg.norm(left - earlier.left[span])
        is_real = np.linalg.norm(left) > max(unsure, 1e3 * _ROUNDING * np.linalg.norm(readings.targets))
        if is_real and neighbours_agree(readings.coordinates, left):
            return True
    return False


def neighbours_agree(places: Array, misfits: Array) -> bool:
    """For independent noise the products r_i r_j of distinct pairs are uncorrelated and have mean zero."""
    from scipy.spatial import KDTree  # It is slow to load.

    if len(misfits) < _PATTERN**2:
        return False
    unit = places.T / (np.ptp(places, axis=1) + 1e-300)
    nearest = KDTree(unit).query(unit, 1 + 2 * len(places))[1]
    own = np.broadcast_to(np.arange(len(misfits))[:, None], nearest.shape)
    pairs = np.unique(np.sort([own[own != nearest], nearest[own != nearest]], axis=0), axis=1)
    products = misfits[pairs].prod(axis=0)
    return bool(products.sum() > _PATTERN * np.linalg.norm(products))
