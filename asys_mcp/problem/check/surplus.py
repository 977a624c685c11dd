"""An axis with more conditions than the equations take."""

from dataclasses import replace

import numpy as np

from asys_mcp.domain.boundary import Face
from asys_mcp.problem.check import probe
from asys_mcp.problem.check.ends import highest
from asys_mcp.problem.check.findings import Finding, is_on_a_face, jets_in, key_of, residuals_of
from asys_mcp.problem.check.structure import floating_components, is_on_a_value
from asys_mcp.problem.check.tally import UNSURE, Tally
from asys_mcp.problem.model import Condition, Coordinate, Problem
from asys_mcp.text import quoted


def surplus(tally: Tally) -> Finding | None:
    problem, order = tally.problem, tally.order
    binding = {face: _binding(tally, face) for face in tally.kinds}
    # With time, an integral may only restate what the equation conserves.
    extras = [] if problem.evolution else tally.integrals
    has = sum(tally.count(face, here) for face, here in binding.items()) + len(extras)
    needed = _needed(tally)
    conditions = [c for here in binding.values() for c in here] + extras
    spare = has - needed - len(problem.unknowns) - _open_constants(tally, conditions)
    if spare <= 0 or (spare == 1 == order and (tally.is_eikonal or _turns(tally))):
        return None

    def suspicion(c: Condition) -> tuple[bool, int, int]:
        crowd = sum(other.at == c.at for other in conditions)
        return c in tally.inner or c.is_global, -_order_of(tally, c), crowd

    crowded = max(reversed(conditions), key=suspicion)
    is_regular = all(tally.kinds[face] == "regular" or not tally.at(face) for face in tally.ends)
    is_regular &= all(tally.kinds[face] in ("regular", "centre") for face in tally.ends)
    may_select = tally.is_ordinary and spare == 1 and (_is_normalized(tally) or _may_jump(tally))
    is_mixed = len(tally.orders) > 1 and min(tally.orders) < 2
    if tally.is_certain and is_regular and not may_select and not is_mixed:
        return Finding(
            "mistake",
            key_of(crowded),
            f"A boundary condition is surplus: the problem takes {tally.takes(needed)}, and has {has}. "
            f"Remove {quoted(crowded.text)} or another. For a far end, write `decay at {tally.name} = "
            f"{tally.ends[1].at:g}`.",
        )
    return Finding(
        "warning",
        key_of(crowded),
        f"A condition may be surplus, such as {quoted(crowded.text)}: the problem seems to take "
        f"{tally.takes(has - spare)}, and has {has}. That does no harm if the solution meets them all. "
        f"{UNSURE}",
    )


def has_spare(tally: Tally) -> bool:
    if tally.problem.axes[tally.index].periodic:
        return bool(tally.stated)
    has = sum(tally.count(face, _binding(tally, face)) for face in tally.kinds)
    return bool(tally.inner) or has > _needed(tally)


