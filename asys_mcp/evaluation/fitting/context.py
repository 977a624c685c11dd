"""The object that `loss(fit)` receives. `interface.md` is its manual, so its names are public."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import torch

from asys_mcp.domain import points as point_sets
from asys_mcp.domain.operators import MIRRORED, OPERATORS
from asys_mcp.domain.points import Points
from asys_mcp.errors import AsysError
from asys_mcp.evaluation import constraints
from asys_mcp.evaluation.fitting import training_points
from asys_mcp.evaluation.fitting.error_maps import Compile, ErrorMaps
from asys_mcp.evaluation.fitting.free_part import FreePart
from asys_mcp.evaluation.fitting.tape import AtPoints, Tape
from asys_mcp.evaluation.records import DEFAULT_SCORING, Scoring
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.check.trivial import zero_solves
from asys_mcp.problem.model import Problem
from asys_mcp.problem.quantity import Quantity

MAX_POINTS = 500_000
_SIDE_WEIGHT = 10.0
"""A mismatch in the data passes into the error whole, while a residual mostly cancels or decays."""

_T = TypeVar("_T")


class PointSet:
    """Points as tensors: `coordinates` `[N, d]`, one `[N]` attribute for each coordinate, and `weights`."""

    def __init__(self, problem: Problem, points: Points) -> None:
        self._hold(problem, points, point_sets.norm_weights(problem.domain, points))
        self.shape = points.shape
        self.is_grid = bool(points.lines) or not problem.axes

    def _hold(self, problem: Problem, points: Points, weights: np.ndarray) -> None:
        self._points = points
        self.coordinates = torch.from_numpy(points.coordinates.T.copy())
        self.weights = torch.from_numpy(weights.copy())
        vars(self).update(zip(problem.coordinates, self.coordinates.T, strict=True))

    def __len__(self) -> int:
        return len(self.weights)


@dataclass(frozen=True)
class _OneRow:
    """A reading of one row, as a vector. Squeezing its tensor would give autograd one more step."""

    whole: AtPoints

    def values(self, theta: Array) -> Array:
        return self.whole.values(theta).reshape(-1)

    def jacobian(self, theta: Array) -> tuple[Array, Array]:
        values, slopes = self.whole.jacobian(theta)
        return values[0], slopes[:, 0]

    def pullback(self, theta: Array, cotangent: Array) -> Array:
        return self.whole.pullback(theta, cotangent[None])


class Fit:
    """The field, its residuals and the problem's helpers, for the time window of one stage."""

    tape: Tape
    share = 1.0
    """Of the usual number of default points."""

    def __init__(
        self,
        bound: Bound,
        compile_: Compile,
        config: dict[str, Any],
        seed: int,
        scoring: Scoring = DEFAULT_SCORING,
    ) -> None:
        self.problem, self.config, self.constants = bound.problem, config, bound.problem.constants
        time = bound.problem.domain.time
        self.end = time.after(time.length) if time else None
        self._bound, self._compile, self._seed, self._scoring = bound, compile_, seed, scoring
        self._cache: dict[Hashable, Any] = {}
        self.error_maps = ErrorMaps(bound, compile_, seed)
        self.free_part = FreePart(bound.formula, bound.formula, np.arange(len(bound.formula.values)))
        """Of which formula the bound one is the free part."""

    def once(self, key: Hashable, make: Callable[[], _T]) -> _T:
        """Make something that does not depend on the parameters, once for each time window."""
        return self._remember((self.end, key), make)

    def _remember(self, key: Hashable, make: Callable[[], _T]) -> _T:
        if key not in self._cache:
            self._cache[key] = make()
        return self._cache[key]

    @property
    def params(self) -> dict[str, torch.Tensor]:
        whole, kept, values = self.free_part.whole, self.free_part.kept, self.tape.parameters
        if len(kept) < len(whole.values):
            order = np.arange(len(whole.values)) + len(kept)
            order[kept] = np.arange(len(kept))
            values = torch.cat([values, torch.tensor(whole.values)]).index_select(0, torch.from_numpy(order))
        return {p.name: values[p.span].reshape(p.shape) for p in whole.parameters}

    @property
    def points(self) -> PointSet:
        return self._point_set(
            "points", 0, lambda: training_points.interior(self._bound, self._seed, self.end, self.share)
        )

    def scatter(self, count: int, seed: int = 0) -> PointSet:
        return self._point_set(
            ("scatter", count, seed),
            count,
            lambda: training_points.towards_fronts(self._bound, count, seed, self.end),
        )

    def grid(self, n_space: int, times: int | Sequence[float] | torch.Tensor = 32) -> PointSet:
        slices = times if isinstance(times, int) else tuple(np.ravel(times).tolist())
        count = n_space ** len(self.problem.axes) * (slices if isinstance(slices, int) else len(slices))
        return self._point_set(
            ("grid", n_space, slices),
            count,
            lambda: point_sets.grid(self.problem.domain, n_space, slices, end=self.end),
        )

    def _point_set(self, key: Hashable, count: int, make: Callable[[], Points]) -> PointSet:
        if count > MAX_POINTS or (count < 1 and key != "points"):
            raise AsysError(f"{count:,} points were asked for; use between 1 and {MAX_POINTS:,}.")
        return self.once(key, lambda: PointSet(self.problem, make()))

    def u(self, points: PointSet | torch.Tensor, derivative: str = "") -> torch.Tensor:
        def nodes() -> list[int]:
            names = self.problem.coordinates
            parts = derivative.split() if " " in derivative or derivative in names else list(derivative)
            if not set(parts) <= set(names) or len(parts) > 6:
                raise AsysError(
                    f"{derivative!r} is not a derivative. Give up to six of {', '.join(names)}, as in "
                    f"fit.u(points, '{names[0] * 2}')."
                )
            orders = [parts.count(name) for name in names]
            return [self._bound.jet(k, orders) for k in range(len(self.problem.components))]

        return self._read(("u", derivative), nodes, points, squeezed=True)

    def residual(self, points: PointSet | torch.Tensor) -> torch.Tensor:
        residuals = [equation.residual for equation in self.problem.equations]
        return self._read("residual", lambda: self._bound.lower(residuals), points, squeezed=True)

    def terms(self, points: PointSet | torch.Tensor) -> torch.Tensor:
        terms = [term.node for equation in self.problem.equations for term in equation.terms]
        return self._read("terms", lambda: self._bound.lower(terms), points)

    def _read(
        self,
        key: Hashable,
        nodes: Callable[[], Sequence[int]],
        points: PointSet | Points | torch.Tensor,
        *,
        squeezed: bool = False,
    ) -> torch.Tensor:
        quantity = self._remember(key, lambda: Quantity(self._bound, nodes(), self._compile))
        reading = AtPoints(quantity, self._plain(points))
        return self.tape.read(_OneRow(reading) if squeezed and quantity.n_rows == 1 else reading)

    def _plain(self, points: PointSet | Points | torch.Tensor) -> Points:
        if isinstance(points, PointSet | Points):
            return points._points if isinstance(points, PointSet) else points
        tensor, names = torch.as_tensor(points), self.problem.coordinates
        if tensor.ndim != 2 or tensor.shape[1] != len(names) or not 0 < len(tensor) <= MAX_POINTS:
            raise AsysError(
                f"Points must have the shape [N, {len(names)}], with the columns {', '.join(names)} and N at "
                f"most {MAX_POINTS:,}; these have {list(tensor.shape)}."
            )
        if tensor.grad_fn is not None:
            raise AsysError(
                "Points may not depend on the parameters. Use fixed points, with weights that do."
            )
        return Points.at(tensor.detach().double().numpy().T)

    def apply(self, operator: str, values: torch.Tensor, grid: PointSet) -> torch.Tensor:
        lines = self._plain(grid).lines
        known = OPERATORS | MIRRORED if any(self.problem.parity) else OPERATORS
        usable = [name for name, each in known.items() if any(map(each.valid_on, self.problem.axes))]
        if len(lines) != 1 or operator not in usable:
            raise AsysError(
                f"fit.apply needs a grid in one space dimension and one of {', '.join(usable or OPERATORS)}."
            )
        size = len(lines[0].nodes)
        matrix = self.once(
            (operator, grid), lambda: torch.from_numpy(known[operator].apply(lines[0], np.eye(size)))
        )
        return (values.reshape(-1, size) @ matrix).reshape(values.shape)

    def accumulate(self, values: torch.Tensor, grid: PointSet) -> torch.Tensor:
        if not getattr(grid, "is_grid", False) or self.end is None:
            raise AsysError("fit.accumulate integrates over time, so it needs a grid from fit.grid.")
        slices, domain, span = grid.shape[0], self.problem.domain, self.end - self.problem.domain.start

        def running() -> torch.Tensor:
            """From the data to each time, by the midpoint rule. Backwards, its steps are negative."""
            times = domain.times(self._plain(grid).coordinates).reshape(slices, -1)[:, 0]
            elapsed = torch.from_numpy(np.abs(times - domain.start))
            earlier = (1 + torch.sign(elapsed[:, None] - elapsed)) / 2
            return earlier * span * grid.weights.view(slices, -1).sum(1)

        matrix = self.once(("running", grid), running)
        return (matrix @ values.reshape(-1, slices, len(grid) // slices)).reshape(values.shape)

    def moments(self, values: torch.Tensor, grid: PointSet, widths: Sequence[float]) -> torch.Tensor:
        lines = self._plain(grid).lines
        if len(lines) != 1:
            raise AsysError("fit.moments needs a grid in one space dimension, from fit.grid.")
        line, key = lines[0], tuple(np.ravel(widths).tolist())

        def windows() -> torch.Tensor:
            return torch.from_numpy(line.measure[:, None] * np.exp(-((line.nodes[:, None] / key) ** 2)))

        return values.unflatten(-1, grid.shape) @ self.once(("moments", grid, key), windows)

    def initial_error(self) -> torch.Tensor:
        return self._error("ic", self._has_data, lambda: constraints.initial(self._bound, self._start))

    def tangent_error(self) -> torch.Tensor:
        return self._error("tangent", self._has_data, lambda: constraints.tangent(self._bound, self._start))

    def boundary_error(self) -> torch.Tensor:
        return self._error(
            "bc",
            bool(self.problem.conditions),
            lambda: constraints.boundary(self._bound, 96, self._seed, self.end),
        )

    def data_error(self) -> torch.Tensor:
        def rows() -> np.ndarray:
            table = np.array(self.problem.source.observations).reshape(-1, len(self.problem.coordinates) + 2)
            domain = self.problem.domain.until(self.end)
            return table[domain.time.contains(domain.times(table.T), slack=1e-12)] if domain.time else table

        table = self.once("observations", rows)
        return self._error("data", len(table) > 0, lambda: constraints.observed(self._bound, table))

    def _error(self, key: str, applies: bool, make: Callable[[], constraints.Constraint]) -> torch.Tensor:
        if not applies:
            return torch.zeros(0)

        def prepare() -> tuple[constraints.Constraint, list[torch.Tensor]]:
            c = make()
            return c, [torch.from_numpy(a.copy()) for a in (c.plus, c.minus, c.paired, c.weights, c.target)]

        constraint, (plus, minus, paired, weights, target) = self.once(key, prepare)
        flat = self._read(constraint.nodes, lambda: constraint.nodes, constraint.points).view(-1)
        values = flat if key in ("ic", "tangent") else flat.index_select(0, plus)
        if key == "bc":
            return weights * (values - paired * flat.index_select(0, minus))
        return weights * (values if key == "ic" else values - target)

    @property
    def _has_data(self) -> bool:
        return any(evolution.initial for evolution in self.problem.evolution)

    @cached_property
    def _start(self) -> Points:
        domain = self.problem.domain
        return point_sets.initial_grid(domain, point_sets.resolution(domain, "fit"))

    @cached_property
    def scale(self) -> float:
        """The typical size of the field: the root mean square of the initial data, or 1."""
        if not self._has_data:
            return 1.0
        return constraints.initial_size(self._bound, self._start) or 1.0

    @cached_property
    def spread(self) -> tuple[float, float]:
        """The integral of |u| at the start, and its root mean square distance from 0 on the one axis."""
        if len(self.problem.axes) != 1 or not self._has_data:
            raise AsysError("fit.spread needs initial data in one space dimension.")
        line, first = self._start.lines[0], next(e.initial[0] for e in self.problem.evolution if e.initial)
        data = self._bound.values([first], self._start)[0]
        masses = np.abs(data) * line.measure
        total = float(masses.sum())
        return (total, float(np.sqrt(masses @ line.nodes**2 / total))) if total else (1.0, 1.0)

    def error(self) -> torch.Tensor:
        """A vector whose norm is the estimated relative error."""
        frozen = self.error_maps.current(self.end, self.tape.theta)
        if frozen.map is None:
            vector = torch.cat([part.reshape(-1) for part in self.plain_loss().values()])
        else:
            vector = frozen.gain * self.tape.read(frozen.map)
        if not self._remember("zero solves", lambda: zero_solves(self.problem)):
            return vector
        # Measured against the present field, the error cannot be lowered by shrinking that to zero.
        size = (self.u(self.points).square() * self.points.weights).sum().sqrt()
        return vector * (frozen.size / size)

    def plain_loss(self, points: PointSet | None = None) -> dict[str, torch.Tensor]:
        """The residual times the time that it has to act, and the mismatches, over the size of the field."""
        at, time = self.points if points is None else points, self.problem.domain.until(self.end).time
        duration = time.length ** max(each.order for each in self.problem.evolution) if time else 1.0
        weights = self.once(("plain", at), lambda: at.weights.sqrt() * duration / self.scale)
        parts = {
            "physics": self.residual(at) * weights,
            "ic": _SIDE_WEIGHT / self.scale * self.initial_error(),
            "bc": _SIDE_WEIGHT / self.scale * self.boundary_error(),
            # Observations are noisy, so they must not outweigh the equation.
            "data": self.data_error() / self.scale,
        }
        return {name: part for name, part in parts.items() if part.numel()}

    def default_loss(self, points: PointSet | None = None) -> dict[str, torch.Tensor]:
        """`plain_loss`, with the two further keys that a `loss.py` may expect near a singular time.

        There the plain residual is all in the last moments. So under strict scoring it fades towards them,
        and `drift` holds the estimated error.
        """
        parts, domain, singular = self.plain_loss(points), self.problem.domain, self.problem.singular_time
        if singular is None:
            return parts
        parts["drift"] = parts["moments"] = torch.zeros(0, dtype=torch.float64)
        if self._scoring == "strict":
            times = domain.times(self._plain(self.points if points is None else points).coordinates)
            left = torch.from_numpy((singular - times) / (singular - domain.start))
            parts |= {"physics": parts["physics"] * left**2 / 100, "drift": self.error()}
        return parts
