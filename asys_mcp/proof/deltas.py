"""Proofs that no derivative in the equation falls on a jump, so that no delta hides in a residual."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from asys_mcp.expression.enclosure.balls import with_side
from asys_mcp.expression.enclosure.continuity import Demand
from asys_mcp.expression.enclosure.expansion import Expander, Expansion
from asys_mcp.expression.enclosure.graph import switches_in
from asys_mcp.expression.enclosure.values import ball_of
from asys_mcp.problem.model import Jet
from asys_mcp.proof.prover import Prover
from asys_mcp.proof.records import Unproved
from asys_mcp.proof.setting import Jets, Setting

_POINTS_ON_A_FACE = 16


def rule_out_deltas(prover: Prover) -> None:
    """Then the formula's residual, as a distribution, is the function that is bounded."""
    setting = prover.setting
    check_point_values(setting)
    check_terms(prover, setting.jets_of(setting.fields))
    jets = setting.jets_in(equation.residual for equation in setting.problem.equations)
    prover.continuous(list(dict.fromkeys(demand for jet in jets for demand in _on_the_way_to(setting, jet))))
    if setting.domain.dimension and setting.domain.axes[0].has_origin:
        nodes = [setting.without_poles(node) for jet in jets for node in _at_the_origin(setting, jet)]
        if nodes:
            prover.finite("a derivative at the origin", nodes, with_side(setting.region.whole, 0, (0.0, 0.0)))


def check_terms(prover: Prover, jets: Jets) -> None:
    """Of the equation's own expressions that stand under a derivative, with `jets` for the fields."""
    if prover.setting.read.has_deltas:
        raise Unproved("The equation holds a delta, and bounds need a residual that is a function.")
    _check_rough(prover, prover.setting.read.rough, jets)


def check_data(prover: Prover) -> None:
    """Of those that read no field, and so may stand in the initial data or in a condition."""
    setting = prover.setting
    _check_rough(prover, [each for each in setting.read.rough if not setting.jets_in(each[:1])], None)


def _check_rough(prover: Prover, rough: Sequence[tuple[int, int]], jets: Jets | None) -> None:
    setting, name = prover.setting, "a term under a derivative"
    prover.continuous([Demand(setting.lowered([node], jets)[0], frozenset([k]), name) for node, k in rough])


def _on_the_way_to(setting: Setting, jet: Jet) -> Iterator[Demand]:
    node, name = setting.fields[jet.component], setting.problem.components[jet.component] + "_"
    for column, order in enumerate(jet.orders):
        for _ in range(order):
            yield Demand(node, frozenset([column]), f"`{name.removesuffix('_')}`")
            node = setting.graph.derivative(node, [k == column for k in range(len(jet.orders))])
            name += setting.domain.names[column]


def _at_the_origin(setting: Setting, jet: Jet) -> Iterator[int]:
    """What must be bounded there. In d dimensions, m derivatives of a cone r^j hold a delta if j <= m - d."""
    graph, field, r = setting.graph, setting.fields[jet.component], setting.coordinates[0]
    f, order = graph.apply, sum(jet.space_orders)
    if not setting.domain.is_polar:
        for power in range(1, order - setting.domain.axes[0].power, 2):
            yield f("div", graph.derivative(field, [power]), r)
    elif order > 2:  # The Hessian in the plane.
        by_radius, by_angle = (f("div", graph.derivative(field, orders), r) for orders in ([1], [0, 1]))
        yield f("add", by_radius, f("div", graph.derivative(by_angle, [0, 1]), r))
        yield graph.derivative(by_angle, [1])


def check_point_values(setting: Setting) -> None:
    """Bounds take the formula as its limit at a switch. One that is seen to differ from that is refused."""
    if not switches_in(setting.graph, setting.fields):
        return
    places, region = setting.places(setting.fields), setting.region
    expander = Expander(setting.graph, setting.fields, 4, places)
    slack = 1e-9 * setting.typical_size(setting.fields)
    count = max(1, min(_POINTS_ON_A_FACE, 2000 // len(setting.graph.nodes)))
    for column, own in enumerate(places):
        for place, sample in itertools.product(filter(np.isfinite, own), range(count)):
            box = region.point_at(region.whole, column, place, sample)
            values = setting.formula(np.array(box)[:, :1])[:, 0].tolist()
            sides = [
                expander.expansion(box, below=frozenset([column] * k)) for k in range(1 + (place > min(own)))
            ]
            if all(_differs(side, setting.fields, values, slack) for side in sides):
                name = setting.domain.names[column]
                raise Unproved(
                    f"The formula jumps at {name} = {place:.6g}: its value there is not its limit."
                )


def _differs(limits: Expansion, nodes: Sequence[int], values: Sequence[float], slack: float) -> bool:
    return any(
        not limits.is_stuck(node) and abs(ball_of(limits.plain(node)) - value) > slack
        for node, value in zip(nodes, values, strict=True)
    )
