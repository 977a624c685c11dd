"""The order in which to compute a graph's nodes, so that few values are alive at once.

A formula's own nodes go depth first. Their derivatives take their *turn*, so that a term of a long sum is
finished, with all of its derivatives, before the next one begins.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.graph import Graph


def take_turns(graph: Graph, known: NDArray[np.int32]) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """The turns of all nodes, given those of the first ones; and which of the others are derivatives."""
    done, count = len(known), len(graph.nodes)
    turns, is_derived = np.append(known, np.zeros(count - done, np.int32)), np.zeros(count, bool)
    spans = [span for span in graph.derived if span.first >= done]
    for start, sources, ends in [*spans, (count, [], [count])]:
        turns[_deepest_first(graph, range(done, start))] = range(done, start)
        done = ends[-1]
        if done > start:
            turns[start:done] = np.repeat(turns[sources], np.diff(ends, prepend=start))
            is_derived[start:done] = True
    return turns, is_derived[len(known) :]


def in_turn(graph: Graph, roots: Sequence[int]) -> list[int]:
    """The nodes that the roots need. Each comes in its turn, or earlier if one that reads it does."""
    needed, turns = np.array(graph.reachable(roots), np.intp), take_turns(graph, np.empty(0, np.int32))[0]
    waiting = needed[np.argsort(turns[needed], kind="stable")[::-1]].tolist()
    return _depth_first([node[1] for node in graph.nodes], waiting)


def _deepest_first(graph: Graph, nodes: range) -> list[int]:
    first, depths, inner = nodes.start, list[int](), []
    for _, args, _ in graph.nodes[first : nodes.stop]:
        own = [arg - first for arg in args if arg >= first]
        if len(own) > 1:
            own.sort(key=depths.__getitem__)
        depths.append(depths[own[-1]] + 1 if own else 0)
        inner.append(own)
    return [first + node for node in _depth_first(inner, list(range(len(nodes))))]


def _depth_first(arguments: Sequence[Sequence[int]], pending: list[int]) -> list[int]:
    """The pending nodes, last first, each after its arguments."""
    order, is_seen = [], bytearray(len(arguments))
    while pending:
        if (node := pending.pop()) < 0:
            order.append(~node)
        elif not is_seen[node]:
            is_seen[node] = 1
            pending.append(~node)
            pending += arguments[node]
    return order
