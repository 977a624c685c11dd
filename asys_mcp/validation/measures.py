"""A formula's errors against a reference."""

from typing import Any

import numpy as np

from asys_mcp.errors import AsysError
from asys_mcp.expression import Array, Formula
from asys_mcp.home import Home
from asys_mcp.problem import ProblemFolder
from asys_mcp.validation import fronts
from asys_mcp.validation.grid import evaluate_nearby
from asys_mcp.validation.records import NoReference, Recovered, Reference, Validation
from asys_mcp.validation.references import OnProgress, reference
from asys_mcp.validation.settings import Settings, read_settings

_BINS = 20  # Scattered data are cut into this many slices of time.
_NEGLIGIBLE = 1e-6  # A slice with less than this share of the largest slice's norm has no relative error.
_HUGE = 1e100


def validate(
    folder: ProblemFolder, formula: Formula, home: Home, on_progress: OnProgress | None = None
) -> Validation:
    """Makes the reference if it is missing. If there can be none, `rel_l2` is None and `note` says why."""
    return measure(formula, reference_or_cause(folder, home, on_progress), read_settings(folder))


def reference_or_cause(folder: ProblemFolder, home: Home, on_progress: OnProgress | None) -> Reference | str:
    try:
        return reference(folder, home, on_progress)
    except NoReference as error:
        return str(error)


def measure(formula: Formula, against: Reference | str, settings: Settings) -> Validation:
    unknowns = _recovered(formula, settings)
    if isinstance(against, str):
        return Validation(unknowns=unknowns, note=against)
    problem, points = against.problem, against.points
    if (formula.n_inputs, len(formula.outputs)) != (len(problem.coordinates), len(problem.components)):
        raise AsysError(
            f"The formula's inputs and outputs are not those of {problem.name}. Check the problem."
        )
    values = evaluate_nearby(formula, points, problem)
    wild = np.flatnonzero(~(np.abs(values) < _HUGE).all(axis=0))
    if len(wild):
        place = ", ".join(
            f"{c} = {x:g}" for c, x in zip(problem.coordinates, points[:, wild[0]], strict=True)
        )
        figures: dict[str, Any] = {"note": f"The formula is not finite at {place}."}
    else:
        figures = _errors(values.reshape(against.values.shape), against, settings)
    if against.front is not None:
        figures["reference_exponent"] = fronts.exponent(against.front)
        path = fronts.trace(formula, problem, settings.front, against.front[0])
        figures["front_exponent"] = fronts.exponent(path)
    return Validation(**figures, unknowns=unknowns, method=against.method, reference_error=against.error)


def _recovered(formula: Formula, settings: Settings) -> dict[str, Recovered]:
    fitted = {
        p.name: float(formula.values[p.offset]) for p in formula.parameters if p.name in settings.unknowns
    }
    return {
        name: Recovered(
            fitted=fitted[name], true=true, rel_error=min(abs(fitted[name] - true) / (abs(true) or 1), _HUGE)
        )
        for name, true in settings.unknowns.items()
        if name in fitted
    }


def _ratio(error: Array, size: Array) -> float | None:
    return float(np.sqrt(error.sum()) / np.sqrt(size.sum())) if size.any() else None


def _errors(values: Array, against: Reference, settings: Settings) -> dict[str, Any]:
    difference = np.nan_to_num(values - against.values)
    error, size = against.weights * difference**2, against.weights * np.nan_to_num(against.values) ** 2
    rel_l2 = _ratio(error, size)
    figures: dict[str, Any] = {"rel_l2": rel_l2, "max_error": float(np.linalg.norm(difference, axis=0).max())}
    if rel_l2 is None:
        return {**figures, "note": "The reference is zero everywhere, so there is no relative error."}
    if against.error and rel_l2 < 3 * against.error:
        figures["note"] = "The error is near the reference's own. Lower `tolerance` under `validation`."
    if against.problem.horizon is not None:
        figures["slices"] = _slices(error.sum(axis=0), size.sum(axis=0), against)
        figures["worst_time"], figures["worst_slice"] = max(figures["slices"], key=lambda pair: pair[1])
    if near := fronts.region(against, settings):
        mask, figures["front_region"] = near
        figures["front_error"] = _ratio(error[:, mask], size[:, mask])
    if len(against.problem.fields) > 1:
        owners = np.array(
            [name for name, is_complex in against.problem.fields for _ in range(1 + is_complex)]
        )
        ratios = {
            name: _ratio(error[owners == name], size[owners == name]) for name, _ in against.problem.fields
        }
        figures["fields"] = {name: ratio for name, ratio in ratios.items() if ratio is not None}
    return figures


def _slices(error: Array, size: Array, against: Reference) -> list[tuple[float, float]]:
    if against.scattered is None:
        times = against.t
        error, size = (part.reshape(len(times), -1).sum(axis=1) for part in (error, size))
    else:
        t = against.scattered[-1]
        error, edges = np.histogram(t, _BINS, weights=error)
        size, times = np.histogram(t, edges, weights=size)[0], (edges[1:] + edges[:-1]) / 2
    kept = size > _NEGLIGIBLE**2 * size.max()
    return list(zip(times[kept].tolist(), (np.sqrt(error[kept]) / np.sqrt(size[kept])).tolist(), strict=True))
