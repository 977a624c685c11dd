"""A smooth function on many evenly spaced points, from its values at a few."""

from collections.abc import Callable
from functools import cache

import numpy as np
import torch
from numpy.polynomial.chebyshev import chebpts1, chebvander
from torch import Tensor

NODES = 32
TOLERANCE = 1e-12  # Just above the rounding error of a network's output, below which no series falls.
_NODES = chebpts1(NODES)
_TO_SERIES = torch.tensor(np.linalg.inv(chebvander(_NODES, NODES - 1)))


@cache
def _to_points(count: int) -> Tensor:
    return _TO_SERIES.T @ torch.tensor(chebvander(np.linspace(-1, 1, count), NODES - 1).T)


class Panels:
    """Piecewise Chebyshev interpolation of a function that gives rows of values, such as u, u' and u''.

    On a panel, f = sum of c_k T_k. For an analytic f, as a tanh network is, the c_k fall geometrically, so
    the last ones measure the error. Each call halves every panel whose last four exceed TOLERANCE times
    the row's largest value. A panel of few points is computed at the points themselves. Interpolation at
    32 Chebyshev nodes magnifies rounding at most 3.2 times, and it is linear, so autograd passes through.
    """

    def __init__(self, function: Callable[[Tensor], Tensor], points: Tensor) -> None:
        self.function = function
        self._divide([points])

    def __call__(self) -> Tensor:
        while True:
            values = self.function(torch.cat(self.nodes))
            allowed = TOLERANCE * values.detach().abs().amax(dim=1, keepdim=True)
            pieces = values.split([len(nodes) for nodes in self.nodes], dim=1)
            panels, rows = [], []
            for panel, nodes, piece in zip(self.panels, self.nodes, pieces, strict=True):
                direct = nodes is panel
                rough = not direct and ((piece.detach() @ _TO_SERIES[-4:].T).abs() > allowed).any()
                panels += panel.chunk(2) if rough else [panel]
                rows.append(piece if direct else piece @ _to_points(len(panel)))
            if len(panels) == len(self.panels):
                return torch.cat(rows, dim=1)
            self._divide(panels)

    def _divide(self, panels: list[Tensor]) -> None:
        shares = torch.tensor((_NODES + 1) / 2)
        self.panels = panels
        self.nodes = [p if len(p) <= 2 * NODES else p[0] + (p[-1] - p[0]) * shares for p in panels]
