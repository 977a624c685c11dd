"""Turn the jumps that a scheme has smeared over some cells back into jumps.

A smeared jump is wrong by its height over a width h, which is sqrt(h) in L2. The smeared cells still hold the
right amount of the conserved quantity, and that places a jump between the states on their two sides.
"""

import numpy as np

from asys_mcp.expression import Array

_PEAK = 5  # A jump's steepest difference is so many times those just outside it.
_FADED = 1e-4
_WIDEST = 2.0  # A smeared jump spans at most this many times the root of the number of cells.


def sharpened(edges: Array, u: Array, densities: Array, speeds: Array | None) -> tuple[Array, Array]:
    """Nodes and values `[component, node]`. One field's `speeds` tell a young fan from a jump."""
    nodes, values = (edges[1:] + edges[:-1]) / 2, u.copy()
    ranges = np.maximum(np.ptp(densities, axis=1, keepdims=True), 1e-9 * np.abs(densities).max() + 1e-300)
    steps = np.abs(np.diff(densities) / ranges).sum(axis=0)
    kept, taken = np.ones(len(nodes), bool), np.zeros(len(steps), bool)
    padded = np.pad(steps, 1)
    peaks = np.flatnonzero((steps >= padded[:-2]) & (steps > padded[2:]) & (steps > 2 / len(nodes)))
    for peak in peaks[np.argsort(-steps[peaks])]:
        first, last = _reach(steps, peak, -1), _reach(steps, peak, 1)
        if first < 1 or last > len(steps) - 2 or last - first > _WIDEST * len(steps) ** 0.5:
            continue
        if taken[first : last + 1].any() or steps[peak] < _PEAK * max(steps[first - 1], steps[last + 1]):
            continue
        if not _is_bell(steps[first : last + 1]):
            continue
        if speeds is not None and speeds[last + 1] - speeds[first] > 0.05 * np.abs(speeds).max():
            continue
        # The cells `first` and `last + 1` are the two sides, and those between are smeared.
        inner = densities[:, first : last + 2]
        q = inner[np.argmax(np.abs(inner[:, -1] - inner[:, 0]) / ranges[:, 0])]
        if q[0] == q[-1] or not 0.5 < (filled := np.sum((q - q[-1]) / (q[0] - q[-1]))) < len(q) - 0.5:
            continue
        place = edges[first] + filled * (edges[1] - edges[0])
        kept[first + 1 : last + 1], taken[max(first - 1, 0) : last + 2] = False, True
        nodes, values = np.append(nodes, [place, place]), np.column_stack([values, u[:, [first, last + 1]]])
        kept = np.append(kept, [True, True])
    order = np.argsort(nodes[kept], kind="stable")
    return nodes[kept][order], values[:, kept][:, order]


def _reach(steps: Array, peak: int, direction: int) -> int:
    """The last difference that belongs to a jump: beyond it they have faded, or no longer fall quickly."""
    index = peak
    while 0 <= index + direction < len(steps):
        here, beyond = steps[index], steps[index + direction]
        if beyond < _FADED * steps[peak]:
            break
        if here < steps[peak] / _PEAK and beyond > 0.9 * here:
            return index - direction
        index += direction
    return index


def _is_bell(steps: Array) -> bool:
    """The differences across a fan are level, and those across a smooth slope fall off slowly."""
    return bool(steps.sum() < steps.max() * max(3.0, 0.55 * len(steps)))
