"""Run a worker's code in double precision, whatever it asks for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import torch
from torch.overrides import TorchFunctionMode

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


def widen(value: Any) -> Any:
    """A narrow tensor or dtype in double precision, and anything else as it is."""
    if isinstance(value, torch.Tensor):
        return value.to(_WIDER[value.dtype]) if value.dtype in _WIDER else value
    return _WIDER.get(value, value) if isinstance(value, torch.dtype) else value


class _Widening(TorchFunctionMode):
    """Widening the request rather than the result keeps 0.1 from turning into 0.10000000149."""

    def __torch_function__(self, func: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
        kwargs = {key: widen(value) for key, value in kwargs.items()} if kwargs else {}
        keeps_first = getattr(func, "__name__", "").endswith("_")  # Attributes, and changes in place.
        args = (*args[:1], *map(widen, args[1:])) if keeps_first else map(widen, args)
        return _CASTS.get(func, func)(*args, **kwargs)


@contextmanager
def double_precision() -> Iterator[None]:
    default, set_default = torch.get_default_dtype(), torch.set_default_dtype
    set_default(torch.float64)
    torch.set_default_dtype = lambda d: None
    try:
        with _Widening():
            yield
    finally:
        torch.set_default_dtype = set_default
        set_default(default)