def _needed(tally: Tally) -> int:
    """The most conditions that the regular places can take."""
    halved = ("centre",) if tally.is_ordinary else ("centre", "singular", "infinite")
    return tally.order - sum(tally.order // 2 for face in tally.ends if tally.kinds[face] in halved)


def _binding(tally: Tally, face: Face) -> list[Condition]:
    """The conditions on a face that cannot follow from the others, or from the kind of place."""
    kind = tally.kinds[face]
    here = tally.at(face) if kind == "regular" else tally.normalizing(face) if kind == "centre" else []
    return [c for c in here if not tally.is_decay(c) and not _may_follow(tally, c, face)]


def _may_follow(tally: Tally, condition: Condition, face: Face) -> bool:
    """Whether it is on a field of low order in a system, for which people state conditions by habit.

    A velocity repeats its displacement's conditions, a pressure is given at the outlet, and a species that
    does not diffuse is covered by `neumann`.
    """
    problem = tally.problem
    components = {jet.component for jet in jets_in(problem, [condition.node])}
    if any(_is_rate_of(tally, condition, other, face) for other in tally.at(face)):
        return True
    if tally.is_ordinary or max(tally.orders) < 2 or _order_of(tally, condition) > 1:
        return False
    if components & set(floating_components(problem)):
        places = {
            (c.axis, c.at)
            for c in problem.conditions
            if is_on_a_face(c) and components & {jet.component for jet in jets_in(problem, [c.node])}
        }
        return len(places) == 1
    is_velocity = any(_velocity(problem, k) in components for k in range(len(problem.evolution)))
    return not is_velocity and (_order_of(tally, condition) == 1 or condition not in tally.normalizing(face))


def _order_of(tally: Tally, condition: Condition) -> int:
    return max(tally.orders[jet.component] for jet in jets_in(tally.problem, [condition.node]))


def _velocity(problem: Problem, component: int) -> int | None:
    """The v of an equation u_t = v."""
    jets = jets_in(problem, [problem.evolution[component].rate])
    return jets[0].component if len(jets) == 1 and not any(jets[0].orders) else None


def _is_rate_of(tally: Tally, condition: Condition, other: Condition, face: Face) -> bool:
    """Whether a condition on v is the time derivative of another, on u, where u_t = v."""
    problem, nodes = tally.problem, [condition.node, other.node]
    own, others = (jets_in(problem, [node]) for node in nodes)
    if not problem.evolution or not problem.is_explicit or len(own) != len(others):
        return False
    rates = [replace(jet, component=_velocity(problem, jet.component) or 0) for jet in others]
    if set(own) != set(rates) or any(_velocity(problem, jet.component) is None for jet in others):
        return False
    rows = probe.zero_rows(problem, probe.on_face(problem, face))
    time = Coordinate(*problem.domain.columns("time"))
    stated = np.vstack(
        [probe.slopes(problem, nodes[:1], rates, rows)[0], probe.values(problem, nodes[:1], rows)]
    )
    derived = probe.slopes(problem, nodes[1:], [*others, time], rows)[0]
    return bool(np.allclose(stated * derived[0], derived * stated[0], atol=1e-9))


def _open_constants(tally: Tally, conditions: list[Condition]) -> int:
    """How many numbers the conditions at the ends may leave open in an ODE, for further ones to fix.

    Conditions on slopes leave a level open, and homogeneous ones an amplitude.
    """
    problem = tally.problem
    if problem.evolution and problem.is_explicit:
        return 0
    on_values = [c for c in conditions if is_on_a_value(problem, c)]
    readers = [
        [c for c in on_values if any(jet.component == k for jet in jets_in(problem, [c.node]))]
        for k in range(len(problem.components))
    ]
    levels = sum(len(readers[k]) == 1 for k in floating_components(problem)) * (problem.domain.dimension == 1)
    extras = [c for c in conditions if c in tally.inner or c.is_global]
    if not tally.is_ordinary or not extras:
        return levels
    masses = sum(all(c in extras for c in each) for each in readers if any(c.is_global for c in each))
    return max(levels, masses, _is_normalized(tally))


def _is_normalized(tally: Tally) -> bool:
    """Whether the problem is homogeneous but for one condition, which may then fix a mode's amplitude."""
    problem = tally.problem
    rows = probe.zero_rows(problem, probe.inside(problem))
    missed = sum(len(tally.normalizing(face)) for face in tally.kinds) + len(tally.integrals)
    is_linear = probe.is_linear_in(
        problem, residuals_of(problem), list(dict.fromkeys(tally.jets)), probe.inside(problem, 8)
    )
    is_mode = is_linear and all(
        len(tally.at(end)) > len(tally.normalizing(end)) or tally.kinds[end] != "regular"
        for end in tally.ends
    )
    return missed == 1 and is_mode and not probe.values(problem, residuals_of(problem), rows).any()


def _turns(tally: Tally) -> bool:
    """Whether the flow of one equation of first order goes both ways, so that it may enter at both ends."""
    speeds = tally.factors(highest(tally.jets, tally.index))
    return len(tally.orders) == 1 and bool((speeds > 0).any() and (speeds < 0).any())


def _may_jump(tally: Tally) -> bool:
    """Whether the speed in an equation of first order depends on the field, so that a shock may stand."""
    jets = highest(tally.jets, tally.index)
    return tally.order == 1 and not np.allclose(tally.factors(jets), tally.factors(jets, 1), atol=0)
