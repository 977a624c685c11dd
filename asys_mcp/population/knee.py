"""The knee of a front: the formula that gives the most accuracy for what there is to read.

It maximizes

    ln(digits) / (100 + length + 10 numbers),    digits = log10(1 / relative error).

That is where a line from the point (-100, one digit) touches the front, drawn as ln(digits) against the
reading size. The usual knee is the point farthest from the chord between the front's ends, and so moves with
a poor seed or a huge network. Here each formula has a merit of its own, and neither end matters.

The logarithm says that the step from two digits to four is worth as much as that from four to eight. The
constants are judgements, held to the invented fronts of `tests/population/test_knee.py`.
"""

import math
from collections.abc import Sequence

from asys_mcp.population.ranking import round_off
from asys_mcp.population.records import Entry, RunSettings

NUMBER = 10
"""A fitted number takes about as many symbols to state: its name, a sign, a point and its digits."""
OVERHEAD = 100
"""What reading any formula costs. Without it, the shortest would win by being half as long as a short one."""
_LEAST_SPAN = 30.0
"""The lowest error counts as 1/30 at most, so that in a poor run those within three times it have a digit."""
_MOST_EXCESS = 1e3
"""A residual so far above its scale is taken for a wild formula, and not for a poor scale."""


def reading_size(entry: Entry) -> int:
    return (entry.length or entry.operations) + NUMBER * entry.numbers


def relative_error(entry: Entry, settings: RunSettings) -> float:
    """The physics loss, in a form that goes with the error.

    Of the paper's losses, only the mean square residual has a scale. The others are ratios already.
    """
    loss = max(entry.losses["physics"], round_off(entry))
    if settings.scoring == "paper" and "physics" in entry.scales:
        return math.sqrt(loss) / math.sqrt(entry.scales["physics"])
    return loss


def digits(front: Sequence[Entry], settings: RunSettings) -> list[float]:
    """How many digits each has right. A formula with less than one says little about the solution."""
    logs = [math.log10(relative_error(entry, settings)) for entry in front]
    none = max(0.0, min(logs) + math.log10(_LEAST_SPAN))
    if settings.scoring == "paper":  # A residual can be far above its scale, and then the worst sets it.
        none = max(none, min(max(logs), math.log10(_MOST_EXCESS)))
    return [none - log for log in logs]


def knee(front: Sequence[Entry], settings: RunSettings) -> Entry:
    """Among equals, the first."""
    merits = [
        math.log(max(right, 1.0)) / (OVERHEAD + reading_size(entry))
        for entry, right in zip(front, digits(front, settings), strict=True)
    ]
    return front[merits.index(max(merits))]
