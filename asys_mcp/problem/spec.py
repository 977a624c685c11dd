"""The entries of `problem.yaml`, format 1. The JSON Schema is made from these models."""

import re
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, Field, FiniteFloat, ValidationError

from asys_mcp.datafiles import DataFile
from asys_mcp.problem.mistakes import Mistake, suggestion
from asys_mcp.text import quoted

Expression = FiniteFloat | str
End = float | str
"""It may be infinite."""


def _statements(value: Any) -> Any:
    """One statement or several, as a list. This mends what YAML cut at the comma of `u(0, t)`."""
    if isinstance(value, dict):
        value = [value]
    items: list[Any] = []
    for item in [] if value is None else value if isinstance(value, list) else [value]:
        if isinstance(item, dict):
            items += [
                f"periodic in {left}" if right == "periodic" else f"{left} = {right}"
                for left, right in item.items()
            ]
        elif isinstance(item, bool) or not isinstance(item, str | int | float):
            items.append(item)
        elif items and isinstance(items[-1], str) and _is_cut(items[-1], str(item)):
            items[-1] += f", {item}"
        else:
            for line in filter(str.strip, re.split("[;\n]", str(item))):
                continued = (
                    line.lstrip()[0] in "+-−*/=" and "=" not in line.lstrip()[1:] and "\n" in str(item)
                )
                if items and isinstance(items[-1], str) and (continued or items[-1][-1] in "+-−*/=(,"):
                    items[-1] += f" {line.strip()}"
                else:
                    items.append(line.strip())
    return [part for item in items for part in (_cut_at_commas(item) if isinstance(item, str) else [item])]


def _cut_at_commas(text: str) -> list[str]:
    """`u(0, t) = 0, u(1, t) = 0` is two statements, and `u = 0 at x = 0, x = 1` is one."""
    parts, level = [""], 0
    for letter in text:
        level += (letter in "([{") - (letter in ")]}")
        if letter == "," and level == 0:
            parts.append("")
        else:
            parts[-1] += letter
    if re.search(r"\b(at|on)\b", text) or not all(re.search("(?<![<>])=", part) for part in parts):
        return [text]
    return [part.strip() for part in parts]


def item_of_statement(value: Any, index: int) -> int:
    """Which item of a list or mapping, or which filled line of a text, holds the start of a statement."""
    if isinstance(value, dict):
        return index
    items = value if isinstance(value, list) else list(filter(str.strip, str(value).split("\n")))
    for k in range(len(items)):
        if len(_statements(items[: k + 1] if items is value else "\n".join([*items[: k + 1], ""]))) > index:
            return k
    return index


def _is_cut(before: str, after: str) -> bool:
    return (
        before.count("(") > before.count(")")
        and "=" not in after.split(")")[0]
        and "(" not in after.split(")")[0]
    )


def _names(value: Any) -> Any:
    return value.replace(",", " ").split() if isinstance(value, str) else value or []


def _table(value: Any) -> Any:
    """A mapping, also if it was written as a list or as lines of `name = value`."""
    if not isinstance(value, str | list):
        return value
    pairs = [str(statement).partition("=") for statement in _statements(value)]
    table = {name.strip(): text.strip() for name, _, text in pairs}
    return table if all(table.values()) and len(table) == len(pairs) else value


Statements = Annotated[
    list[str],
    BeforeValidator(
        _statements, json_schema_input_type=Expression | list[Expression] | dict[str, Expression]
    ),
    Field(max_length=64),
]
Names = Annotated[
    list[str], BeforeValidator(_names, json_schema_input_type=str | list[str]), Field(max_length=8)
]
Table = Annotated[
    dict[str, Expression],
    BeforeValidator(
        _table, json_schema_input_type=dict[str, Expression] | list[str | dict[str, Expression]] | str
    ),
    Field(max_length=200),
]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class PaperScoring(BaseModel, frozen=True, extra="forbid"):
    """How the paper's losses are measured on this problem."""

    physics: Literal["mean_square", "relative", "finite_volume"] = Field(
        default="mean_square",
        description="The residual's mean square, the geometric mean of its size relative to its terms, or "
        "that mean over time slices of a finite-volume residual.",
    )
    boundary: Literal["mean", "sum"] = Field(
        default="mean", description="How the conditions' mean squares combine."
    )
    initial_points: int = Field(
        default=256, ge=8, le=65536, description="The points for `ic` and `compatibility`."
    )
    time_step: Positive | None = Field(
        default=None, description="The secant's step. Default: a thousandth of the horizon."
    )
    log_points: tuple[Positive, Positive] | None = Field(
        default=None,
        description="Half of the points are log-uniform in this range of the first axis, the rest above.",
    )
    cells: int = Field(default=1024, ge=16, le=8192, description="The number of finite-volume cells.")
    first_cell: Positive | None = Field(
        default=None,
        description="The width of the first cell, after which faces are log-spaced. Default: equal cells.",
    )


