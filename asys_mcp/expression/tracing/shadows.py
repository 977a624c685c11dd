"""The codes behind each tensor. They are kept per storage, so views and writes in place need no rules."""

import weakref
from functools import partial
from typing import NamedTuple

import numpy as np
import torch

from asys_mcp.expression.tracing.complex_numbers import Complex, Symbolic, as_complex, symbolic
from asys_mcp.expression.tracing.refusals import TraceError
from asys_mcp.expression.tracing.symbols import MAX_ENTRIES, TOO_LARGE, Builder, Codes, Real

_PLAIN = -1  # The tensor's own number holds here.
_MOST_REMEMBERED = 256


class _Layout(NamedTuple):
    """How a tensor looks at its storage."""

    shape: tuple[int, ...]
    strides: tuple[int, ...]
    offset: int
    dtype: torch.dtype
    is_neg: bool
    is_conj: bool


def _layout(t: torch.Tensor) -> _Layout:
    fields = (t.shape, t.stride(), t.storage_offset(), t.dtype, t.is_neg(), t.is_conj())
    return tuple.__new__(_Layout, fields)


class _Shadow:
    """That of one storage. Most are written once and read as they were written, and never need `codes`."""

    __slots__ = ("codes", "known", "size", "usual", "watch")

    def __init__(self, size: int, watch: object) -> None:
        self.size, self.watch = size, watch
        self.codes: Codes | None = None
        self.known: dict[_Layout, Symbolic] = {}
        """What has been read since the last write. While there are no `codes`, what was written."""
        self.usual: bool | None = None


