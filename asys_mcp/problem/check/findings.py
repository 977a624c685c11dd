"""What a check reports, and what its parts share."""

from dataclasses import dataclass
from typing import Literal

from asys_mcp.problem.language.calculus import symbols_in
from asys_mcp.problem.mistakes import Key
from asys_mcp.problem.model import Condition, Jet, Problem


@dataclass(frozen=True)
class Finding:
    """`message` gives the cause and the remedy. A warning may well be intended."""

    severity: Literal["mistake", "warning"]
    key: Key
    message: str


def jets_in(problem: Problem, nodes: list[int]) -> list[Jet]:
    return [symbol for symbol in symbols_in(problem.graph, problem.symbols, nodes) if isinstance(symbol, Jet)]


def key_of(condition: Condition) -> Key:
    return ("boundary",) if condition.entry is None else ("boundary", condition.entry)
