"""Building and walking SymPy's trees, at a cost that grows only with the number of distinct nodes."""

import math
from typing import Any

import sympy as sp


def _held(kind: Any, *args: Any) -> Any:
    """A node as it is written. Some constructors walk the whole tree even if they evaluate nothing."""
    args = tuple(map(sp.sympify, args))
    if issubclass(kind, sp.Piecewise | sp.Tuple | sp.Max | sp.Min):
        node = sp.Basic.__new__(kind, *args)
        if issubclass(kind, sp.Max | sp.Min):
            node._argset = frozenset(args)
    else:
        node = kind(*args, evaluate=False)
    hash(node)  # It is kept, so that hashing a deep tree needs no deep recursion.
    return node


def _fold(root: Any, combine: Any, stand_ins: Any) -> Any:
    """`combine(node, what it gave for the arguments)` from the leaves up, once for each shared node."""
    done: Any = {}
    pending = [root]
    while pending:
        node = pending.pop()
        if id(node) in done:
            continue
        parts = (stand_ins[node],) if node in stand_ins else () if node.is_Atom else node.args
        if waiting := [part for part in parts if id(part) not in done]:
            pending += [node, *waiting]
        else:
            found = [done[id(part)] for part in parts]
            done[id(node)] = found[0] if node in stand_ins else combine(node, found)
    return done[id(root)]


def _largest(z: Any, depth: Any = 8, pick: Any = max) -> Any:
    """About the largest coefficient, once sums are multiplied out. In a divisor the smallest counts."""
    if z.is_Number:
        return abs(float(z))
    if not depth or not (z.is_Add or z.is_Mul or z.is_Pow):
        return 1
    if z.is_Pow and z.exp.is_negative:
        return 1 / (_largest(z.base, depth - 1, min if pick is max else max) or 1)
    return (math.prod if z.is_Mul else pick)(_largest(part, depth - 1, pick) for part in z.args)


def _is_steep(z: Any) -> Any:
    """Whether exp(z), or a factor that SymPy splits off it, may soon leave the range of doubles."""
    return _largest(z) > 30


def dot(weights: Any, inputs: Any) -> Any:
    return sp.Add(*(weight * entry for weight, entry in zip(weights, inputs, strict=True)))


def minimum(a: Any, b: Any) -> Any:
    return _held(sp.Min, a, b)


def maximum(a: Any, b: Any) -> Any:
    return _held(sp.Max, a, b)
