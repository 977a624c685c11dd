"""A problem as a system that is of first order in time, y_t = F(y), and what every solver shares."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from asys_mcp.expression import Array, Graph, differentiate, interpret
from asys_mcp.problem.model import Jet, Nonlocal, Problem, Unknown
from asys_mcp.validation.grid import evaluate_nearby
from asys_mcp.validation.records import NoReference


@dataclass(frozen=True)
class Solution:
    """`sample(axes)` gives the values `[component, time, *axes]` on a stored grid."""

    method: str
    sample: Callable[[Sequence[Array]], Array]
    step_errors: float = 0.0
    """The sum of the steps' relative errors, from a solver that may take the same steps on two grids."""


@dataclass(frozen=True)
class Attempt:
    """One solve in a series of ever finer ones."""

    times: Array
    points: tuple[int, ...]
    tolerance: float
    """Of one step in time, relative to the size of the solution."""
    seconds: float
    on_progress: Callable[[float], None]
    _started: float = field(default_factory=time.thread_time)

    @property
    def grid(self) -> str:
        return " × ".join(map(str, self.points))

    def reached(self, t: float) -> None:
        if time.thread_time() - self._started > self.seconds:
            raise NoReference(f"on {self.grid} points it reached only t = {t:.6g} in the time allowed")
        self.on_progress(t / self.times[-1])

    def broke_down(self, t: float) -> NoReference:
        return NoReference(
            f"on {self.grid} points the steps shrank to nothing at t = {t:.6g}, as they do at a singularity"
        )


class System:
    """The rows of the state are `slots`: every component, then the velocities of those of second order.

    The graph is a private copy of the problem's, with the unknown constants at their true values.
    """

    def __init__(self, problem: Problem, truths: Mapping[str, float]) -> None:
        self.problem = problem
        self.dimension = len(problem.axes)
        self.graph = graph = Graph()
        known = {
            problem.graph.input(index): graph.const(truths[symbol.name])
            for index, symbol in enumerate(problem.symbols)
            if isinstance(symbol, Unknown)
        }
        roots = [
            *(equation.residual for equation in problem.equations),
            *(condition.node for condition in problem.conditions),
            *(node for evolution in problem.evolution for node in (evolution.rate, *evolution.initial)),
            *(symbol.operand for symbol in problem.symbols if isinstance(symbol, Nonlocal)),
        ]
        own = graph.copy(problem.graph, roots, known.get)
        self.symbols = [
            replace(s, operand=own[s.operand]) if isinstance(s, Nonlocal) else s for s in problem.symbols
        ]
        self.conditions = [replace(c, node=own[c.node]) for c in problem.conditions if c.at is not None]
        self.slots = [(component, 0) for component in range(len(problem.components))]
        self.slots += [(component, 1) for component, e in enumerate(problem.evolution) if e.order == 2]
        self.rates: list[int] = []
        """Each slot's time derivative. A problem without time has its residuals here."""
        self.initial: list[int] = []
        if problem.horizon is None:
            self.rates = [own[equation.residual] for equation in problem.equations]
            return
        for component, order in self.slots:
            evolution = problem.evolution[component]
            is_last = order + 1 == evolution.order
            self.rates.append(
                own[evolution.rate] if is_last else self.jet(component, (0,) * self.dimension, 1)
            )
            self.initial.append(own[evolution.initial[order]])

    def jet(self, component: int, space: Sequence[int], time: int = 0) -> int:
        """The node of a derivative, which becomes a symbol if it was none."""
        symbol = Jet.of(self.problem.domain, component, space, time)
        if symbol not in self.symbols:
            self.symbols.append(symbol)
        return self.graph.input(self.symbols.index(symbol))

    def slot(self, jet: Jet) -> int:
        """The row of the state of which the jet is a derivative in space."""
        key = (jet.component, sum(jet.orders[self.dimension :]))
        if key not in self.slots:
            raise NoReference("a condition or a right-hand side holds the highest time derivative")
        return self.slots.index(key)

    def reads(self, nodes: Sequence[int]) -> list[int]:
        """The symbols that the nodes need, with the nonlocal ones after those that their operands need."""
        direct = self.graph.leaves(nodes, "input")
        operands = {i: s.operand for i in direct if isinstance(s := self.symbols[i], Nonlocal)}
        local = (direct | self.graph.leaves(operands.values(), "input")) - operands.keys()
        return sorted(local) + sorted(operands)

    def jets(self, nodes: Sequence[int]) -> dict[int, Jet]:
        """The derivatives that the nodes read at the point itself, by their symbol's index."""
        indices = sorted(self.graph.leaves(nodes, "input"))
        return {i: symbol for i in indices if isinstance(symbol := self.symbols[i], Jet)}

    def partials(self, nodes: Sequence[int], symbol: int) -> list[int]:
        return differentiate(self.graph, nodes, {self.graph.input(symbol): self.graph.one})

    def time_derivative(self, node: int) -> int:
        seeds = {self.graph.input(self.dimension): self.graph.one}
        for index, jet in self.jets([node]).items():
            seeds[self.graph.input(index)] = self.jet(jet.component, jet.orders[:-1], jet.orders[-1] + 1)
        return differentiate(self.graph, [node], seeds)[0]

    def order(self, component: int, axis: int) -> int:
        """The highest derivative of a component along an axis in any equation."""
        jets = self.jets(self.rates).values()
        return max((jet.orders[axis] for jet in jets if jet.component == component), default=0)

    def inputs(self, space: Array, t: float) -> Array:
        """A row for each symbol at the points `[dimension, N]`: the coordinates, and zeros to be filled."""
        rows = np.zeros((len(self.symbols), space.shape[1]))
        rows[: self.dimension] = space
        rows[self.dimension : len(self.problem.coordinates)] = t
        return rows

    def start(self, space: Array) -> Array:
        state = evaluate_nearby(
            lambda x: interpret(self.graph, self.initial, self.inputs(x, 0.0)), space, self.problem
        )
        if not np.isfinite(state).all():
            raise NoReference("the initial data are not finite on its grid")
        return state
