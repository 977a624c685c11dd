"""Integrals in an axis's own measure, which is r^(d-1) dr on a radius, and those between stated limits."""

from functools import cache

import numpy as np

from asys_mcp.domain.axes import Axis
from asys_mcp.domain.operators.base import Operand, Operator
from asys_mcp.domain.quadrature import Line, PanelLine, gauss_panels
from asys_mcp.expression import Array


class Mass(Operator):
    name = "mass"
    meaning = "`mass(f)` integrates f from the lower end to the point"

    def parity_of(self, parity: int) -> int:
        return int(parity < 0)

    def derivative(self, axis: Axis, operand: Operand) -> int:
        graph = operand.graph
        return graph.apply("mul", graph.apply("pow", operand.position, graph.const(axis.power)), operand.node)

    def matrix(self, line: Line, at: Array) -> Array:
        return line.running(at) * line.density

    def apply(self, line: Line, values: Array) -> Array:
        if isinstance(line, PanelLine):
            return _running_sums(values * line.measure, _shares(line.order).T, 1)
        return (values * line.density) @ line.running_at_nodes.T

    def transpose(self, line: Line, values: Array) -> Array:
        if isinstance(line, PanelLine):
            return _running_sums(values, _shares(line.order), -1) * line.measure
        return values @ line.running_at_nodes * line.density


@cache
def _shares(order: int) -> Array:
    """In a Gauss panel: the share of each node's weight (column) in the integral up to each node (row)."""
    edges = np.array([-1.0, 1.0])
    panel = PanelLine(*gauss_panels(edges, order), np.ones(order), edges)
    return panel.running_at_nodes / panel.weights


def _running_sums(values: Array, shares: Array, direction: int) -> Array:
    """Forwards or backwards: the panels passed, and shares of the present one. It needs no large matrix."""
    order = len(shares)
    panels = values.reshape(-1, order)
    totals = (panels @ np.ones(order)).reshape(-1, values.shape[-1] // order)
    passed = np.zeros(totals.shape)
    np.add.accumulate(totals[:, ::direction][:, :-1], 1, out=passed[:, ::direction][:, 1:])
    result = (panels @ shares).reshape(values.shape)
    result += passed.repeat(order).reshape(values.shape)
    return result


class Integral(Operator):
    name = "integral"
    meaning = "`integral(f)` integrates f over all of space"
    is_uniform = True

    def parity_of(self, parity: int) -> int:
        return 1

    def derivative(self, axis: Axis, operand: Operand) -> int:
        return operand.graph.zero

    def matrix(self, line: Line, at: Array) -> Array:
        return np.tile(line.measure, (len(at), 1))

    def apply(self, line: Line, values: Array) -> Array:
        return np.repeat((values @ line.measure)[..., None], len(line.nodes), axis=-1)

    def transpose(self, line: Line, values: Array) -> Array:
        return values.sum(axis=-1, keepdims=True) * line.measure


class Between(Operator):
    """The plain integral in dx from `start` to `stop`, or with no `stop` to the point."""

    meaning = "`integral(f, a, b)` integrates f from a to b, with no weight"

    def __init__(self, start: float, stop: float | None = None) -> None:
        self.start, self.stop, self.name = start, stop, f"integral from {start!r} to {stop!r}"
        self.is_uniform = stop is not None

    def parity_of(self, parity: int) -> int:
        return 1 if self.stop is not None or parity < 0 else -parity * (self.start == 0)

    def written(self, operand: str, coordinate: str) -> str:
        stop = coordinate if self.stop is None else f"{self.stop:.12g}"
        return f"integral({operand}, {self.start:.12g}, {stop})"

    def derivative(self, axis: Axis, operand: Operand) -> int:
        return operand.node if self.stop is None else operand.graph.zero

    def matrix(self, line: Line, at: Array) -> Array:
        stops = at if self.stop is None else np.full(len(at), self.stop)
        return line.running(stops) - line.running(np.array([self.start]))
