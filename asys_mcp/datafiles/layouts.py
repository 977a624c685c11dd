"""The ways in which an array of values can lie on the coordinates' arrays, as far as their shapes tell."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, permutations
from operator import mul
from typing import NamedTuple, TypeAlias

import numpy as np

from asys_mcp.datafiles.records import Grid, Request
from asys_mcp.expression import Array

Shape: TypeAlias = tuple[int, ...]
Order: TypeAlias = tuple[int, ...]
"""The blocks, by their numbers, from an array's first index to its last."""


class Block(NamedTuple):
    """Coordinates that vary together: one axis of a grid, or those of scattered points."""

    names: tuple[str, ...]
    shape: Shape


class _Pin(NamedTuple):
    """A coordinate was given as a matrix of this shape, in which it varies along one index."""

    shape: Shape
    along: int


@dataclass(frozen=True)
class Layout:
    """The points are the product of the blocks. The last block holds the coordinates that have one value."""

    blocks: list[Block]
    grid: Grid
    orders: list[Order]
    """Those that the shape of the values allows."""
    pinned: list[Order]
    """Those of them that agree with the coordinates' matrices, if there are any."""
    is_flat: bool
    """Whether several axes were flattened into one index."""

    def arranged(self, values: Array, order: Order) -> Array:
        """With one index for each block, in the blocks' own order."""
        sizes = [math.prod(self.blocks[k].shape) for k in order]
        return values.reshape(sizes).transpose(np.argsort(order))[..., None]

    def points(self) -> Array:
        sizes = [math.prod(block.shape) for block in self.blocks]
        along = np.indices(sizes, sparse=True)
        rows = zip(self.grid.places, self.grid.indices, strict=True)
        return np.array([np.broadcast_to(places[along[k]], sizes).ravel() for places, k in rows])

    def names(self, order: Order) -> list[str]:
        return [name for k in order for name in self.blocks[k].names]

    def order_of(self, names: Sequence[str]) -> Order | None:
        """The order in which the names list the blocks. None if they leave one out, or name one twice."""
        listed = [k for name in names for k, block in enumerate(self.blocks[:-1]) if name in block.names]
        order = tuple(dict.fromkeys(listed))
        return order if len(order) == len(self.blocks) - 1 and len(set(names)) == len(names) else None


def layout_of(places: Mapping[str, Array], shape: Shape, request: Request) -> Layout | None:
    """A grid of all axes, or else scattered places at a row of times, or else scattered points."""
    given = {name: values.squeeze() for name, values in places.items()}
    lines = {}
    pins: dict[str, _Pin] = {}
    for name, values in given.items():
        lines[name] = values
        moving = [k for k in range(values.ndim) if (values != values.take([0], axis=k)).any()]
        if values.ndim > 1 and len(moving) < 2:
            lines[name] = values[tuple(slice(None) if k in moving else 0 for k in range(values.ndim))]
            pins |= {name: _Pin(values.shape, moving[0])} if moving else {}
    curved = [name for name in lines if lines[name].ndim > 1]
    for arrays, joined in ((lines, curved), (given, request.space), (given, request.coordinates)):
        varying = [name for name in arrays if arrays[name].ndim]
        together = tuple(name for name in varying if name in joined)
        if len({arrays[name].shape for name in together}) > 1:
            continue
        groups = [together] * bool(together) + [(name,) for name in varying if name not in together]
        blocks = [Block(group, arrays[group[0]].shape) for group in groups]
        blocks.append(Block(tuple(name for name in arrays if name not in varying), ()))
        if orders := [o for o in permutations(range(len(groups))) if _fits([blocks[k] for k in o], shape)]:
            indices = (next(k for k, block in enumerate(blocks) if name in block.names) for name in arrays)
            grid = Grid(tuple(np.ravel(values) for values in arrays.values()), tuple(indices))
            is_flat = len(shape) < sum(len(block.shape) for block in blocks)
            is_pinned = pins and arrays is lines and not is_flat
            pinned = [order for order in orders if is_pinned and _agrees([blocks[k] for k in order], pins)]
            return Layout(blocks, grid, orders, pinned, is_flat)
    return None


def _fits(blocks: Sequence[Block], shape: Shape) -> bool:
    """Whether the shape is theirs, perhaps with neighbouring axes flattened into one."""
    whole = tuple(length for block in blocks for length in block.shape)
    if len(whole) != len(blocks) or math.prod(whole) != math.prod(shape):
        return whole == shape
    return set(accumulate(shape, mul)) <= set(accumulate(whole, mul))


def _agrees(blocks: Sequence[Block], pins: Mapping[str, _Pin]) -> bool:
    """Whether each matrix lies in the values as it is, and those of one shape at one place."""
    whole = tuple(length for block in blocks for length in block.shape)
    starts: dict[Shape, int] = {}
    for index, block in zip(accumulate((len(b.shape) for b in blocks), initial=0), blocks, strict=False):
        if pin := pins.get(block.names[0]):
            start = starts.setdefault(pin.shape, index - pin.along)
            if start != index - pin.along or start < 0 or whole[start : start + len(pin.shape)] != pin.shape:
                return False
    return True
