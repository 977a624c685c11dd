"""A singular time and the powers that lead to it, from the formula's values within the problem's times.

Three values of a quantity Q = C |T - t|^p give T and p. If p settles as the three move towards the end, then
T = t + p Q/|Q'| is as certain as p. A time that `problem.yaml` states is not read. The same fit finds a time
before the start, from which a solution spreads in a self-similar way.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from asys_mcp.domain.points import unit_cube
from asys_mcp.evaluation.explain.balance import Stages, balances, creep, objection
from asys_mcp.evaluation.explain.ends import TOO_COARSE
from asys_mcp.evaluation.explain.records import Balance, Claim, Law, SingularTime
from asys_mcp.evaluation.explain.settling import (
    BELIEVED,
    SAFETY,
    Settled,
    Slopes,
    believed_logs,
    drift,
    earlier,
    secants,
    settle,
)
from asys_mcp.evaluation.explain.subject import Field, Subject
from asys_mcp.evaluation.explain.tracks import Track, tracks
from asys_mcp.expression import Array

_SURVEY = np.unique(np.concatenate([np.linspace(0, 1, 9), 1 - np.geomspace(1 / 16, 1e-5, 10)]))
_NEAR_END = np.append(np.geomspace(0.9, 1e-5, 15), 0)
"""Shares of the times, first of all and then before the end, at which a singular time is guessed."""
_STAGES = 49
_LEAST, _MOST = 0.6, 12.0
"""By how much the logarithm of the time left must change for a law, and how much of that is used."""
_GROWN = 5.0
"""A quantity that has changed by this factor is worth a word even if no power settles."""
_PRECISION = 1e-10
"""Of a track, whose extremes are found by zooming."""
_FAINT, _LINEAR = 0.02, 0.3
"""An exponent within the first of 0 or 1 shows no singularity. Within the second of 1 it must be sure."""
_STEADY = 0.01
"""A local slope is given only where the uncertainty of T moves it by less than this share."""
_GUESSES, _CORE_POINTS = 3, 32


@dataclass(frozen=True)
class _Guess:
    """Times are those elapsed since the start, here and below."""

    field: Field
    track: str
    time: float
    end: float
    change: float
    """Of the track's logarithm, up to the end."""

    @property
    def is_ahead(self) -> bool:
        return self.time > self.end

    @property
    def depth(self) -> float:
        return min(abs(math.log(abs(self.time / (self.time - self.end)) + 1e-300)), _MOST)


@dataclass(frozen=True, eq=False)
class _Found:
    track: Track
    settled: Settled
    time: float
    uncertainty: float


def singular_time(subject: Subject) -> SingularTime | None:
    if subject.domain.time is None:
        return None
    guesses = [guess for field in subject.fields for guess in _guesses(subject, field)]
    guesses.sort(key=lambda guess: (not guess.is_ahead, -guess.depth))
    tried: list[_Guess] = []
    results = []
    for guess in guesses:
        is_new = all(abs(guess.time - other.time) > 0.3 * abs(other.time - other.end) for other in tried)
        if is_new and len(tried) < _GUESSES:
            tried.append(guess)
            if found := _followed(subject, guess):
                if found.time.range:
                    return found
                results.append(found)
    return next(iter(results), None)


def _three_point(times: list[Array], logs: list[Array]) -> tuple[Array, Array]:
    """T and p through three points. With k = 1/(T - t3), the ratio of their steps rises with k."""
    near, far = times[2] - times[1], times[2] - times[0]
    ratio = (logs[2] - logs[1]) / (logs[2] - logs[0])
    least, most = np.full(len(ratio), -30.0), np.full(len(ratio), 31.0)
    for _ in range(60):
        z = (least + most) / 2
        is_low = np.log1p(np.expm1(z) * near / far) / z < ratio
        least, most = np.where(is_low, z, least), np.where(is_low, most, z)
    z = np.where((ratio > 0) & (ratio < 1) & (np.abs(z) < 29), z, np.nan)
    return times[2] + far / np.expm1(z), (logs[0] - logs[2]) / z


