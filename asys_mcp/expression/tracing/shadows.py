"""The codes behind each tensor. They are kept per storage, so views and writes in place need no rules."""

import numpy as np
import torch

from asys_mcp.expression.tracing.complex_numbers import Complex, Symbolic, as_complex, symbolic
from asys_mcp.expression.tracing.refusals import TraceError
from asys_mcp.expression.tracing.symbols import MAX_ENTRIES, ROW_BITS, TOO_LARGE, Builder, Codes, Real

_PLAIN = -1  # The tensor's own number holds here.


class Shadows:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        # Holding a storage keeps its address from being used again.
        self._storages: dict[int, tuple[torch.UntypedStorage, Codes]] = {}

    def _view(self, tensor: torch.Tensor, *, create: bool = False) -> Codes | None:
        """A window on the shadow, with a last axis for the real and, if any, the imaginary part."""
        if not torch._C._has_storage(tensor) or tensor._is_zerotensor() or not tensor.numel():
            return None
        storage = tensor.untyped_storage()
        parts = 2 if tensor.is_complex() else 1
        known = self._storages.get(storage._cdata)
        if known is None:
            if not create:
                return None
            size = storage.nbytes() // tensor.element_size() * parts
            if size > MAX_ENTRIES:
                raise TraceError(self._builder.explain(TOO_LARGE))
            known = self._storages[storage._cdata] = (storage, np.full(size, _PLAIN))
        shadow = known[1]
        entry = parts * shadow.itemsize
        strides = [step * entry for step in tensor.stride()] + [shadow.itemsize]
        try:
            return np.ndarray(
                (*tensor.shape, parts), np.int64, shadow, int(tensor.storage_offset()) * entry, strides
            )
        except (TypeError, ValueError):  # NumPy has found that the window does not fit.
            raise TraceError(
                self._builder.explain("resizes or reinterprets a tensor. Make a new one instead.")
            ) from None

    def holds_formula(self, tensor: torch.Tensor) -> bool:
        """Whether any entry depends on a point or a parameter."""
        view = self._view(tensor)
        return view is not None and self._varies(view)

    def _varies(self, view: Codes) -> bool:
        nodes, first = self._builder.graph.nodes, view.item(0)
        if first != _PLAIN and nodes[first >> ROW_BITS].op != "const":
            return True
        return bool(self._builder.kinds(np.maximum(view, 0)).any())

    def is_plain(self, tensor: torch.Tensor) -> bool:
        """Whether torch's numbers say all. They do not where 0 * inf gave NaN but the formula is 0."""
        view = self._view(tensor)
        return view is None or (not self._varies(view) and bool(np.isfinite(_numbers(tensor)).all()))

    def read(self, tensor: torch.Tensor) -> Symbolic:
        view = self._view(tensor)
        if view is None:
            return symbolic(self._builder, _numbers(tensor))
        codes = view.copy()
        if codes.shape[-1] == 1 and not tensor.is_neg() and codes.min() != _PLAIN:
            return Real(self._builder, codes[..., 0])
        signs = [-1 if tensor.is_neg() else 1, -1 if tensor.is_neg() != tensor.is_conj() else 1]
        parts = []
        for k in range(codes.shape[-1]):
            part = Real(self._builder, np.maximum(codes[..., k], 0))
            part = part if signs[k] == 1 else -part
            if (plain := codes[..., k] == _PLAIN).any():
                numbers = np.where(plain, (np.real, np.imag)[k](_numbers(tensor)), 0.0)
                part = Real(self._builder, np.where(plain, part.lift(numbers).codes, part.codes))
            parts.append(part)
        return Complex(*parts) if tensor.is_complex() else parts[0]

    def write(self, tensor: torch.Tensor, value: Symbolic) -> None:
        view = self._view(tensor, create=True)
        if view is None:
            return
        value = -value if tensor.is_neg() else value
        view[..., 0] = (value.re if isinstance(value, Complex) else value).codes
        if tensor.is_complex():
            imaginary = as_complex(value).im
            view[..., 1] = (-imaginary if tensor.is_conj() else imaginary).codes

    def forget(self, tensor: torch.Tensor) -> None:
        """Note that the tensor now holds constants."""
        view = self._view(tensor)
        if view is not None:
            view[...] = _PLAIN


def _numbers(tensor: torch.Tensor) -> np.ndarray:
    if tensor._is_zerotensor():
        return np.zeros(tensor.shape)
    with torch._C._DisableFuncTorch():
        numbers = tensor.numpy(force=True)
    return numbers.astype(np.complex128 if tensor.is_complex() else np.float64)
