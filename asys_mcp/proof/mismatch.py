"""Bounds on what the formula leaves over in the equations, the initial data and the boundary conditions."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from asys_mcp.domain.boundary import face_at, sides
from asys_mcp.expression.enclosure.balls import Box
from asys_mcp.problem.model import Condition, Equation, Jet
from asys_mcp.proof.deltas import check_data, rule_out_deltas
from asys_mcp.proof.prover import FAILURES, Largest, Prover, digits_lost
from asys_mcp.proof.records import Mismatch, Part
from asys_mcp.proof.setting import Setting

_Item = TypeVar("_Item")
_PART_OF_COMPLEX = re.compile(r"_(?:re|im)$| \((?:real|imaginary) part\)$|^(?:re|im)\((\w+)\)(?= periodic)")
"""The two parts of a complex equation or condition are bounded together, by its modulus."""


class Residual(NamedTuple):
    mismatch: Mismatch
    peaks: list[Box]
    """Where it is largest."""
    is_round_off: bool = False


def residual(prover: Prover) -> Residual:
    setting, peaks, tiny = prover.setting, list[Box](), list[bool]()
    groups = _grouped(setting.problem.equations, lambda equation: (_whole_name(equation.name),))
    try:
        setting.lowered([equation.residual for equation in setting.problem.equations])
        rule_out_deltas(prover.share(0.5))
    except FAILURES as error:
        return Residual(Mismatch.of([Part.failed(error, name=name) for name, _ in groups]), [])

    def bound(equations: list[Equation], share: Prover) -> Largest:
        nodes = setting.lowered([equation.residual for equation in equations])
        terms = setting.typical_size(setting.lowered([t.node for each in equations for t in each.terms]))
        found = _largest(share, "the residual", nodes, setting.region.whole, terms)
        peaks.append(found.witness)
        tiny.append(found.most < 1e3 * _round_off(setting) * terms)
        return found

    mismatch = _each(prover, groups, bound)
    return Residual(mismatch, peaks, mismatch.bound is not None and all(tiny))


def initial_mismatch(prover: Prover) -> Mismatch | None:
    setting, problem, region = prover.setting, prover.setting.problem, prover.setting.region
    owners = [name for name, is_complex in problem.fields for _ in range(1 + is_complex)]
    data = [
        (Jet.of(problem.domain, c, time=k), evolution.initial[k])
        for k in range(2)
        for c, evolution in enumerate(problem.evolution)
        if k < evolution.order
    ]

    def bound(group: list[tuple[Jet, int]], share: Prover) -> Largest:
        check_data(share)
        own = [setting.jets_of(setting.fields)(jet) for jet, _ in group]
        stated = setting.lowered([node for _, node in group], on=[region.start])
        nodes = [setting.graph.apply("sub", *pair) for pair in zip(own, stated, strict=True)]
        box, size = region.on([region.start], region.whole), setting.typical_size(own + stated)
        return _largest(share, "the initial mismatch", nodes, box, size)

    groups = _grouped(data, lambda each: (owners[each[0].component] + "_t" * each[0].time_order,))
    return _each(prover, groups, bound) if groups else None


def boundary_mismatch(prover: Prover) -> Mismatch | None:
    setting, domain = prover.setting, prover.setting.domain

    def bound(conditions: list[Condition], share: Prover) -> Largest:
        check_data(share)
        first, stated, found = conditions[0], [each.node for each in conditions], []
        faces = [sides(domain, first.axis)[0] if first.at is None else face_at(domain, first.axis, first.at)]
        faces += [face_at(domain, *pin) for pin in first.pins]
        for fields in setting.readings:
            jets = setting.jets_of(fields)
            nodes = setting.lowered(stated, jets, faces)
            size = setting.typical_size([*nodes, *map(jets, setting.jets_in(stated))])
            if first.at is None:
                nodes = _across_seam(setting, first.axis, stated, nodes)
            found.append(
                _largest(share, f"the mismatch in `{first.text}`", nodes, setting.region.on(faces), size)
            )
        return max(found, key=lambda each: each.most)

    groups = _grouped(setting.problem.conditions, lambda c: (_whole_name(c.text), c.axis, c.at, c.pins))
    return _each(prover, groups, bound) if groups else None


def _across_seam(setting: Setting, column: int, stated: Sequence[int], here: Sequence[int]) -> list[int]:
    """At the lower end: the derivatives there, less those at the upper end, of the formula's mirror image."""
    graph, (first, last) = setting.graph, setting.region.ends[column]
    assert first is not None and last is not None
    mirrored = setting.jets_of(setting.reflected(column, graph.number(first + last)))

    def there(jet: Jet) -> int:
        return graph.apply("mul", graph.const((-1) ** jet.orders[column]), mirrored(jet))

    return [graph.apply("sub", *pair) for pair in zip(here, setting.lowered(stated, there), strict=True)]


def _whole_name(name: str) -> str:
    return _PART_OF_COMPLEX.sub(lambda match: match[1] or "", name)


def _grouped(items: Sequence[_Item], key: Callable[[_Item], tuple]) -> list[tuple[str, list[_Item]]]:
    """Those with equal keys, under the name with which the key begins."""
    groups: dict[tuple, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return [(name, group) for (name, *_), group in groups.items()]


def _each(
    prover: Prover, groups: list[tuple[str, list[_Item]]], bound: Callable[[list[_Item], Prover], Largest]
) -> Mismatch:
    parts = []
    for done, (name, group) in enumerate(groups):
        try:
            parts.append(Part(name=name, **bound(group, prover.share(1 / (len(groups) - done))).recorded))
        except FAILURES as error:
            parts.append(Part.failed(error, name=name))
    return Mismatch.of(parts)


def _round_off(setting: Setting) -> float:
    """No bound is pressed below this share of the terms that cancel in it. Each coordinate costs digits."""
    return (1e-14, 1e-13, 1e-9)[setting.graph.count - 1]


def _largest(prover: Prover, what: str, nodes: Sequence[int], box: Box, terms: float) -> Largest:
    setting = prover.setting
    digits = digits_lost(setting.typical_size(nodes, box), terms)
    nodes = [setting.without_poles(node) for node in nodes]
    return prover.largest(what, nodes, box, digits=digits, floor=_round_off(setting) * terms)