def _sizes(found: list[Track], name: str) -> Array:
    return next((track.sizes for track in found if track.name == name), np.nan * found[0].sizes)


def _guesses(subject: Subject, field: Field) -> list[_Guess]:
    time, found = subject.domain.evolving, []
    elapsed = time.length * _SURVEY
    near_end = cache(lambda end: tracks(subject, field, time.after(end * (1 - _NEAR_END))))
    for track in tracks(subject, field, time.after(elapsed)):
        logs = np.log(track.sizes)
        valid = np.isfinite(logs)
        if track.role == "width" or valid.sum() < 2 or not (np.ptp(logs[valid]) > 0.05 or not valid[-1]):
            continue
        end = _end(subject, field, track, elapsed)
        near = np.log(_sizes(near_end(end), track.name))
        k = 1 + int(np.argmax(np.abs(near[1:-1] - near[-1]) < 0.25))
        three = [[k - 1], [k], [-1]]
        (when,), (power,) = _three_point([end * (1 - _NEAR_END[i]) for i in three], [near[i] for i in three])
        guess = _Guess(field, track.name, float(when), end, float(abs(near[-1] - logs[valid][0])))
        is_outside = guess.is_ahead or when < 0.05 * end
        if is_outside and guess.depth > _LEAST and _may_drive(track, power, guess.is_ahead):
            found.append(guess)
    return found


def _end(subject: Subject, field: Field, track: Track, elapsed: Array) -> float:
    """The last time, or just before the track vanishes or passes a sharp peak, or where belief in it ends."""
    logs, time = np.log(track.sizes), subject.domain.evolving

    def turn(values: Array) -> int:
        """The last point before the trouble."""
        valid = np.isfinite(values)
        if len(lost := np.flatnonzero(valid[:-1] & ~valid[1:])):
            return int(lost[0])
        return max(int(np.argmax(np.where(valid, values, -np.inf))) - 1, 0)

    is_lost = not np.isfinite(logs[-1])
    if is_lost or (track.role == "slope" and np.fmax.reduce(logs) > max(logs[0], logs[-1]) + 1):
        stages, values = elapsed, logs
        for _ in range(4):
            k = turn(values)
            stages = np.linspace(stages[k], stages[min(k + 2, len(stages) - 1)], 17)
            values = np.log(_sizes(tracks(subject, field, time.after(stages)), track.name))
        if is_lost or np.fmax.reduce(values) > np.fmax.reduce(logs) + 2:
            return float(stages[turn(values)]) * (1 - (0.02 if is_lost else 1e-3))
    believed = np.flatnonzero(track.errors(subject, time.after(elapsed)) < BELIEVED)
    return float(elapsed[believed[-1] if len(believed) and _SURVEY[believed[-1]] > 0.9 else -1])


def _may_drive(track: Track, power: float, is_ahead: bool, uncertainty: float = 0.0) -> bool:
    """A field that passes through zero, as a wave does, is not singular."""
    if track.role == "width" or abs(power) < _FAINT:
        return False
    if track.role in ("hole", "support") or (power < 0 and track.role != "trough"):
        return is_ahead or track.role != "hole"
    is_linear = abs(power - 1) <= min(_FAINT + SAFETY * uncertainty, _LINEAR)
    return track.role != "slope" and not is_linear and (is_ahead or track.role == "peak")


