"""The dispatch mode that runs each tensor operation and writes down its formula."""

import linecache
import sys
from collections.abc import Callable
from functools import cache
from types import FrameType
from typing import Any

import numpy as np
import torch
from torch._decomp import decomposition_table
from torch.utils._python_dispatch import TorchDispatchMode

from asys_mcp.expression.tensors import OPERATION
from asys_mcp.expression.tracing import matrices, pointwise, reductions, refusals
from asys_mcp.expression.tracing.complex_numbers import Symbolic, as_complex, symbolic
from asys_mcp.expression.tracing.moves import MOVES, move, open_masks, tensors_among
from asys_mcp.expression.tracing.refusals import TraceError, Untraceable
from asys_mcp.expression.tracing.shadows import Shadows
from asys_mcp.expression.tracing.symbols import Builder, Real

_RULES = reductions.RULES | matrices.RULES
_SHAPE_ONLY = frozenset(
    [
        "empty_like",
        "zeros_like",
        "ones_like",
        "full_like",
        "new_empty",
        "new_zeros",
        "new_ones",
        "new_full",
        "new_empty_strided",
        "_new_zeros_with_same_feature_meta",
        "_has_same_storage_numel",
        "is_same_size",
        "_linalg_check_errors",
    ]
)
_COPIES = {"clone": 0, "_to_copy": 0, "convert_element_type": 0, "lift_fresh_copy": 0, "copy": 1}
_SPELLED = {"_local_scalar_dense": "item", "_to_copy": "to"}
_LOOKUPS = ("searchsorted", "bucketize", "grid_sampler", "nonzero", "argm", "upsample", "unique", "topk")


