"""Signed values as a small table of text, for a worker that cannot see a picture."""

import math
from collections.abc import Sequence

import numpy as np

from asys_mcp.evaluation.diagnostics.sample import Kind, Sample
from asys_mcp.evaluation.diagnostics.window import labels
from asys_mcp.expression import Array

MEANINGS: dict[Kind, str] = {"residual": "left side minus right side", "error": "formula minus solution"}
KEY = "Each entry is the mean over a cell. A ~ marks a cell in which the sign alternates."

_COLUMNS, _ALONG_A_LINE = 12, 24
_OWN_UNITS = 100.0
"""If the sizes at different times differ by more than this factor, each row has its own unit."""


def largest_first(sample: Sample, kind: Kind) -> list[str]:
    """The names of the components or the equations."""
    named = sample.named(kind)
    return sorted(named, key=lambda name: -sample.rms(named[name]))


def largest_map(sample: Sample, kind: Kind) -> str:
    """For the paragraphs of every result: only the component or the equation in which it is largest."""
    names = largest_first(sample, kind)
    others = f" It is smaller for {', '.join(names[1:])}." * (len(names) > 1)
    return f"{signed_map(sample, kind, names[0], 6)}\n{KEY}{others}"


def signed_map(sample: Sample, kind: Kind, name: str, rows: int = 8) -> str:
    """Of one component or equation. With more than two ranges, of the slice in which it is largest."""
    values = sample.named(kind)[name]
    heading = f"{kind.capitalize()} of {name} ({MEANINGS[kind]})"
    is_finite = np.isfinite(values)
    if not is_finite.any():
        return f"{heading}: {'not estimated' if kind == 'error' else 'not finite'} here."
    sizes = np.where(is_finite, np.abs(values), 0)
    if not sizes.any():
        return f"{heading}: exactly zero here."
    peak, shown = np.unravel_index(sizes.argmax(), sizes.shape), sample.ranges[:2]
    heading += f": rms {sample.rms(values):.1e}, largest {values[peak]:+.1e}"
    heading += f" at {_place(sample, peak, sample.ranges)}."
    squares = ((sizes / sizes.max()) ** 2).sum(axis=tuple(shown), keepdims=True)
    worst = np.unravel_index(squares.argmax(), squares.shape)
    if sliced := sample.ranges[2:]:
        heading += f" The table is for {_place(sample, worst, sliced)}, the slice in which it is largest."
    sheet = values[tuple(slice(None) if column in shown else at for column, at in enumerate(worst))]
    names, places = [sample.domain.names[c] for c in shown], [sample.places[c] for c in shown]
    if len(shown) == 1:
        return "\n".join([heading, *_line(sheet, names[0], places[0])])
    return "\n".join([heading, *_plane(sheet.T, names, places, rows, sample.domain.time_column in shown)])


def _place(sample: Sample, index: Sequence[np.intp], columns: Sequence[int]) -> str:
    texts = (labels(sample.places[c], 2 if len(sample.places[c]) > 8 else 100)[index[c]] for c in columns)
    return ", ".join(f"{sample.domain.names[c]}={text}" for c, text in zip(columns, texts, strict=True))


def _cells(places: Array, most: int) -> Array:
    """The weights `[cell, place]` of the means over at most so many runs of places."""
    count = min(most, max(len(places) // 2, 1))
    weights = np.eye(count)[:, np.arange(len(places)) * count // len(places)] * np.gradient(places)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _means(values: Array, down: Array, across: Array) -> tuple[Array, np.ndarray]:
    """And whether each is small beside the mean of the absolute values."""
    known = np.where(np.isfinite(values), values, 0)
    with np.errstate(all="ignore"):
        means, sizes = (
            down @ v @ across.T / (down @ np.isfinite(values) @ across.T) for v in (known, abs(known))
        )
    return means, np.abs(means) < sizes / 2


def _unit(means: Array) -> float:
    """The power of ten that gives two digits to all but the few largest, which may be spikes."""
    sizes = np.abs(means[np.isfinite(means) & (means != 0)])
    if not sizes.size:
        return 1.0
    typical = max(np.quantile(sizes, 0.9, method="lower"), np.sort(sizes)[-min(3, sizes.size)] / 100, 1e-300)
    return 10.0 ** (math.floor(math.log10(typical)) - 1)


def _entries(means: Array, alternates: np.ndarray, unit: float) -> list[str]:
    def entry(value: float) -> str:
        if not math.isfinite(value):
            return "?"
        return "0" if abs(value) < 0.5 else f"{value:+.0f}" if abs(value) < 1e4 else f"{value:+.0e}"

    return [
        entry(mean / unit) + ("~" if flips else " ") for mean, flips in zip(means, alternates, strict=True)
    ]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [" ".join(map(str.rjust, row, widths)).rstrip() for row in rows]


def _line(values: Array, name: str, places: Array) -> list[str]:
    across = _cells(places, _ALONG_A_LINE)
    (means,), (alternates,) = _means(values[None], np.ones((1, 1)), across)
    unit = _unit(means)
    heads, entries = [f"{text} " for text in labels(across @ places)], _entries(means, alternates, unit)
    lines = [f"In units of {unit:.0e}:"]
    for part in (slice(start, start + _COLUMNS) for start in range(0, len(means), _COLUMNS)):
        lines += _aligned([[name, *heads[part]], ["mean", *entries[part]]])
    return lines


def _plane(
    values: Array, names: Sequence[str], places: Sequence[Array], rows: int, is_history: bool
) -> list[str]:
    across, down = _cells(places[0], _COLUMNS), _cells(places[1], rows)
    means, alternates = _means(values, down, across)
    units = [_unit(row) for row in means]
    sizes = [unit for unit, row in zip(units, means, strict=True) if np.nan_to_num(row).any()] or [1.0]
    is_common = not is_history or max(sizes) < 1.5 * _OWN_UNITS * min(sizes)
    units = [_unit(means)] * len(units) if is_common else units
    table = [
        [
            f"{names[1]} \\ {names[0]}",
            *(f"{text} " for text in labels(across @ places[0])),
            "" if is_common else "unit",
        ]
    ]
    for label, row, flips, unit in zip(labels(down @ places[1]), means, alternates, units, strict=True):
        table.append([label, *_entries(row, flips, unit), "" if is_common else f"{unit:.0e}"])
    return [f"In units of {units[0]:.0e}:" if is_common else "Each row has its own unit:", *_aligned(table)]