class Shadows:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._storages: dict[int, _Shadow] = {}

    def _shadow(self, tensor: torch.Tensor, *, create: bool = False) -> _Shadow | None:
        if not torch._C._has_storage(tensor) or tensor._is_zerotensor() or not tensor.numel():
            return None
        storage = tensor.untyped_storage()
        address = storage._cdata
        shadow = self._storages.get(address)
        if shadow is None and create:
            size = storage.nbytes() // tensor.element_size() * (1 + tensor.is_complex())
            if size > MAX_ENTRIES:
                raise TraceError(self._builder.explain(TOO_LARGE))
            # A shadow goes with its storage, whose address may then be used again.
            watch = weakref.ref(storage, partial(self._storages.pop, address))
            shadow = self._storages[address] = _Shadow(size, watch)
        return shadow

    def _view(self, shadow: _Shadow, layout: _Layout) -> Codes:
        """A window on the shadow, with a last axis for the real and, if any, the imaginary part."""
        if shadow.codes is None:
            shadow.codes = np.full(shadow.size, _PLAIN)
            for written, value in shadow.known.items():
                _put(self._view(shadow, written), value)
        parts = 2 if layout.dtype.is_complex else 1
        item = shadow.codes.itemsize
        strides = [step * parts * item for step in layout.strides] + [item]
        try:
            return np.ndarray(
                (*layout.shape, parts), np.int64, shadow.codes, layout.offset * parts * item, strides
            )
        except (TypeError, ValueError):  # NumPy has found that the window does not fit.
            raise TraceError(
                self._builder.explain("resizes or reinterprets a tensor. Make a new one instead.")
            ) from None

    def _stored(self, shadow: _Shadow, layout: _Layout) -> Symbolic | Codes:
        """The value, if the codes say all of it. Otherwise the window."""
        if (value := shadow.known.get(layout)) is not None:
            return value
        view = self._view(shadow, layout)
        if layout.is_neg or layout.is_conj or np.minimum.reduce(view, None) == _PLAIN:
            return view
        parts = [Real(self._builder, view[..., k].copy()).compact() for k in range(view.shape[-1])]
        value = Complex(*parts) if layout.dtype.is_complex else parts[0]
        if view.size <= _MOST_REMEMBERED:
            shadow.known[layout] = value
        return value

    def _varies(self, shadow: _Shadow, tensor: torch.Tensor) -> bool:
        stored = self._stored(shadow, _layout(tensor))
        if isinstance(stored, np.ndarray):
            stored = Real(self._builder, np.maximum(stored, 0))
        return stored.varies()

    def holds_formula(self, tensor: torch.Tensor) -> bool:
        """Whether any entry depends on a point or a parameter."""
        shadow = self._shadow(tensor)
        return shadow is not None and self._varies(shadow, tensor)

    def is_plain(self, tensor: torch.Tensor) -> bool:
        """Whether torch's numbers say all. They do not where 0 * inf gave NaN but the formula is 0."""
        shadow = self._shadow(tensor)
        return shadow is None or not (self._varies(shadow, tensor) or not np.isfinite(_numbers(tensor)).all())

    def formula(self, tensor: torch.Tensor) -> Symbolic | None:
        """`read`, if that needs none of the tensor's numbers and makes no node."""
        shadow = self._shadow(tensor)
        stored = None if shadow is None else self._stored(shadow, _layout(tensor))
        return None if isinstance(stored, np.ndarray) else stored

    def read(self, tensor: torch.Tensor) -> Symbolic:
        shadow = self._shadow(tensor)
        if shadow is None:
            return symbolic(self._builder, _numbers(tensor))
        codes = self._stored(shadow, _layout(tensor))
        if not isinstance(codes, np.ndarray):
            return codes
        signs = [-1 if tensor.is_neg() else 1, -1 if tensor.is_neg() != tensor.is_conj() else 1]
        parts = []
        for k in range(codes.shape[-1]):
            part = Real(self._builder, np.asarray(np.maximum(codes[..., k], 0)))
            part = part if signs[k] == 1 else -part
            if (plain := codes[..., k] == _PLAIN).any():
                numbers = np.where(plain, (np.real, np.imag)[k](_numbers(tensor)), 0.0)
                part = Real(self._builder, np.where(plain, part.lift(numbers).codes, part.codes))
            parts.append(part)
        return Complex(*parts) if tensor.is_complex() else parts[0]

    def write(self, tensor: torch.Tensor, value: Symbolic) -> None:
        shadow = self._shadow(tensor, create=True)
        if shadow is None:
            return
        layout = _layout(tensor)
        value = -value if layout.is_neg else value
        if layout.dtype.is_complex:
            value = as_complex(value)
            value = Complex(value.re, -value.im) if layout.is_conj else value
            fits = value.re.shape == value.im.shape == layout.shape and not layout.is_conj
        else:
            value = value.re if isinstance(value, Complex) else value
            fits = value.shape == layout.shape
        fits &= not layout.is_neg and 0 not in layout.strides
        if not fits or shadow.known or shadow.codes is not None:
            _put(self._view(shadow, layout), value)
        shadow.known = {layout: value} if fits else {}

    def forget(self, tensor: torch.Tensor) -> None:
        """Note that the tensor now holds constants."""
        if (shadow := self._shadow(tensor)) is not None:
            self._view(shadow, _layout(tensor))[...] = _PLAIN
            shadow.known = {}

    def assume(self, tensor: torch.Tensor, usual: bool) -> None:
        """Note what to answer if Python asks for this truth value."""
        if (shadow := self._shadow(tensor)) is not None:
            shadow.usual = usual

    def assumed(self, tensor: torch.Tensor) -> bool | None:
        shadow = self._shadow(tensor)
        return None if shadow is None else shadow.usual


def _put(view: Codes, value: Symbolic) -> None:
    for k, part in enumerate((value.re, value.im) if isinstance(value, Complex) else (value,)):
        view[..., k] = part.codes


def _numbers(tensor: torch.Tensor) -> np.ndarray:
    if tensor._is_zerotensor():
        return np.zeros(tensor.shape)
    with torch._C._DisableFuncTorch():
        numbers = tensor.numpy(force=True)
    return numbers.astype(np.complex128 if tensor.is_complex() else np.float64)
