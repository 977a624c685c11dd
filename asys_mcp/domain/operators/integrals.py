"""Integrals in an axis's own measure, which is r^(d-1) dr on a radius."""

import numpy as np

from asys_mcp.domain.axes import Axis
from asys_mcp.domain.operators.base import Operand, Operator
from asys_mcp.domain.quadrature import Line
from asys_mcp.expression import Array


class Mass(Operator):
    name = "mass"
    meaning = "`mass(f)` integrates f from the lower end to the point"

    def derivative(self, axis: Axis, operand: Operand) -> int:
        graph = operand.graph
        return graph.apply("mul", graph.apply("pow", operand.position, graph.const(axis.power)), operand.node)

    def matrix(self, line: Line, at: Array) -> Array:
        return line.running(at) * line.density

    def apply(self, line: Line, values: Array) -> Array:
        flat = (values * line.density).reshape(-1, len(line.nodes))
        return (flat @ line.running_at_nodes.T).reshape(values.shape)

    def transpose(self, line: Line, values: Array) -> Array:
        flat = values.reshape(-1, len(line.nodes))
        return (flat @ line.running_at_nodes).reshape(values.shape) * line.density


class Integral(Operator):
    name = "integral"
    meaning = "`integral(f)` integrates f over the whole axis"

    def derivative(self, axis: Axis, operand: Operand) -> int:
        return operand.graph.zero

    def matrix(self, line: Line, at: Array) -> Array:
        return np.tile(line.measure, (len(at), 1))

    def apply(self, line: Line, values: Array) -> Array:
        return np.repeat((values @ line.measure)[..., None], len(line.nodes), axis=-1)

    def transpose(self, line: Line, values: Array) -> Array:
        return values.sum(axis=-1, keepdims=True) * line.measure
