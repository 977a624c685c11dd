"""The last step of every bound on the error: from enclosures of the solution to the formula."""

from collections.abc import Sequence
from typing import NamedTuple

from asys_mcp.expression.enclosure.measures import largest
from asys_mcp.proof.prover import Cuts, Prover
from asys_mcp.proof.records import Bounded, rounded_down, rounded_up


class Enclosure(NamedTuple):
    """A component of the solution lies between two nodes."""

    formula: int
    lower: int
    upper: int


def distance(
    prover: Prover, enclosures: Sequence[Enclosure], cuts: Cuts, digits: float, floor: float
) -> Bounded:
    """The error is at most the distance to an enclosure's farther side, and at least that to its nearer."""
    graph = prover.setting.graph
    farther, nearer = list[int](), list[int]()
    for formula, lower, upper in enclosures:
        farther += [graph.apply("sub", upper, formula), graph.apply("sub", formula, lower)]
        nearer += [graph.apply("sub", lower, formula), graph.apply("sub", formula, upper)]
    region = prover.setting.region
    found = prover.largest(
        "the error", farther, region, measure=largest, digits=digits, floor=floor, cuts=cuts
    )
    least = prover.reached(nearer, found.witness, digits)
    return Bounded(
        bound=rounded_up(found.most), at_least=rounded_down(least), ran_out_of_time=found.timed_out
    )
