"""What a mesh leaves unresolved, cell by cell. The measure is the size of the highest Legendre modes."""

from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.scoring.strict.splines.equation import ErrorEquation
from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh, finite
from asys_mcp.evaluation.scoring.strict.splines.ringing import lifetimes, step_sizes
from asys_mcp.evaluation.scoring.strict.splines.solver import Solution
from asys_mcp.evaluation.scoring.strict.splines.waves import phases
from asys_mcp.expression import Array

_ALLOWED = {3: (0.2, 0.22), 4: (0.05, 0.1), 6: (0.02, 0.06)}
"""By the nodes in a cell, the share of those modes in the error and in the defect.

They are about the shares of a sine with four cells to its wavelength, which the splines follow to a few
percent.
"""
_MOST_TURN = np.pi / 2
_FAINT = 1e-3
"""A defect this far below the terms' size times the relative error does not matter, however rough it is."""


@dataclass(frozen=True, eq=False)
class Demand:
    """How much of something each cell of one coordinate leaves unresolved, in units of what is allowed."""

    shares: Array
    what: str
    is_binding: bool = True
    """Whether the estimate is in doubt while the shares add up to more than 1."""

    def __post_init__(self) -> None:
        self.shares[~np.isfinite(self.shares)] = 1


def demands(equation: ErrorEquation, solution: Solution, error: Array, *, rings: bool) -> list[list[Demand]]:
    """For each coordinate.

    `error` holds the values on the mesh. If it `rings`, the steps need not follow it.
    """
    form, mesh, defect = equation.form, equation.mesh, equation.defect
    is_fine, size = len(mesh.cells) == 1, mesh.norm(error)
    of_error, of_defect = _ALLOWED[max(nodes for nodes in _ALLOWED if nodes <= mesh.cells[0].order)]
    faint = _FAINT * defect.magnitude * min(1.0, size / (equation.size + 1e-300))
    few = slice(None, None, -max(1, len(mesh.times) // 16))
    coefficients = form.values(
        [n for n in equation.linearizer.nodes if form.varies(n)], equation.rows[:, few]
    )
    starts = []
    if mesh.steps:
        value, velocity = equation.initial_mismatch(solution.shifts)[:, :, None]
        starts = [value, velocity * mesh.steps.axis.length]
    found = [
        [
            Demand(_unresolved(mesh, axis, error, 2) / of_error**2, "error"),
            Demand(_unresolved(mesh, axis, defect.values, 1, floor=faint) / of_defect, "residual"),
            *(
                Demand(
                    _unresolved(mesh, axis, each, 2, slice(1), (size / 10) ** 2) / 0.4**2, "initial mismatch"
                )
                for each in starts
            ),
            *(
                Demand(
                    _unresolved(mesh, axis, each[None], 1, few) / (0.03 if is_fine else 0.2),
                    "equation",
                    False,
                )
                for each in coefficients
            ),
        ]
        for axis in range(len(mesh.cells))
    ]
    if not mesh.steps:
        # A wave that passes through a few coarse cells is wrong everywhere beyond them.
        for axis, along in enumerate(found):
            turns = phases(equation, axis) / _MOST_TURN
            along.append(Demand(np.where(turns > 1, turns**2, 0), "equation's own wave"))
    else:
        failed = np.isin(np.arange(mesh.steps.count), solution.failures)
        found.append(
            [
                Demand(_lost(equation, solution) / (0.15 if is_fine else 0.3) ** 2, "error", not rings),
                Demand(
                    _unresolved_in_time(mesh, defect.values, faint) / (0.3 if is_fine else 0.5), "residual"
                ),
                Demand(failed.astype(float), "equation", False),
            ]
        )
    return found


def _unresolved(
    mesh: Mesh, axis: int, values: Array, power: int, slices: slice = slice(None), floor: float = 0.0
) -> Array:
    """Each cell's share in the mean of |values|^power, which counts as at least `floor`.

    Values are `[k, time, *space]`.
    """
    cells, shares = mesh.cells[axis], mesh.time_shares[slices]
    tails, total = np.zeros(mesh.space_shares.size // cells.order), floor * shares.sum()
    for now in mesh.slabs():
        if (inside := finite(mesh.inside(values[:, now]))).size:
            modes = cells.tails(np.moveaxis(inside, axis + 2, -1)) ** power
            tails += (shares[now] @ modes.reshape(*modes.shape[:2], -1)).sum(axis=0)
            total += (
                np.tensordot(np.abs(inside) ** power, mesh.space_shares, len(mesh.cells)).sum(0) @ shares[now]
            )
    tails *= cells.by_cell(np.moveaxis(mesh.space_shares, axis, -1)).sum(axis=-1).ravel()
    return np.asarray(tails.reshape(-1, cells.count).sum(axis=0) / (total + 1e-300))


def _unresolved_in_time(mesh: Mesh, values: Array, floor: float) -> Array:
    steps = mesh.steps
    assert steps is not None
    tails, total = [], floor + 1e-300
    for now in mesh.slabs():
        modes = steps.tails(mesh.inside(values[:, now]).reshape(len(values), -1, mesh.space_shares.size))
        tails.append(modes.sum(axis=0) @ mesh.space_shares.ravel())
        total += mesh.mean(np.abs(values[:, now]), now)
    return np.asarray(np.concatenate(tails) * np.diff(steps.edges) / steps.axis.length / total)


def _lost(equation: ErrorEquation, solution: Solution) -> Array:
    """The share of the squared error that each step may have damped away.

    A wave of amplitude A that a step h cannot follow leaves a mode of about A in the error. If it starts as a
    velocity, the product of the modes in the error and in its velocity, times h, is about A^2.
    """
    steps, galerkin = equation.mesh.steps, equation.galerkin
    assert steps is not None
    value, velocity = step_sizes(equation, solution, steps.tail)
    if any(evolution.order > 1 for evolution in equation.form.problem.evolution):
        value = np.sqrt(value * np.maximum(value, velocity * np.diff(steps.edges) / steps.order))
    squares = (galerkin.whitened(solution.errors[0]) ** 2).sum(axis=-1) @ steps.weights
    return np.asarray(value**2 * lifetimes(equation) / (squares + 1e-300))
