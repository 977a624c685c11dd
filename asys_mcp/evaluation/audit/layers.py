"""Changes too abrupt for the scored points to see, which the equation does not account for."""

from itertools import islice

import numpy as np
from numpy.typing import NDArray

from asys_mcp.evaluation.audit.equation import has_shocks, is_coating, is_front, may_jump, obeys_equation
from asys_mcp.evaluation.audit.inspection import Inspection
from asys_mcp.evaluation.audit.scan import Scan
from asys_mcp.evaluation.sight import in_core
from asys_mcp.expression import Array

_JUMP = 1e9
_NO_WIDTH = 1e-10
_LAYERS = ((_JUMP, 1e-3), (1e6, 1e-2), (1e4, 5e-2))
"""A slope, in sizes of the field over lengths of the domain, and the change that may happen at that slope."""
_SWITCHES = ((2e-4, 0.03), (4e-3, 0.25))
"""A share of the time span, and the change that a tenth of all places may undergo together within it."""
_NEARBY = 0.05
"""The share of the time span, on each side, over which an oscillation of an ODE shows its amplitude."""
_CASES = 4  # Of each kind, the largest few are held against the equation.
_FRONTS = 100  # So many rightful fronts may stand before them, which is one on each line.


def thin_layer(inspection: Inspection, scan: Scan) -> str | None:
    """A jump, or a layer too thin to be sampled, anywhere along the scan's lines."""
    if has_shocks(inspection.problem):
        return None
    name = inspection.problem.coordinates[scan.column]
    widths = np.diff(scan.positions) / inspection.length(scan.column, scan.positions[1:])
    for k, (quantity, values) in enumerate(zip(scan.quantities, scan.values, strict=True)):
        known = np.flatnonzero(np.isfinite(values))
        steps = np.abs(np.diff(values[known]))
        # A field that has grown huge is steep where it crosses zero, without having a layer there.
        peaks = np.zeros(scan.line.max() + 1)
        core = known[in_core(inspection.domain.axes[scan.column], scan.positions[known])]
        np.maximum.at(peaks, scan.line[core], np.abs(values[core]))
        heights = np.maximum(np.abs(values), 0.1 * peaks[scan.line])
        changes = steps / np.maximum(quantity.size, heights[known[1:]])
        spans = np.add.reduceat(np.append(widths, 0), known)[:-1] if known.size else widths[:0]
        collapse = _collapse(inspection, scan.column, scan.points[:, known[1:]])
        for slope, allowed in _LAYERS:
            if slope == _JUMP:
                steep = (changes > slope * spans) & (spans < _NO_WIDTH)
            else:
                steep = changes * collapse > slope * spans
            steep &= np.diff(scan.line[known]) == 0
            first, last = np.flatnonzero(np.diff(np.concatenate([[0], steep, [0]]))).reshape(-1, 2).T
            running = np.append(0, np.cumsum(changes.clip(max=1e3) * steep))
            totals = running[last] - running[first]
            cases = np.argsort(-totals)[: min(_FRONTS, int((totals > allowed).sum()))]
            runs = (known[first[case] : last[case] + 1] for case in cases)
            for run in islice((run for run in runs if not _is_scored(inspection, scan, k, run)), _CASES):
                path = scan.points[:, run]
                if slope < _JUMP and (
                    obeys_equation(inspection, path, scan.column) or is_coating(inspection, path)
                ):
                    continue
                how = "" if slope == _JUMP else f" within {np.ptp(scan.positions[run]):.1g} of {name}"
                return (
                    f"{quantity.name} changes by {np.ptp(values[run]):.3g}{how} as {name} passes the point "
                    f"{inspection.place(path[:, len(run) // 2])}. That violates the equation, integrated "
                    "across that place, and scored points cannot see it. Make the formula continuous "
                    "there, and keep fitted widths from shrinking to nothing."
                )
    return None


