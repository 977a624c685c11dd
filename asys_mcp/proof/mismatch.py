"""Bounds on what the formula leaves over in the equations, the initial data and the boundary conditions."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from asys_mcp.domain.boundary import face_at, sides
from asys_mcp.expression.enclosure.balls import Box, with_side
from asys_mcp.expression.enclosure.continuity import Demand, switches_in
from asys_mcp.expression.enclosure.expansion import Expander
from asys_mcp.expression.enclosure.functions import NoEnclosure
from asys_mcp.expression.enclosure.subdivision import Outcome
from asys_mcp.expression.enclosure.values import Stuck, ball_of
from asys_mcp.problem.model import Condition, Equation, Jet
from asys_mcp.proof.prover import Prover, digits_lost
from asys_mcp.proof.records import Mismatch, OutOfTime, Part, Unproved, rounded_down, rounded_up
from asys_mcp.proof.setting import Setting

_PART_OF_COMPLEX = re.compile(r"_(?:re|im)$| \((?:real|imaginary) part\)$|^(?:re|im)\((\w+)\)(?= periodic)")


class Residual(NamedTuple):
    mismatch: Mismatch
    peaks: list[Box]
    """Where it is largest."""
    is_round_off: bool = False


def residual(prover: Prover) -> Residual:
    """The real and imaginary part of a complex equation count as one, by its modulus."""
    setting, peaks, tiny = prover.setting, list[Box](), list[bool]()
    groups = _grouped(setting.problem.equations, lambda equation: equation.name)
    try:
        setting.lowered([equation.residual for equation in setting.problem.equations])
        _rule_out_deltas(prover.share(0.5))
    except (Unproved, NoEnclosure) as error:
        return Residual(Mismatch.of([_failed(name, error) for name in groups]), [])

    def bound(equations: list[Equation], share: Prover) -> Outcome:
        nodes = setting.lowered([equation.residual for equation in equations])
        terms = setting.typical_size(setting.lowered([t.node for each in equations for t in each.terms]))
        found = _largest(share, "the residual", nodes, setting.whole, terms)
        peaks.append(found.witness)
        tiny.append(found.most < 1e3 * _round_off(setting) * terms)
        return found

    mismatch = _each(prover, groups, bound)
    return Residual(mismatch, peaks, mismatch.bound is not None and all(tiny))


def initial_mismatch(prover: Prover) -> Mismatch | None:
    setting, problem = prover.setting, prover.setting.problem
    data = [
        (problem.components[c] + "_t" * k, Jet.of(problem.domain, c, time=k), node)
        for c, evolution in enumerate(problem.evolution)
        for k, node in enumerate(evolution.initial)
    ]

    def bound(group: list[tuple[str, Jet, int]], share: Prover) -> Outcome:
        own = [setting.jets_of(setting.fields)(jet) for _, jet, _ in group]
        stated = setting.lowered([node for _, _, node in group])
        nodes = [setting.graph.apply("sub", *pair) for pair in zip(own, stated, strict=True)]
        region = with_side(setting.whole, setting.start.column, setting.side_at(setting.start))
        return _largest(share, "the initial mismatch", nodes, region, setting.typical_size(own + stated))

    complex_parts = {
        name + part: name for name, is_complex in problem.fields if is_complex for part in ("_re", "_im")
    }
    groups: dict[str, list[tuple[str, Jet, int]]] = {}
    for entry in data:
        name = problem.components[entry[1].component]
        groups.setdefault(complex_parts.get(name, name) + "_t" * entry[1].time_order, []).append(entry)
    return _each(prover, groups, bound) if groups else None


def boundary_mismatch(prover: Prover) -> Mismatch | None:
    setting, graph, domain = prover.setting, prover.setting.graph, prover.setting.domain

    def bound(conditions: list[Condition], share: Prover) -> Outcome:
        first, region, found = conditions[0], setting.region, []
        for column, place in [(first.axis, first.at), *first.pins]:
            face = sides(domain, column)[0] if place is None else face_at(domain, column, place)
            region = with_side(region, column, setting.side_at(face))
        for fields in setting.readings:
            nodes = setting.lowered([each.node for each in conditions], setting.jets_of(fields))
            jets = map(setting.jets_of(fields), setting.jets_in(each.node for each in conditions))
            size = setting.typical_size([*nodes, *jets])
            if first.at is None:
                ends = [setting.side_at(face) for face in sides(domain, first.axis)]
                nodes = [
                    graph.apply("sub", *(graph.on_face(n, first.axis, end) for end in ends)) for n in nodes
                ]
            found.append(_largest(share, f"the mismatch in `{first.text}`", nodes, region, size))
        return max(found, key=lambda each: each.most)

    groups: dict[str, list[Condition]] = {}
    for (name, *_), group in itertools.groupby(setting.problem.conditions, _statement):
        while name in groups:
            name += " "
        groups[name] = list(group)
    return _each(prover, groups, bound) if groups else None


def _statement(condition: Condition) -> tuple:
    return _whole_name(condition.text), condition.axis, condition.at, condition.pins


def _whole_name(name: str) -> str:
    return _PART_OF_COMPLEX.sub(lambda match: match[1] or "", name)


def _grouped(equations: Sequence[Equation], name: Callable[[Equation], str]) -> dict[str, list[Equation]]:
    return {
        key: list(group) for key, group in itertools.groupby(equations, lambda each: _whole_name(name(each)))
    }


def _each(prover: Prover, groups: dict[str, list], bound: Callable[[list, Prover], Outcome]) -> Mismatch:
    parts = []
    for done, (name, group) in enumerate(groups.items()):
        try:
            found = bound(group, prover.share(1 / (len(groups) - done)))
        except (Unproved, NoEnclosure) as error:
            parts.append(_failed(name.strip(), error))
        else:
            most, least = rounded_up(found.most), rounded_down(found.reached)
            parts.append(Part(name=name.strip(), bound=most, at_least=least, ran_out_of_time=found.timed_out))
    return Mismatch.of(parts)


def _round_off(setting: Setting) -> float:
    """No bound is pressed below this share of the terms that cancel in it. Each coordinate costs digits."""
    return (1e-14, 1e-13, 1e-9)[setting.graph.count - 1]


def _failed(name: str, error: Exception) -> Part:
    return Part(name=name, why=str(error), ran_out_of_time=isinstance(error, OutOfTime))


def _largest(prover: Prover, what: str, nodes: Sequence[int], region: Box, terms: float) -> Outcome:
    setting = prover.setting
    digits = digits_lost(setting.typical_size(nodes, region), terms)
    nodes = [setting.without_poles(node) for node in nodes]
    return prover.largest(what, nodes, region, digits=digits, floor=_round_off(setting) * terms)


def _rule_out_deltas(prover: Prover) -> None:
    """Proves that the residual, as a distribution, is the function that is bounded."""
    setting, graph = prover.setting, prover.setting.graph
    if setting.read.has_deltas:
        raise Unproved("The equation holds a delta, so its residual is no function and has no bound.")
    check_point_values(setting)
    jets = setting.jets_in(equation.residual for equation in setting.problem.equations)
    demands = [demand for jet in jets for demand in _on_the_way_to(setting, jet)]
    for node, column in setting.read.rough:
        demands.append(Demand(setting.lowered([node])[0], frozenset([column]), "a term under a derivative"))
    prover.continuous(list(dict.fromkeys(demands)))
    if setting.domain.dimension and (radius := setting.domain.axes[0]).has_origin and setting.read.fluxes:
        fluxes = setting.lowered(setting.read.fluxes)
        if not radius.power:
            fluxes = [graph.apply("div", flux, graph.input(0)) for flux in fluxes]
        origin = with_side(setting.whole, 0, (0.0, 0.0))
        prover.finite("the flux out of the origin", list(map(setting.without_poles, fluxes)), origin)


def _on_the_way_to(setting: Setting, jet: Jet) -> Iterator[Demand]:
    node, name = setting.fields[jet.component], setting.problem.components[jet.component] + "_"
    for column, order in enumerate(jet.orders):
        for _ in range(order):
            yield Demand(node, frozenset([column]), f"`{name.removesuffix('_')}`")
            node = setting.graph.derivative(node, [k == column for k in range(len(jet.orders))])
            name += setting.domain.names[column]


def check_point_values(setting: Setting) -> None:
    """Bounds treat the formula as its limits at a switch.

    So one that gives another value there is refused.
    """
    if not switches_in(setting.graph, setting.fields):
        return
    places = setting.places(setting.fields)
    expander = Expander(setting.graph, setting.fields, 4, places)
    slack = 1e-9 * setting.typical_size(setting.fields)
    for column, own in enumerate(places):
        for place, sample in itertools.product(filter(np.isfinite, own), setting.samples.T[:3].tolist()):
            box = with_side(tuple((each, each) for each in sample), column, (place, place))
            values = setting.formula(np.array(box)[:, :1])[:, 0]
            try:
                limits = [ball_of(expander.expansion(box).plain(node)) for node in setting.fields]
            except Stuck:
                continue
            if any(abs(limit - float(value)) > slack for limit, value in zip(limits, values, strict=True)):
                raise Unproved(
                    f"The formula jumps at {setting.domain.names[column]} = {place:.6g}: its value there is "
                    "not its limit."
                )
