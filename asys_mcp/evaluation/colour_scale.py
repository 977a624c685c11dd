"""The scale on which signed values are drawn, whatever their size."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, SymLogNorm

from asys_mcp.expression import Array

_COLOURS = colormaps["RdBu_r"].with_extremes(bad="0.6")
_SPIKE = 0.005
"""The share of the values that may pass the end of the scale."""
_FEW = 8
"""More values than this make a thin feature, such as a front, which the scale follows to a hundredth."""


@dataclass(frozen=True)
class Scale:
    """Centred on zero. It is linear up to `knee`, and logarithmic from there to `limit`."""

    limit: float
    knee: float
    is_passed: bool

    @classmethod
    def of(cls, values: Array, decades: int, contrast: float = 12) -> "Scale":
        """Logarithmic if the limit is over `contrast` times the median of the top so many decades."""
        sizes = np.sort(np.abs(values[np.isfinite(values)]))
        if not sizes.any():
            return cls(1.0, 1.0, False)
        limit = max(np.quantile(sizes, 1 - _SPIKE, method="lower"), sizes[-min(_FEW, len(sizes))] / 100)
        limit = max(float(limit if 0 < 3 * limit < sizes[-1] else sizes[-1]), 1e-290)
        typical = float(np.median(sizes[sizes >= min(limit / 10**decades, sizes[-1])]))
        is_wide = limit > contrast * typical
        knee = 10.0 ** math.floor(math.log10(min(3 * typical, limit / 4))) if is_wide else limit
        return cls(limit, knee, bool(sizes[-1] > limit))

    @property
    def is_linear(self) -> bool:
        return self.knee >= self.limit

    @property
    def ticks(self) -> list[float]:
        top = math.floor(math.log10(self.limit))
        if self.is_linear:
            last = math.floor(self.limit / 10.0**top) * 10.0**top
            last = 1.6 * last if 1.6 * last <= self.limit else last
            sizes = [last / 2, last]
        else:
            sizes = [10.0**power for power in range(round(math.log10(self.knee)), top + 1)]
        return [-size for size in reversed(sizes)] + [0.0] + sizes

    @property
    def labels(self) -> list[str]:
        return [signed(tick) for tick in self.ticks]

    def colour(self, panel: Axes, across: Array, up: Array, values: Array, label: str) -> None:
        """Red is positive, blue negative, and grey not known. Places are cells' centres or corners."""
        low, high = -self.limit, self.limit
        norm = Normalize(low, high) if self.is_linear else SymLogNorm(self.knee, 0.8, low, high)
        image = panel.pcolormesh(across, up, values, cmap=_COLOURS, norm=norm, rasterized=True)
        bar = panel.figure.colorbar(image, ax=panel, extend="both" if self.is_passed else "neither")
        bar.set_ticks(self.ticks, labels=self.labels)
        bar.set_label(label, fontsize="small")
        bar.minorticks_off()

    def as_height(self, panel: Axes) -> None:
        """For a curve."""
        if not self.is_linear:
            panel.set_yscale("symlog", linthresh=self.knee)
        panel.axhline(0, color="0.5", linewidth=0.6)
        panel.set_yticks(self.ticks, labels=self.labels)
        room = 1.08 if self.is_linear else 1.5
        panel.set_ylim(-room * self.limit, room * self.limit)


def signed(value: float) -> str:
    """Two digits and a sign, as in `+2.5e-9`."""
    if not value or 1e-2 <= abs(value) < 1e2:
        return f"{value:+.2g}" if value else "0"
    digits, power = f"{value:+.1e}".split("e")
    return f"{digits.removesuffix('.0')}e{int(power)}"
