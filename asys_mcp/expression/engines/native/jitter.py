"""The stochastic arithmetic of `expression/jitter.py` on a tape: a product follows each row that rounds."""

from collections.abc import Iterable

import numpy as np

from asys_mcp.expression.engines.native.table import CODES, Cut
from asys_mcp.expression.engines.native.values import ValueTape
from asys_mcp.expression.jitter import EXACT, GAIN, KEEP_WHOLE, LARGEST_WHOLE, ROUNDING, SWITCHES
from asys_mcp.expression.operations import Array

_PATTERNS = 1021
"""Rows of random factors, from which each operation draws one."""


def jittered_rows(cut: Cut, points: Array, theta: Array, copies: int) -> Array:
    """`[output, 1 + copies, point]`. The factors and the plain values of the switches are further inputs."""
    rows, random, count = cut.rows.copy(), np.random.default_rng(0), points.shape[1]
    switches = np.flatnonzero(_is_one_of(rows, SWITCHES))
    rounded = np.flatnonzero(~_is_one_of(rows, EXACT | {"const", "param", "input"}) & ~_is_whole(rows))
    plain = np.vstack([points, ValueTape(Cut(rows, switches))(points, theta)]) if len(switches) else points
    factors = 1 + GAIN * ROUNDING * random.standard_normal((_PATTERNS, 1 + copies, count))
    factors[:, 0] = 1

    rows["code"][switches], rows["data"][switches] = CODES["input"], len(points) + np.arange(len(switches))
    rows["varies"] = rows["code"] >= CODES["input"]
    repeats = np.bincount(rounded, minlength=len(rows)) + 1
    places = _PATTERNS + np.cumsum(repeats) - 1
    zero = places[np.argmin(rows["node"])]
    rows["args"] = places[rows["args"]]
    patterns = np.zeros(_PATTERNS, rows.dtype)
    patterns["code"], patterns["varies"], patterns["args"] = CODES["input"], True, zero
    patterns["data"] = len(plain) + np.arange(_PATTERNS)
    rows, products = np.append(patterns, np.repeat(rows, repeats)), places[rounded]
    rows["code"][products] = CODES["mul"]
    rows["args"][products] = np.column_stack(
        np.broadcast_arrays(products - 1, random.integers(_PATTERNS, size=len(products)), zero)
    )
    inputs = np.vstack([np.tile(plain, 1 + copies), factors.reshape(_PATTERNS, -1)])
    return ValueTape(Cut(rows, places[cut.outputs]))(inputs, theta).reshape(-1, 1 + copies, count)


def _is_one_of(rows: np.ndarray, names: Iterable[str]) -> np.ndarray:
    return np.isin(rows["code"], [CODES[name] for name in names])


def _is_whole(rows: np.ndarray) -> np.ndarray:
    data, args = rows["data"], rows["args"].copy()
    is_small = _is_one_of(rows, ["const"]) & (np.abs(data) < LARGEST_WHOLE)
    is_whole = _is_one_of(rows, SWITCHES) | (is_small & (data == np.round(data)))
    choices = _is_one_of(rows, ["where"])
    args[choices, 0] = args[choices, 1]
    waiting = np.flatnonzero(_is_one_of(rows, KEEP_WHOLE))
    while (is_ready := is_whole[args[waiting]].all(axis=1)).any():
        is_whole[waiting[is_ready]], waiting = True, waiting[~is_ready]
    return np.asarray(is_whole)