def _followed(subject: Subject, guess: _Guess) -> SingularTime | None:
    time = subject.domain.evolving
    sign, last = (1 if guess.is_ahead else -1), abs(guess.time - guess.end)
    left = last * np.exp(sign * np.linspace(guess.depth, 0, _STAGES))
    elapsed = (guess.time - sign * left).clip(0, guess.end)
    every = [track for field in subject.fields for track in tracks(subject, field, time.after(elapsed))]
    every = [track for track in every if np.isfinite(np.log(track.sizes)).mean() > 0.5]
    estimated = {track: track.errors(subject, time.after(elapsed)) + _PRECISION for track in every}
    exact = {track: np.full(_STAGES, _PRECISION) for track in every}
    for errors, doubt in ((estimated, ""), (exact, subject.doubt or TOO_COARSE)):
        fits = [_fitted(track, errors[track], elapsed, left) for track in every]
        usable = [f for f in fits if f and (f.time > elapsed[f.settled.last]) == guess.is_ahead]
        usable = [
            f for f in usable if _may_drive(f.track, f.settled.value, guess.is_ahead, f.settled.uncertainty)
        ]
        if usable and (guess.is_ahead or not doubt):
            return _described(subject, guess, usable, errors, elapsed, doubt)
    source = next((track for track in every if track.name == guess.track), None)
    if not (source and guess.is_ahead and guess.change > math.log(_GROWN) and guess.time < 1.5 * time.length):
        return None
    if source.role == "peak" and source.sizes[-1] < source.sizes[0]:  # Any pulse that leaves looks like this.
        return None
    why = "the local exponent is still changing at the last time"
    return SingularTime(
        time=Claim(value=time.after(guess.time), why=why),
        source=guess.track,
        lies="beyond" if guess.time > time.length else "within",
        last_time=time.after(guess.end),
        laws=[_unsettled(track, guess.is_ahead) for track in _told(every, source)],
        balances=_balances(subject, guess, source, elapsed, _STAGES - 1),
    )


def _fitted(track: Track, errors: Array, elapsed: Array, left: Array) -> _Found | None:
    logs = believed_logs(track.sizes, errors)

    def through(stride: int, nudge: float = 0.0) -> tuple[Array, Array]:
        """Errors of alternating sign change the three-point fit most."""
        steps = (2 * stride, stride, 0)
        moved = [earlier(logs + nudge * (-1) ** k * errors, n) for k, n in enumerate(steps)]
        return _three_point([earlier(elapsed, n) for n in steps], moved)

    def slopes(stride: int) -> tuple[Array, Array]:
        powers = through(stride)[1]
        return powers, np.abs(through(stride, 1.0)[1] - powers)

    settled = settle(slopes, left)
    if settled is None or settled.uncertainty > 0.3 * abs(settled.value):
        return None
    when, k = float(through(settled.stride)[0][settled.last]), settled.last
    # The fit's T is as far off as the time that its error in p makes up over the last window.
    reach = max(abs(when - elapsed[k]), abs(when - elapsed[k - settled.stride]))
    return _Found(
        track, settled, when, reach * (settled.uncertainty + SAFETY * errors[k]) / abs(settled.value)
    )


def _described(
    subject: Subject,
    guess: _Guess,
    fits: list[_Found],
    errors: dict[Track, Array],
    elapsed: Array,
    doubt: str,
) -> SingularTime:
    time, best = subject.domain.evolving, min(fits, key=lambda fit: fit.uncertainty)
    believed = int(np.flatnonzero(np.isfinite(believed_logs(best.track.sizes, errors[best.track])))[-1])
    found = _balances(subject, guess, best.track, elapsed, believed)
    doubt = objection(found, 1.0) or doubt
    # A quantity that points elsewhere widens the range until the two meet.
    width = max(best.uncertainty, *(2 * (abs(fit.time - best.time) - fit.uncertainty) for fit in fits))
    width = max(width, abs(best.time - elapsed[believed]) * creep(found) / abs(best.settled.value))
    first, last = sorted(time.after(best.time + side * width) for side in (-1, 1))
    left, laws = np.abs(best.time - elapsed), []
    for track in _told(list(errors), best.track):
        stages = np.abs(guess.time - elapsed)
        law = _unsettled(track, guess.is_ahead)
        settled = settle(_slopes(track.sizes, errors[track], left, width), stages)
        if settled is None or settled.allows(0):
            steady = _logarithmic(track, errors[track], left, width, stages)
            if steady:
                update = {"quantity": f"the variation of {track.name}", "kind": "logarithm", "exponent": None}
                laws.append(_law(law, left, steady, doubt).model_copy(update=update))
                continue
        if settled:
            laws.append(_law(law, left, settled.at_least(creep(found)), doubt))
        elif guess.is_ahead:
            is_sure = (width < _STEADY * left) & (errors[track] < _STEADY) & (not doubt)
            laws.append(
                law.model_copy(update={"slopes": drift(left, np.where(is_sure, track.sizes, np.nan))})
            )
    return SingularTime(
        time=Claim(value=time.after(best.time), range=None if doubt else (first, last), why=doubt),
        source=best.track.name,
        lies="before" if not guess.is_ahead else "beyond" if best.time > time.length else "within",
        last_time=time.after(guess.end),
        laws=laws,
        balances=found,
    )


