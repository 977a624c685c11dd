"""The last step of every bound on the error: from enclosures of the solution to the formula."""

from collections.abc import Sequence

from flint import arb

from asys_mcp.expression.enclosure.balls import above
from asys_mcp.proof.prover import Cuts, Prover, digits_lost
from asys_mcp.proof.records import Bounded, rounded_down, rounded_up


def distance(
    prover: Prover, nodes: Sequence[int], cuts: Cuts, width: float, expected: float, size: float
) -> Bounded:
    """The largest of the nodes, each of which exceeds an error of the formula by at most `width`."""
    found = prover.largest(
        "the error",
        nodes,
        prover.setting.region,
        measure="largest",
        digits=digits_lost(expected + width, size),
        floor=max(0.6 * width, 1e-14 * size),
        cuts=cuts,
    )
    least = -above(arb(width) - arb(max(found.reached, 0.0)))
    return Bounded(
        bound=rounded_up(found.most), at_least=rounded_down(least), ran_out_of_time=found.timed_out
    )