def _is_scored(inspection: Inspection, scan: Scan, k: int, run: NDArray[np.intp]) -> bool:
    """Whether an abrupt change is of a kind that the solution may have, which leaves it to the score.

    At first order that is any jump but one that happens everywhere at once. A wave's jumps all travel.
    """
    quantity, evolution = scan.quantities[k], inspection.problem.evolution
    if not may_jump(inspection, quantity.component):
        return False
    if scan.column != inspection.domain.time_column and not (
        evolution and evolution[quantity.component].order > 1
    ):
        return True
    return is_front(inspection, quantity.node, scan.points[:, run], scan.values[k, run], scan.column)


def _collapse(inspection: Inspection, column: int, points: Array) -> Array | float:
    """How far true lengths, over true heights, may have shrunk on the way to a singular time."""
    domain, singular = inspection.domain, inspection.problem.singular_time
    if singular is None or column == domain.time_column:
        return 1.0
    return ((singular - domain.times(points)) / (singular - domain.start)) ** 3


def sudden_switch(inspection: Inspection, scan: Scan) -> str | None:
    """A moment at which much of the field changes at once. A moving front meets few places at a time."""
    time = inspection.domain.evolving
    lengths = inspection.length(scan.column, scan.positions)
    for k, (quantity, values) in enumerate(zip(scan.quantities, scan.values, strict=True)):
        lines = [np.flatnonzero((scan.line == n) & np.isfinite(values)) for n in np.unique(scan.line)]
        lines = [line for line in lines if line.size]
        rates = np.abs(np.diff(values) / np.diff(scan.positions)) * lengths[1:] / quantity.size
        for share, allowed in _SWITCHES:
            fast = (rates > allowed / share) & (np.diff(scan.line) == 0)
            if not fast.any():
                continue
            step = share * lengths.min() / 4
            starts = np.unique(np.floor(scan.positions[:-1][fast] / step) * step)
            starts = np.append(starts, time.even(17)[:-1])  # For comparison.
            ends = time.clip(starts + share * inspection.length(scan.column, starts))
            before, after = (
                np.array([np.interp(times, scan.positions[line], values[line]) for line in lines])
                for times in (starts, ends)
            )
            sizes = np.maximum(np.abs([before, after]).max(axis=0), quantity.size)
            if not inspection.space:
                sizes = np.maximum(sizes, _amplitudes(scan.positions, values, starts, _NEARBY * time.length))
            changes = np.abs(after - before) / sizes
            shared = np.quantile(changes, 0.9, axis=0, method="lower")
            moment = shared.argmax()
            # An ODE may run over many of its own time scales, so only what outruns them all stands out.
            usual = np.median(shared[-16:]) if inspection.space else 2 * np.quantile(shared[-16:], 0.85)
            if shared[moment] <= max(allowed, 5 * usual):
                continue
            line = lines[changes[:, moment].argmax()]
            first, last = np.searchsorted(scan.positions[line], [starts[moment], ends[moment]])
            run = line[max(first - 1, 0) : last + 1]
            if _is_scored(inspection, scan, k, run):
                continue
            derived = np.trapezoid(np.nan_to_num(np.abs(scan.slopes[k, run])), scan.positions[run])
            if derived < np.ptp(values[run]) / 2 or not obeys_equation(
                inspection, scan.points[:, run], scan.column
            ):
                return (
                    f"Between t = {starts[moment]:.4g} and {ends[moment]:.4g}, {quantity.name} changes by "
                    f"{shared[moment]:.0%} of its size, and the equation does not drive that change: the "
                    "formula leaves one field for another. Blend them on the equation's own time scale."
                )
    return None


def _amplitudes(positions: Array, values: Array, times: Array, reach: float) -> Array:
    """With no other place to show its size, an oscillation would seem to change wholly at each zero."""
    sizes = np.nan_to_num(np.abs(values), posinf=0)
    ranges = np.searchsorted(positions, [times - reach, times + reach]).T
    return np.array([sizes[first:last].max(initial=0) for first, last in ranges])
