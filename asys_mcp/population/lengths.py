"""Sizes for the results of earlier releases, which state no length and counted more constants."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Result, Size
from asys_mcp.expression import Formula
from asys_mcp.population.front import comparable, unbeaten
from asys_mcp.population.ranking import contenders, round_off
from asys_mcp.population.records import Entry, Run
from asys_mcp.problem import build_problem

MOST_MEASURED = 200
"""On reading a run. Each takes some hundredths of a second."""


def length_of(result: Result, run: Run) -> int:
    """As stated, or else measured on the stored graph. What cannot be printed counts by its operations."""
    if result.size.length or result.formula is None:
        return result.size.length or result.size.operations
    from asys_mcp.expression.printing import printed_length

    with suppress(AsysError):  # A stored run stays readable even if its statement is no longer accepted.
        problem = build_problem(run.source)
        return printed_length(Formula.from_data(result.formula), problem.coordinates, problem.fields)
    return result.size.operations


def present_size(result: Result, run: Run) -> Size:
    """With its length, and with its constants counted by today's rule if that counts fewer."""
    from asys_mcp.evaluation.size import size_of

    if result.formula is not None:
        with suppress(AsysError):
            size = size_of(build_problem(run.source), Formula.from_data(result.formula))
            return size.model_copy(update={"numbers": min(size.numbers, result.size.numbers)})
    return result.size.model_copy(update={"length": length_of(result, run)})


def completed(result: Result, run: Run, length: int, numbers: int | None) -> Result:
    """A scored formula's result with what is stored of its size. A `length` of 0 is measured."""
    if result.status != "scored" or result.formula is None:
        return result
    changes = {"length": result.size.length or length or length_of(result, run)}
    changes |= {} if numbers is None else {"numbers": numbers}
    return result.model_copy(update={"size": result.size.model_copy(update=changes)})


def worth_measuring(unmeasured: Sequence[Entry], run: Run) -> Sequence[Entry]:
    """All, or of very many the front by operations in place of length, the front of the rest, and so on."""
    if len(unmeasured) <= MOST_MEASURED:
        return unmeasured
    if not (eligible := contenders(unmeasured, run.settings)):
        return []
    columns = np.array([(entry.losses["physics"], entry.operations, entry.numbers) for entry in eligible]).T
    rows = comparable(columns[0], columns[1], columns[2], round_off(eligible[0]))
    left, chosen = np.arange(len(eligible)), list[Entry]()
    while len(left) and len(chosen) < MOST_MEASURED:
        layer = unbeaten(rows[:, left], rows[1, left])
        chosen += [eligible[position] for position in left[layer]]
        left = np.delete(left, layer)
    return chosen
