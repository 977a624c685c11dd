"""The last step of every bound on the error: from enclosures of the solution to the formula."""

from collections.abc import Sequence
from typing import NamedTuple

from asys_mcp.expression.enclosure.measures import largest
from asys_mcp.proof.prover import Largest, Prover
from asys_mcp.proof.region import Cuts


class Enclosure(NamedTuple):
    """A component of the solution lies between two nodes."""

    formula: int
    lower: int
    upper: int


def distance(
    prover: Prover, enclosures: Sequence[Enclosure], cuts: Cuts, digits: float, floor: float
) -> Largest:
    """The error is at most the distance to an enclosure's farther side, and at least that to its nearer."""
    graph = prover.setting.graph
    farther, nearer = list[int](), list[int]()
    for formula, lower, upper in enclosures:
        farther += [graph.apply("sub", upper, formula), graph.apply("sub", formula, lower)]
        nearer += [graph.apply("sub", lower, formula), graph.apply("sub", formula, upper)]
    box = prover.setting.region.part
    return prover.largest(
        "the error", farther, box, measure=largest, digits=digits, floor=floor, cuts=cuts, attained=nearer
    )
