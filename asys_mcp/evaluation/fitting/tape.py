"""The bridge between kernels and torch.

What a kernel computes enters `loss.py` as a leaf tensor. Autograd differentiates the loss by these leaves,
and the kernels carry that on to the parameters, so torch never sees the formula itself.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import torch

from asys_mcp.domain.points import Points
from asys_mcp.expression import Array
from asys_mcp.problem.binding import Quantity

Mode = Literal["values", "gradient", "jacobian"]

_CHUNK = 1 << 18  # Jacobian entries pushed through the loss at a time, so that they stay in cache.


class Tape:
    """The kernel calls of one evaluation of the loss."""

    def __init__(self, theta: Array, mode: Mode) -> None:
        self._theta, self._mode = theta, mode
        self.parameters = torch.from_numpy(theta.copy()).requires_grad_(mode != "values")
        self._leaves: dict[tuple[Quantity, Points], torch.Tensor] = {}
        self._jacobians: list[Array] = []

    def read(self, quantity: Quantity, points: Points) -> torch.Tensor:
        if (quantity, points) not in self._leaves:
            if self._mode == "jacobian":
                values, jacobian = quantity.jacobian(points, self._theta)
                self._jacobians.append(jacobian)
            else:
                values = quantity.values(points, self._theta)
            self._leaves[quantity, points] = torch.from_numpy(values).requires_grad_(self._mode != "values")
        return self._leaves[quantity, points]

    @property
    def entries(self) -> int:
        """How many numbers the kernels returned."""
        return sum(leaf.numel() for leaf in self._leaves.values())

    def gradient(self, outputs: Sequence[torch.Tensor], cotangents: Sequence[torch.Tensor]) -> Array:
        """The gradient of `sum(cotangent * output)` over all outputs."""
        direct, *slopes = _backward(outputs, [self.parameters, *self._leaves.values()], cotangents)
        total = np.zeros(len(self._theta)) if direct is None else direct.numpy().copy()
        for (quantity, points), slope in zip(self._leaves, slopes, strict=True):
            if slope is not None:
                total += quantity.pullback(points, self._theta, slope.contiguous().numpy())
        return total

    def jacobian(self, outputs: Sequence[torch.Tensor]) -> Array:
        """The derivatives `[P, M]` of flat outputs, M numbers in all.

        The backward pass is linear in its cotangent, so differentiating it by that cotangent gives the
        forward derivative, which is applied to the kernels' Jacobians for many parameters at once.
        """
        count = len(self._theta)
        edges = np.cumsum([0, *(output.numel() for output in outputs)])
        result = np.zeros((count, edges[-1]))
        probes = [torch.zeros_like(output, requires_grad=True) for output in outputs]
        slopes = _backward(outputs, [self.parameters, *self._leaves.values()], probes, create_graph=True)
        used = [i for i, slope in enumerate(slopes) if slope is not None and slope.requires_grad]
        if not used:
            return result
        tangents = [torch.from_numpy(self._jacobians[i - 1] if i else np.eye(count)) for i in used]

        def forward(*directions: torch.Tensor) -> tuple[torch.Tensor, ...]:
            sources = [slope for i, slope in enumerate(slopes) if slope is not None and i in used]
            return torch.autograd.grad(sources, probes, directions, retain_graph=True, materialize_grads=True)

        rows = max(16, _CHUNK // int(edges[-1]))
        target = torch.from_numpy(result)
        for start in range(0, count, rows):
            blocks = torch.vmap(forward)(*(tangent[start : start + rows] for tangent in tangents))
            for block, low, high in zip(blocks, edges, edges[1:], strict=False):
                target[start : start + rows, low:high] = block.detach()
        return result


def _backward(
    outputs: Sequence[torch.Tensor],
    leaves: Sequence[torch.Tensor],
    cotangents: Sequence[torch.Tensor],
    *,
    create_graph: bool = False,
) -> Sequence[torch.Tensor | None]:
    live = [i for i, output in enumerate(outputs) if output.requires_grad]
    if not live:
        return [None] * len(leaves)
    return torch.autograd.grad(
        [outputs[i] for i in live],
        leaves,
        [cotangents[i] for i in live],
        allow_unused=True,
        create_graph=create_graph,
    )
