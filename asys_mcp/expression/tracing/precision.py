"""Run a worker's code in double precision, whatever it asks for."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import torch
from torch.overrides import TorchFunctionMode

from asys_mcp.expression.functions.spellings import SPELLINGS
from asys_mcp.expression.tensors import call

_WIDER = {
    torch.float16: torch.float64,
    torch.bfloat16: torch.float64,
    torch.float32: torch.float64,
    torch.complex64: torch.complex128,
}
_CASTS: dict[Any, Callable[..., torch.Tensor]] = {
    torch.Tensor.float: torch.Tensor.double,
    torch.Tensor.half: torch.Tensor.double,
    torch.Tensor.bfloat16: torch.Tensor.double,
    torch.Tensor.cfloat: torch.Tensor.cdouble,  # type: ignore[attr-defined]
}
_AS_ACCURATE = ("erfcx", "spherical_bessel_j0")
_FROM_SCIPY: dict[Any, str] = {
    getattr(torch.special, name): name
    for name in SPELLINGS
    if hasattr(torch.special, name) and name not in _AS_ACCURATE
} | {
    getattr(owner, name): spelling
    for owner in (torch, torch.Tensor)
    for name, spelling in (("i0", "i0"), ("igamma", "gammainc"), ("igammac", "gammaincc"))
}
"""Torch's special functions. Some have only six digits, or no derivative, so ours run in their place."""


def _from_scipy(name: str, *args: Any, out: torch.Tensor | None = None, **kwargs: Any) -> torch.Tensor:
    value = call(name, *args, *(kwargs[key] for key in sorted(kwargs)))  # `input` comes before `other`.
    return value if out is None else out.copy_(value)


def widen(value: Any) -> Any:
    """A narrow tensor or dtype in double precision, and anything else as it is."""
    if isinstance(value, torch.Tensor):
        return value.to(_WIDER[value.dtype]) if value.dtype in _WIDER else value
    return _WIDER.get(value, value) if isinstance(value, torch.dtype) else value


class Widening(TorchFunctionMode):
    """Widening the request rather than the result keeps 0.1 from turning into 0.10000000149."""

    was_needed = False
    """Whether any call has been changed."""

    def __torch_function__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        name = _FROM_SCIPY.get(func) or getattr(func, "special_function", None)  # As in an export.
        kwargs = kwargs or {}
        for value in (*args, *kwargs.values()) if kwargs else args:
            dtype = value.dtype if isinstance(value, torch.Tensor) else value
            if isinstance(dtype, torch.dtype) and dtype in _WIDER:
                break
        else:
            if not name and func not in _CASTS:
                return func(*args, **kwargs)
        self.was_needed = True
        kwargs = {key: widen(value) for key, value in kwargs.items()}
        if name:
            return _from_scipy(name, *args, **kwargs)
        keeps_first = getattr(func, "__name__", "").endswith("_")  # Attributes, and changes in place.
        args = (*args[:1], *map(widen, args[1:])) if keeps_first else map(widen, args)
        return _CASTS.get(func, func)(*args, **kwargs)


@contextmanager
def double_precision(mode: AbstractContextManager[Any] | None = None) -> Iterator[None]:
    """`mode` takes the place of a new `Widening`."""
    default, set_default = torch.get_default_dtype(), torch.set_default_dtype
    set_default(torch.float64)
    torch.set_default_dtype = lambda d: None
    try:
        with mode or Widening():
            yield
    finally:
        torch.set_default_dtype = set_default
        set_default(default)
