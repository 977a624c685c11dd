"""The records as functions of torch tensors.

One that torch lacks takes its values from SciPy and its derivatives, of any order, from its own rules. It
passes through torch's dispatcher as one operation, so the tracer sees it whole.
"""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.autograd import forward_ad

from asys_mcp.errors import AsysError
from asys_mcp.expression.functions import FUNCTIONS
from asys_mcp.expression.functions.slopes import Expr
from asys_mcp.expression.functions.spellings import spell

OPERATION = "special_function"
_CLAMPS: dict[str, Callable[..., Tensor]] = {"min": torch.clamp_max, "max": torch.clamp_min}
"""These have the slope of their first argument at a tie, as graphs do, and are traced as one operation."""


def _values(op: str, *arguments: Tensor | None) -> Tensor:
    with torch._C.DisableTorchFunction(), np.errstate(all="ignore"):
        arrays = [a.numpy(force=True) for a in arguments if a is not None]
        return torch.from_numpy(np.array(FUNCTIONS[op].value(*arrays), dtype=np.float64))


_LIBRARY = torch.library.Library("asys_mcp", "FRAGMENT")
_LIBRARY.define(f"{OPERATION}(str op, Tensor a, Tensor? b=None, Tensor? c=None) -> Tensor")
_LIBRARY.impl(OPERATION, _values, "CompositeExplicitAutograd")


class _Special(torch.autograd.Function):
    @staticmethod
    def forward(op: str, *arguments: Tensor) -> Tensor:
        return getattr(torch.ops.asys_mcp, OPERATION)(op, *arguments)

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
        ctx.op = inputs[0]
        ctx.set_materialize_grads(False)
        ctx.save_for_backward(output, *inputs[1:])
        ctx.save_for_forward(output, *inputs[1:])

    @staticmethod
    def backward(ctx: Any, gradient: Tensor | None) -> tuple[Tensor | None, ...]:
        needed = enumerate(ctx.needs_input_grad[1:])
        return None, *(_chain(ctx, k, gradient) if need else None for k, need in needed)

    @staticmethod
    def jvp(ctx: Any, _: None, *tangents: Tensor | None) -> Tensor:
        terms = (_chain(ctx, k, tangent) for k, tangent in enumerate(tangents))
        return sum((term for term in terms if term is not None), torch.zeros_like(ctx.saved_tensors[0]))

    @staticmethod
    def vmap(info: Any, places: tuple[int | None, ...], op: str, *arguments: Tensor) -> tuple[Tensor, int]:
        last = [
            a[..., None] if k is None else a.movedim(k, -1)
            for a, k in zip(arguments, places[1:], strict=True)
        ]
        result = _Special.apply(op, *last)
        return result, result.dim() - 1


def _chain(ctx: Any, k: int, factor: Tensor | None) -> Tensor | None:
    rules = FUNCTIONS[ctx.op].slopes
    if factor is None or (rule := rules[k]) is None:
        return None
    y, *arguments = map(_expression, ctx.saved_tensors)
    return factor * y.lift(rule(y, *arguments)).node  # type: ignore[operator]


def is_transformed() -> bool:
    """Whether torch.func or forward differentiation adds operations of its own beneath each call."""
    return forward_ad._current_level >= 0 or torch._C._are_functorch_transforms_active()


def _special(op: str, *arguments: Tensor) -> Tensor:
    """Autograd's wrapper costs several times as much as the values of a few points."""
    return (_Special.apply if torch.is_grad_enabled() or is_transformed() else _Special.forward)(
        op, *arguments
    )


def on_tensors(op: str) -> Callable[..., Tensor]:
    function = FUNCTIONS[op]
    if not function.in_torch:
        return partial(_special, op)
    if eager := function.eager:
        return lambda *arguments: eager(torch, *arguments)
    return attrgetter(function.torch_path)(torch)


class _Tensors:
    """Stands in for a graph. Its nodes are tensors, and Python's numbers for constants."""

    def const(self, value: float) -> Any:
        return float(value)

    def value(self, node: Any) -> float | None:
        return node if isinstance(node, float) else None

    def apply(self, op: str, *args: Any) -> Any:
        if all(isinstance(arg, float) for arg in args):
            with np.errstate(all="ignore"):
                return float(FUNCTIONS[op].value(*map(np.float64, args)))
        return (_CLAMPS.get(op) or on_tensors(op))(
            *(torch.as_tensor(arg, dtype=torch.float64) for arg in args)
        )


def _expression(node: Any) -> Expr:
    return Expr(_Tensors(), node)


def call(name: str, *arguments: Any) -> Tensor:
    """The special function with this name, of real tensors, arrays or numbers, in double precision."""
    nodes: list[Any] = []
    for argument in arguments:
        if isinstance(argument, int | float | np.integer):
            nodes.append(float(argument))
            continue
        tensor = argument if isinstance(argument, Tensor) else torch.as_tensor(np.asarray(argument))
        if tensor.is_complex():
            raise AsysError(
                f"`{name}` needs real arguments. Take `.real`, `.imag` or `.abs()` of them first."
            )
        nodes.append(tensor.double())
    return torch.as_tensor(spell(name, *map(_expression, nodes)).node, dtype=torch.float64)
