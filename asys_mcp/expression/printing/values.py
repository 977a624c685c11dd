"""The numbers that go with a formula, each with the digits that matter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from asys_mcp.expression.formula import Formula
from asys_mcp.expression.written.evaluation import table_values
from asys_mcp.expression.written.from_graph import table_of
from asys_mcp.expression.written.terms import POINTWISE, Definition, Table, Term, rows_of, table_in
from asys_mcp.expression.written.walks import walk

_FEWEST_DIGITS, _MOST_DIGITS = 3, 16


class Entry(NamedTuple):
    value: float
    digits: int | None
    """None if the formula's error is not known."""
    fixed: bool
    origin: str
    """What it is in `model.py`, as plain text. It is empty for a constant."""


@dataclass(frozen=True)
class Fitted:
    """A parameter, a layer, or a table of constants."""

    table: Table
    origin: str
    values: Any
    """All of them, in nested lists."""
    entries: dict[tuple[int, ...], Entry]
    """Those that the formula reads. A layer's are not listed."""
    as_whole: bool
    """Whether it, or a row of it, is handed to a function or asked for its length."""

    @property
    def shape(self) -> tuple[int, ...]:
        """With the longest row."""
        return tuple(
            max(axis) + 1 for axis in zip(*(index for index, _ in self.table.entries()), strict=True)
        )

    @property
    def is_ragged(self) -> bool:
        return math.prod(self.shape) != sum(1 for _ in self.table.entries())

    @property
    def nonzero(self) -> dict[tuple[int, ...], Entry]:
        """The entries, but for those of an array that are fixed at 0."""
        return {
            k: each
            for k, each in self.entries.items()
            if each.value or not (each.fixed and each.origin and k)
        }

    @property
    def is_complete(self) -> bool:
        return len(self.nonzero) == sum(1 for _ in self.table.entries())


def digits_for(value: float, precision: float) -> int:
    """The significant digits at which rounding moves the value by at most `precision`."""
    if not value or not precision or not math.isfinite(value + precision):
        return _FEWEST_DIGITS if precision else _MOST_DIGITS
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(2 * precision)) + 1
    return min(max(digits, _FEWEST_DIGITS), _MOST_DIGITS)


def most_digits(formula: Formula) -> int | None:
    """Those that any value needs. Constants get as many."""
    return max(map(digits_for, formula.values, formula.precision), default=None)


def listed_values(formula: Formula, definitions: Sequence[Definition], everything: bool) -> list[Fitted]:
    """Parameters come first, in their order.

    One that the formula does not read is listed unless it is fixed.
    """
    terms = walk(*(definition.body for definition in definitions))
    tables = [term.data for term in terms if term.op == "table"]
    held = {int(value) for table in tables if table.fitted for _, value in table.entries()}
    tables += [
        table_of(parameter)
        for parameter in formula.parameters
        if (span := set(parameter.indices)).isdisjoint(held) and span - formula.fixed
    ]
    tables.sort(key=lambda table: (not table.fitted, table.layer, table.fitted and next(table.entries())[1]))
    outermost = {definition.body for definition in definitions}
    outermost |= {arg for term in terms for arg in term.args[term.op == "item" :]}
    read: dict[Table | None, list[Term]] = {}
    for term in outermost:
        read.setdefault(table_in(term), []).append(term)
    labels = formula.labels() if any(not table.layer for table in tables) else []
    most = most_digits(formula)

    def entry(table: Table, number: float) -> Entry:
        if not table.fitted:
            return Entry(number, most, True, "")
        index = int(number)
        function = POINTWISE[table.through].function if table.through else float
        with np.errstate(all="ignore"):
            value, digits = float(function(formula.values[index])), None
            if formula.precision:
                moved = float(function(formula.values[index] + formula.precision[index]))
                digits = digits_for(value, abs(moved - value) if table.through else formula.precision[index])
        origin = f"{table.through}({labels[index]})" if table.through else labels[index]
        return Entry(value, digits, index in formula.fixed, origin)

    def fitted(table: Table) -> Fitted:
        taken = {rows_of(term) for term in read.get(table, [])}
        is_all = (
            everything or not table.fitted or not taken or any(not isinstance(each, int) for each in taken)
        )
        entries = {
            k: entry(table, v) for k, v in table.entries() if not table.layer and (is_all or v in taken)
        }
        first = next(table.entries())[1]
        names = (p.name for p in formula.parameters if table.fitted and first < p.span.stop)
        origin = next(names, "")
        origin = origin.rpartition(".")[0] if origin.rpartition(".")[0].endswith(table.name) else origin
        depths = {_depth(term) for term in read.get(table, [])}
        return Fitted(
            table,
            f"{table.through}({origin})" if table.through else origin,
            table_values(table, formula.values),
            entries,
            bool(depths - {table.depth}) and not table.layer,
        )

    return [fitted(table) for table in tables]


def _depth(term: Term) -> int:
    return 1 + _depth(term.args[0]) if term.op == "item" else 0
