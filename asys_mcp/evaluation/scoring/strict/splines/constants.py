"""What observations say of the unknown constants, and so of the error.

Lowering the constants by k changes the error by -S k, where S holds its responses. k is chosen so that the
corrected field v - e fits the observations best. Conditions beyond the equation's order count as
observations.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from asys_mcp.domain.points import on_faces
from asys_mcp.domain.splines import row_products
from asys_mcp.evaluation.scoring.strict.splines.equation import ErrorEquation
from asys_mcp.evaluation.scoring.strict.splines.form import Form
from asys_mcp.expression import Array
from asys_mcp.problem.model import Jet

CONSTANT_WEIGHT = 1 / 30
"""A constant may be this much less accurate than the field, which is seldom very sensitive to it."""
_FACE_POINTS = 64


@dataclass(frozen=True, eq=False)
class Readings:
    """One expression, which should equal `targets` at the coordinates."""

    node: int
    coordinates: Array
    targets: Array


def readings(form: Form, end: float | None) -> list[Readings]:
    """Those up to the time `end`. There are none where the constants are solved for with the field."""
    problem, found = form.problem, []
    if form.is_bordered or not problem.unknowns:
        return []
    table = np.array(problem.source.observations).reshape(-1, len(form.domain.axes) + 2).T
    *_, components, values = table
    for component, node in enumerate(form.fields):
        chosen = (components == component) & (form.domain.times(table) <= (np.inf if end is None else end))
        if chosen.any():
            found.append(Readings(node, table[: len(form.domain.axes), chosen], values[chosen]))
    for condition, node in form.surplus:
        (face,) = on_faces(form.domain, condition.axis, condition.at, _FACE_POINTS, 0, end=end)
        found.append(Readings(node, face.coordinates, np.zeros(len(face.weights))))
    return found


class Calibration:
    """`responses` are the coefficients `[constant, time, size]` of S."""

    def __init__(
        self, equation: ErrorEquation, readings: list[Readings], responses: Array, shifts: Array
    ) -> None:
        form = equation.form
        misfits, blocks, direct = [], [], []
        for each in readings:
            rows = equation.sampler.rows(each.coordinates)
            equation.lower(rows, shifts)
            slopes = form.system.slopes(each.node)
            misfits.append(form.values([each.node], rows)[0] - each.targets)
            direct.append(
                form.values([slopes.get(s, form.graph.zero) for s in equation.sampler.unknowns], rows)
            )
            jets = {jet: form.values([node], rows)[0] for jet, node in slopes.items() if isinstance(jet, Jet)}
            blocks.append(
                sum(sparse.diags_array(c) @ _sampling(equation, j, each.coordinates) for j, c in jets.items())
            )
        self.misfit = np.concatenate(misfits)
        """Of the candidate itself."""
        self.sampling = sparse.csr_array(sparse.vstack(blocks))
        """From the error's coefficients, flat, to its part in each misfit."""
        self.responses = responses.reshape(len(responses), -1)
        self._effects = np.concatenate(direct, axis=1).T - self.sampling @ self.responses.T
        lengths = np.linalg.norm(self._effects, axis=0) + 1e-300
        self.gain = np.linalg.pinv(self._effects / lengths, 1e-7) / lengths[:, None]
        """From the corrected field's misfits to k."""
        self.covariance = self.gain @ self.gain.T
        """Of k, for noise of deviation 1."""

    def shifts(self, error: Array) -> tuple[Array, float]:
        """k, and the deviation of the noise, judged by the misfit that k leaves."""
        misfit = self.misfit - self.sampling @ error.ravel()
        shifts = self.gain @ misfit
        left = misfit - self._effects @ shifts
        return shifts, float(np.linalg.norm(left) / np.sqrt(max(len(left) - len(shifts), 1)))


def _sampling(equation: ErrorEquation, jet: Jet, coordinates: Array) -> sparse.csr_array:
    galerkin, steps, count = equation.galerkin, equation.mesh.steps, coordinates.shape[1]
    which = np.zeros((count, equation.form.count))
    which[:, jet.component] = 1
    factors = [sparse.csr_array(which), galerkin.at_points(galerkin.degree, jet.space_orders, coordinates)]
    if steps:
        nodes, weights = steps.interpolation(equation.mesh.domain.times(coordinates))
        places = np.repeat(np.arange(count), steps.order), nodes.ravel()
        factors.insert(0, sparse.csr_array((weights.ravel(), places), (count, len(steps.nodes))))
    return row_products(factors)
