"""The members on which a family is scored, and their errors pooled into one figure.

They are drawn from the held-out seed: one close to each corner of the range, and one in each quarter of it.
So few could miss a fault in a narrow stretch. The defects of many more are therefore looked at, which is
cheap, and a member whose defect stands out is scored too. It counts for the share of them that stand out.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from asys_mcp.domain.points import grid, initial_grid, norm_weights, unit_cube
from asys_mcp.evaluation import constraints
from asys_mcp.evaluation.records import DIMENSIONS
from asys_mcp.evaluation.scoring.strict.result import ErrorEstimate
from asys_mcp.expression import Array, Formula
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.family import Member, bound_together, corners, member, members, values_at

_NEAR = 0.01
"""The share of a range within which a member lies from its end."""
_PARTS = 4
_SURVEYED = 32
_STANDS_OUT = 4.0
_ROUNDING = 1e-9
"""A defect below this share of the field, or of the equation's terms, may be rounding."""


@dataclass(frozen=True, eq=False)
class Scored:
    member: Member
    bound: Bound
    unit: Array
    """Its place in the unit cube of the parameters."""
    shown: Member
    """The nearest corner, or the middle of its quarter. Messages name this, so no fit learns the other."""
    weight: float = 1.0

    @classmethod
    def at(cls, family: Problem, formula: Formula, unit: Array) -> "Scored":
        centres = (np.floor(unit * _PARTS) + 0.5) / _PARTS
        rough = np.where(np.abs(unit - 0.5) >= 0.5 - _NEAR, np.round(unit), centres)
        own, shown = (member(family, values_at(family, place)) for place in (unit, rough))
        return cls(own, own.bound(formula), unit, shown)


def scored_members(family: Problem, formula: Formula, seed: int, *, quick: bool = False) -> list[Scored]:
    """In the order of the first parameter. A `quick` choice leaves out the look at further members."""
    count, random = len(family.parameters), np.random.default_rng([seed, 1])
    ends = np.abs(corners(count) - _NEAR * random.uniform(0.1, 1, (count, 2**count)))
    quarters = np.array([random.permutation(_PARTS) for _ in range(count)])
    inside = (quarters + random.uniform(0.05, 0.95, quarters.shape)) / _PARTS
    chosen = [Scored.at(family, formula, unit) for unit in np.hstack([ends, inside]).T]
    if not quick:
        chosen += _standing_out(family, formula, chosen, unit_cube(count, _SURVEYED, seed))
    return sorted(chosen, key=lambda each: each.unit[0])


def _standing_out(family: Problem, formula: Formula, chosen: Sequence[Scored], units: Array) -> list[Scored]:
    known = np.max([_defects(each.bound) for each in chosen], axis=0)
    others = bound_together(formula, members(family, units))
    with np.errstate(all="ignore"):
        excess = np.array([(_defects(bound) / (known + _ROUNDING)).max() for bound in others])
    weight = min(1.0, len(chosen) * float(np.mean(excess > _STANDS_OUT)))
    return [replace(Scored.at(family, formula, units[:, excess.argmax()]), weight=weight)] if weight else []


@np.errstate(all="ignore")
def _defects(bound: Bound) -> Array:
    """The residual over the size of its terms, and the misfits of data and conditions over the field's."""
    problem, domain = bound.problem, bound.problem.domain
    nodes = (1, 128, 16, 8)[domain.dimension]
    points = grid(domain, nodes, 8 if domain.dimension else 128)
    weights = norm_weights(domain, points)

    def size(values: Array) -> float:
        return math.sqrt((np.nan_to_num(values, posinf=0, neginf=0) ** 2 @ weights).sum())

    terms = [bound.values([term.node for term in each.terms], points) for each in problem.equations]
    residual = max(size(each.sum(axis=0)) / (size(each) or 1) for each in terms)
    sides = [
        constraints.initial(bound, initial_grid(domain, nodes)) if problem.evolution else None,
        constraints.boundary(bound, 16, 0) if problem.conditions else None,
    ]
    field = size(bound.field(points.coordinates)) or 1
    misfits = [math.sqrt(sum(side.mean_squares(bound).values())) / field if side else 0 for side in sides]
    return np.nan_to_num([residual, *misfits], nan=1e100, posinf=1e100)


def _shares(members: Sequence[Scored]) -> Array:
    weights = np.array([each.weight for each in members])
    return weights / weights.sum()


def pooled_losses(members: Sequence[Scored], losses: Sequence[Mapping[str, float]]) -> dict[str, float]:
    """The mean of each."""
    names = [name for name in DIMENSIONS if any(name in each for each in losses)]
    return {name: float(_shares(members) @ [each.get(name, 0.0) for each in losses]) for name in names}


def pooled_estimate(members: Sequence[tuple[Scored, ErrorEstimate]]) -> ErrorEstimate:
    """The root mean square of the members' relative errors. It is trusted only if each of them is."""

    def pooled(figures: Sequence[float]) -> float:
        return math.hypot(*np.sqrt(_shares([each for each, _ in members])) * figures)

    estimates = [estimate for _, estimate in members]
    doubts = [
        (estimate.relative, f"near {s.shown.text}, {estimate.why}") for s, estimate in members if estimate.why
    ]
    names = dict.fromkeys(name for estimate in estimates for name in estimate.sources)
    totals = [estimate.field.sum() or 1.0 for estimate in estimates]
    return ErrorEstimate(
        pooled([estimate.relative for estimate in estimates]),
        max(doubts)[1] if doubts else "",
        np.concatenate([s.member.points(estimate.coordinates) for s, estimate in members], axis=1),
        np.concatenate([estimate.error / total for estimate, total in zip(estimates, totals, strict=True)]),
        np.concatenate([estimate.field / total for estimate, total in zip(estimates, totals, strict=True)]),
        {name: pooled([estimate.sources.get(name, 0.0) for estimate in estimates]) for name in names},
        floor=max(estimate.floor for estimate in estimates),
    )
