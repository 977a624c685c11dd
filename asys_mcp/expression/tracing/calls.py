"""The calls of torch's functions while a module is recorded, before they become tensor operations."""

from typing import Any

import torch
from torch.utils._pytree import tree_leaves

from asys_mcp.expression.tensors import is_transformed
from asys_mcp.expression.tracing import refusals
from asys_mcp.expression.tracing.complex_numbers import symbolic
from asys_mcp.expression.tracing.names import unwatched
from asys_mcp.expression.tracing.pointwise import RULES
from asys_mcp.expression.tracing.precision import Widening, widen
from asys_mcp.expression.tracing.recorder import Recorder
from asys_mcp.expression.tracing.refusals import Untraceable

_EXITS = frozenset({torch.Tensor.numpy, torch.Tensor.tolist, torch.Tensor.__array__})
_MAKERS = frozenset({torch.tensor, torch.as_tensor})
_INDEXING = torch.Tensor.__getitem__
_PLAIN_INDICES = frozenset({int, type(None), type(...)})
_PLAIN_TENSORS = frozenset({torch.Tensor, torch.nn.Parameter})
_DOUBLES = frozenset({torch.float64, torch.complex128})
_COMMON = "add sub mul div pow neg abs sqrt exp expm1 log log1p sin cos tan sinh cosh tanh atan erf sigmoid"
_ELEMENTWISE: dict[Any, str] = {
    **{getattr(owner, name): name for name in _COMMON.split() for owner in (torch, torch.Tensor)},
    torch.Tensor.__pow__: "pow",
    torch.Tensor.__rsub__: "rsub",
}
"""Functions that are one tensor operation with the same arguments, and its name."""


class Calls(Widening):
    """Also catches the ways out of torch that no tensor operation reveals."""

    def __init__(self, recorder: Recorder) -> None:
        super().__init__()
        self._recorder = recorder

    def __torch_function__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        return unwatched(self._call, func, types, args, kwargs)

    def _call(self, func: Any, types: Any, args: Any, kwargs: Any) -> Any:
        name = _ELEMENTWISE.get(func)
        if name and not kwargs and (result := self._directly(name, func, args)) is not None:
            return result
        if func is _INDEXING and _gives_view(args[1]):
            with torch._C._DisableTorchDispatch():  # A view changes no shadow.
                return func(*args)
        if func in _EXITS and self._recorder.shadows.holds_formula(args[0]):
            self._recorder.locate(func.__name__)
            self._recorder.refuse_escape(refusals.LEAVES_TORCH)
        if func in _MAKERS and args and isinstance(args[0], (list, tuple)):
            tensors = [leaf for leaf in tree_leaves(args[0]) if isinstance(leaf, torch.Tensor)]
            if any(map(self._recorder.shadows.holds_formula, tensors)):
                self.was_needed = True
                return _stacked(args[0]).detach()
        return Widening.__torch_function__(self, func, types, args, kwargs)

    def _directly(self, name: str, func: Any, args: Any) -> torch.Tensor | None:
        """Record arithmetic here, which spares it the way through torch's dispatcher and back to Python.

        It takes the same rule, but is for plain tensors only. None leaves the call to the recorder.
        """
        if len(args) > 2 or is_transformed() or _hooks_saved_tensors():
            return None
        recorder, builder, varies = self._recorder, self._recorder.builder, False
        operands: list[Any] = []
        for arg in args:
            if type(arg) is float or type(arg) is int or type(arg) is complex:
                operands.append(arg)
            elif type(arg) in _PLAIN_TENSORS and arg.dtype in _DOUBLES:
                if (value := recorder.shadows.formula(arg)) is None:
                    return None
                operands.append(value)
                varies = varies or value.varies()
            else:
                return None
        if not varies:
            return None
        with torch._C._DisableTorchDispatch():
            result = func(*args)
        if not isinstance(result, torch.Tensor):
            return None
        recorder.locate(name)
        try:
            value = RULES[name](*[symbolic(builder, operand) for operand in operands])
        except (Untraceable, ValueError, TypeError, AttributeError):
            return None
        recorder.shadows.write(result, value)
        builder.catch_up()
        return result


def _hooks_saved_tensors() -> bool:
    """Whether autograd runs the model's own code within a call, which the recorder must then see."""
    return torch._C._autograd._top_saved_tensors_default_hooks(True) is not None


def _gives_view(index: Any) -> bool:
    if type(index) is tuple:
        return all(type(each) is not tuple and _gives_view(each) for each in index)
    if type(index) is slice:
        return _PLAIN_INDICES.issuperset((type(index.start), type(index.stop), type(index.step)))
    return type(index) in _PLAIN_INDICES


def _stacked(items: Any) -> torch.Tensor:
    if isinstance(items, list | tuple):
        return torch.stack([_stacked(item) for item in items])
    return widen(torch.as_tensor(items)).reshape(())
