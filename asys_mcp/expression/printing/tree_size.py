"""How large a formula is as a tree, in which a shared part counts once for each use."""

from typing import Any, NamedTuple

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.expression.written.evaluation import Evaluator, Unevaluable


class _Tree(NamedTuple):
    size: int


class _Counter(Evaluator):
    """What depends on no coordinate is a number as ever, and counts as one node."""

    def applied(self, op: str, args: list[Any]) -> Any:
        sizes = [arg.size if isinstance(arg, _Tree) else 0 for arg in args]
        return _Tree(1 + sum(size or 1 for size in sizes)) if any(sizes) else super().applied(op, args)


def tree_size(formula: Formula, outline: Outline) -> int:
    """Of all fields together, with the loops of a program's outline written out."""
    counter = _Counter([_Tree(1)] * formula.n_inputs, formula.values)
    try:
        found = counter.values([part.at() for field in outline.fields for part in field.parts])
        return sum(each.size if isinstance(each, _Tree) else 1 for each in found)
    except Unevaluable:  # A network has no loops, so its graph will do.
        sizes: dict[int, int] = {}
        for node in formula.graph.reachable(formula.outputs):
            op, args, _ = formula.graph.nodes[node]
            sizes[node] = 1 + sum(sizes[arg] + 2 * (op == "dense") for arg in args)
        return sum(sizes[node] for node in formula.outputs)
