"""A scalar equation u_t + a u_x = s takes a condition wherever the speed a points inwards."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from asys_mcp.domain.boundary import Face, walls
from asys_mcp.domain.points import Points, on_faces, scatter
from asys_mcp.expression import Graph, differentiate
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.check.findings import Finding, jets_in, key_of
from asys_mcp.problem.initial import initial_state
from asys_mcp.problem.mistakes import quoted
from asys_mcp.problem.model import Condition, Jet, Problem

_ROUNDING = 1e-9
"""A speed below this share of the speeds inside the domain is zero, as sin(pi*x) is at x = 1."""


def is_transport(problem: Problem, index: int) -> bool:
    """Whether the problem is one local equation of first order, with a derivative along this axis."""
    if len(problem.evolution) != 1 or problem.evolution[0].order != 1 or problem.is_nonlocal:
        return False
    jets = jets_in(problem, [problem.evolution[0].rate])
    return any(jet.orders[index] for jet in jets) and all(sum(jet.orders) <= 1 for jet in jets)


def check_inflow(problem: Problem, index: int, stated: list[Condition]) -> Iterator[Finding]:
    """The speed is taken on the initial data, at all times. If it depends on the field it may turn later."""
    graph, rate = Graph(), problem.evolution[0].rate  # The problem's graph is shared, so slopes go in a copy.
    gradient = Jet.of(problem.domain, 0, [int(k == index) for k in range(len(problem.axes))])
    leaf = graph.input(problem.symbols.index(gradient))
    slope = differentiate(graph, [graph.copy(problem.graph, [rate])[rate]], {leaf: graph.one})
    copy = replace(problem, graph=graph)
    state, may_turn = Bound(copy, initial_state(problem, problem.unknowns).formula), jets_in(copy, slope)
    speeds = np.abs(state.values(slope, scatter(problem.domain, 256, seed=0)))
    floor = _ROUNDING * speeds.max(where=np.isfinite(speeds), initial=0)

    for face in walls(problem.domain, index):
        (points,) = on_faces(problem.domain, index, face.at, 256, seed=0)
        inward = face.normal * state.values(slope, points)
        here = [c for c in stated if c.at == face.at]
        end = f"{problem.axes[index].name} = {face.at:g}"
        if len(here) > 1:
            cause = (
                f"A boundary condition is surplus: an equation of first order takes at most one at {end}. "
                f"Remove {quoted(here[-1].text)} or another."
            )
            yield Finding("mistake", key_of(here[-1]), cause)
        elif here and (inward < -floor).all() and not (may_turn and _asks_more(problem, here[0], points)):
            cause = (
                f"{quoted(here[0].text)} may be surplus: the flow leaves the domain at {end}, so the "
                "equation decides the field there. Remove it, unless the solution meets it anyway."
            )
            yield Finding("warning", key_of(here[0]), cause)
        elif not here and (inward > floor).any():
            yield _missing(problem, face, end, stated)


def _asks_more(problem: Problem, condition: Condition, points: Points) -> bool:
    """Whether a condition departs from the initial data, as one does that sends in a shock."""
    state = initial_state(problem, problem.unknowns)
    inside = np.abs(state.values([condition.node], scatter(problem.domain, 256, seed=0)))
    return bool(np.abs(state.values([condition.node], points)).max() > 1e-3 * np.nanmax(inside))


def _missing(problem: Problem, face: Face, end: str, stated: list[Condition]) -> Finding:
    """A condition at an interior point may stand in for it."""
    place = [f"{face.at:g}" if k == face.column else name for k, name in enumerate(problem.coordinates)]
    ends = {wall.at for wall in walls(problem.domain, face.column)}
    return Finding(
        "mistake" if all(c.at in ends for c in stated) else "warning",
        ("boundary",),
        f"A boundary condition is missing at {end}: the flow enters the domain there. Add one such as "
        f"`{problem.components[0]}({', '.join(place)}) = 0`"
        f"{'' if problem.radial else ', or make the axis `periodic`'}.",
    )
