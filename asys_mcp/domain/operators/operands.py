"""Where nonlocal operators take their operands, when their results are wanted at given points."""

from collections.abc import Collection
from weakref import WeakKeyDictionary

import numpy as np

from asys_mcp.domain.coordinates import Domain
from asys_mcp.domain.operators import chained, interpolated, operator_named
from asys_mcp.domain.operators.volume import Volume, VolumeOperands
from asys_mcp.domain.points import Points, product
from asys_mcp.domain.quadrature import Line
from asys_mcp.errors import AsysError
from asys_mcp.expression import Array

_MOST_TIMES = 1024


class Operands:
    """A grid on a bounded axis serves itself. Other points get `line` at each of their times."""

    def __init__(self, domain: Domain, points: Points, line: Line) -> None:
        self.coordinates, self._is_own = points.coordinates, bool(points.lines) and domain.is_bounded
        self.rule = line
        if self._is_own:
            self.sources = Points(points.coordinates, points.weights, points.lines)
            return
        times, self._slices = np.unique(domain.times(points.coordinates), return_inverse=True)
        if len(times) > _MOST_TIMES:
            raise AsysError(
                "A nonlocal operator needs the whole space axis at each time, so it cannot be evaluated at "
                "so many scattered points. Use a grid."
            )
        self._places, self._where = np.unique(points.coordinates[0], return_inverse=True)
        self.sources = product(domain, [line], times)
        self._make = chained if domain.is_bounded else interpolated
        self._matrices: dict[tuple[str, ...], Array] = {}

    def _matrix(self, names: tuple[str, ...]) -> Array:
        if names not in self._matrices:
            self._matrices[names] = self._make(names, self.sources.lines[0], self._places)
        return self._matrices[names]

    def apply(self, names: tuple[str, ...], values: Array) -> Array:
        """From values `[..., source]` to the operators, applied in turn, `[..., point]`."""
        return self.apply_all([names], values)[0]

    @np.errstate(all="ignore")
    def apply_all(self, chains: Collection[tuple[str, ...]], values: Array) -> list[Array]:
        """The same for several chains of operators. Those that begin alike share that work."""
        lined = values.reshape(*values.shape[:-1], *self.sources.shape)
        if not self._is_own:
            return [(lined @ self._matrix(names).T)[..., self._slices, self._where] for names in chains]
        done: dict[tuple[str, ...], Array] = {(): lined}
        for start in sorted({names[: k + 1] for names in chains for k in range(len(names))}):
            done[start] = operator_named(start[-1]).apply(self.sources.lines[0], done[start[:-1]])
        return [done[names].reshape(values.shape) for names in chains]

    @np.errstate(all="ignore")
    def transpose(self, names: tuple[str, ...], values: Array) -> Array:
        """For one vector."""
        if not self._is_own:
            table = np.zeros((self.sources.shape[0], len(self._places)))
            np.add.at(table, (self._slices, self._where), values)
            return (table @ self._matrix(names)).ravel()
        result = values.reshape(self.sources.shape)
        for operator in map(operator_named, reversed(names)):
            result = operator.transpose(self.sources.lines[0], result)
        return result.ravel()


_MADE: WeakKeyDictionary[Points, Operands | VolumeOperands] = WeakKeyDictionary()


def operands_for(domain: Domain, points: Points, rule: Line | Volume) -> Operands | VolumeOperands:
    """They are kept, with their matrices, for as long as the points are."""
    if points not in _MADE or _MADE[points].rule is not rule:
        _MADE[points] = (
            VolumeOperands(domain, points, rule)
            if isinstance(rule, Volume)
            else Operands(domain, points, rule)
        )
    return _MADE[points]