class Recorder(TorchDispatchMode):
    """Tensors keep real numbers, which give shapes and constants; the formulas live in their shadows."""

    def __init__(self, builder: Builder, filename: str, checks: set[int]) -> None:
        super().__init__()
        self.builder = builder
        self.shadows = Shadows(builder)
        self.guessed: int | None = None
        """The last line on which the answer of an `any()` or `all()` was assumed."""
        self._filename = filename
        self._checks = checks
        self._depth = 0

    @classmethod
    def _should_skip_dynamo(cls) -> bool:
        """Torch would otherwise import its compiler, only to keep it away from this class."""
        return False

    def __torch_dispatch__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        kwargs = kwargs or {}
        name, keeps_shadows, random = _classified(func)
        if keeps_shadows:
            return func(*args, **kwargs)
        tensors = tensors_among((*args, *kwargs.values()) if kwargs else args)
        if not random and all(map(self.shadows.is_plain, tensors)):
            result = func(*args, **kwargs)
            if func._schema.is_mutable and isinstance(result, torch.Tensor):
                self.shadows.forget(result)
            return result

        self.locate(args[0] if name == OPERATION else name)
        if name in ("_local_scalar_dense", "equal", "allclose", "is_nonzero"):
            return self._number(name, args[0], func(*args, **kwargs))
        values: Any = ()
        reason = refusals.RANDOM if random else refusals.LOOKUP  # A rule leaves out only indices.
        # The formula comes first, since an operation in place overwrites its constants.
        try:
            values = () if random else self._formula(name, func, args, kwargs)
        except Untraceable as error:
            reason = str(error)
        except (ValueError, IndexError, TypeError, AttributeError):
            reason = refusals.UNKNOWN  # If the call itself is wrong, torch says so below.
        result = func(*open_masks(name, args, self.shadows), **kwargs)
        values = values if isinstance(values, tuple) else (values,)
        for k, tensor in enumerate(tensors_among([result])):
            value = values[k] if k < len(values) else Real(self.builder, np.array(self.builder.fault(reason)))
            if name in _COPIES and k < len(values):
                value = self._converted(value, args[_COPIES[name]], tensor)
            elif name == "add" and tensor.dtype == torch.bool:
                value = pointwise.nonzero(value)
            self.shadows.write(tensor, value)
        if name in ("any", "all") and result.numel() == 1:
            self.shadows.assume(result, name == "any")
        self.builder.catch_up()
        return result

    def locate(self, operation: str) -> None:
        """Tell the builder which line and operation are running."""
        if self._depth:
            return
        frame: FrameType | None = sys._getframe()
        while frame is not None and frame.f_code.co_filename != self._filename:
            frame = frame.f_back
        self.builder.line = frame.f_lineno if frame else 0
        self.builder.operation = _SPELLED.get(operation, operation).strip("_")

    def refuse_escape(self, reason: str) -> None:
        """A value is leaving torch. Only `print` and `assert` may take it, since they change nothing."""
        statement = linecache.getline(self._filename, self.builder.line).lstrip()
        if not statement.startswith(("print(", "assert ")):
            raise TraceError(self.builder.explain(reason))

    def _number(self, name: str, tensor: torch.Tensor, actual: Any) -> Any:
        usual = self.shadows.assumed(tensor)
        if usual is not None and name == "_local_scalar_dense":
            # `if mask.any():` guards work that some batch needs, so do that work. The comparison with the
            # module shows afterwards whether the guard changed any value.
            if self.builder.line in self._checks:
                return actual
            self.guessed = self.builder.line
            return usual
        if isinstance(actual, bool):
            self.builder.operation = "if"
        self.refuse_escape(refusals.BRANCH if isinstance(actual, bool) else refusals.LEAVES_TORCH)
        return actual

    def _converted(self, value: Symbolic, source: torch.Tensor, target: torch.Tensor) -> Symbolic:
        if target.dtype == torch.bool:
            return value if source.dtype == torch.bool else pointwise.nonzero(value)
        if source.is_floating_point() and not (target.is_floating_point() or target.is_complex()):
            self.builder.operation = "long"
            return Real(self.builder, np.array(self.builder.fault(refusals.LOOKUP)))
        return value if target.is_complex() else as_complex(value).re

    def _formula(self, name: str, func: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        if "out" in kwargs:
            kwargs = {key: value for key, value in kwargs.items() if key != "out"}
        if name in _COPIES:
            return self.shadows.read(args[_COPIES[name]])
        if name in pointwise.RULES:
            return pointwise.RULES[name](*map(self._operand, args), **kwargs)
        if name in _RULES:
            operands = [self.shadows.read(arg) if isinstance(arg, torch.Tensor) else arg for arg in args]
            return _RULES[name](*operands, **kwargs)
        if name.startswith(_LOOKUPS):
            raise Untraceable(refusals.LOOKUP)
        pure = _without_mutation(name, func)
        if name in MOVES and not kwargs:
            return move(name, pure, args, self.shadows, self.builder)
        return self._decomposed(pure, args, kwargs)

    def _operand(self, value: Any) -> Any:
        if isinstance(value, torch.Tensor):
            return self.shadows.read(value)
        return symbolic(self.builder, value) if isinstance(value, (int, float, complex)) else value

    def _decomposed(self, func: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> tuple[Symbolic, ...]:
        decomposition: Callable[..., Any] = decomposition_table.get(func, func.decompose)
        if self._depth > 8:
            raise Untraceable(refusals.UNKNOWN)
        self._depth += 1
        try:
            with self:
                result = decomposition(*args, **kwargs)
        except RuntimeError:
            result = NotImplemented
        finally:
            self._depth -= 1
        if result is NotImplemented:
            raise Untraceable(refusals.UNKNOWN)
        return tuple(map(self.shadows.read, tensors_among([result])))


@cache
def _classified(func: Any) -> tuple[str, bool, bool]:
    """An operation's name, whether it leaves every shadow as it is, and whether it is random."""
    name = func.overloadpacket.__name__
    keeps_shadows = func.is_view or name in _SHAPE_ONLY or torch.Tag.inplace_view in func.tags
    name = name if name.endswith("__") else name.removesuffix("_")
    return name, keeps_shadows, torch.Tag.nondeterministic_seeded in func.tags


def _without_mutation(name: str, func: Any) -> Any:
    if not func._schema.is_mutable:
        return func
    overload = "default" if func._overloadname == "out" else func._overloadname
    return getattr(getattr(torch.ops.aten, name), overload)
