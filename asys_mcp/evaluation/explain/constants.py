"""The range of each named constant, and whether a simple fraction can take its place."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from asys_mcp.evaluation.explain.agreement import Said, compared
from asys_mcp.evaluation.explain.fractions import RARE, simplest
from asys_mcp.evaluation.explain.names import Named, named_constants
from asys_mcp.evaluation.explain.profiles import Profiles
from asys_mcp.evaluation.explain.records import Claim, Constant, Fraction, Law, SingularTime
from asys_mcp.evaluation.explain.roles import EXACT, against_laws, roles
from asys_mcp.evaluation.explain.subject import OutOfBudget, Subject
from asys_mcp.evaluation.records import ConfidenceInterval
from asys_mcp.evaluation.refit import Refitter

RISE = 10.0
"""A profile ends at this multiple of the error. A fit hides most of its formula's defect in its constants."""
UNKNOWN_RISE = 2.0
"""The same for an unknown constant, whose distance from the true value is itself part of the error."""
SURVIVES = 2.0
"""A fraction survives if it raises the refitted error by no more than this factor."""
OUT_OF_TIME = "the time ran out"
_CORRECTIONS = 2.0
"""The estimate's correction of an unknown constant is taken to be off by up to this multiple of itself."""
_INTERVALS = 1.5
"""A 95% interval that is this much wider is one of three deviations."""
_LIKELY = 0.2
"""A match with a greater chance is not even mentioned."""
_EFFORTS, _AGREES = (0.05, 3.0), 1.5
"""Refits use the cheaper mesh if its error is within this factor of the estimate. It only widens ranges."""
_MOST_VALUES = 500
_COARSEST = 0.05
"""Beyond this error the estimate is no longer linear in the parameters, and a profile would end at a half."""
_SMALL = 0.1
"""A constant below this size gets a range up to this wide, even if it then has no digit."""


@dataclass
class Constants:
    found: list[Constant] = field(default_factory=list)
    level: float | None = None
    refitted: float | None = None
    together: float | None = None


def constants(
    subject: Subject,
    seed: int,
    laws: Sequence[Law],
    singular: SingularTime | None,
    said: Said,
    deadline: float,
    say: Callable[[str], None],
) -> Constants:
    formula, result = subject.bound.formula, Constants()
    names = named_constants(subject.bound.problem, formula)
    profiles, why = _profiles(subject, seed, deadline, say) if names else (None, "")
    error = max(subject.estimate.relative, subject.estimate.floor, profiles.error if profiles else 0)
    if profiles:
        result.level, result.refitted = RISE * error, profiles.error
    surviving, role_of = {}, roles(subject)
    for number, named in enumerate(names, start=1):
        say(f"holding {named.name} off its value ({number} of {len(names)})")
        claim = Claim(value=named.shown(formula.values[named.index]), why=why)
        constant = Constant(
            name=named.name, parameter=named.parameter, is_unknown=named.is_unknown, claim=claim
        )
        if named.is_unknown and subject.bound.problem.source.observations:
            constant = _observed(subject, constant)
        elif profiles:
            constant = _profiled(profiles, named, constant, error)
        if named.is_unknown and not subject.doubt:
            constant = _corrected(subject, constant)
        constant = against_laws(subject, constant, role_of.get(named.index), laws, singular)
        constant = constant.model_copy(update={"claim": compared(constant.claim, named.name, said)})
        fraction = _fraction(profiles, named, constant.claim, subject.estimate.floor)
        result.found.append(constant.model_copy(update={"fraction": fraction}))
        if fraction and fraction.verdict == "survives":
            surviving[named.index] = named.stored(fraction.value)
    if profiles and len(surviving) > 1:
        result.together = _error_with(profiles, surviving)
    return result


