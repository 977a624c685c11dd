"""The bridge between kernels and torch.

What a kernel computes enters `loss.py` as a leaf tensor. Autograd differentiates the loss by these leaves,
and the kernels carry that on to the parameters, so torch never sees the formula itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
import torch

from asys_mcp.domain.points import Points
from asys_mcp.evaluation.fitting.tangents import carried
from asys_mcp.expression import Array
from asys_mcp.problem.quantity import Quantity

Mode = Literal["values", "gradient", "jacobian"]

_CHUNK = 1 << 18  # Jacobian entries pushed through the loss at a time, so that they stay in cache.


class Reading(Protocol):
    """An array as a differentiable function of the parameters."""

    def values(self, theta: Array) -> Array: ...

    def jacobian(self, theta: Array) -> tuple[Array, Array]: ...

    def pullback(self, theta: Array, cotangent: Array) -> Array: ...


@dataclass(frozen=True)
class AtPoints:
    quantity: Quantity
    points: Points

    def values(self, theta: Array) -> Array:
        return self.quantity.values(self.points, theta)

    def jacobian(self, theta: Array) -> tuple[Array, Array]:
        return self.quantity.jacobian(self.points, theta)

    def pullback(self, theta: Array, cotangent: Array) -> Array:
        return self.quantity.pullback(self.points, theta, cotangent)


class Tape:
    """The kernel calls of one evaluation of the loss."""

    def __init__(self, theta: Array, mode: Mode) -> None:
        self.theta, self._mode = theta, mode
        self.parameters = torch.from_numpy(theta.copy()).requires_grad_(mode != "values")
        self._leaves: dict[Reading, torch.Tensor] = {}
        self._jacobians: list[Array] = []

    def read(self, reading: Reading) -> torch.Tensor:
        if reading not in self._leaves:
            if self._mode == "jacobian":
                values, jacobian = reading.jacobian(self.theta)
                self._jacobians.append(jacobian)
            else:
                values = reading.values(self.theta)
            self._leaves[reading] = torch.from_numpy(values).requires_grad_(self._mode != "values")
        return self._leaves[reading]

    @property
    def entries(self) -> int:
        """How many numbers the kernels returned to `loss.py`, and the most on the way to one error."""
        passing = max((getattr(reading, "entries", 0) for reading in self._leaves), default=0)
        return passing + sum(leaf.numel() for leaf in self._leaves.values())

    def gradient(self, outputs: Sequence[torch.Tensor], cotangents: Sequence[torch.Tensor]) -> Array:
        """The gradient of `sum(cotangent * output)` over all outputs."""
        direct, *slopes = _backward(outputs, [self.parameters, *self._leaves.values()], cotangents)
        total = np.zeros(len(self.theta)) if direct is None else direct.numpy().copy()
        for reading, slope in zip(self._leaves, slopes, strict=True):
            if slope is not None:
                total += reading.pullback(self.theta, slope.contiguous().numpy())
        return total

    def jacobian(self, outputs: Sequence[torch.Tensor]) -> Array:
        """The derivatives `[P, M]` of flat outputs, M numbers in all."""
        leaves = [self.parameters, *self._leaves.values()]
        found = carried(outputs, leaves, [np.eye(len(self.theta)), *self._jacobians])
        found = self._jacobian_by_autograd(outputs) if found is None else found
        self._jacobians.clear()  # The tape outlives this call, and they may take hundreds of megabytes.
        return found

    def _jacobian_by_autograd(self, outputs: Sequence[torch.Tensor]) -> Array:
        """The slower way, which serves for any operation.

        The backward pass is linear in its cotangent, so differentiating it by that cotangent gives the
        forward derivative, which is applied to the kernels' Jacobians for many parameters at once.
        """
        count = len(self.theta)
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
    # This is `torch.autograd.grad` without its checks, which take as long as the pass of a short loss.
    return torch.autograd.Variable._execution_engine.run_backward(
        tuple(outputs[i] for i in live),
        tuple(cotangents[i] for i in live),
        keep_graph=create_graph,
        create_graph=create_graph,
        inputs=tuple(leaves),
        allow_unreachable=True,
        accumulate_grad=False,
    )
