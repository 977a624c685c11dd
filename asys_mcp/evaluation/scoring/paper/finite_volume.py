"""The finite-volume form of an equation on one axis, as the paper scores Keller–Segel."""

import numpy as np

from asys_mcp.domain.points import Points
from asys_mcp.expression import Array, interpret
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound


class Cells:
    """A term `div(f)` is the difference of f across a cell, over its volume. Others are taken at its centre.

    Fluxes use the formula's own value and slope at the faces, and `mass` sums the cells' contents.
    """

    def __init__(self, problem: Problem) -> None:
        axis, options, dimension = problem.axes[0], problem.paper_scoring, problem.radial or 1
        if options.first_cell is None:
            self.faces = np.linspace(axis.low, axis.high, options.cells + 1)
        else:
            offsets = np.geomspace(options.first_cell, axis.high - axis.low, options.cells)
            self.faces = axis.low + np.concatenate([[0], offsets])
        self.centres = (self.faces[1:] + self.faces[:-1]) / 2
        self.volumes = np.diff(self.faces**dimension) / dimension
        self._areas = self.faces ** (dimension - 1)

    def terms(self, bound: Bound, times: Array) -> Array:
        """The equation's terms, as `[term, time, cell]`."""
        terms = bound.problem.equations[0].terms
        fluxes = self._values(
            bound, [term.flux for term in terms if term.flux is not None], self.faces, times
        )
        through = np.where(self._areas == 0, 0, self._areas * fluxes)
        others = self.at_centres(bound, [term.node for term in terms if term.flux is None], times)
        return np.concatenate([others, np.diff(through) / self.volumes])

    def at_centres(self, bound: Bound, nodes: list[int], times: Array) -> Array:
        """Nodes of the problem's graph, as `[node, time, cell]`."""
        return self._values(bound, nodes, self.centres, times)

    def _values(self, bound: Bound, nodes: list[int], places: Array, times: Array) -> Array:
        lowered = bound.lower(nodes)
        masses = np.zeros((len(bound.nonlocals), len(times), len(places)))
        for symbol in bound.nonlocals_in(lowered):
            contents = bound.values([symbol.operand], Points.at(_mesh(self.centres, times)))
            running = np.cumsum(contents.reshape(len(times), -1) * self.volumes, axis=1)
            masses[bound.nonlocals.index(symbol)] = [
                np.interp(places, self.faces, [0, *row]) for row in running
            ]
        inputs = np.concatenate([_mesh(places, times), masses.reshape(-1, len(times) * len(places))])
        return interpret(bound.graph, lowered, inputs, bound.formula.values).reshape(
            -1, len(times), len(places)
        )


def _mesh(places: Array, times: Array) -> Array:
    return np.array([np.tile(places, len(times)), np.repeat(times, len(places))])
