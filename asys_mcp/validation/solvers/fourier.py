"""Operators on a uniform periodic grid, as Fourier multipliers."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from asys_mcp.domain import Axis
from asys_mcp.expression import Array

Spectrum = NDArray[np.complex128]


def multiplier(operator: str, wavenumbers: Array) -> Spectrum:
    """Of `hilbert` or `antiderivative`."""
    hilbert = -1j * np.sign(wavenumbers)
    return hilbert if operator == "hilbert" else hilbert / np.where(wavenumbers == 0, 1, np.abs(wavenumbers))


def apply_periodic(operator: str, values: Array, axis: Axis) -> Array:
    count, length = len(values), axis.high - axis.low
    if operator == "integral":
        return np.full(count, values.mean() * length)
    if operator == "mass":
        swing = apply_periodic("antiderivative", values, axis)
        return swing - swing[0] + values.mean() * length * np.arange(count) / count
    wavenumbers = 2 * np.pi * fft.rfftfreq(count, length / count)
    return fft.irfft(multiplier(operator, wavenumbers) * fft.rfft(values), count)


def resample(values: Array, counts: Sequence[int]) -> Array:
    """The trigonometric interpolant along the last axes, on uniform grids with so many points."""
    for axis, count in enumerate(counts, start=values.ndim - len(counts)):
        known = values.shape[axis]
        stride = -(-known // count)
        if stride * count != known:
            spectrum = fft.rfft(values, axis=axis, norm="forward")
            if known % 2 == 0:
                np.moveaxis(spectrum, axis, 0)[-1] /= 2  # On a finer grid the last mode is one of a pair.
            values = fft.irfft(spectrum, stride * count, axis=axis, norm="forward")
        values = values.take(np.arange(count) * stride, axis=axis)
    return values
