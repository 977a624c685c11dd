"""Fourier multipliers from a periodic line to any places, without their dense matrix.

The result's modes are put on a grid of twice the line's nodes, as coefficients of B-splines of degree p - 1.
On a grid of m nodes such splines scale mode k by sinc(k/m)^p, which is divided out. What remains is an alias
of the share (k/(m - k))^p. With p = 16 that is 2e-8 for the line's last mode, and so far less than the line
itself leaves out.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from asys_mcp.domain.operators import Operator
from asys_mcp.domain.quadrature import FourierLine
from asys_mcp.domain.splines import splines_at
from asys_mcp.expression import Array

_ORDER = 16


class SpectralMatrix:
    """It acts as `chained` does, for operators that commute with shifts on a line of an even count."""

    def __init__(self, operators: Sequence[Operator], line: FourierLine, at: Array) -> None:
        response, size = np.eye(1, len(line.nodes))[0], 2 * len(line.nodes)
        for operator in operators:
            response = operator.apply(line, response)
        self._factors = 2 * np.fft.rfft(response) / np.sinc(np.arange(size // 4 + 1) / size) ** _ORDER
        self._factors[-1] /= 2  # On the finer grid, the last mode has a partner.
        places = (at - line.nodes[0]) / line.period % 1 * size
        first, values = splines_at(np.arange(-_ORDER, size + _ORDER + 1.0), _ORDER - 1, 0, places)
        centres = (first[:, None] + np.arange(_ORDER) + 1 - _ORDER - _ORDER // 2) % size
        entries = (values.T.ravel(), centres.ravel(), _ORDER * np.arange(len(at) + 1))
        self._splines = sparse.csr_array(entries, (len(at), size))

    def __len__(self) -> int:
        return int(self._splines.shape[0])

    def __matmul__(self, columns: Array | sparse.csr_array) -> Array:
        lines = columns.T if isinstance(columns, np.ndarray) else columns.T.toarray(order="C")
        return np.asarray(
            self._splines @ np.fft.irfft(np.fft.rfft(lines) * self._factors, 2 * len(lines.T)).T
        )
