"""What causes the estimated error, and what to do when the causes cancel."""

import math

import numpy as np

from asys_mcp.evaluation.scoring.strict import ErrorEstimate
from asys_mcp.evaluation.scoring.strict.result import CONSTANTS, JUMPS, NOISE, RESIDUAL
from asys_mcp.expression import Array

_CANCELS = 1.3
"""Sources cancel if one alone would cause this many times the error."""
_LINEAR = 1.5
"""The factor within which the first-order parts must add up to the figure, for their angles to hold."""
_BALANCED, _SLIGHT = 0.9, 1.1


def by_source(estimate: ErrorEstimate) -> str:
    sources = {name: size for name, size in estimate.sources.items() if math.isfinite(size)}
    lines = []
    if sources and estimate.relative > estimate.floor:
        ordered = sorted(sources.items(), key=lambda source: -source[1])
        lines += [
            "The relative error that each would cause alone, to first order. They can cancel.",
            "; ".join(f"{name}: {size:.2g}" for name, size in ordered),
        ]
        if len(ordered) > 1 and ordered[0][1] > _CANCELS * estimate.relative and estimate.trusted:
            lines += _cancellation(estimate, ordered)
    for name, shift in estimate.unknowns.items():
        if math.isfinite(shift) and shift:
            lines.append(
                f"The constant {name} appears too {'large' if shift > 0 else 'small'} by {abs(shift):.2g}."
            )
    return "\n".join(lines)


def _cancellation(estimate: ErrorEstimate, ordered: list[tuple[str, float]]) -> list[str]:
    names, sizes = list(estimate.sources), np.array(list(estimate.sources.values()))
    (first, largest), (second, _) = ordered[:2]
    if estimate.cosines is None or not np.isfinite(sizes).all():
        if largest > estimate.relative + sum(size for _, size in ordered[1:]):
            return []
        return [f"Here they cancel, so mending one alone may raise the error. {_together(first, second)}"]
    products = np.outer(sizes, sizes) * estimate.cosines
    total, k = _norm(products, np.ones(len(names))), names.index(first)
    if not 1 / _LINEAR < total / estimate.relative < _LINEAR:
        return ["The error is too large for these first-order parts to add up to it."]
    if largest < _SLIGHT * total:  # The parts do not cancel: their sum is above the figure too.
        return []
    j = int(products[k].argmin())
    second = names[j]
    without = (f"{_norm(products, np.arange(len(names)) != i):.2g} without {names[i]}" for i in (k, j))
    lines = [
        f"Here they cancel: the errors from {first} and {second} have opposite signs (correlation "
        f"{estimate.cosines[k, j]:+.3g}). Mending one alone would leave {', and '.join(without)}."
    ]
    factors = 1 - products.sum(axis=1) / products.diagonal()
    left = {i: _norm(products, np.where(np.arange(len(names)) == i, factors[i], 1)) for i in (k, j)}
    # A mismatch in the data or in a condition is the easier one to scale.
    best = min(left, key=lambda i: left[i] + (1 - _BALANCED) * total * (names[i] in (RESIDUAL, JUMPS)))
    if left[best] < _BALANCED * total:
        lines.append(
            f"They are out of balance: with the part from {names[best]} {abs(factors[best] - 1):.2g} of "
            f"itself {'larger' if factors[best] > 1 else 'smaller'}, the error would be {left[best]:.2g}. "
            "If the default fit has converged, the formula lacks the freedom to shift that part."
        )
    else:
        lines.append("They are in balance, so what is left has another shape than either.")
    return [*lines, _together(first, second)]


def _together(*names: str) -> str:
    sides = " and ".join(name for name in names if name not in (RESIDUAL, JUMPS, CONSTANTS, NOISE))
    exactly = f" Or make the formula meet {sides} exactly and refit, which ends the trade." * bool(sides)
    return (
        f"To do better, subtract a term of the shape that the diagnostics show under Signed error.{exactly}"
    )


def _norm(products: Array, weights: np.ndarray) -> float:
    return math.sqrt(max(float(weights @ products @ weights), 0.0))
