"""Whether an axis has as many conditions as the equations take.

Equations of order n along an axis take n conditions, and one more for each unknown constant. Under diffusion,
waves or an elliptic operator, half of them belong to each end. That count is certain for one equation, and
for a system in which every field brings its own even order, between regular ends. Elsewhere it is a guide: a
statement that may be sound gets no finding, any other gets a warning, and no condition is suggested.
"""

from collections.abc import Iterator

from asys_mcp.problem.check.findings import Finding, jets_in, key_of
from asys_mcp.problem.check.inflow import check_characteristics, check_inflow, is_first_order, is_transport
from asys_mcp.problem.check.missing import missing
from asys_mcp.problem.check.structure import is_on_a_value, unknowns_used
from asys_mcp.problem.check.surplus import has_spare, surplus
from asys_mcp.problem.check.tally import UNSURE, Tally
from asys_mcp.problem.check.trivial import zero_solves
from asys_mcp.problem.model import Problem
from asys_mcp.text import quoted


def check_conditions(problem: Problem, index: int) -> Iterator[Finding]:
    tally = Tally(problem, index)
    if problem.axes[index].periodic:
        yield from _on_a_periodic_axis(tally)
    elif is_transport(problem, index):
        # `decay` states a value and a slope, and is one condition.
        stated = [c for c in tally.stated if not tally.is_decay(c) or is_on_a_value(problem, c)]
        yield from check_inflow(problem, index, list({(c.node, c.at): c for c in stated}.values()))
    elif is_first_order(problem) and len(problem.components) > 1 and tally.order:
        yield from check_characteristics(problem, index, tally.stated)
    elif finding := missing(tally) or surplus(tally) or _undetermined(tally):
        yield finding


def check_determined(problem: Problem) -> Iterator[Finding]:
    """With time, unknown constants need observations, or conditions beyond those that the equations take."""
    if not problem.evolution or problem.source.observations or not unknowns_used(problem):
        return
    tallies = [Tally(problem, index) for index in range(len(problem.axes))]
    if any(c.pins or c.is_global for c in problem.conditions) or any(map(has_spare, tallies)):
        return
    cause = "Nothing determines the unknown constants. Add `observations`, or move them to `constants`."
    yield Finding("warning", ("unknowns",), cause)


def _on_a_periodic_axis(tally: Tally) -> Iterator[Finding]:
    """A further condition may fix an unknown constant, or the free constant of a constrained field."""
    problem = tally.problem
    stated = [
        c
        for c in tally.stated
        if problem.evolution and all(problem.evolution[j.component].order for j in jets_in(problem, [c.node]))
    ]
    if len(stated) <= len(problem.unknowns):
        return
    text, reason = quoted(stated[0].text), f"`{tally.name}` is periodic"
    if stated[0].at in [face.at for face in tally.ends] and problem.is_explicit:
        yield Finding("mistake", key_of(stated[0]), f"{text} is surplus: {reason}. Remove one of the two.")
    else:
        cause = f"{text} may be surplus: {reason}, so the initial data decide the field. {UNSURE}"
        yield Finding("warning", key_of(stated[0]), cause)


def _undetermined(tally: Tally) -> Finding | None:
    """An ODE with regular ends needs a further condition for each unknown constant."""
    problem = tally.problem
    if not tally.is_ordinary or problem.source.observations or set(tally.kinds.values()) != {"regular"}:
        return None
    has, needed = (
        sum(map(tally.count, tally.kinds)) + len(tally.integrals),
        tally.order + len(problem.unknowns),
    )
    if has >= needed or not problem.unknowns or tally.order < 2 or zero_solves(problem):
        return None
    cause = (
        f"The unknown constants may be left open: with one for each of them, the problem takes "
        f"{tally.takes(needed)}, and has {has}. Add `observations`, or state what else you know."
    )
    return Finding("warning", ("unknowns",), cause)
