"""Lobatto panels, which tell where a function is not yet resolved.

Their nodes include both ends, so that a step anywhere in a panel shows in its last Legendre coefficients.
"""

import numpy as np
from numpy.polynomial import legendre

from asys_mcp.expression import Array

NODES = 8
_UNIT = np.concatenate([[-1], legendre.Legendre.basis(NODES - 1).deriv().roots(), [1]])
_SERIES = np.linalg.inv(legendre.legvander(_UNIT, NODES - 1))
_INSET = 1e-9  # The end nodes lie inside by this share, so that a jump on an edge belongs to neither panel.


def lobatto(lows: Array, highs: Array) -> tuple[Array, Array]:
    """The nodes and weights `[panel, node]`."""
    widths = (highs - lows)[:, None]
    return lows[:, None] + widths * ((1 + _UNIT) / 2).clip(_INSET, 1 - _INSET), widths * _SERIES[0]


def tails(values: Array) -> Array:
    """For values `[..., panel, node]`, about how far the function is from each panel's polynomial."""
    return np.abs(values @ _SERIES[-2:].T).sum(axis=-1)
