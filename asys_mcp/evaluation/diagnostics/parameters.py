"""Which parameters do nothing, repeat others or ran away, and what it would cost to drop each.

All of it comes from one Jacobian of the field, which is also that of the error (`field_sample.py`).
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import linalg
from scipy.sparse.csgraph import connected_components

from asys_mcp.evaluation.costs import Costs
from asys_mcp.evaluation.field_sample import MOST_STUDIED, sample_of
from asys_mcp.evaluation.scoring.strict import ErrorEstimate
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound

COSTS = "Cost of dropping a parameter"

_DEAD = 1e-8
"""The relative change of the field, for a change of order one in a parameter, below which it is dead."""
_REDUNDANT = 1e-7
_MAX_PRICED, _MAX_MOVED = 120, 12
_HUGE = 1e3
_UP_TO = " to "
_CONFIRMED = 1.5
"""A prediction counts as confirmed if values are found whose error is within this factor of it."""


def paragraphs(bound: Bound, estimate: ErrorEstimate | None = None) -> dict[str, str]:
    """By their titles. Fixed values and unknown constants are not judged."""
    formula = bound.formula
    unknowns = {bound.offset(name) for name in bound.problem.unknowns}
    own = sorted(set(range(len(formula.values))) - formula.fixed - unknowns)
    if not own:
        return {}
    error = float(np.clip(np.nan_to_num(estimate.relative), 1e-12, 0.1)) if estimate else 1e-6
    study = _Study(bound, own, error)
    return {"Parameters": "\n".join(study.faults()) or "Every parameter has an effect.", COSTS: study.costs()}


class _Study:
    def __init__(self, bound: Bound, own: list[int], error: float) -> None:
        self._bound, self._own, self._error = bound, own, error
        self._values, self._labels = bound.formula.values, bound.formula.labels()
        self._sample = sample_of(bound)
        self._jacobian = self._sample.jacobian(self._values)[1]
        self._effect = np.linalg.norm(self._jacobian, axis=1)
        flat = [i for i in own if self._effect[i] * (1 + abs(self._values[i])) <= _DEAD]
        # No derivative shows that a parameter places a jump.
        jumps = {
            i
            for i in flat[:_MAX_MOVED]
            if self._alone(i, self._values[i] + 0.05 * (1 + abs(self._values[i]))) > _DEAD
        }
        self._dead = [index for index in flat if index not in jumps]
        self._live = sorted(index for index in set(own) - set(flat) if np.isfinite(self._effect[index]))
        self._is_priced = len(own) <= _MAX_PRICED and not bound.formula.graph.matrices
        self._costs = None
        if self._live and len(self._live) <= MOST_STUDIED:
            self._costs = Costs(self._jacobian[self._live], self._values, self._live, 0.1 * error)

    def _alone(self, index: int, target: float) -> float:
        """The change of the field when nothing makes up for the move."""
        return self._sample.distance(np.where(np.arange(len(self._values)) == index, target, self._values))

    def faults(self) -> Iterator[str]:
        if self._dead:
            causes = "unused, clamped, saturated or confined to a very thin layer"
            yield f"No effect on the field ({causes}): {self._named(self._dead)}."
        if 1 < len(self._live) <= MOST_STUDIED:
            yield from self._degenerate()
        if away := [index for index in self._own if self._ran_away(index)]:
            listed = ", ".join(f"{self._labels[i]} = {self._values[i]:.3g}" for i in away[:12])
            yield (
                f"Ran away, so that their terms saturate or cancel: {listed}. The fit is at or near a "
                "limiting case of your formula; write that case instead. If they are the coefficients of a "
                "series, use an orthogonal basis such as Chebyshev's, or fewer terms."
            )

    def _degenerate(self) -> Iterator[str]:
        """A pivoted QR writes each redundant column as a combination of others, which form its group."""
        live = np.array(self._live)
        columns = (self._jacobian[live] / self._effect[live, None]).T
        triangle, order = linalg.qr(columns, mode="r", pivoting=True)
        rank = int((np.abs(np.diag(triangle)) >= _REDUNDANT).sum())
        if rank == len(live):
            return
        yield f"Redundant (others can do the same): {self._named(np.sort(live[order[rank:]]).tolist())}."
        shares = linalg.solve_triangular(triangle[:rank, :rank], triangle[:rank, rank:])
        links = np.zeros((len(live), len(live)), dtype=bool)
        links[:rank, rank:] = np.abs(shares) > 1e-3
        count, group_of = connected_components(links, directed=False)
        groups = sorted(sorted(live[order[group_of == group]].tolist()) for group in range(count))
        named = [f"({self._named(group)})" for group in groups if len(group) > 1]
        more = f", and {len(named) - 6} more" * (len(named) > 6)
        yield (
            "Degenerate groups, whose members can be traded for each other, so that their single values mean "
            f"nothing: {', '.join(named[:6])}{more}."
        )

    def _ran_away(self, index: int) -> bool:
        """A value that is large only through its units has an effect of order one, and is not meant."""
        value = self._values[index]
        effect = abs(value) * self._effect[index]
        if effect > _HUGE / 10 and self._costs and index in self._live:
            return self._costs.of(index, 2 * value) < effect / _HUGE**2 + self._error
        return abs(value) > _HUGE and 0 < effect < 1 / _HUGE and effect < 10 * self._error

    def costs(self) -> str:
        if not self._is_priced:
            return f"Not predicted for a network, or for more than {_MAX_PRICED} parameters."
        rows = sorted(self._price(index) for index in self._own)
        lines = [
            "Predictions, not refits, the cheapest first: the relative error that is added if this one "
            "alone is set to 0 and the others are fitted again. It adds to the present error in squares. "
            "`fixed_values` in config.yaml makes the change.",
            "; ".join(text for _, text in rows) + ".",
        ]
        if any(_UP_TO in text for _, text in rows):
            lines.append("A range marks a move too far for the linear model. Only its upper end is assured.")
        if self._bound.problem.unknowns and not self._bound.problem.source.observations:
            lines.append("A value that the equation leaves open, such as a shift, costs less than shown.")
        return "\n".join(lines)

    def _price(self, index: int) -> tuple[float, str]:
        """The prediction is held against the field itself, at the values that it predicts."""
        label, alone = self._labels[index], self._alone(index, 0.0)
        if alone == math.inf:
            return alone, f"{label} cannot be 0"
        cost, reached, is_sure = alone if alone <= _DEAD else 0.0, alone, alone <= _DEAD
        if self._costs and index in self._live:
            moved = self._costs.moved(index, 0.0)
            predicted = float(np.linalg.norm((moved - self._values) @ self._jacobian))
            reached = min(alone, self._corrected(moved, index))
            cost = min(predicted, reached)
            is_sure = math.hypot(reached, self._error) < _CONFIRMED * math.hypot(cost, self._error)
        text = f"{label} {f'{cost:.1e}' if cost > 1e-12 else 0}"
        if is_sure:
            return cost, text
        return math.sqrt(max(cost, self._error) * reached), f"{text}{_UP_TO}{reached:.1e}"

    def _corrected(self, values: Array, index: int) -> float:
        """The least distance over a few Gauss-Newton steps, all with the one Jacobian."""
        assert self._costs is not None
        least = math.inf
        for _ in range(4):
            residuals = self._sample.values(values) - self._sample.field
            if not (distance := float(np.linalg.norm(residuals))) < 0.9 * least:
                break
            least, values = distance, values + self._costs.correction(residuals, index)
        return least

    def _named(self, indices: Sequence[int]) -> str:
        more = f", and {len(indices) - 12} more" if len(indices) > 12 else ""
        return ", ".join(self._labels[index] for index in indices[:12]) + more
