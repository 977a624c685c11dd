"""How far values on a grid are from solving the equations, by central differences."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from asys_mcp.datafiles import Grid
from asys_mcp.expression import Array, interpret
from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.model import Coordinate, Jet, Problem, Unknown

_NODES = 32
"""Each axis is thinned to at most so many, which bounds the work and the noise in a difference."""
_FLOOR = 1e-3
"""The least size of a derivative, as a share of that in a single wave. A plane has none of second order."""


def node_values(
    problem: Problem, unknowns: Mapping[str, float], node: int, points: Array, jets: Mapping[Jet, Array]
) -> Array:
    inputs = np.zeros((len(problem.symbols), points.shape[1]))
    for row, symbol in zip(inputs, problem.symbols, strict=True):
        if isinstance(symbol, Coordinate):
            row[:] = points[symbol.index]
        elif isinstance(symbol, Unknown):
            row[:] = unknowns.get(symbol.name, 0.0)
        elif isinstance(symbol, Jet):
            row[:] = jets.get(symbol, 0.0)
    return interpret(problem.graph, [node], inputs)[0]


def jets_read(problem: Problem, unknowns: Mapping[str, float], node: int, component: int) -> list[Jet] | None:
    """None if the node needs more than this component, the coordinates and known constants."""
    read = symbols_in(problem.graph, problem.symbols, [node])
    jets = [symbol for symbol in read if isinstance(symbol, Jet) and symbol.component == component]
    known = [s for s in read if isinstance(s, Coordinate) or (isinstance(s, Unknown) and s.name in unknowns)]
    return jets if len(jets) + len(known) == len(read) else None


def wave_size(problem: Problem, jet: Jet) -> float:
    """That of the derivative in a single wave of height 1 across the domain."""
    axes = zip(problem.domain.axes, jet.orders, strict=True)
    return math.prod((2 * np.pi / axis.length) ** order for axis, order in axes if order)


def equation_misfit(
    problem: Problem, unknowns: Mapping[str, float], component: int, grid: Grid, values: Array, size: float
) -> float:
    """The mean residual, over what doubling each derivative and adding `size` to the field make of it.

    It is NaN for scattered points, for too few nodes, and if no equation reads this component alone.
    """
    if len(set(grid.indices)) < len(grid.indices):
        return math.nan
    lines, values = [], values.transpose(*grid.indices, *{*range(values.ndim)} - {*grid.indices})
    for column, (axis, places) in enumerate(zip(problem.domain.axes, grid.places, strict=True)):
        inside = np.flatnonzero(axis.contains(places) | axis.periodic)
        kept = inside[np.argsort(places[inside])][:: len(inside) // (_NODES + 1) + 1]
        lines.append(places[kept])
        values = values.take(kept, axis=column)
    points = np.reshape(np.meshgrid(*lines, indexing="ij"), (len(lines), -1))
    for equation in problem.equations:
        if read := jets_read(problem, unknowns, equation.residual, component):
            jets = {jet: _derivative(values, lines, jet.orders).ravel() for jet in read}
            residual = node_values(problem, unknowns, equation.residual, points, jets)
            scale = np.zeros_like(residual)
            for jet, at in jets.items():
                step = np.abs(at) + _FLOOR * size * wave_size(problem, jet) if any(jet.orders) else size
                moved = node_values(problem, unknowns, equation.residual, points, jets | {jet: at + step})
                scale += np.abs(moved - residual)
            counted = np.isfinite(scale)
            return float(np.abs(residual[counted]).sum() / scale[counted].sum())
    return math.nan


def _derivative(values: Array, lines: Sequence[Array], orders: Sequence[int]) -> Array:
    """Of fourth order on even nodes. It is NaN where the stencil does not fit, as beside a wall's layer."""
    from asys_mcp.domain.stencils import differences

    for column, (line, order) in enumerate(zip(lines, orders, strict=True)):
        if order:
            half, along = (order + 3) // 2, np.moveaxis(values, column, 0)
            found = np.full(along.shape, np.nan)
            if len(line) > 2 * half and along.size:
                matrix = differences(line, line[half:-half], order, 2 * half + 1)
                found[half:-half] = (matrix @ along.reshape(len(line), -1)).reshape(-1, *along.shape[1:])
            values = np.moveaxis(found, 0, column)
    return values