class Guess(BaseModel, frozen=True, extra="forbid"):
    """An unknown constant with a range."""

    guess: Expression | None = Field(None, description="Default: the middle of the range.")
    min: End | None = None
    max: End | None = None


class Observations(DataFile, frozen=True):
    """A file of measured values, and which of them are held out."""

    held_out: float = Field(
        default=0.25, gt=0, lt=1, description="The share that is scored and never fitted."
    )
    held_out_after: FiniteFloat | None = Field(
        default=None, description="Hold out all that was observed after this time instead, for a forecast."
    )


class Spec(BaseModel, frozen=True, extra="forbid", title="problem.yaml"):
    """A PDE for asys-mcp."""

    format: Annotated[Literal[1], BeforeValidator(lambda given: 1 if given == "1" else given)] = Field(
        1, description="The version of this format."
    )
    title: str = Field("", max_length=200, coerce_numbers_to_str=True)
    notes: str = Field("", max_length=8000, description="What workers should know about the problem.")
    domain: dict[str, tuple[End, End]] = Field(
        description="Each coordinate's range. `t` is time. The end of a space axis may be `inf` or `-inf`."
    )
    coordinates: Literal["cartesian", "polar"] = Field(
        "cartesian", description="`polar` makes the two space axes a radius and an angle."
    )
    scale: Expression | dict[str, Expression] | None = Field(
        None, description="The typical length on an unbounded axis. Default: that of the data, or 1."
    )
    norm: Expression | dict[str, Expression] | None = Field(
        None, description="On an unbounded axis, the w in the norm's weight 1/(1 + (x/w)^8)."
    )
    radial: int | None = Field(None, ge=1, le=100, description="The dimension, if the one axis is a radius.")
    fields: Names = Field([], description="The unknown functions. Default: those in `initial`, or `u`.")
    complex: Names = Field([], description="The fields that are complex.")
    constants: Table = Field({}, description="Named numbers.")
    parameters: dict[str, tuple[End, End]] = Field(
        {}, description="One to three constants, each with a range over which one formula is to hold."
    )
    unknowns: Annotated[
        dict[str, Expression | Guess],
        BeforeValidator(
            _table,
            json_schema_input_type=dict[str, Expression | Guess] | list[str | dict[str, Expression]] | str,
        ),
    ] = Field({}, max_length=200, description="Constants to be fitted, each with a first guess.")
    parity: Annotated[dict[str, Literal["even", "odd"]], BeforeValidator(_table)] = Field(
        {}, description="The fields that are even or odd about 0 on the first axis."
    )
    definitions: Table = Field({}, description="Named expressions, and functions such as `f(s)`.")
    equation: Statements = Field(description="One equation for each field.")
    initial: Statements = Field([], description="Such as `u = sin(x)` and, for second order, `u_t = 0`.")
    boundary: Statements = Field([], description="Such as `periodic`, `u(0, t) = 0` or `u_x = 0 at x = 1`.")
    branch: Statements = Field(
        [], description="Which solution is meant: `u > 0`, `u(0) < 2`, `zeros(u) = 1` or `smooth at x = 0`."
    )
    conserved: Statements = Field([], description="Densities whose integral should stay constant.")
    positive: Names = Field([], description="The fields that should not be negative.")
    observations: str | Observations | None = Field(None, description="A file of measured values.")
    singular_time: Expression | None = Field(
        None, description="A time after the horizon to crowd points towards."
    )
    finest: Expression | None = Field(
        None, description="The least length to resolve at the first axis's lower end."
    )
    weighted_norm: bool | None = Field(None, description="Whether norms carry r^(d-1). Default: if radial.")
    networks: bool = Field(True, description="Whether candidates may hold neural networks.")
    budget: Positive = Field(30, le=86400, description="Seconds for one fit. A family has 120 by default.")
    iterations: int = Field(5, ge=1, le=10000, description="The default number of iterations of a search.")
    paper_scoring: PaperScoring = PaperScoring()
    validation: dict[str, Any] = Field({}, description="How to get a reference. Workers never see it.")


