"""Symbolic derivatives of a graph, built into the same graph."""

import math
from collections.abc import Mapping, Sequence

from asys_mcp.expression.graph import Graph

_FLAT = frozenset({"lt", "le", "eq", "sign", "floor"})
_BOUNDED_SLOPE = frozenset({"mul", "sin", "cos", "abs"})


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
        elif op in ("where", "min", "max"):
            slopes[position] = graph.apply("where", _takes_first(graph, position), *incoming[-2:])
        else:
            slopes[position] = graph.sum(chain(graph, position, k, d) for k, d in enumerate(incoming))
    return [slopes[root] for root in roots]


def chain(graph: Graph, node: int, k: int, factor: int, *, absorbing: bool = False) -> int:
    """`factor` times the partial derivative of a pointwise node by its argument `k`.

    This serves forward and reverse sweeps. A reverse sweep sets `absorbing`, so that the zero which reaches
    an unused branch stays zero whatever that branch holds.
    """
    op = graph.nodes[node].op
    if factor == graph.zero or op in _FLAT or (op in ("where", "polygamma") and k == 0):
        return graph.zero
    if op in ("where", "min", "max"):
        first = k == (1 if op == "where" else 0)
        branches = (factor, graph.zero) if first else (graph.zero, factor)
        return graph.apply("where", _takes_first(graph, node), *branches)
    product = "mul" if op in _BOUNDED_SLOPE and not absorbing else "mul0"
    return graph.apply(product, factor, _partial(graph, node, k))


def _takes_first(graph: Graph, node: int) -> int:
    """Whether a selection takes its first branch. At a tie it does, as `clamp` does in torch."""
    op, args, _ = graph.nodes[node]
    if op == "where":
        return args[0]
    return graph.apply("le", *(args if op == "min" else args[::-1]))


def _partial(graph: Graph, y: int, k: int) -> int:
    op, args, _ = graph.nodes[y]
    f, one = graph.apply, graph.one
    a, b = args[0], args[-1]

    def inverse(node: int) -> int:
        return f("div", one, node)

    def square(node: int) -> int:
        return f("mul", node, node)

    def signed(node: int, negative: bool) -> int:
        return f("neg", node) if negative else node

    match op:
        case "add" | "sub" | "neg":
            return signed(one, op == "neg" or (op == "sub" and k == 1))
        case "mul" | "mul0":
            return args[1 - k]
        case "div":
            return inverse(b) if k == 0 else f("neg", f("mul0", y, inverse(b)))
        case "pow":
            return f("mul0", b, f("pow", a, f("sub", b, one))) if k == 0 else f("mul0", y, f("log", a))
        case "atan2":
            return signed(f("div", args[1 - k], f("add", square(a), square(b))), k == 1)
        case "abs":
            return f("sign", a)
        case "sqrt":
            return f("div", graph.const(0.5), y)
        case "exp":
            return y
        case "expm1":
            return f("exp", a)
        case "log":
            return inverse(a)
        case "log1p":
            return inverse(f("add", one, a))
        case "sin":
            return f("cos", a)
        case "cos":
            return f("neg", f("sin", a))
        case "tan":
            return f("add", one, square(y))
        case "sinh":
            return f("cosh", a)
        case "cosh":
            return f("sinh", a)
        case "tanh":
            return f("sub", one, square(y))
        case "asin" | "acos":
            return signed(inverse(f("sqrt", f("sub", one, square(a)))), op == "acos")
        case "atan":
            return inverse(f("add", one, square(a)))
        case "asinh":
            return inverse(f("sqrt", f("add", square(a), one)))
        case "acosh":
            return inverse(f("sqrt", f("sub", square(a), one)))
        case "atanh":
            return inverse(f("sub", one, square(a)))
        case "sigmoid":
            return f("mul", y, f("sub", one, y))
        case "softplus":
            return f("sigmoid", a)
        case "erf" | "erfc":
            bell = f("mul", graph.const(2 / math.sqrt(math.pi)), f("exp", f("neg", square(a))))
            return signed(bell, op == "erfc")
        case "lgamma":
            return f("polygamma", graph.zero, a)
        case "polygamma":
            return f("polygamma", f("add", a, one), b)
    raise ValueError(f"The operation {op!r} has no pointwise derivative.")
