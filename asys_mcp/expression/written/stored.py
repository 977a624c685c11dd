"""A written formula in strict JSON. It comes from the sandbox, so reading it checks everything."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, FiniteFloat, NonNegativeInt

from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.written.terms import (
    BINDERS,
    POINTWISE,
    ZERO,
    Definition,
    Rows,
    Table,
    Term,
    Variable,
    lift,
    make,
)
from asys_mcp.expression.written.walks import definitions_of, everything

_MOST_TERMS = 20_000
_MOST_VARIABLES = 16
_DEEPEST_TABLE = 8
_Name = Annotated[str, Field(max_length=120)]
_ARITIES = {op: operation.arity for op, operation in POINTWISE.items()} | dict.fromkeys(BINDERS, 4)
_ARITIES |= {
    "const": 0,
    "input": 0,
    "i": 0,
    "variable": 0,
    "table": 0,
    "length": 1,
    "item": 2,
    "derivative": 2,
}
_ARRAYS = ("table", "variable", "item")


class Written(BaseModel, frozen=True):
    """A term's last entry is its constant, or the number of its input, variable, table or definition."""

    terms: Annotated[
        list[tuple[str, list[NonNegativeInt], FiniteFloat | Literal["inf", "-inf", "nan"]]],
        Field(max_length=_MOST_TERMS),
    ]
    variables: Annotated[list[tuple[_Name, bool]], Field(max_length=_MOST_TERMS)]
    """The name, and whether it is an index."""
    tables: Annotated[list[tuple[_Name, bool, Any]], Field(max_length=1000)]
    """The name, whether it is fitted, and its rows."""
    definitions: Annotated[
        list[
            tuple[_Name, Annotated[list[NonNegativeInt], Field(max_length=_MOST_VARIABLES)], NonNegativeInt]
        ],
        Field(max_length=2000),
    ]
    """The name, the variables and the body."""
    outputs: list[NonNegativeInt]


def stored(roots: Sequence[Term]) -> Written:
    terms = {term: k for k, term in enumerate(everything(roots))}
    definitions = sorted(definitions_of(roots), key=lambda definition: definition.rank)
    owned = [variable for definition in definitions for variable in definition.variables]
    variables = sorted({*owned, *(t.data for t in terms if t.op == "variable")}, key=lambda v: v.rank)
    tables = [term.data for term in terms if term.op == "table"]
    numbers = {item: k for items in (variables, tables, definitions) for k, item in enumerate(items)}

    def payload(term: Term) -> float | str:
        if term.op == "const":
            return term.data if math.isfinite(term.data) else repr(term.data)
        return term.data if term.op == "input" else numbers.get(term.data, 0)

    return Written.model_validate(
        {
            "terms": [(term.op, [terms[arg] for arg in term.args], payload(term)) for term in terms],
            "variables": [(variable.name[:120], variable.is_index) for variable in variables],
            "tables": [(table.name[:120], table.fitted, _listed(table.rows)) for table in tables],
            "definitions": [
                (d.name[:120], [numbers[variable] for variable in d.variables], terms[d.body])
                for d in definitions
            ],
            "outputs": [terms[root] for root in roots],
        }
    )


def _listed(rows: Rows) -> Any:
    return [_listed(row) for row in rows] if isinstance(rows, tuple) else rows


def restored(written: Written, n_inputs: int, n_values: int) -> list[Term]:
    """The outputs, with definitions of their own, which the caller may change. Raises ValueError."""
    try:
        variables = [Variable(name, is_index) for name, is_index in written.variables]
        owners: dict[str, Sequence[Any]] = {
            "input": range(n_inputs),
            "variable": variables,
            "table": [_table(name, fitted, rows, n_values) for name, fitted, rows in written.tables],
            "use": [
                Definition(name, tuple(variables[k] for k in own), ZERO)
                for name, own, _ in written.definitions
            ],
        }
        terms: list[Term] = []
        for op, places, payload in written.terms:
            args = tuple(terms[k] for k in places)
            data = owners[op][abs(int(payload))] if op in owners else None
            if not _is_well_formed(op, args, data):
                raise ValueError(f"term {len(terms)} of the written form is malformed")
            terms.append(lift(float(payload)) if op == "const" else make(op, args, data))
        for definition, (_, _, body) in zip(owners["use"], written.definitions, strict=True):
            definition.body = terms[body]
        roots = [terms[k] for k in written.outputs]
    except (LookupError, OverflowError):
        raise ValueError("the written form names what it does not hold") from None
    if any(root.free for root in roots) or any(
        not d.body.free <= set(d.variables) or len(set(d.variables)) < len(d.variables) for d in owners["use"]
    ):
        raise ValueError("the written form has a variable that nothing binds")
    return roots


def _is_well_formed(op: str, args: tuple[Term, ...], data: Any) -> bool:
    if op == "use":
        return len(args) == len(data.variables) and all(
            arg.whole or not variable.is_index for variable, arg in zip(data.variables, args, strict=True)
        )
    if len(args) != _ARITIES[op]:
        return False
    if op in BINDERS:
        return args[0].op == "variable" and all(arg.whole for arg in args[:3])
    if op in ("item", "length"):
        return args[0].op in _ARRAYS and all(arg.whole for arg in args[1:])
    if op == "derivative":
        return args[1].op in ("input", "variable", "use")
    return op not in FUNCTIONS or (orders := FUNCTIONS[op].orders) is None or args[0].value in orders


def _table(name: str, fitted: bool, listed: Any, n_values: int) -> Table:
    def rows(part: Any, depth: int) -> Rows:
        if isinstance(part, list) and part and depth < _DEEPEST_TABLE:
            return tuple(rows(row, depth + 1) for row in part)
        is_index = type(part) is int and 0 <= part < n_values
        if not (is_index if fitted else type(part) in (int, float) and math.isfinite(part)):
            raise ValueError("a table of the written form holds what is no number")
        return part

    table = Table(name, rows(listed, 0), fitted)
    if len({len(index) for index, _ in table.entries()}) > 1:
        raise ValueError("a table of the written form mixes rows and numbers")
    return table
