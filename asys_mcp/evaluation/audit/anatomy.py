"""What several checks need to know about a formula and its domain."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from asys_mcp.domain.points import scatter
from asys_mcp.expression import Array, Formula, interpret
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound

COMPARISONS = frozenset({"lt", "le", "eq", "min", "max"})
"""Operations that switch where their two arguments meet."""


class Anatomy:
    def __init__(self, problem: Problem, formula: Formula) -> None:
        self.problem = problem
        self.formula = formula
        self.nodes = formula.graph.nodes
        self.order = formula.graph.reachable(formula.outputs)
        self.space = (1 << len(problem.axes)) - 1
        self.time = 0 if problem.horizon is None else self.space + 1
        self.reads: dict[int, int] = {}
        """For each node, a bit for each coordinate on which it depends."""
        for node in self.order:
            op, args, data = self.nodes[node]
            self.reads[node] = 1 << int(data) if op == "input" else 0
            for arg in args:
                self.reads[node] |= self.reads[arg]

    @cached_property
    def bound(self) -> Bound:
        return Bound(self.problem, self.formula)

    def values(self, nodes: Sequence[int], coordinates: Array) -> Array:
        """Nodes of the formula's own graph, as `[node, point]`."""
        return interpret(self.formula.graph, nodes, coordinates, self.formula.values)

    def is_linear(self, node: int) -> bool:
        """Whether the node only adds its arguments, or scales them by what is the same at all points."""
        op, args, _ = self.nodes[node]
        if op in ("mul", "mul0"):
            return not (self.reads[args[0]] and self.reads[args[1]])
        return op in ("add", "sub", "neg", "dense", "pick") or (op == "div" and not self.reads[args[1]])

    @cached_property
    def sizes(self) -> Array:
        """The size of each component: at the start, if it is not zero there, so that growth hides nothing."""
        points = scatter(self.problem.domain, 512, seed=0).coordinates
        sizes = overall = typical(self.formula(points))
        if self.time:
            points[-1] = 0
            initial = typical(self.formula(points))
            sizes = np.where(initial > 1e-3 * initial.max(), initial, overall)
        return np.maximum(sizes, max(1e-3 * sizes.max(), 1e-300))

    def position(self, axis: int, unit: Array) -> Array:
        """Map [0, 1] onto a coordinate's range, as the problem's grids do."""
        along = self.problem.domain.axes[axis]
        return along.clip(along.map(unit))

    def length(self, axis: int, position: Array) -> Array:
        """The length against which a width is small: the range, or less where the problem has fine scales."""
        low, high = self.problem.bounds[axis]
        knots = self.position(axis, np.linspace(0, 1, 257))
        return np.interp(position, knots, np.gradient(knots, 1 / 256)).clip(max=high - low)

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
            np.unique(roots[(reads == 1 << axis) & (low <= roots) & (roots <= high)])
            for axis, (low, high) in enumerate(self.problem.bounds)
        ]

    def place(self, point: Array) -> str:
        return ", ".join(f"{name} = {x:.6g}" for name, x in zip(self.problem.coordinates, point, strict=True))

    def source(self, nodes: Iterable[int]) -> str:
        """The line that made most of the nodes, as the start of a sentence."""
        lines = Counter(self.formula.lines[node] for node in nodes if node in self.formula.lines)
        return f"model.py, line {lines.most_common(1)[0][0]}" if lines else "model.py"


def typical(values: Array) -> Array:
    """Nearly the largest magnitude in each row, so that a pole does not set the scale."""
    return np.quantile(np.where(np.isfinite(values), np.abs(values), 0.0), 0.99, axis=-1)
