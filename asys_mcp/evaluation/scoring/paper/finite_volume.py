"""The finite-volume form of an equation on one axis, as the paper scores Keller–Segel."""

import numpy as np

from asys_mcp.domain.points import Points, mesh
from asys_mcp.expression import Array
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound


class Cells:
    """A term `div(f)` is the difference of f across a cell, over its volume. Others are taken at its centre.

    Fluxes use the formula's own value and slope at the faces, and `mass` sums the cells' contents.
    """

    def __init__(self, problem: Problem) -> None:
        axis, options = problem.axes[0], problem.paper_scoring
        if options.first_cell is None:
            self.faces = axis.even(options.cells + 1)
        else:
            self.faces = axis.geometric(options.first_cell, options.cells)
        self.centres = (self.faces[1:] + self.faces[:-1]) / 2
        self.volumes = axis.volumes(self.faces)
        self._areas = axis.density(self.faces)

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
        domain, lowered = bound.problem.domain, bound.lower(nodes)
        masses = np.zeros((len(bound.nonlocals), len(times), len(places)))
        for symbol in bound.nonlocals_in(lowered):
            contents = bound.values([symbol.operand], Points.at(mesh(domain, [self.centres], times)))
            running = np.cumsum(contents.reshape(len(times), -1) * self.volumes, axis=1)
            masses[bound.nonlocals.index(symbol)] = [
                np.interp(places, self.faces, [0, *row]) for row in running
            ]
        inputs = np.concatenate([mesh(domain, [places], times), masses.reshape(-1, len(times) * len(places))])
        return bound.compute(lowered, inputs).reshape(-1, len(times), len(places))
