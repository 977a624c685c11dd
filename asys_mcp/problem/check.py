"""Mistakes that leave a problem readable: conditions that are missing or surplus, and data that do not fit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from asys_mcp.expression import Array, Graph, differentiate
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.conditions import space_order
from asys_mcp.problem.initial import initial_state
from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.language.tokens import normal, spelled, tokenize
from asys_mcp.problem.mistakes import Key, quoted
from asys_mcp.problem.model import Condition, Jet, Problem, Unknown
from asys_mcp.problem.points import Points, grid
from asys_mcp.problem.spec import read_spec

_NODES = {1: 513, 2: 65, 3: 21}
_MISMATCH = 1e-3
"""The share of a quantity's size by which initial data may miss a condition, as a cut-off tail does."""


@dataclass(frozen=True)
class Finding:
    """`message` gives the cause and the remedy. A warning may well be intended."""

    severity: Literal["mistake", "warning"]
    key: Key
    message: str


def check(problem: Problem) -> list[Finding]:
    findings = [finding for axis in range(len(problem.axes)) for finding in _count_conditions(problem, axis)]
    findings += _unknowns(problem)
    findings += _unused_definitions(problem)
    if problem.evolution:
        with np.errstate(all="ignore"):
            findings += _initial_data(initial_state(problem, problem.unknowns))
    return list(dict.fromkeys(findings))


def _jets(problem: Problem, nodes: list[int]) -> list[Jet]:
    return [symbol for symbol in symbols_in(problem.graph, problem.symbols, nodes) if isinstance(symbol, Jet)]


def _key(condition: Condition) -> Key:
    return ("boundary",) if condition.entry is None else ("boundary", condition.entry)


