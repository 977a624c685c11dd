"""Where a fit starts: at the parent's values, else at those in `config.yaml`, else as in `model.py`.

Unknown constants start, and stay, within their limits. What is fixed is said by a candidate's own
`config.yaml` alone: a value that only the parent fixed is inherited as a starting value, and is free.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import yaml
from numpy.typing import NDArray

from asys_mcp.evaluation.admission import Rejected
from asys_mcp.evaluation.records import Sources
from asys_mcp.evaluation.sources import parse_config
from asys_mcp.expression import Array, Formula
from asys_mcp.problem import Problem

INITIAL, FIXED = "initial_values", "fixed_values"


def started(
    traced: Formula, unknowns: dict[str, float], config: Mapping[str, Any], parent: Mapping[str, Any]
) -> tuple[Formula, list[str]]:
    """The formula with the unknown constants, its starting and fixed values, and notes for the worker."""
    for parameter in traced.parameters:
        if parameter.name in unknowns and math.prod(parameter.shape) != 1:
            raise Rejected(
                f"The parameter {parameter.name} stands for an unknown constant: make it a scalar."
            )
    formula = traced.with_scalars(unknowns)
    values, initial = formula.values.copy(), _entries(formula, config, INITIAL)
    values[list(initial)] = list(initial.values())
    formula, notes = _inherited(formula.with_values(values), parent)
    fixed = _entries(formula, config, FIXED)
    for parameter in formula.parameters:
        if parameter.name in unknowns and parameter.offset in fixed:
            raise Rejected(
                f"config.yaml: {parameter.name} is an unknown constant of the problem, which the fit must "
                f"find. Remove it from `{FIXED}`; `{INITIAL}` can say where it starts."
            )
    if fixed:
        read = formula.graph.leaves(formula.outputs, "param") - fixed.keys()
        read -= {parameter.offset for parameter in formula.parameters if parameter.name in unknowns}
        formula = formula.with_fixed(fixed)
        notes.append(f"`{FIXED}` fixes {len(fixed)} of the {len(values)} values, so no fit moves those.")
        if gone := sorted(read - formula.graph.leaves(formula.outputs, "param")):
            formula = formula.with_fixed({index: formula.values[index] for index in gone})
            notes.append(f"Its zeros remove {len(gone)} more from the formula, which no longer count.")
    return formula, notes


def _inherited(formula: Formula, parent: Mapping[str, Any]) -> tuple[Formula, list[str]]:
    """A resized tensor takes the block of leading entries that it shares with the parent's."""
    if not parent:
        return formula, []
    values, fresh, resized = formula.values.copy(), [], []
    for parameter in formula.parameters:
        old = np.array(parent.get(parameter.name, []), dtype=np.float64)
        new = values[parameter.span].reshape(parameter.shape)
        if old.size == new.size == 1 or old.shape == new.shape:
            new[...] = old.reshape(new.shape)
        elif old.size and new.size and old.ndim == new.ndim:
            shared = tuple(map(slice, np.minimum(old.shape, new.shape)))
            new[shared] = old[shared]
            resized.append(f"{parameter.name} ({new[shared].size} of {new.size})")
        else:
            fresh.append(parameter.name)
    count = len(formula.parameters)
    note = f"{count - len(fresh)} of {count} named parameters (a tensor counts once) start from the parent."
    if resized:
        note += (
            " Resized, so their leading entries come from the parent, and any others start as in model.py: "
            f"{_listed(resized)}."
        )
    if fresh:
        note += f" New, or with another number of axes, so they start as in model.py: {_listed(fresh)}."
    return formula.with_values(values), [note]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:12]) + f" and {len(names) - 12} more" * (len(names) > 12)


def limits_of(problem: Problem, formula: Formula) -> Array:
    """The least and the most of each value, `[2, P]`. Unknown constants and fixed values have finite ones."""
    limits = np.outer([-np.inf, np.inf], np.ones(len(formula.values)))
    for parameter in formula.parameters:
        if parameter.name in problem.limits:
            limits[:, parameter.offset] = problem.limits[parameter.name]
    fixed = sorted(formula.fixed)
    limits[:, fixed] = formula.values[fixed]
    return limits