_OTHER_WORDS = {
    "equations": "equation",
    "pde": "equation",
    "ic": "initial",
    "bc": "boundary",
    "terminal": "initial",
    "final": "initial",
    "terminal_condition": "initial",
    "symmetry": "parity",
    "normalization": "boundary",
    "parameter": "parameters",
    "initial_condition": "initial",
    "boundary_conditions": "boundary",
    "periodic": "boundary",
    "time": "domain",
    "space": "domain",
    "exact": "validation",
    "data": "observations",
    "name": "title",
    "description": "notes",
}
_EXAMPLES = {
    "domain": "domain: {x: [0, 1], t: [0, 2]}",
    "equation": "equation: u_t = u_xx",
    "constants": "constants: {nu: 0.01}",
    "unknowns": "unknowns: {D: 1.0, beta: {guess: 1, min: 0, max: 3}}",
    "parameters": "parameters: {nu: [0.01, 0.1]}",
    "parity": "parity: {f: odd}",
    "coordinates": "coordinates: polar",
    "scale": "scale: {x: 0.01}",
    "norm": "norm: {x: 20}",
    "branch": "branch: u > 0",
    "definitions": "definitions: {V: x^2}",
    "complex": "complex: psi",
    "positive": "positive: u",
    "radial": "radial: 3",
    "observations": "observations: {file: data.csv, held_out: 0.25}",
}
_MAY_HOLD_TRUTH = ("networks", "weighted_norm", "validation")
STATEMENT_ENTRIES = ("equation", "initial", "boundary", "conserved", "branch")


def _example(entry: str) -> str:
    return f", as in `{_EXAMPLES[entry]}`." if entry in _EXAMPLES else "."


def _holds_truth(value: Any) -> bool:
    """pydantic would read `radial: true` as the dimension 1."""
    if isinstance(value, dict | list):
        return any(map(_holds_truth, value.values() if isinstance(value, dict) else value))
    return isinstance(value, bool)


def telling_faults(error: ValidationError) -> list[Any]:
    """A file is given by its name or by keys. If a key is wrong, that is the fault to report."""
    faults = error.errors()
    return [f for f in faults if f["loc"][1:] != ("str",) or not isinstance(f["input"], dict)] or faults


def read_spec(entries: dict[str, Any]) -> Spec:
    """Validate the entries of `problem.yaml`. An entry left empty counts as absent."""
    for name, value in entries.items():
        if name in Spec.model_fields and name not in _MAY_HOLD_TRUTH and _holds_truth(value):
            raise Mistake(f"`{name}` cannot hold true or false. Give a value{_example(name)}", (name,))
    try:
        return Spec.model_validate({key: value for key, value in entries.items() if value is not None})
    except ValidationError as error:
        faults = telling_faults(error)
    fault = min(faults, key=lambda fault: (fault["loc"] != ("format",), fault["type"] != "extra_forbidden"))
    key, last = fault["loc"], str(fault["loc"][-1])
    example = _example(str(key[0]))
    if key == ("format",):
        raise Mistake(f"The format {quoted(fault['input'])} is unknown. Write 1, or upgrade asys-mcp.", key)
    if fault["type"] == "extra_forbidden":
        sections: dict[str, type[BaseModel]] = {
            "paper_scoring": PaperScoring,
            "observations": Observations,
            "unknowns": Guess,
        }
        known = sections.get(str(key[0]), Spec).model_fields
        other = _OTHER_WORDS.get(last.lower()) if len(key) == 1 else None
        hint = f" It belongs under `{other}`." if other else suggestion(last, known)
        hint = hint or f" Use one of: {', '.join(known)}."
        raise Mistake(f"{quoted(last)} is an unknown entry.{hint}", key)
    if fault["type"] == "missing" and len(key) == 1:
        raise Mistake(f"The entry `{last}` is missing. Add it{example}")
    if key[0] == "observations" and len(key) > 2:
        cause = (
            "is missing"
            if fault["type"] == "missing"
            else f"cannot hold {quoted(fault['input'])}: {fault['msg']}"
        )
        raise Mistake(f"`{key[2]}` under `observations` {cause}. Correct it{example}", key[:1] + key[2:])
    if key[0] == "parameters":
        raise Mistake(
            f"Each name under `parameters` needs a range{example} A single number belongs under `constants`.",
            key[:2],
        )
    if fault["input"] is None and len(key) > 1 and isinstance(key[1], str):
        remedy = "Write decimals with a point" if key[1].isdigit() else "Give it one"
        raise Mistake(f"{quoted(key[1])} under `{key[0]}` has no value. {remedy}{example}", key)
    if key[0] == "domain" and len(key) > 1:
        raise Mistake(
            f"The range of {quoted(key[1])} is not two numbers in square brackets. Correct it{example}", key
        )
    raise Mistake(
        f"`{key[0]}` cannot hold {quoted(fault['input'])}: {fault['msg']}. Correct it{example}", key
    )
