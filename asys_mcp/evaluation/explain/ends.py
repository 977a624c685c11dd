"""Laws in space: how each field goes at an origin, a singular end, a corner or a front, and in a tail.

The formula's own law is read first, as far as rounding allows. It is then measured again where the estimated
error is small beside the field, and only that second figure is claimed for the solution.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from asys_mcp.evaluation.explain.approaches import Approach, approaches
from asys_mcp.evaluation.explain.balance import Stages, balances, creep, objection
from asys_mcp.evaluation.explain.decay import Decay, decay
from asys_mcp.evaluation.explain.records import Claim, Law
from asys_mcp.evaluation.explain.settling import BELIEVED, Settled, believed_logs, drift, secants, settle
from asys_mcp.evaluation.explain.subject import ROUNDING, Field, Subject
from asys_mcp.evaluation.sight import in_sight
from asys_mcp.expression import Array

TOO_COARSE = "the formula's estimated error hides the law before the slope has settled"
_NONE = 60
"""A field that is zero at this many of the nearest distances, five decades, is not there at all."""
_NEAR = 1.5
"""The error at a distance is the largest at the estimate's nodes within this factor of it."""
_LEVEL = 0.15
"""A field whose local slope falls below this tends to a constant, and its variation is measured instead."""
_STEEP, _STEEPENING = 4.0, 0.4
"""Decay is faster than a power if the local slope is beyond the first, and grows like the second power."""
_FINE, _STRIDE = 97, 4
"""The points on which a fast decay is read, and those in each of its windows."""
_TAIL = 0.2
"""The power in a tail's exponent is read from where the field has fallen to this share of its peak."""
_WHOLE = 0.1
"""How far from a whole number an exponent without a range may be, and still count as one."""
_FALLEN = 1e-6
"""A field that has not fallen to this share of its peak may only be heading for a zero on a wall."""
_DEEP = 1e-4
"""A fast decay counts as the solution's if it is believed down to this share of the peak."""


@dataclass(frozen=True, eq=False)
class _Profile:
    """A field's size along an approach, with the relative errors from rounding alone and in all."""

    quantity: str
    sizes: Array
    rounding: Array
    errors: Array
    is_variation: bool


def laws_in_space(subject: Subject) -> Iterator[Law]:
    for field in subject.fields:
        for approach in approaches(subject, field):
            profile = _profile(subject, field, approach)
            law = _fast_decay(subject, field, approach, profile)
            if law is None and not _is_absent(approach, profile):
                law = _power(subject, approach, profile)
            if law and _is_worth_telling(subject, approach, profile, law):
                yield law


