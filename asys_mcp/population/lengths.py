"""Sizes for the results of earlier releases, which state no length and counted more constants."""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Result, Size
from asys_mcp.expression import Formula
from asys_mcp.population.front import comparable, unbeaten
from asys_mcp.population.ranking import contenders, round_off
from asys_mcp.population.records import Entry, Run
from asys_mcp.problem import build_problem

MOST_MEASURED = 100
"""On reading a run. Finding the series in a graph of fifty numbers can take half a second."""
_SLOW = 500
"""Operations in all. With fewer, measuring again is quicker than is worth a file."""
_SIZES = TypeAdapter(dict[str, Size])
_log = logging.getLogger(__name__)


class OldSizes:
    """What reading has measured: in memory, and in a cache file if it was slow and the home is writable."""

    def __init__(self, folder: Path, result_of: Callable[[str], Result | None], writes: bool) -> None:
        self._folder, self._result_of, self._writes = folder, result_of, writes
        self._known: dict[int, dict[str, Size]] = {}

    def known(self, run: Run) -> dict[str, Size]:
        if run.key not in self._known:
            try:
                self._known[run.key] = _SIZES.validate_json(self._file(run).read_bytes())
            except (OSError, ValueError):
                self._known[run.key] = {}
        return self._known[run.key]

    def measure(self, entries: Sequence[Entry], run: Run) -> dict[str, Size]:
        known = dict(self.known(run))
        missing = [entry for entry in entries if entry.id not in known]
        if is_slow := sum(entry.operations for entry in missing) >= _SLOW:
            _log.warning("Measuring the formulas that an earlier release stored in run %s.", run.name)
        for entry in missing:
            if result := self._result_of(entry.id):
                known[entry.id] = present_size(result, run)
        self._known[run.key] = known
        if is_slow and self._writes:
            with suppress(OSError):  # A file that is cut short does not parse, and is made again.
                self._folder.mkdir(exist_ok=True)
                self._file(run).write_bytes(
                    _SIZES.dump_json(known, include={"__all__": {"length", "numbers"}})
                )
        return {entry.id: known[entry.id] for entry in entries if entry.id in known}

    def _file(self, run: Run) -> Path:
        return self._folder / f"{run.key}-{run.created:.6f}.json"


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
