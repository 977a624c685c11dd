"""The torch engine: the graph in eager operations, differentiated by autograd.

But for the special functions that torch lacks, it shares no derivative rule with the native engine. That
makes it a cross-check as well as the fallback.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor

from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.graph import Graph
from asys_mcp.expression.operations import Array
from asys_mcp.expression.tensors import on_tensors

_BLOCK_VALUES = 2**24  # Nodes times points that autograd holds at once.


def _times(a: Tensor, b: Tensor) -> Tensor:
    product = a * b
    return torch.where((a == 0) | (b == 0), 0.0, product) if product.sum().isnan() else product


class _AbsorbingProduct(torch.autograd.Function):
    """A product through which a gradient passes as zero when it meets a zero, even if it is not finite."""

    @staticmethod
    def forward(ctx: Any, a: Tensor, b: Tensor, multiply: Callable[[Tensor, Tensor], Tensor]) -> Tensor:
        ctx.save_for_backward(a, b)
        return multiply(a, b)

    @staticmethod
    def backward(ctx: Any, gradient: Tensor) -> tuple[Tensor, Tensor, None]:
        a, b = ctx.saved_tensors
        return _times(gradient, b), _times(gradient, a), None


_IN_TORCH = {name: on_tensors(name) for name in FUNCTIONS if name != "mul0"}
_IN_TORCH["mul0"] = lambda a, b: _AbsorbingProduct.apply(a, b, _times)


def _keep_zeros(incoming: tuple[Tensor | None, ...], outgoing: tuple[Tensor | None, ...]) -> Any:
    """An autograd hook: where no gradient reaches an operation, none leaves it, whatever its slope."""
    if outgoing[0] is None:
        return None
    return tuple(None if g is None else torch.where(outgoing[0] == 0, 0.0, g) for g in incoming)


class _Pass:
    """One forward pass over a block of points. Each point has its own copy of the parameters."""

    def __init__(self, kernel: "TorchKernel", inputs: Array, theta: Array, *, guarded: bool = False) -> None:
        graph, n = kernel.graph, inputs.shape[1]
        self.params: dict[int, Tensor] = {}
        self.layers: list[tuple[Any, Tensor, Tensor]] = []
        """The weights' indices, the input and the output of each dense node."""
        values: dict[int, Any] = {}
        for position in kernel.order:
            op, args, data = graph.nodes[position]
            operands = [values[arg] for arg in args]
            value: Any
            if op == "const":
                value = torch.tensor(data, dtype=torch.float64).expand(n)
            elif op == "input":
                value = torch.tensor(np.ascontiguousarray(inputs[int(data)]), dtype=torch.float64)
            elif op == "param":
                value = torch.tensor(theta[int(data)], dtype=torch.float64).expand(n).requires_grad_()
                self.params[int(data)] = value
            elif op == "pick":
                value = operands[0][int(data)]
            elif op == "dense":
                weights, rows = graph.matrices[int(data)], torch.stack(operands)
                product = (torch.from_numpy(theta[weights]) @ rows).requires_grad_()
                self.layers.append((weights, rows.detach(), product))
                value = product.unbind()
            elif op == "pow" and (exponent := graph.value(args[1])) is not None:
                value = operands[0] ** exponent
            elif op == "mul" and guarded:
                value = _AbsorbingProduct.apply(*operands, torch.mul)
            else:
                value = _IN_TORCH[op](*operands)
            if guarded and op in FUNCTIONS and value.grad_fn is not None:
                value.grad_fn.register_hook(_keep_zeros)
            values[position] = value
        self.outputs = torch.stack([values[node] for node in kernel.outputs])

    def derivatives(self, cotangent: Tensor, n_params: int, *, pointwise: bool) -> Tensor:
        """The gradient of `sum(cotangent * outputs)`, as `[P, 1]`, or as `[P, N]` for each point apart."""
        result = torch.zeros(n_params, cotangent.shape[1] if pointwise else 1, dtype=torch.float64)
        if not self.outputs.requires_grad:
            return result
        leaves = [*self.params.values(), *(product for _, _, product in self.layers)]
        found = torch.autograd.grad(
            self.outputs, leaves, cotangent, retain_graph=True, allow_unused=True, materialize_grads=True
        )
        for index, slope in zip(self.params, found, strict=False):
            result[index] += slope if pointwise else slope.sum()
        for (weights, rows, _), slope in zip(self.layers, found[len(self.params) :], strict=True):
            used = torch.where((slope != 0).any(dim=0), rows, 0.0)
            outer = slope[:, None] * used if pointwise else slope @ used.T
            result.index_add_(0, torch.tensor(weights.ravel()), outer.reshape(weights.size, -1))
        return result


class TorchKernel:
    def __init__(self, graph: Graph, outputs: Sequence[int], n_params: int) -> None:
        self.graph, self.outputs, self.n_params = graph, tuple(outputs), n_params
        self.order = graph.reachable(outputs)
        self._guarded = False

    def values(self, inputs: Array, theta: Array) -> Array:
        result = np.empty((len(self.outputs), inputs.shape[1]))
        with torch.no_grad():
            for block in self._blocks(inputs):
                result[:, block] = _Pass(self, inputs[:, block], theta).outputs.numpy()
        return result

    def pullback(self, inputs: Array, theta: Array, cotangent: Array) -> Array:
        gradient = np.zeros(self.n_params)
        for block in self._blocks(inputs):
            _, slopes = self._differentiate(inputs[:, block], theta, [cotangent[:, block]], pointwise=False)
            gradient += slopes[:, 0, 0]
        return gradient

    def jacobian(self, inputs: Array, theta: Array) -> tuple[Array, Array]:
        values = np.empty((len(self.outputs), inputs.shape[1]))
        jacobian = np.empty((self.n_params, *values.shape))
        for block in self._blocks(inputs):
            points = inputs[:, block]
            units = [np.outer(unit, np.ones(points.shape[1])) for unit in np.eye(len(self.outputs))]
            values[:, block], jacobian[:, :, block] = self._differentiate(
                points, theta, units, pointwise=True
            )
        return values, jacobian

    def _blocks(self, inputs: Array) -> Iterator[slice]:
        size = max(256, _BLOCK_VALUES // len(self.order))
        return (slice(start, start + size) for start in range(0, inputs.shape[1], size))

    def _differentiate(
        self, inputs: Array, theta: Array, cotangents: Sequence[Array], *, pointwise: bool
    ) -> tuple[Array, Array]:
        with torch.enable_grad():
            forward = _Pass(self, inputs, theta, guarded=self._guarded)
            seeds = [torch.tensor(np.ascontiguousarray(c), dtype=torch.float64) for c in cotangents]
            slopes = torch.stack(
                [forward.derivatives(c, self.n_params, pointwise=pointwise) for c in seeds], 1
            )
        if not self._guarded and slopes.isnan().any():
            self._guarded = True  # Guards are slow, so only a graph that has shown the need gets them.
            return self._differentiate(inputs, theta, cotangents, pointwise=pointwise)
        return forward.outputs.detach().numpy(), slopes.detach().numpy()