def _logarithmic(track: Track, errors: Array, left: Array, width: float, stages: Array) -> Settled | None:
    """The exponent of the track's change with log |T - t|, if that is 0 as for a logarithm."""
    changes = np.abs(np.gradient(track.sizes) / np.gradient(np.log(left)))
    changes[[0, -1]] = np.nan
    found = settle(_slopes(changes, 2 * errors * track.sizes / changes + width / left, left, width), stages)
    return found if found and found.allows(0) and abs(found.value) < _FAINT else None


def _slopes(sizes: Array, errors: Array, left: Array, width: float) -> Slopes:
    """Against the time that is left, which is itself uncertain by `width`."""
    plain = secants(left, sizes, errors)

    def slopes(stride: int) -> tuple[Array, Array]:
        (values, own), before = plain(stride), earlier(left, stride)
        shift = width / SAFETY * np.abs((1 / left - 1 / before) / np.log(left / before))
        return np.where(left > 2 * width, values, np.nan), own + np.abs(values) * shift

    return slopes


def _told(every: list[Track], source: Track) -> list[Track]:
    """A hole has a width of its own, and the peak lies far from it."""
    hidden = {"trough", "hole"} | ({"peak", "width"} if source.role in ("hole", "trough") else set())
    return [track for track in every if track is source or track.role not in hidden]


def _unsettled(track: Track, is_ahead: bool) -> Law:
    sizes = track.sizes[np.isfinite(np.log(track.sizes))]
    return Law(
        where="towards the singular time" if is_ahead else "away from the origin in time",
        quantity=track.name,
        variable="|T - t|",
        kind="unsettled",
        factor=sizes[-1] / sizes[0],
    )


def _law(law: Law, left: Array, settled: Settled, doubt: str) -> Law:
    near, far = sorted(left[[settled.first, settled.last]].tolist())
    return law.model_copy(
        update={
            "kind": "level" if settled.allows(0) else "power",
            "exponent": Claim(value=settled.value, range=None if doubt else settled.range, why=doubt),
            "span": (near, far),
            "factor": None,
            "doubt": doubt,
        }
    )


def _balances(subject: Subject, guess: _Guess, source: Track, elapsed: Array, last: int) -> list[Balance]:
    """Over the core: the points within a width of the source's place that both stages have in the domain."""
    domain, stages = subject.domain, [max(last - _STAGES // 4, 0), last]
    widths, rows = source.widths[stages], []
    for axis, centres, unit in zip(domain.space, source.places, unit_cube(3, _CORE_POINTS, 1), strict=False):
        # The points are symmetric, since the place may jump between two mirror images.
        row = centres[stages, None] + widths[:, None] * np.append(2 * unit - 1, 1 - 2 * unit)
        rows.append(axis.linear(axis.share(row) % 1) if axis.periodic else row)
    places = domain.join(rows, domain.evolving.after(elapsed[stages, None]))
    inside = [axis.contains(row) for axis, row in zip(domain.space, rows, strict=True)]
    places = places[:, :, np.all([np.isfinite(places).all(axis=0), *inside], axis=(0, 1))]
    if not places.size:
        return []
    depth = np.ptp(np.log(np.abs(guess.time - elapsed[stages])))
    return balances(subject, Stages(places, widths, domain.columns("space") or domain.columns("time"), depth))
