"""Equations u_t + A u_x = s take a condition for each speed, an eigenvalue of A, that points inwards."""

from collections.abc import Iterator

import numpy as np

from asys_mcp.domain.boundary import Face, walls
from asys_mcp.domain.points import Points
from asys_mcp.expression import Array
from asys_mcp.problem.check import probe
from asys_mcp.problem.check.ends import is_mirror
from asys_mcp.problem.check.findings import Finding, counted, jets_in, key_of
from asys_mcp.problem.check.structure import is_on_a_value
from asys_mcp.problem.initial import initial_state
from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.model import Condition, Coordinate, Jet, Problem
from asys_mcp.text import quoted

_ROUNDING = 1e-9
"""A speed below this share of the speeds inside the domain is zero, as sin(pi*x) is at x = 1."""


def is_first_order(problem: Problem) -> bool:
    """Whether the equations are local, solved for first time derivatives, and of first order in space."""
    if {evolution.order for evolution in problem.evolution} != {1} or problem.needs_lines:
        return False
    jets = jets_in(problem, [evolution.rate for evolution in problem.evolution])
    return problem.is_explicit and all(sum(jet.orders) <= 1 for jet in jets)


def is_transport(problem: Problem, index: int) -> bool:
    """Whether the problem is one such equation, with a derivative along this axis."""
    if len(problem.evolution) != 1 or not is_first_order(problem):
        return False
    return any(jet.orders[index] for jet in jets_in(problem, [problem.evolution[0].rate]))


def _speeds(problem: Problem, index: int, rows: Array) -> Array:
    """The speeds `[point, component]` along the axis, in the direction of the run."""
    along = [int(k == index) for k in range(len(problem.axes))]
    gradient = [Jet.of(problem.domain, k, along) for k in range(len(problem.components))]
    matrices = probe.slopes(problem, [evolution.rate for evolution in problem.evolution], gradient, rows)
    speeds = np.linalg.eigvals(np.nan_to_num(np.moveaxis(matrices, -1, 0), posinf=0, neginf=0)).real
    return speeds if problem.domain.evolving.backward else -speeds


def _inward_speeds(problem: Problem, index: int) -> Iterator[tuple[Face, Array]]:
    """On each finite wall. They are taken on the initial data, at all times, and rounding is set to 0."""
    inside = _speeds(problem, index, probe.initial_rows(problem, probe.inside(problem, 256)))
    floor = _ROUNDING * np.median(np.abs(inside).max(axis=1)) or _ROUNDING * np.abs(inside).max()
    for face in walls(problem.domain, index):
        if np.isfinite(face.at):
            speeds = _speeds(problem, index, probe.initial_rows(problem, probe.on_face(problem, face, 256)))
            yield face, np.where(np.abs(speeds) > floor, -face.normal * speeds, 0)


def check_characteristics(problem: Problem, index: int, stated: list[Condition]) -> Iterator[Finding]:
    """For a system. People give every field a value or a slope at both ends, which is often harmless."""
    for face, inward in _inward_speeds(problem, index):
        here = [c for c in problem.conditions if c.is_implied or c in stated if c.at == face.at]
        entering, end = int((inward > 0).sum(axis=1).max()), f"{problem.axes[index].name} = {face.at:g}"
        count = f"on the initial data, {entering} of the {inward.shape[1]} characteristics enter there"
        if len(here) < entering:
            cause = (
                f"A boundary condition may be missing at {end}: {count}, and the problem has "
                f"{counted(len(here), 'condition') if here else 'no condition'} at that end."
            )
            yield Finding("warning", ("boundary",), cause)
        elif sum(is_on_a_value(problem, c) and not c.is_implied for c in here) > entering:
            for condition in [c for c in here if _is_driven_off(problem, c, face)][-1:]:
                cause = (
                    f"{quoted(condition.text)} may be surplus: {count}, and the equations move the field "
                    "away from that value at once."
                )
                yield Finding("warning", key_of(condition), cause)


def _is_driven_off(problem: Problem, condition: Condition, face: Face) -> bool:
    """Whether a condition holds a field still on a face where the equations give it a rate."""
    read = symbols_in(problem.graph, problem.symbols, [condition.node])
    jets = [symbol for symbol in read if isinstance(symbol, Jet)]
    if len(jets) != 1 or any(jets[0].orders) or Coordinate(problem.domain.time_column or 0) in read:
        return False
    rate = [problem.evolution[jets[0].component].rate]
    there, anywhere = (
        np.abs(probe.values(problem, rate, probe.initial_rows(problem, problem.domain.at_start(places))))
        for places in (probe.on_face(problem, face), probe.inside(problem, 256))
    )
    return bool(there.max() > 1e-2 * anywhere.max(where=np.isfinite(anywhere), initial=0))


def check_inflow(problem: Problem, index: int, stated: list[Condition]) -> Iterator[Finding]:
    """For one equation. If its speed depends on the field, it may turn later."""
    rate, places = [problem.evolution[0].rate], probe.inside(problem, 8)
    may_turn = not probe.is_linear_in(problem, rate, list(dict.fromkeys(jets_in(problem, rate))), places)
    for face, inward in _inward_speeds(problem, index):
        points = Points.at(probe.on_face(problem, face, 256))
        here = [c for c in stated if c.at == face.at]
        end = f"{problem.axes[index].name} = {face.at:g}"
        if len(here) > 1 + len(problem.unknowns):
            cause = (
                f"A boundary condition is surplus: an equation of first order takes at most one at {end}. "
                f"Remove {quoted(here[-1].text)} or another."
            )
            yield Finding("mistake", key_of(here[-1]), cause)
        elif here and (inward < 0).all():
            if problem.unknowns or (may_turn and _asks_more(problem, here[0], points)):
                continue
            cause = (
                f"{quoted(here[0].text)} may be surplus: the flow leaves the domain at {end}, so the "
                "equation decides the field there. Remove it, unless the solution meets it anyway."
            )
            yield Finding("warning", key_of(here[0]), cause)
        elif not here and (inward > 0).any() and not is_mirror(problem, face):
            yield _missing(problem, face, end, stated)


def _asks_more(problem: Problem, condition: Condition, points: Points) -> bool:
    """Whether a condition departs from the initial data, as one does that sends in a shock."""
    state = initial_state(problem, problem.unknowns)
    inside = np.abs(state.values([condition.node], Points.at(probe.inside(problem, 256))))
    return bool(np.abs(state.values([condition.node], points)).max() > 1e-3 * np.nanmax(inside))


def _missing(problem: Problem, face: Face, end: str, stated: list[Condition]) -> Finding:
    """A condition at an interior point may stand in for it."""
    ends = {wall.at for wall in walls(problem.domain, face.column)}
    if any(c.at not in ends for c in stated):
        cause = f"A boundary condition may be missing at {end}: the flow enters the domain there."
        return Finding("warning", ("boundary",), cause)
    place = [f"{face.at:g}" if k == face.column else name for k, name in enumerate(problem.coordinates)]
    may_wrap = problem.domain.is_bounded and not problem.radial and not problem.domain.is_polar
    return Finding(
        "mistake",
        ("boundary",),
        f"A boundary condition is missing at {end}: the flow enters the domain there. Add one such as "
        f"`{problem.components[0]}({', '.join(place)}) = 0`{', or make the axis `periodic`' * may_wrap}.",
    )
