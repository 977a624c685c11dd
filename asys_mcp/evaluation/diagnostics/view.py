"""A candidate's signed residual and signed estimated error in a window, with what can be vouched for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from threadpoolctl import threadpool_limits

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.diagnostics.error import roughness
from asys_mcp.evaluation.diagnostics.sample import Sample
from asys_mcp.evaluation.diagnostics.signed_map import KEY, MEANINGS, largest_first, signed_map
from asys_mcp.evaluation.diagnostics.window import Span, span_within, window_of
from asys_mcp.evaluation.diagnostics.zoom import Zoom, read_zoom
from asys_mcp.evaluation.records import Estimate
from asys_mcp.evaluation.scoring.strict import SignedError
from asys_mcp.evaluation.scoring.strict.estimate import early_error, estimate_error
from asys_mcp.expression import Formula
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.family import Member, member
from asys_mcp.problem.observations import without_held_out

MOST_SHOWN = 4
"""Of the components, and of the equations."""
_MOST_MEMBERS = 3
_SEED = 20
"""Of the meshes. Those that score a run stay unseen."""
_UNSETTLED = 0.7
"""Where the mesh before the finest differs by this share, the error is not trusted."""
_FAINT, _CROPPED = 1e-3, 0.7
"""An axis is cropped where squares fall below the first share of their peak, if that leaves the second."""


@dataclass(frozen=True, eq=False)
class Scene:
    """One problem, or one member of a family."""

    member: str
    """As in `nu = 0.01`. It is empty outside a family."""
    sample: Sample
    relative: float
    """The estimated error over the whole domain."""
    doubt: str
    """Why the error here is absent or not trusted, as a sentence."""
    notes: Sequence[str]
    signed: SignedError | None = None

    @property
    def window(self) -> str:
        return ", ".join(span.describe() for span in self.sample.spans)


@dataclass(frozen=True, eq=False)
class SignedView:
    scenes: Sequence[Scene]
    is_zoomed: bool

    @property
    def worst(self) -> Scene:
        return max(self.scenes, key=lambda scene: np.nan_to_num(scene.relative, nan=math.inf))

    def text(self) -> str:
        """Of a family, the member whose error is largest."""
        scene, sample = self.worst, self.worst.sample
        lines = [" ".join(filter(None, [f"Window: {scene.window}.", scene.doubt, *scene.notes, KEY]))]
        if scene.member:
            others = "; ".join(f"{each.member}: {each.relative:.1e}" for each in self.scenes)
            choice = f" It has the largest estimated error of {others}." * (len(self.scenes) > 1)
            lines.insert(0, f"This is the member {scene.member}.{choice} A zoom can name another.")
        count = len(sample.field)
        for kind in reversed(MEANINGS):
            names = largest_first(sample, kind)
            lines += [signed_map(sample, kind, name, 8 if count < 3 else 5) for name in names[:MOST_SHOWN]]
            if names[MOST_SHOWN:]:
                lines.append(f"The {kind} is smaller for {', '.join(names[MOST_SHOWN:])}.")
        return "\n\n".join(lines)


def signed_view(
    problem: Problem,
    formula: Formula,
    zoom: str = "",
    estimate: Estimate | None = None,
    held_out_seed: int | None = None,
) -> SignedView:
    """It solves the error equation again, which costs as much as scoring. A bad zoom raises before that.

    `estimate` is the one that was scored, whose doubts carry over. With `held_out_seed`, only the
    observations that the fit saw are read: give it whenever the view is for a worker.
    """
    asked = read_zoom(problem, zoom)
    seen = problem if held_out_seed is None else without_held_out(problem, held_out_seed)
    with threadpool_limits(1), np.errstate(all="ignore"):
        windows, refusals = [], []
        for each in _members(seen, asked):
            try:
                bound = each.bound(formula)
                windows.append((each.text, bound, *window_of(bound, asked)))
            except AsysError as error:  # The members' domains may differ.
                refusals.append(error)
        if not windows:
            raise refusals[-1]
        scored = estimate.why if estimate and not problem.is_family else ""
        is_zoomed = bool(asked.keys() - {axis.name for axis in problem.parameters})
        return SignedView([_scene(*window, not is_zoomed, scored) for window in windows], is_zoomed)


def _members(family: Problem, zoom: Zoom) -> list[Member]:
    """The lowest and the highest corner of the parameters' ranges, and the middle between them."""
    spans = [
        span_within(family.domain, axis, *zoom.get(axis.name, (-math.inf, math.inf)))
        for axis in family.parameters
    ]
    shares = np.linspace(0, 1, _MOST_MEMBERS if any(span.is_range for span in spans) else 1)
    return [member(family, {s.axis.name: float(f"{s.at(share):.12g}") for s in spans}) for share in shares]


