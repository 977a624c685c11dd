"""Printed lengths for the results of earlier releases, which state none."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Result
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


def with_length(result: Result, run: Run, known: int) -> Result:
    """A scored formula's result with its length stated, which is measured unless it is `known`."""
    if result.size.length or result.status != "scored" or result.formula is None:
        return result
    size = result.size.model_copy(update={"length": known or length_of(result, run)})
    return result.model_copy(update={"size": size})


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