def _profile(subject: Subject, field: Field, approach: Approach, is_level: bool | None = None) -> _Profile:
    places, columns = approach.places(approach.distances), approach.columns
    values, *gradient = subject.jets(field.components, [(), *([k] for k in columns)], places)
    slopes = sum(row * approach.directions[k] for k, row in zip(columns, gradient, strict=True))
    sizes, changes = (np.sqrt((each**2).sum(axis=0).mean(axis=-1)) for each in (values, slopes))
    changes = changes * approach.distances
    # Large terms may cancel to a small value, but a large value far along the way spoils no earlier one.
    noise = ROUNDING * np.fmax.accumulate(sizes)
    if is_level is None:
        local = (changes / sizes)[np.isfinite(changes / sizes) & (sizes * BELIEVED > noise)]
        is_level = len(local) > 2 and local[-1] < np.clip(0.8 * local[len(local) // 2 :].max(), 1e-9, _LEVEL)
    absolute = _errors_along(subject, approach, sizes)
    if is_level:
        quantity, sizes, absolute = f"the variation of {field.name}", changes, 2 * absolute
    else:
        quantity = field.name if len(field.components) == 1 else f"|{field.name}|"
    # A distance is itself rounded, unless it is counted from 0.
    rounding = noise / sizes + ROUNDING * np.abs(approach.bases[columns]).max() / approach.distances
    errors = np.maximum(absolute / sizes + rounding, subject.estimate.relative)
    return _Profile(quantity, sizes, rounding, errors, bool(is_level))


def _errors_along(subject: Subject, approach: Approach, sizes: Array) -> Array:
    """Nearer than the estimate's nodes, neither the error nor the relative error is taken to fall."""
    nodes, errors = subject.errors_at(subject.last_time)
    own, distances = approach.distance_of(nodes), approach.distances
    order = np.argsort(own)[: np.isfinite(own).sum()]
    own, errors = own[order], errors[order]
    if len(own) < 2:
        return np.full(len(distances), np.inf)
    starts = (np.searchsorted(own, distances / _NEAR) - 1).clip(0, len(own) - 2)
    starts = np.searchsorted(own, own[starts])
    stops = np.searchsorted(own, np.maximum(distances, own[0]) * _NEAR).clip(0, len(own) - 1)
    stops = np.searchsorted(own, own[stops], side="right")
    found = np.array([errors[start:stop].max() for start, stop in zip(starts, stops, strict=True)])
    if approach.is_outward:
        seen = in_sight(subject.domain, approach.places(distances)[:, :, 0])
        return np.where(seen & (distances <= own[-1]), found, np.inf)
    inside = distances < own[0]
    return found * np.where(inside, np.fmax(1, sizes / sizes[np.argmax(inside)]), 1)


def _span(approach: Approach, first: int, last: int) -> tuple[float, float]:
    near, far = sorted(approach.distances[[first, last]].tolist())
    return near, far


def _steep(distances: Array, sizes: Array, errors: Array) -> tuple[int, float] | None:
    """If the last believed values fall faster than a power, where they end, and the decay's length.

    The rate -d log(size)/dx of exp(-x^k) grows like x^(k - 1), with x counted from the peak.
    """
    top, logs = _top(sizes), believed_logs(sizes, errors)
    gaps = np.flatnonzero(np.isnan(logs[top:]))
    last = top + int(gaps[0]) - 3 if len(gaps) else len(sizes) - 1
    if last - top < 4 * _STRIDE:
        return None
    stages = last - _STRIDE * np.arange(3, -1, -1)
    offsets = distances[stages] - distances[top]
    rates, middles = -np.diff(logs[stages]) / np.diff(offsets), (offsets[1:] + offsets[:-1]) / 2
    powers = 1 + np.diff(np.log(rates)) / np.diff(np.log(middles))
    if not (rates[-1] * middles[-1] > _STEEP and (powers > _STEEPENING).all()):
        return None
    return last, float(1 / rates[-1])


def _top(sizes: Array) -> int:
    return int(np.argmax(np.nan_to_num(sizes, nan=-1.0, posinf=-1.0)))


def _fast_decay(subject: Subject, field: Field, approach: Approach, profile: _Profile) -> Law | None:
    """It is read on a finer grid, from the peak to where the field is lost in rounding."""
    top = _top(profile.sizes)
    lost = top + np.flatnonzero(~(profile.rounding[top:] < BELIEVED))
    if not approach.is_outward or not (len(lost) or approach.kind == "fall"):
        return None
    ends = approach.distances[[max(top - 1, 0), lost[0] if len(lost) else -1]]
    approach = replace(approach, distances=np.linspace(ends[0], ends[1], _FINE))
    distances, profile = approach.distances, _profile(subject, field, approach, profile.is_variation)
    sizes = profile.sizes / np.fmax.reduce(profile.sizes)
    own = _steep(distances, sizes, profile.rounding)
    if own is None or sizes[own[0]] > _FALLEN:
        return None
    believed = _steep(distances, sizes, profile.errors)
    is_deep = bool(believed and sizes[believed[0]] < _DEEP)
    last, length = believed if believed and is_deep else own
    stages = distances[[last - 3 * _STRIDE, last]]
    places, depth = approach.places(stages), np.ptp(np.log(stages))
    found = balances(subject, Stages(places, np.full(2, length), approach.columns, depth))
    doubt = "" if is_deep else subject.doubt or "the formula's estimated error is as large as the field there"
    law = Law(
        where=approach.where,
        quantity=profile.quantity,
        variable=approach.variable,
        kind="fast",
        span=_span(approach, last - 3 * _STRIDE, last),
        doubt=objection(found) or doubt,
        balances=found,
    )
    return _with_decay(law, *_decays(subject, field, approach, profile, own[0]))


def _decays(
    subject: Subject, field: Field, approach: Approach, profile: _Profile, last: int
) -> tuple[Decay | None, Decay | None]:
    """The formula's own and the believed one. A variation is rid of its factor, the distance."""
    sizes = profile.sizes / approach.distances**profile.is_variation
    rises = np.flatnonzero(np.diff(sizes[: last - 3 * _STRIDE]) > 0)
    top = int(rises[-1]) + 1 if len(rises) else 0  # The last hump, which need not be the highest.
    first = min(top + 1 + int(np.argmax(sizes[top + 1 :] < _TAIL * sizes[top])), last - 2 * _STRIDE)
    (near, far), found = approach.distances[[first, last]], []
    # Distances count from the approach's start, as for x^2 exp(-x^2), or from the peak, as for a pulse.
    for centre in {0.0, float(approach.distances[top]) if 0 < top < first else 0.0}:
        offsets = np.geomspace(near - centre, far - centre, _FINE // 2)
        tail = _profile(subject, field, replace(approach, distances=centre + offsets), profile.is_variation)
        sizes = tail.sizes / (centre + offsets) ** profile.is_variation
        found.append([decay(offsets, sizes, errors) for errors in (tail.rounding, tail.errors)])
    own, believed = (
        min(filter(None, each), key=lambda one: one.power.uncertainty, default=None)
        for each in zip(*found, strict=True)
    )
    return own, believed


def _with_decay(law: Law, own: Decay | None, believed: Decay | None) -> Law:
    """A shape is the solution's only if it is believed, and if the formula keeps it further out."""
    if own is None:
        return law
    if law.doubt or believed is None or not believed.power.allows(own.power.value):
        why = law.doubt or TOO_COARSE
        stretch, rate = (each and Claim(value=each.value, why=why) for each in (own.power, own.rate))
        return law.model_copy(
            update={"kind": own.kind if law.doubt else "fast", "stretch": stretch, "rate": rate}
        )
    stretch = Claim(value=own.power.value, range=believed.power.range)
    if not (own.rate and believed.rate):
        return law.model_copy(update={"kind": "stretched", "stretch": stretch})
    rate = Claim(value=own.rate.value, range=believed.rate.range).covering(own.rate.value)
    return law.model_copy(update={"kind": own.kind, "stretch": stretch, "rate": rate})


def _power(subject: Subject, approach: Approach, profile: _Profile) -> Law | None:
    distances, sizes = approach.distances, profile.sizes
    own, believed = (
        settle(secants(distances, sizes, e), distances) for e in (profile.rounding, profile.errors)
    )
    if believed and not _is_the_limit(believed, own, profile):
        believed = None
    law = Law(where=approach.where, quantity=profile.quantity, variable=approach.variable, kind="unsettled")
    if (shown := believed or own) is None:
        slopes = drift(distances, np.where(profile.rounding < 1e-3, sizes, np.nan))
        return slopes and law.model_copy(update={"slopes": slopes})
    stages = distances[[shown.last - 2 * shown.stride, shown.last]]
    places, depth = approach.places(stages), np.ptp(np.log(stages))
    found = balances(subject, Stages(places, stages, approach.columns, depth, approach.kind == "tail"))
    shown = shown.at_least(creep(found))
    doubt = objection(found, shown.value) or ("" if believed else subject.doubt or TOO_COARSE)
    value = own.value if own and shown.allows(own.value) else shown.value
    exponent = Claim(value=value, range=None if doubt else shown.range, why=doubt)
    is_logarithm = profile.is_variation and abs(value) < 0.01 and shown.allows(0)
    return law.model_copy(
        update={
            "kind": "logarithm" if is_logarithm else "power",
            "exponent": None if is_logarithm else exponent,
            "span": _span(approach, shown.first, shown.last),
            "doubt": doubt,
            "balances": found,
        }
    )


def _is_the_limit(believed: Settled, own: Settled | None, profile: _Profile) -> bool:
    """A plateau that the formula leaves for a quite different law may be one that the solution leaves too."""
    is_flat = not profile.is_variation and believed.allows(0)
    return not is_flat and own is not None and abs(own.value - believed.value) < 0.25 + believed.uncertainty


def _is_absent(approach: Approach, profile: _Profile) -> bool:
    """Whether the field is zero all along the last stretch, as it is beyond a front."""
    there = np.flatnonzero(profile.sizes != 0)
    if not len(there):
        return True
    if approach.is_outward:
        return bool(there[-1] < len(profile.sizes) - 1 and profile.rounding[there[-1]] < 1e-9)
    return bool(there[-1] < len(profile.sizes) - _NONE)


def _is_worth_telling(subject: Subject, approach: Approach, profile: _Profile, law: Law) -> bool:
    """A whole exponent at a wall is news only in a profile: if it is above 1, or set by a balance."""
    if approach.kind in ("origin", "tail"):
        return True
    if law.exponent is None:
        return law.kind not in ("unsettled", "fast") or law.stretch is not None
    value = law.exponent.value
    if approach.kind == "fall":
        return value < 0 and not law.doubt
    least, most = law.exponent.range or (value - _WHOLE, value + _WHOLE)
    if round(value) < 1 or not least - 1e-3 <= round(value) <= most + 1e-3:
        return True
    is_set = round(value) > 1 or any(len(each.vanishing or each.leading) > 1 for each in law.balances)
    return len(subject.domain.axes) == 1 and not profile.is_variation and is_set
