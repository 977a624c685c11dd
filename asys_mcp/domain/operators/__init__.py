"""The nonlocal linear operators along one space axis. A new one is a class, and an entry here."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from asys_mcp.domain.operators.base import Operand, Operator
from asys_mcp.domain.operators.fourier import Antiderivative, FourierOperator
from asys_mcp.domain.operators.hilbert import Hilbert, MirroredHilbert
from asys_mcp.domain.operators.integrals import Between, Integral, Mass
from asys_mcp.domain.quadrature import Line
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array

__all__ = [
    "MIRRORED",
    "OPERATORS",
    "Between",
    "FourierOperator",
    "MirroredHilbert",
    "Operand",
    "Operator",
    "chained",
    "interpolated",
    "operator_named",
]

OPERATORS: dict[str, Operator] = {
    each.name: each for each in (Hilbert(), Antiderivative(), Mass(), Integral())
}
MIRRORED = {each.name: each for each in map(MirroredHilbert, (1, -1))}


@cache
def operator_named(name: str) -> Operator:
    """One of `OPERATORS`, or one whose name holds its parameters."""
    if match := re.fullmatch(r"integral from (\S+) to (\S+)", name):
        return Between(float(match[1]), None if match[2] == "None" else float(match[2]))
    if name in MIRRORED:
        return MIRRORED[name]
    if name not in OPERATORS:
        raise AsysError(f"{name!r} is not an operator. Choose from: {', '.join(OPERATORS)}.")
    return OPERATORS[name]


def chained(names: Sequence[str], line: Line, at: Array) -> Array:
    """The matrix from values on a line to the operators, applied in turn, at any places."""
    *inner, outer = map(operator_named, names)
    matrix = outer.matrix(line, at)
    for operator in reversed(inner):
        matrix = operator.transpose(line, matrix)
    return matrix


def interpolated(names: tuple[str, ...], line: Line, at: Array) -> Array:
    """`chained`, through the results on the line's own nodes. It is quicker if one line serves many times."""
    from scipy import sparse  # The server starts without SciPy.

    return np.asarray(sparse.csr_array(line.derivative(0, at)) @ _on_nodes(names, line))


@lru_cache(maxsize=4)
def _on_nodes(names: tuple[str, ...], line: Line) -> Array:
    last = operator_named(names[-1]).matrix(line, line.nodes)
    return last @ _on_nodes(names[:-1], line) if len(names) > 1 else last