@dataclass(frozen=True)
class _Candidate:
    """The key under which a solution is kept, since a worker looks at several windows in a row."""

    problem: Problem
    digest: str
    values: bytes
    bound: Bound = field(compare=False)


@lru_cache(maxsize=8)
def _solved(candidate: _Candidate, end: float | None) -> tuple[float, str, bool, SignedError | None]:
    """The figure, the reason to doubt it, whether it is at round-off, and the signed error."""
    found = (
        estimate_error(candidate.bound, _SEED) if end is None else early_error(candidate.bound, _SEED, end)
    )
    return found.relative, found.why, found.relative <= found.floor, found.signed


def _scene(
    text: str, bound: Bound, spans: list[Span], notes: list[str], is_whole: bool, scored_doubt: str
) -> Scene:
    candidate = _Candidate(bound.problem, bound.formula.digest(), bound.formula.values.tobytes(), bound)
    relative, why, is_rounding, signed = _solved(candidate, None)
    if signed and is_whole and (active := _active(bound, spans, signed)) != spans:
        spans = active
        notes.append("This window holds nearly all of the residual and the error.")
    sample, why = Sample.within(bound, spans), why or scored_doubt
    if not sample.is_residual_settled:
        notes.append("The nonlocal terms are not resolved as finely as this residual, so it may be theirs.")
    if signed is None:
        return Scene(text, sample, relative, f"There is no estimate of the error, because {why}.", notes)
    sample = sample.with_error(signed.at)
    gap = 0.0 if why or is_rounding else sample.gap(signed)
    if roughness(gap) and (end := _early_end(bound.problem, spans)) is not None:
        _, early_doubt, _, early = _solved(candidate, end)
        if early and not early_doubt:
            signed, sample = early, sample.with_error(early.at)
            gap = sample.gap(early)
    doubt = why and f"The estimated error is not trusted, because {why}."
    if is_rounding and not why:
        notes.append("The error is at round-off, so nothing in its pattern needs mending.")
    elif gap > _UNSETTLED:
        doubt = (
            f"In this window the estimated error is not trusted: its two finest meshes differ by {gap:.0%} "
            "of it here. The residual is computed directly, and stands."
        )
    elif note := roughness(gap):
        notes.append(note)
    if not np.isfinite(sample.named("error")[bound.problem.components[0]]).all():
        notes.append("Part of the window lies beyond the estimate's mesh, where the error is not known.")
    return Scene(text, sample, relative, doubt, [*notes, *filter(None, [signed.caveat])], signed)


def _active(bound: Bound, spans: list[Span], signed: SignedError) -> list[Span]:
    """In a plane with time, whose slices are drawn small, the part in which something happens."""
    domain = bound.problem.domain
    if not domain.time or domain.dimension < 2 or domain.is_polar:
        return spans
    places = [
        span.centres(4 if span.axis is domain.time else (48, 20)[domain.dimension - 2]) for span in spans
    ]
    sample, found = Sample.within(bound, spans, places), list(spans)
    squares = [
        np.nan_to_num(each, posinf=0, neginf=0) ** 2 for each in (sample.residual, sample.read(signed.at))
    ]
    energy = sum((each / (each.sum() + 1e-300)).sum(axis=0) for each in squares)
    for column in domain.columns("space"):
        along = np.moveaxis(energy, column, 0).reshape(len(places[column]), -1).sum(axis=1)
        held = np.flatnonzero(along >= _FAINT * along.max())[[0, -1]] + [-2, 3]
        shares = held.clip(0, len(along)) / len(along)
        if np.ptp(shares) < _CROPPED:
            found[column] = Span(spans[column].axis, *spans[column].at(shares).tolist())
    return found


def _early_end(problem: Problem, spans: Sequence[Span]) -> float | None:
    """Where the window ends in time, if that is early. Unknown constants need all of the time."""
    time, column = problem.domain.time, problem.domain.time_column
    if time is None or column is None or problem.unknowns:
        return None
    end = spans[column].first if time.backward else spans[column].last
    return end if 1e-9 < abs(end - time.start) / time.length < 0.6 else None
