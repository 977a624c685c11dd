"""The nonlocal linear operators along one space axis. A new one is a class, and an entry here."""

from asys_mcp.domain.operators.base import Operand, Operator
from asys_mcp.domain.operators.fourier import Antiderivative, FourierOperator, Hilbert
from asys_mcp.domain.operators.integrals import Integral, Mass
from asys_mcp.errors import AsysError

__all__ = ["OPERATORS", "FourierOperator", "Operand", "Operator", "operator_named"]

OPERATORS: dict[str, Operator] = {
    each.name: each for each in (Hilbert(), Antiderivative(), Mass(), Integral())
}


def operator_named(name: str) -> Operator:
    if name not in OPERATORS:
        raise AsysError(f"{name!r} is not an operator. Choose from: {', '.join(OPERATORS)}.")
    return OPERATORS[name]
