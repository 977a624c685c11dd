"""What several checks need to know about a formula and its domain."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from asys_mcp.domain.points import scatter, unit_cube
from asys_mcp.evaluation.records import Scoring
from asys_mcp.evaluation.scales import driven_size
from asys_mcp.evaluation.sight import in_sight
from asys_mcp.expression import Array
from asys_mcp.expression.engines.computing import compute
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.model import Coordinate, Unknown

COMPARISONS = frozenset({"lt", "le", "eq", "min", "max"})
"""Operations that switch where their two arguments meet."""
ARITHMETIC = frozenset({"add", "sub", "mul", "mul0", "neg", "dense", "pick"})
_AT_SOURCE = 1e-3
"""The share of each axis within which a place counts as that of a point source."""


@dataclass(frozen=True)
class WeightedSum:
    inputs: frozenset[int]
    weights: frozenset[int]


class Inspection:
    """A formula under the checks. A set of coordinates, such as `space`, has a bit for each column."""

    def __init__(self, bound: Bound, scoring: Scoring = "paper") -> None:
        self.bound, self.scoring = bound, scoring
        self.problem, self.domain, self.formula = bound.problem, bound.problem.domain, bound.formula
        self.nodes = self.formula.graph.nodes
        self.order = self.formula.graph.reachable(self.formula.outputs)
        self.space = sum(1 << column for column in self.domain.columns("space"))
        self.time = sum(1 << column for column in self.domain.columns("time"))
        self.reads: dict[int, int] = {}
        """For each node, the coordinates on which it depends."""
        for node in self.order:
            op, args, data = self.nodes[node]
            self.reads[node] = 1 << int(data) if op == "input" else 0
            for arg in args:
                self.reads[node] |= self.reads[arg]

    def columns(self, coordinates: int) -> list[int]:
        return [column for column in range(len(self.domain.axes)) if coordinates >> column & 1]

    @cached_property
    def given(self) -> list[int]:
        """The nodes of the problem's graph that read no field: its coefficients, sources and data."""
        problem = self.problem
        roots = [e.residual for e in problem.equations] + [c.node for c in problem.conditions]
        found: dict[int, None] = {}
        for node in problem.graph.reachable(roots + [n for e in problem.evolution for n in e.initial]):
            op, args, index = problem.graph.nodes[node]
            is_field = op == "input" and not isinstance(problem.symbols[int(index)], Coordinate | Unknown)
            if not is_field and all(arg in found for arg in args):
                found[node] = None
        return list(found)

    def values(self, nodes: Sequence[int], coordinates: Array) -> Array:
        """Nodes of the formula's own graph, as `[node, point]`."""
        return compute(self.formula.graph, nodes, coordinates, self.formula.values)

    def sample(self, count: int, seed: int = 0) -> Array:
        """Coordinates spread over as much of the domain as the norm sees."""
        points = scatter(self.domain, count if self.domain.is_bounded else 16 * count, seed).coordinates
        return points[:, in_sight(self.domain, points)][:, :count]

    def at_source(self, points: Array) -> NDArray[np.bool_]:
        """Whether each point lies at a point source, where the solution itself is infinite."""
        found = np.zeros(points.shape[1:], dtype=bool)
        for source in self.problem.point_sources:
            near = [
                np.abs(axis.offset(row, at)) < _AT_SOURCE * axis.length
                for axis, row, at in zip(self.domain.space, points, source.at, strict=False)
            ]
            at_origin = self.domain.axes[0].has_origin and source.at[0] == 0
            found |= np.all(near[:1] if at_origin else near, axis=0)
        return found

    def is_linear(self, node: int) -> bool:
        """Whether the node only adds its arguments, or scales them by what is the same at all points."""
        op, args, _ = self.nodes[node]
        if op in ("mul", "mul0"):
            return not (self.reads[args[0]] and self.reads[args[1]])
        return op in ("add", "sub", "neg", "dense", "pick") or (op == "div" and not self.reads[args[1]])

    def weighted_sum(self, root: int, coordinates: int = -1) -> WeightedSum:
        """The inputs that a node combines linearly, and the weights on those that read these coordinates."""
        inputs, weights, seen, pending = set(), set(), {root}, [root]
        while pending:
            node = pending.pop()
            op, args, _ = self.nodes[node]
            if not self.is_linear(node):
                inputs.add(node)
                continue
            if op == "pick":
                weights.add(node)
            elif op in ("mul", "mul0", "div") and self.reads[node] & coordinates:
                weights.update(arg for arg in args if not self.reads[arg])
            fresh = [arg for arg in args if self.reads[arg] and arg not in seen]
            seen.update(fresh)
            pending.extend(fresh)
        return WeightedSum(frozenset(inputs), frozenset(weights))

    @cached_property
    def sizes(self) -> Array:
        """The size of each component: at the start, if it is not zero there, so that growth hides nothing.

        Growth that a condition or a source drives does count. On an unbounded axis, only the core does.
        """
        points = self.sample(512)
        if not self.domain.is_bounded:
            points = self.domain.linear(unit_cube(len(points), 512, seed=0))
        sizes = overall = typical(self.bound.field(points))
        if self.time:
            initial = typical(self.bound.field(self.domain.at_start(points)))
            sizes = np.where(initial > 1e-3 * initial.max(), initial, overall)
            sizes = np.maximum(sizes, np.minimum(overall, driven_size(self.problem)))
        return np.maximum(sizes, max(1e-3 * sizes.max(), 1e-300))

    def length(self, column: int, position: Array | float) -> Array:
        """The length against which a width is small: the range, or less where the problem has fine scales.

        In a tail it grows with the distance.
        """
        axis = self.domain.axes[column]
        knots = axis.map(np.linspace(0, 1, 257))
        local = np.asarray(np.interp(position, knots, np.gradient(knots, 1 / 256)))
        return local.clip(max=axis.length if axis.is_bounded else np.inf)

    @cached_property
    def landmarks(self) -> list[Array]:
        """For each coordinate, the places that the formula singles out, as `t - 0.3` and `t < 0.3` do."""
        lines: dict[int, None] = {}
        pairs: list[tuple[int, int]] = []
        for node in self.order:
            op, args, _ = self.nodes[node]
            if self.reads[node].bit_count() != 1 or any(self.reads[a] and a not in lines for a in args):
                continue
            if op in COMPARISONS:
                pairs.append((args[0], args[1]))
            elif op == "input" or (self.is_linear(node) and op != "dense"):
                lines[node] = None
                pairs.append((node, self.formula.graph.zero))
        ends = np.tile([0.0, 1.0], (self.formula.n_inputs, 1))
        gaps = self.values([a for a, _ in pairs], ends) - self.values([b for _, b in pairs], ends)
        roots = gaps[:, 0] / (gaps[:, 0] - gaps[:, 1])
        reads = np.array([self.reads[a] | self.reads.get(b, 0) for a, b in pairs])
        return [
            np.unique(roots[(reads == 1 << column) & axis.contains(roots)])
            for column, axis in enumerate(self.domain.axes)
        ]

    def place(self, point: Array) -> str:
        return ", ".join(f"{name} = {x:.6g}" for name, x in zip(self.problem.coordinates, point, strict=True))

    def source(self, nodes: Iterable[int]) -> str:
        """The line that made most of the nodes, as the start of a sentence."""
        lines = Counter(self.formula.lines[node] for node in nodes if node in self.formula.lines)
        return f"model.py, line {lines.most_common(1)[0][0]}" if lines else "model.py"


def listed(texts: Sequence[str]) -> str:
    """The first few and the last."""
    return ", ".join(texts if len(texts) <= 8 else [*texts[:6], "...", texts[-1]])


def typical(values: Array) -> Array:
    """Nearly the largest magnitude in each row, so that a pole does not set the scale."""
    return np.quantile(np.where(np.isfinite(values), np.abs(values), 0.0), 0.99, axis=-1)