def free_entries(problem: Problem, formula: Formula) -> NDArray[np.bool_]:
    """Which values a fit can use: the unknown constants, and those that are read and not fixed."""
    free = np.zeros(len(formula.values), dtype=bool)
    free[sorted(formula.graph.leaves(formula.outputs, "param") - formula.fixed)] = True
    free[[p.offset for p in formula.parameters if p.name in problem.unknowns]] = True
    return free


def kept_in_limits(problem: Problem, formula: Formula) -> tuple[Formula, list[str]]:
    """An unknown constant outside its limits goes back to the problem's guess, with a note."""
    values, notes = formula.values.copy(), []
    for parameter in formula.parameters:
        name, value = parameter.name, formula.values[parameter.span]
        least, most = problem.limits.get(name, (-math.inf, math.inf))
        if ((value < least) | (value > most)).any():
            values[parameter.span] = guess = problem.unknowns[name]
            notes.append(
                f"{name} = {value[0]:.6g} lay outside its limits [{least:g}, {most:g}], so it was set to the "
                f"problem's guess, {guess:.6g}."
            )
    return formula.with_values(values), notes


def limits_reached(problem: Problem, formula: Formula) -> list[str]:
    """A note for each unknown constant that lies on one of its limits."""
    values = formula.named_values()
    return [
        f"{name} ended on its {side} limit, {limit:g}. The best value may lie beyond it, or the formula may "
        "be too poor to tell."
        for name, limits in problem.limits.items()
        for side, limit in zip(("lower", "upper"), limits, strict=True)
        if np.ravel(values[name])[0] == limit
    ]


def _entries(formula: Formula, config: Mapping[str, Any], key: str) -> dict[int, float]:
    """The values under a key of `config.yaml`, by their index. A null leaves its entry out."""
    parameters, given = {p.name: p for p in formula.parameters}, config.get(key) or {}
    known = f"The parameters are: {', '.join(list(parameters)[:30])}."
    if not isinstance(given, dict):
        raise Rejected(f"config.yaml: `{key}` must map parameters to values. {known}")
    entries: dict[int, float] = {}
    for name, value in given.items():
        if name not in parameters:
            raise Rejected(f"config.yaml: `{key}` names {name!r:.60}, which model.py does not have. {known}")
        parameter = parameters[name]
        try:
            cells = np.array(value, dtype=object).reshape(parameter.shape).ravel()
            found = {parameter.offset + i: float(cell) for i, cell in enumerate(cells) if cell is not None}
        except (TypeError, ValueError):
            found = {parameter.offset: math.nan}
        if not all(map(math.isfinite, found.values())):
            raise Rejected(
                f"config.yaml: `{key}` needs finite numbers of the shape {list(parameter.shape)} for {name}. "
                f"Write null for an entry that {'stays free' if key == FIXED else 'starts as in model.py'}."
            )
        entries |= found
    return entries


def starting_from(values: Mapping[str, Any], sources: Sources) -> Sources:
    """The same files, with these starting values in `config.yaml` in place of any that it had."""
    return _configured(sources, {INITIAL: dict(values)})


def reproducing(formula: Formula, sources: Sources, *, with_start: bool = True) -> Sources:
    """The same files, with the formula's starting and fixed values in `config.yaml` in place of its own."""
    cells = np.array([v if i in formula.fixed else None for i, v in enumerate(formula.values.tolist())])
    fixed = {
        p.name: cells[p.span].reshape(p.shape).tolist()
        for p in formula.parameters
        if not formula.fixed.isdisjoint(p.indices)
    }
    return _configured(sources, {FIXED: fixed, INITIAL: formula.named_values() if with_start else {}})


def _configured(sources: Sources, changes: dict[str, dict[str, Any]]) -> Sources:
    before = parse_config(sources.config_yaml)
    config = {key: value for key, value in (before | changes).items() if key not in changes or value}
    if config == before:
        return sources
    text = yaml.safe_dump(config, sort_keys=False, default_flow_style=None, width=110, allow_unicode=True)
    return sources.model_copy(update={"config_yaml": text})