def _profiles(
    subject: Subject, seed: int, deadline: float, say: Callable[[str], None]
) -> tuple[Profiles | None, str]:
    """Or why there can be none."""
    formula = subject.bound.formula
    if subject.doubt:
        return None, subject.doubt
    if subject.estimate.relative > _COARSEST:
        return None, f"the formula's error, {subject.estimate.relative:.2g}, is too large"
    if len(formula.values) > _MOST_VALUES:
        return None, f"a formula with more than {_MOST_VALUES} values is not refitted"
    if time.monotonic() > deadline:
        return None, OUT_OF_TIME
    say("refitting")
    for effort in _EFFORTS:
        refitter = Refitter(subject.bound.problem, formula, seed, map_seconds=effort)
        start = refitter.fit(steps=0)
        pair = sorted(max(each, subject.estimate.floor) for each in (start.error, subject.estimate.relative))
        if start.is_estimate and pair[1] < _AGREES * pair[0]:
            break
    optimum = refitter.fit(steps=20, seconds=(deadline - time.monotonic()) / 4)
    if not optimum.is_estimate:
        return None, "a refit could not estimate its error"
    profiles = Profiles(refitter, optimum, deadline)
    return (profiles, "") if profiles.is_finite else (None, "the formula's Jacobian is not finite")


def _profiled(profiles: Profiles, named: Named, constant: Constant, error: float) -> Constant:
    level = (UNKNOWN_RISE if named.is_unknown else RISE) * error
    farthest = 1.0 if named.is_logarithm else max(abs(profiles.values[named.index]), _SMALL)
    ends: list[float | None] = [None]
    try:
        if profiles.predicted(named.index, level) < farthest:
            ends = [profiles.end(named.index, side, level, farthest) for side in (-1, 1)]
    except OutOfBudget:
        return constant.model_copy(update={"claim": constant.claim.withdrawn(OUT_OF_TIME)})
    profile = tuple(named.shown(end) for end in ends if end is not None)
    if len(profile) < 2:
        why = "the other numbers can make up for a large change, at least to first order"
        return constant.model_copy(update={"claim": constant.claim.withdrawn(why)})
    claim = constant.claim.model_copy(update={"range": profile}).covering(constant.claim.value)
    return constant.model_copy(update={"claim": claim, "profile": profile})


def _observed(subject: Subject, constant: Constant) -> Constant:
    """The noise in observations is no defect of the formula, so their interval takes the profile's place."""
    interval = subject.estimate.intervals.get(constant.name) or ConfidenceInterval.missing(
        subject.estimate.why
    )
    claim = constant.claim.withdrawn(subject.doubt or interval.why)
    if not claim.why and interval.lower is not None and interval.upper is not None:
        margin = (_INTERVALS - 1) * (interval.upper - interval.lower) / 2
        claim = Claim(value=claim.value, range=(interval.lower - margin, interval.upper + margin))
    return constant.model_copy(update={"claim": claim.covering(claim.value), "interval": interval})


def _corrected(subject: Subject, constant: Constant) -> Constant:
    if not math.isfinite(shift := subject.estimate.unknowns.get(constant.name, math.nan)):
        return constant
    corrected, margin = constant.claim.value - shift, _CORRECTIONS * abs(shift)
    claim = (
        constant.claim
        if constant.interval
        else constant.claim.covering(corrected - margin, corrected + margin)
    )
    claim = claim.covering(*(corrected * (1 + side * RISE * subject.estimate.floor) for side in (-1, 1)))
    return constant.model_copy(update={"claim": claim, "corrected": corrected})


def _fraction(profiles: Profiles | None, named: Named, claim: Claim, floor: float) -> Fraction | None:
    if not (claim.range and claim.digits and (match := simplest(*claim.range))):
        return None
    if match.chance > _LIKELY:
        return None
    found = Fraction(text=match.text, value=match.value, chance=match.chance, verdict="chance")
    if match.chance >= RARE:
        return found
    error = _error_with(profiles, {named.index: named.stored(match.value)}) if profiles else None
    if profiles is None or error is None:
        return found.model_copy(update={"verdict": "untried"})
    # The last digits of an exact formula's error are the estimate's own, which a free refit can lower.
    free = max(profiles.error, floor)
    survives = error <= (RISE if free < EXACT else SURVIVES) * free
    return found.model_copy(update={"verdict": "survives" if survives else "undecided", "error": error})


def _error_with(profiles: Profiles, held: dict[int, float]) -> float | None:
    try:
        return min(profiles.held(held, steps=40).error, 1e300)
    except OutOfBudget:
        return None
