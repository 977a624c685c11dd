"""Symbolic derivatives of a graph, built into the same graph.

Higher orders follow Leibniz's rule, not the first-order rule over again. For y = f(a) with the slope s,

    D^k y = sum over j from 1 to k of C(k-1, j-1) D^j a D^(k-j) s,

so a node's k-th derivative takes about 2k operations, where repeating the rule takes a power of k.
"""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from math import comb

from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.slopes import Choice, Expr, Rule
from asys_mcp.expression.graph import Graph

_Term = tuple[int, int, int]
"""A whole number, and two nodes whose product it multiplies."""


def differentiate(graph: Graph, roots: Sequence[int], seeds: Mapping[int, int]) -> list[int]:
    """Differentiate the roots in one direction. `seeds` maps leaves to their derivatives; the rest are fixed.

    For a partial derivative pass `{graph.input(i): graph.one}`. Layer weights cannot be seeded.
    """
    return Derivatives(graph, seeds).of(roots)


class Derivatives:
    """Those of all orders in one direction. No node is differentiated twice."""

    def __init__(self, graph: Graph, seeds: Mapping[int, int]) -> None:
        self._graph, self._seeds = graph, seeds
        self._orders: list[dict[int, int]] = [{}, dict(seeds)]
        self._layers: dict[tuple[int, int], list[int]] = {}
        self._slopes: dict[tuple[int, int], int] = {}

    def of(self, roots: Sequence[int], order: int = 1) -> list[int]:
        self._orders += [{} for _ in range(len(self._orders), order + 1)]
        needed = None
        for k, known in enumerate(self._orders[1 : order + 1], 1):
            if all(root in known for root in roots):
                continue
            needed = needed or self._graph.reachable(roots)
            self._graph.derive([node for node in needed if node not in known], partial(self._of, k=k))
        return [self._of(root, order) for root in roots]

    def _of(self, node: int, k: int) -> int:
        """It recurses only into the few nodes of a slope, since `of` goes through the others in order."""
        if not k:
            return node
        known = self._orders[k]
        if (found := known.get(node)) is None:
            found = known[node] = self._rule(node, k)
        return found

    def _rule(self, node: int, k: int) -> int:
        graph, of = self._graph, self._of
        op, args, data = graph.nodes[node]
        if k > 1 and of(node, k - 1) == graph.zero:
            return graph.zero
        if node in self._seeds:
            return of(self._seeds[node], k - 1)
        if not args:
            return graph.zero
        if op in ("add", "sub"):
            return graph.apply(op, of(args[0], k), of(args[1], k))
        if op in ("mul", "mul0"):
            a, b = args
            return self._sum(op, [(c, of(a, k - j), of(b, j)) for j, c in _binomials(k)])
        if op == "dense":
            self._layers[node, k] = graph.dense(int(data), [of(arg, k) for arg in args])
            return node
        if op == "pick":
            of(args[0], k)
            return self._layers[args[0], k][int(data)]
        function = FUNCTIONS[op]
        if isinstance(function.slopes, Choice):
            condition = _build(graph, node, function.slopes.takes_first)
            return graph.apply("where", condition, of(args[-2], k), of(args[-1], k))
        if op == "div" and k > 1:
            return self._quotient(node, k)
        terms = [
            (c, moved, of(self._slope(node, place, rule), k - 1 - j))
            for place, (arg, rule) in enumerate(zip(args, function.slopes, strict=True))
            for j, c in _binomials(k - 1)
            if rule and (moved := of(arg, j + 1)) != graph.zero
        ]
        return self._sum("mul" if function.bounded_slope else "mul0", terms)

    def _slope(self, node: int, place: int, rule: Rule) -> int:
        if (found := self._slopes.get((node, place))) is None:
            found = self._slopes[node, place] = _build(self._graph, node, rule)
        return found

    def _quotient(self, node: int, k: int) -> int:
        """Leibniz's rule for a = y b, solved for D^k y.

        Dividing y by b first gives 0, and not infinity, where b is huge and its derivatives have overflowed.
        """
        graph, of = self._graph, self._of
        a, b = graph.nodes[node].args
        inverse = graph.apply("div", graph.one, b)
        terms = [
            (c, moved, graph.apply("mul0", of(node, k - j), inverse))
            for j, c in _binomials(k)[1:]
            if (moved := of(b, j)) != graph.zero
        ]
        lost = self._sum("mul0", terms)
        return graph.apply("sub", graph.apply("mul0", of(a, k), inverse), lost)

    def _sum(self, product: str, terms: list[_Term]) -> int:
        """Terms with equal numbers are added before they are multiplied by it."""
        graph, zero = self._graph, self._graph.zero
        sums: dict[int, int] = {}
        for number, a, b in terms:
            if a != zero and b != zero:
                term = graph.apply(product, a, b)
                sums[number] = graph.apply("add", sums[number], term) if number in sums else term
        total = sums.pop(1, zero)
        for number, part in sums.items():
            total = graph.apply("add", total, graph.apply("mul", graph.const(number), part))
        return total


@cache
def _binomials(k: int) -> list[tuple[int, int]]:
    return [(j, comb(k, j)) for j in range(k + 1)]


def chain(graph: Graph, node: int, k: int, factor: int, *, absorbing: bool = False) -> int:
    """`factor` times the partial derivative of a pointwise node by its argument `k`.

    A reverse sweep sets `absorbing`, so that the zero which reaches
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
