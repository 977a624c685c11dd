"""What observations say of the unknown constants, and so of the error.

Lowering the constants by k changes the error by -S k, where S holds its responses. k is chosen so that the
corrected field v - e fits the observations best, by least squares within the constants' limits. Each field
is weighted by its own noise. Conditions beyond the equation's order count as observations without noise.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from asys_mcp.domain.splines import row_products
from asys_mcp.evaluation.scoring.strict.splines.equation import ErrorEquation
from asys_mcp.evaluation.scoring.strict.splines.form import Form
from asys_mcp.expression import Array
from asys_mcp.problem.model import Jet, Unknown

CONSTANT_WEIGHT = 1 / 30
"""A constant may be this much less accurate than the field, which is seldom very sensitive to it."""
DEGENERATE = 1e-7
"""A combination of constants with this share of the others' effect is taken to have none."""
_FACE_POINTS = 64
_ENOUGH_TO_WEIGH = 12
"""Values of a field, beyond the number of constants, that give its noise to about a fifth."""
_LEAST_NOISE = 1e-6
"""As a share of a field's size. It keeps one exact field from making the others look degenerate."""


@dataclass(frozen=True, eq=False)
class Readings:
    """One expression, which should equal `targets` at the coordinates, or for a limit not exceed them."""

    node: int
    coordinates: Array
    targets: Array
    kind: Literal["observed", "condition", "lower limit", "upper limit"]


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
            found.append(Readings(node, table[: len(form.domain.axes), chosen], values[chosen], "observed"))
    for condition, node in form.surplus:
        (face,) = condition.points(form.domain, _FACE_POINTS, 0, end=end)
        found.append(Readings(node, face.coordinates, np.zeros(len(face.weights)), "condition"))
    return found and found + _limits(form, found[0].coordinates[:, :1])


def _limits(form: Form, anywhere: Array) -> list[Readings]:
    """As readings, so that a fit's linear map can hold a constant at its limit."""
    return [
        Readings(form.input(symbol), anywhere, np.array([limit]), "upper limit" if k else "lower limit")
        for symbol in form.symbols
        if isinstance(symbol, Unknown)
        for k, limit in enumerate(form.problem.limits[symbol.name])
        if math.isfinite(limit)
    ]


class Calibration:
    """`responses` are the coefficients `[constant, time, size]` of S. `shifts` does the least squares."""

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
            terms = (
                sparse.diags_array(c) @ _sampling(equation, j, each.coordinates) for j, c in jets.items()
            )
            blocks.append(sum(terms, sparse.csr_array((len(each.targets), responses[0].size))))
        self.misfit = np.concatenate(misfits)
        """Of the candidate itself."""
        self.sampling = sparse.csr_array(sparse.vstack(blocks))
        """From the error's coefficients, flat, to its part in each misfit."""
        self.responses = responses.reshape(len(responses), -1)
        self.effects = np.concatenate(direct, axis=1).T - self.sampling @ self.responses.T
        """`[reading, constant]`: by how much a misfit falls as a constant is lowered."""
        ends = np.cumsum([len(each.targets) for each in readings])
        spans = [slice(end - len(each.targets), end) for each, end in zip(readings, ends, strict=True)]
        self.observed = [pair for pair in zip(spans, readings, strict=True) if pair[1].kind == "observed"]
        """Each observed field's rows."""
        self._kinds = np.concatenate([[each.kind] * len(each.targets) for each in readings])
        self._base = shifts
        self.weights = self._weights([_rms(each.targets) or 1.0 for _, each in self.observed])
        """Of each misfit. A limit has none."""
        self.gain = np.zeros(self.effects.T.shape)
        """From the corrected field's misfits to k."""
        self.covariance = np.zeros((len(shifts), len(shifts)))
        """Of k, for weighted noise of deviation 1."""
        self.free_shifts = shifts
        """The whole lowering of the constants that the observations would ask for without limits."""
        self.left = self.misfit
        """The misfits that it would leave."""

    def shifts(self, error: Array) -> tuple[Array, float]:
        """k, and the deviation of the weighted noise, judged by the misfit that k leaves."""
        misfit = self.misfit - self.sampling @ error.ravel()
        count = len(self.gain)
        if self.observed[1:] and all(len(r.targets) >= count + _ENOUGH_TO_WEIGH for _, r in self.observed):
            for _ in range(2):
                left = misfit - self.effects @ (self.free_gain() @ misfit)
                self.weights = self._weights(
                    [
                        max(_rms(left[span]), _LEAST_NOISE * _rms(r.targets)) or 1.0
                        for span, r in self.observed
                    ]
                )
        self.gain = self.free_gain()
        shifts = self.gain @ misfit
        self.free_shifts, self.left = self._base + shifts, misfit - self.effects @ shifts
        if len(reached := self._limits_reached(misfit, shifts)):
            held = self.effects[reached]
            self.gain = _gain(self.effects * ~held.any(axis=0), self.weights)
            self.gain[:, reached] = held.T - self.gain @ self.effects @ held.T
            shifts = self.gain @ misfit
        used = self.weights > 0
        spread = self.gain[:, used] / self.weights[used]
        self.covariance = spread @ spread.T
        left = self.weights * (misfit - self.effects @ shifts)
        return shifts, float(np.linalg.norm(left) / np.sqrt(max(used.sum() - count, 1)))

    def free_gain(self) -> Array:
        """The gain if no constant is held at a limit."""
        return _gain(self.effects, self.weights)

    def _weights(self, deviations: list[float]) -> Array:
        """A single field keeps its own units, as the conditions do."""
        weights, logs = (self._kinds == "condition").astype(float), np.log(deviations)
        for (span, _), log in zip(self.observed, logs, strict=True):
            weights[span] = np.exp(logs.mean() - log)
        return weights

    def _limits_reached(self, misfit: Array, free: Array) -> np.ndarray:
        """The rows of those limits at which the best k within them lies."""
        ranges, rows = np.outer([-np.inf, np.inf], np.ones(len(free))), np.zeros((2, len(free)), dtype=int)
        for side, kind in enumerate(("upper limit", "lower limit")):
            for row in np.flatnonzero(self._kinds == kind):
                constant = self.effects[row].argmax()
                ranges[side, constant], rows[side, constant] = misfit[row], row
        if not ((free < ranges[0]) | (free > ranges[1])).any() or not np.isfinite(free).all():
            return rows[0, :0]
        from scipy.optimize import lsq_linear  # It is slow to load.

        matrix, size = self.weights[:, None] * self.effects, np.linalg.norm(self.weights * misfit) or 1.0
        lengths = np.linalg.norm(matrix, axis=0)
        lengths[lengths == 0] = 1.0
        target, scaled = self.weights * misfit / size, ranges * lengths / size
        active = lsq_linear(matrix / lengths, target, tuple(scaled), method="bvls").active_mask
        return np.concatenate([rows[0, active < 0], rows[1, active > 0]])


def _rms(values: Array) -> float:
    return math.sqrt(np.mean(values**2))


def _gain(effects: Array, weights: Array) -> Array:
    """From misfits to the weighted least-squares k. Each constant is measured by its own effect."""
    weighted = weights[:, None] * effects
    lengths = np.linalg.norm(weighted, axis=0)
    lengths[lengths == 0] = np.inf
    return np.asarray(np.linalg.pinv(weighted / lengths, DEGENERATE) * weights / lengths[:, None])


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
