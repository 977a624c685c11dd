"""Symbolic derivatives of a graph, built into the same graph."""

from collections.abc import Mapping, Sequence

from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.slopes import Choice, Expr, Rule
from asys_mcp.expression.graph import Graph


def differentiate(graph: Graph, roots: Sequence[int], seeds: Mapping[int, int]) -> list[int]:
    """Differentiate the roots in one direction. `seeds` maps leaves to their derivatives; the rest are fixed.

    For a partial derivative pass `{graph.input(i): graph.one}`. Layer weights cannot be seeded.
    """
    slopes = dict(seeds)
    layers: dict[int, list[int]] = {}
    for position in graph.reachable(roots):
        if position in slopes:
            continue
        op, args, data = graph.nodes[position]
        if op == "pick":
            slopes[position] = layers[args[0]][int(data)]
            continue
        incoming = [slopes[arg] for arg in args]
        if op == "dense":
            layers[position] = graph.dense(int(data), incoming)
        elif op in ("add", "sub"):
            slopes[position] = graph.apply(op, *incoming)
        elif not args:
            slopes[position] = graph.zero
        elif isinstance(choice := FUNCTIONS[op].slopes, Choice):
            slopes[position] = graph.apply(
                "where", _build(graph, position, choice.takes_first), *incoming[-2:]
            )
        else:
            slopes[position] = graph.sum(chain(graph, position, k, d) for k, d in enumerate(incoming))
    return [slopes[root] for root in roots]


def chain(graph: Graph, node: int, k: int, factor: int, *, absorbing: bool = False) -> int:
    """`factor` times the partial derivative of a pointwise node by its argument `k`.

    This serves forward and reverse sweeps. A reverse sweep sets `absorbing`, so that the zero which reaches
    an unused branch stays zero whatever that branch holds.
    """
    if factor == graph.zero:
        return graph.zero
    function = FUNCTIONS[graph.nodes[node].op]
    if isinstance(function.slopes, Choice):
        branch = k - (function.arity - 2)
        if branch < 0:
            return graph.zero
        branches = (graph.zero, factor) if branch else (factor, graph.zero)
        return graph.apply("where", _build(graph, node, function.slopes.takes_first), *branches)
    if (rule := function.slopes[k]) is None:
        return graph.zero
    product = "mul" if function.bounded_slope and not absorbing else "mul0"
    return graph.apply(product, factor, _build(graph, node, rule))


def _build(graph: Graph, node: int, rule: Rule) -> int:
    y = Expr(graph, node)
    return y.lift(rule(y, *[Expr(graph, arg) for arg in graph.nodes[node].args])).node