def _count_conditions(problem: Problem, index: int) -> Iterator[Finding]:
    """An equation of order n along an axis takes n conditions. An origin supplies half of them by symmetry."""
    axis = problem.axes[index]
    stated = [c for c in problem.conditions if c.axis == index and c.at is not None]
    if axis.periodic:
        if stated and problem.evolution:
            cause = f"{quoted(stated[0].text)} is surplus: `{axis.name}` is periodic. Remove one of the two."
            yield Finding("mistake", _key(stated[0]), cause)
        return
    jets = _jets(problem, [equation.residual for equation in problem.equations])
    orders = [space_order(jets, [component], index) for component in range(len(problem.components))]
    ends = [axis.low, axis.high]
    needed = sum(orders)
    if problem.radial and axis.low == 0:
        ends.remove(0)
        needed -= sum(order // 2 for order in orders)
        stated = [
            c for c in stated if c.at or any(jet.orders[0] % 2 == 0 for jet in _jets(problem, [c.node]))
        ]

    statements = read_spec(problem.source.spec).boundary
    counted = [c for c in stated if not statements[c.entry or 0].lower().startswith("decay")]
    distinct = list({(c.node, c.at): c for c in stated}.values())
    count = f"takes {needed} condition{'s' * (needed != 1)} along `{axis.name}`"
    if any(is_complex for _, is_complex in problem.fields):
        count += " (a complex one counts twice)"
    bare = [end for end in ends if all(c.at != end for c in stated)]
    both_ends = bool(problem.evolution) and max(orders) > 1
    if len(distinct) < needed or (bare and both_ends):
        end = min(ends, key=lambda end: sum(c.at == end for c in stated))
        place = [f"{end:g}" if name == axis.name else name for name in problem.coordinates]
        here = {jet.component for c in stated if c.at == end for jet in _jets(problem, [c.node])}
        name = next((name for k, name in enumerate(problem.components) if orders[k] and k not in here), None)
        name = name or f"{problem.fields[0][0]}_{axis.name}"
        yield Finding(
            "mistake",
            ("boundary",),
            f"A boundary condition is missing at {axis.name} = {end:g}: the problem {count}, and has "
            f"{len(distinct)}. Add one such as "
            f"`{name.removesuffix('_re').removesuffix('_im')}({', '.join(place)}) = 0`"
            f"{'' if problem.radial else ', or make the axis `periodic`'}.",
        )
    elif len(counted) > needed + len(problem.unknowns):
        crowded = max(reversed(counted), key=lambda c: sum(other.at == c.at for other in counted))
        yield Finding(
            "mistake",
            _key(crowded),
            f"A boundary condition is surplus: the problem {count}, and has {len(counted)}. Remove "
            f"{quoted(crowded.text)} or another. For a far end, write `decay at {axis.name} = "
            f"{axis.high:g}`.",
        )


def _unknowns(problem: Problem) -> Iterator[Finding]:
    nodes = [equation.residual for equation in problem.equations] + [c.node for c in problem.conditions]
    nodes += [node for evolution in problem.evolution for node in evolution.initial]
    used = {s.name for s in symbols_in(problem.graph, problem.symbols, nodes) if isinstance(s, Unknown)}
    for name in problem.unknowns:
        if name not in used:
            yield Finding(
                "mistake", ("unknowns", name), f"`{name}` is in no equation or condition. Use or remove it."
            )
    if used and problem.evolution and not problem.source.observations:
        cause = "No observations determine the unknown constants. Add `observations`, or move them to `constants`."
        yield Finding("warning", ("unknowns",), cause)


def _unused_definitions(problem: Problem) -> Iterator[Finding]:
    """Workers see every definition, so one that only serves an exact solution gives it away."""
    spec = read_spec(problem.source.spec)
    bodies = {spelled(head.partition("(")[0]): (head, str(text)) for head, text in spec.definitions.items()}
    texts = [*spec.equation, *spec.initial, *spec.boundary, *spec.conserved]
    while texts:
        words = {token.text for token in tokenize(normal(texts.pop()).replace("±", ""), ())}
        used = [name for name in bodies if any(f"{word}_".startswith(f"{name}_") for word in words)]
        texts += [bodies.pop(name)[1] for name in used]
    for name, (head, _) in bodies.items():
        cause = (
            f"The problem does not use `{name}`, but workers see it. Remove it, or move it to `validation`."
        )
        yield Finding("warning", ("definitions", head), cause)


def _start(problem: Problem, fixed: dict[int, float]) -> Points:
    """An even grid at t = 0 that includes the ends and the middle, with some coordinates fixed."""
    count = _NODES[len(problem.axes)]
    lines = [
        [fixed[k]] if k in fixed else np.linspace(a.low, a.high, count) for k, a in enumerate(problem.axes)
    ]
    return Points.at(np.array([mesh.ravel() for mesh in np.meshgrid(*lines, [0.0])]))


def _where_not_finite(problem: Problem, values: Array, points: Points) -> str:
    bad = np.flatnonzero(~np.isfinite(values).all(axis=0))
    if not bad.size:
        return ""
    return ", ".join(f"{a.name} = {points.coordinates[k, bad[0]]:.6g}" for k, a in enumerate(problem.axes))


def _initial_data(state: Bound) -> Iterator[Finding]:
    problem, everywhere = state.problem, _start(state.problem, {})
    for name, evolution in zip(problem.components, problem.evolution, strict=True):
        if place := _where_not_finite(problem, state.values(evolution.initial, everywhere), everywhere):
            yield Finding(
                "mistake",
                ("initial",),
                f"The initial data of `{name}` are not finite at {place}. Look for a division by zero, or a "
                "logarithm, root or power of a negative number, and guard it with `where` or `max`.",
            )
            return
    inside = grid(problem, _NODES[len(problem.axes)], [0.0], shift=0.37)
    rates = state.values([evolution.rate for evolution in problem.evolution], inside)
    if place := _where_not_finite(problem, rates, inside):
        cause = (
            f"On the initial data the equation is not finite at {place}. Check its denominators and roots."
        )
        yield Finding("mistake", ("equation",), cause)
    else:
        yield from _backward_diffusion(state, inside)
    for condition in problem.conditions:
        yield from _agreement(state, condition, everywhere)


def _backward_diffusion(state: Bound, inside: Points) -> Iterator[Finding]:
    """A wrong sign before the highest even derivative, which makes the shortest waves grow fastest."""
    problem = state.problem
    if len(problem.evolution) > 1 or problem.is_nonlocal:
        return
    rate = problem.evolution[0].rate
    jets = _jets(problem, [rate])
    for index, axis in enumerate(problem.axes):
        order = space_order(jets, [0], index)
        highest = Jet(0, tuple(order * (k == index) for k in range(len(problem.coordinates))))
        if order not in (2, 4) or highest not in jets:
            continue
        # The problem's graph is shared, so the slope is taken in a copy of it.
        scratch = Graph()
        copied = scratch.copy(problem.graph, [rate])[rate]
        slope = differentiate(scratch, [copied], {scratch.input(problem.symbols.index(highest)): scratch.one})
        factor = Bound(replace(problem, graph=scratch), state.formula)
        if (factor.values(slope, inside) * (3 - order)).max() < 0:
            name = f"{problem.components[0]}_{axis.name * order}"
            cause = (
                f"The sign of `{name}` makes short waves grow without bound, which is ill-posed. Check it."
            )
            yield Finding("warning", ("equation",), cause)


def _agreement(state: Bound, condition: Condition, everywhere: Points) -> Iterator[Finding]:
    problem, jets = state.problem, _jets(state.problem, [condition.node])
    if any(jet.orders[-1] >= problem.evolution[jet.component].order for jet in jets):
        return  # The data say nothing of this time derivative.
    places = problem.bounds[condition.axis] if condition.at is None else (condition.at,)
    values = [state.values([condition.node], _start(problem, {condition.axis: place})) for place in places]
    gap = np.abs(values[0] - sum(values[1:])).max()
    if not np.isfinite(gap):
        cause = (
            f"{quoted(condition.text)} is not finite on the initial data. Check its denominators and roots."
        )
        yield Finding("mistake", _key(condition), cause)
        return
    sizes = np.abs(state.values([condition.node], everywhere))
    if gap > _MISMATCH * sizes[np.isfinite(sizes)].max(initial=1e-9):
        corner = condition.at is None and any(any(jet.orders) for jet in jets)
        yield Finding(
            "warning" if corner else "mistake",
            ("initial",) if condition.entry is None else _key(condition),
            f"The initial data disagree with the boundary condition {quoted(condition.text)}, by {gap:.3g} "
            "at t = 0, so no smooth formula meets both. Unless that is meant, change the data, the "
            "condition or the domain.",
        )
