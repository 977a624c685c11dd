"""A problem read once more, for proofs: no constant is rounded, and no differentiation goes unnoticed."""

from dataclasses import dataclass

from asys_mcp.domain import Domain
from asys_mcp.expression import NON_SMOOTH
from asys_mcp.expression.unrounded import UnroundedGraph
from asys_mcp.problem.build import read_problem
from asys_mcp.problem.geometry import stated_domain
from asys_mcp.problem.language.calculus import Calculus
from asys_mcp.problem.language.reader import infinity
from asys_mcp.problem.model import Problem
from asys_mcp.problem.names import Names
from asys_mcp.problem.spec import read_spec


@dataclass(frozen=True)
class Unrounded:
    problem: Problem
    graph: UnroundedGraph
    """That of the problem, in which a family's parameters are unknown constants."""
    ends: tuple[tuple[int | None, ...], ...]
    """For each column, the nodes of its two ends as they were stated. None is infinite."""
    rough: tuple[tuple[int, int], ...]
    """Each expression with a switch that was differentiated, and the column. Its jumps would be deltas."""
    has_deltas: bool


class _Noting(Calculus):
    def __init__(self, domain: Domain, graph: UnroundedGraph) -> None:
        super().__init__(domain, graph)
        self.rough: dict[tuple[int, int], None] = {}

    def derivative(self, node: int, axis: int) -> int:
        if any(self.graph.nodes[each].op in NON_SMOOTH for each in self.graph.reachable([node])):
            self.rough[node, axis] = None
        return super().derivative(node, axis)

    def at_start(self, node: int, start: float) -> int:
        """The data keep their t, since `start` is rounded."""
        return node


def unrounded(problem: Problem) -> Unrounded:
    spec = read_spec(problem.source.spec)
    names = Names(spec)
    stated = stated_domain(spec, names)
    graph = UnroundedGraph()
    calculus = _Noting(stated.folded() if problem.is_folded else stated, graph)
    reader = names.reader(calculus, as_written=True)
    read = read_problem(problem.source, spec, names, reader)
    ranges = dict(zip(names.coordinates, spec.domain.values(), strict=True))
    ranges |= dict(zip((axis.name for axis in names.parameters), spec.parameters.values(), strict=True))
    ends = tuple(
        tuple(
            None if infinity(text) else reader.scalar(reader.expression(text)).re
            for text in map(str, ranges[name])
        )
        for name in problem.coordinates
    )
    return Unrounded(read, graph, ends, tuple(calculus.rough), bool(calculus.deltas))
