"""How much a formula holds, counted so that pasting fitted values into constants hides nothing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.operations import OPERATIONS, Array

_SHORT = 5
"""Up to this many digits, a decimal could match a long list by chance, so it is held against a short one."""
_MAX_KNOWN = 32
_GELU = 0.044715


@dataclass(frozen=True)
class Complexity:
    parameters: int
    constants: int
    """Distinct magnitudes."""
    operations: int
    fitted_constants: tuple[float, ...]
    """The constants that are not plain, and so may have been fitted elsewhere."""


def measure(formula: Formula, known: Sequence[float]) -> Complexity:
    """`known` are the numbers that the problem states. A layer costs its products and sums."""
    graph = formula.graph
    nodes = [graph.nodes[position] for position in graph.reachable(formula.outputs)]
    constants = {abs(node.data): node.data for node in nodes if node.op == "const"}
    layers = [graph.matrices[int(node.data)] for node in nodes if node.op == "dense"]
    operations = sum(node.op in OPERATIONS for node in nodes) + sum(2 * w.size - len(w) for w in layers)
    stated = tuple(sorted({abs(float(k)) for k in known if k and math.isfinite(k)}))
    fitted = tuple(value for size, value in constants.items() if not _is_plain(size, stated))
    return Complexity(len(formula.values), len(constants), operations, fitted)


def _is_plain(size: float, known: tuple[float, ...]) -> bool:
    if size == 0 or not math.isfinite(size):
        return True
    single = size < 1e38 and float(np.float32(size)) == size
    tolerance = 1e-7 if single and _digits(size, 1e-14) > 7 else 1e-14
    digits = _digits(size, tolerance)
    guard = size != 1 and abs(size - 1) < 0.011 and _digits(abs(size - 1), tolerance / abs(size - 1)) == 1
    if digits == 1 or (guard and f"{abs(size - 1):.0e}"[0] == "1"):
        return True
    short, long = _plain_numbers(known)
    table = short if digits <= _SHORT else long
    return bool(table.searchsorted(size * (1 - tolerance)) < table.searchsorted(size * (1 + tolerance)))


def _digits(size: float, tolerance: float) -> int:
    """The significant digits of the shortest decimal within the relative tolerance."""
    return next((n for n in range(1, 13) if abs(float(f"{size:.{n - 1}e}") - size) <= tolerance * size), 17)


def _ratios(limit: int) -> Array:
    counts = np.arange(1.0, limit + 1)
    return np.unique(counts[:, None] / counts)


@lru_cache(maxsize=16)
def _plain_numbers(known: tuple[float, ...]) -> tuple[Array, Array]:
    """Two sorted lists: what a short decimal may equal, and what any other number may."""
    factorials = np.cumprod(np.arange(1.0, 21))
    steps = [n * (n + 1) for n in range(6, 15, 2)]  # Of the sine's series in Horner's form.
    whole = np.concatenate([np.arange(1.0, 33), 2.0 ** np.arange(6, 54), [48, 96], factorials, steps])
    stated = np.array(known[:_MAX_KNOWN])
    with np.errstate(all="ignore"):
        short = [
            whole,
            1 / whole,
            _ratios(10),
            known,
            [_GELU],
            np.power.outer(stated, [-2, -1, 2, 3, 4]).ravel(),
        ]
        short.append(np.outer(stated, [1 / 4, 1 / 2, 2, 4]).ravel())

        bases = np.append(stated, math.pi)
        powers = np.append(np.power.outer(bases, [-2, -1, -0.5, 0.5, 1, 2]), 1.0)
        pairs = np.unique(np.outer(powers, powers))
        singles = np.concatenate([powers, np.power.outer(bases, [-4, -3, 3, 4]).ravel()])
        surds = np.sqrt([1, 2, 3])
        long = [
            _ratios(32),
            np.sqrt(_ratios(10)),
            np.outer(singles, np.outer(_ratios(10), surds)).ravel(),
            np.outer(pairs, np.outer([1 / 4, 1 / 2, 1, 2, 4], surds[:2])).ravel(),
            np.outer(math.pi ** np.arange(1, 17), 1 / whole).ravel(),
            math.pi * whole,
            *(f(np.outer(np.append(stated, 1), [1, 2, 3, 4])).ravel() for f in (np.cosh, np.sinh, np.tanh)),
            np.power.outer([math.e, math.log(2), math.log(10)], [-1, 1]).ravel(),
        ]
    return np.unique(np.concatenate(short)), np.unique(np.concatenate(short + long))
