"""The matrix products of network layers, on a block of points where it lies in the workspace.

Both keep a tile of four rows in registers, and add to it a vector times a broadcast number, term by term.
BLAS would first copy its operands into such an order, which is dear for matrices so small.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.engines.native.instructions import PARAMETERS, field
from asys_mcp.expression.engines.native.ir import Code, Function, Operand, Vector, register_lanes
from asys_mcp.expression.engines.native.links import SLOPES, WEIGHTS

LEAST_BLOCK = 32
_ROWS, _COLUMNS = 4, 8


def rounded(count: int) -> int:
    """The blocks to set aside for a matrix of so many rows, since tiles reach beyond its last."""
    return count + -count % _COLUMNS


def with_filling(weights: NDArray[np.int64]) -> NDArray[np.int64]:
    """A layer's parameters as `outer` lays out their gradient: in whole tiles, filled with -1."""
    rows, columns = weights.shape
    return np.pad(weights, ((0, -rows % _ROWS), (0, -columns % _COLUMNS)), constant_values=-1)


def packed(weights: NDArray[np.int64]) -> NDArray[np.int64]:
    """A layer's parameters in the order in which `dense` reads them."""
    whole = np.pad(weights, ((0, -len(weights) % _ROWS), (0, 0)), mode="edge")
    return whole.reshape(-1, _ROWS, whole.shape[1]).transpose(0, 2, 1).reshape(whole.shape)


def _width(f: Function) -> int:
    """Vectors in a row of a tile. It must leave some registers free, of 32 wide ones or 16 narrow ones."""
    return 4 if f.lanes == 8 else 2


def _tile(
    f: Function,
    rows: Sequence[str],
    width: int,
    depth: str,
    numbers: Callable[[str], list[str]],
    vectors: Callable[[str], str],
    *,
    adds: bool,
) -> None:
    """Row i becomes, or gains, the sum over k of what is at `numbers(k)[i]` times `vectors(k)`."""
    places = [f.offset(row, j * f.lanes) for row in rows for j in range(width)]

    def term(k: str, sums: list[Vector]) -> list[Vector]:
        first, results = vectors(k), list[Vector]()
        xs = [f.load(f.offset(first, j * f.lanes)) for j in range(width)]
        for number in map(f.broadcast, numbers(k)):
            results += [f.fma(number, x, sums[len(results) + j]) for j, x in enumerate(xs)]
        return results

    start: list[Operand] = [f.load(place) if adds else 0.0 for place in places]
    for place, total in zip(places, f.fold(depth, start, term), strict=True):
        f.store(total, place)


def _rows(f: Function, matrix: str, first: str, count: int, stride: str | int) -> list[str]:
    return [f.offset(matrix, f.integer("mul", f.integer("add", first, i), stride)) for i in range(count)]


def _dense(stride: int) -> Function:
    """Y = W X. The fields are Y, X, nothing, where W starts, and its rows and columns."""
    f = Function("dense", PARAMETERS, register_lanes())
    y, x = (f.offset("%space", field(f, index)) for index in (0, 1))
    weights, rows, columns = (
        f.offset(f.entry("ptr", "%space", WEIGHTS), field(f, 3)),
        field(f, 4),
        field(f, 5),
    )
    with f.loop("%block", _width(f) * f.lanes) as point, f.loop(rows, _ROWS) as row:
        panel, right = f.offset(weights, f.integer("mul", row, columns)), f.offset(x, point)
        _tile(
            f,
            _rows(f, f.offset(y, point), row, _ROWS, stride),
            _width(f),
            columns,
            lambda k: [f.offset(f.offset(panel, f.integer("mul", k, _ROWS)), i) for i in range(_ROWS)],
            lambda k: f.offset(right, f.integer("mul", k, stride)),
            adds=False,
        )
    return f


def _transposed(f: Function, square: list[Vector]) -> list[Vector]:
    """By perfect shuffles, as many as the number of lanes has bits."""
    half = f.lanes // 2
    zips = [[first + k // 2 + k % 2 * f.lanes for k in range(f.lanes)] for first in (0, half)]
    for _ in range(half.bit_length()):
        square = [f.shuffle(square[i], square[i + half], lanes) for i in range(half) for lanes in zips]
    return square


def _outer(stride: int) -> Function:
    """G += Y Xᵀ, with a piece of X turned at a time. The fields are 0, X, Y, and G's start and shape."""
    f = Function("outer", PARAMETERS, register_lanes())
    wide = _width(f) * f.lanes
    turned = f.emit(f"alloca double, i64 {LEAST_BLOCK * wide}, align 64")
    x, y = (f.offset("%space", field(f, index)) for index in (1, 2))
    slopes, rows, columns = f.offset(f.entry("ptr", "%space", SLOPES), field(f, 3)), field(f, 4), field(f, 5)

    def piece(point: str, column: str, width: int) -> None:
        with f.loop(str(width * f.lanes), f.lanes) as j, f.loop(str(LEAST_BLOCK), f.lanes) as k:
            corner = f.offset(x, f.integer("add", point, k))
            square = [*map(f.load, _rows(f, corner, f.integer("add", column, j), f.lanes, stride))]
            targets = _rows(f, f.offset(turned, j), k, f.lanes, wide)
            for vector, target in zip(_transposed(f, square), targets, strict=True):
                f.store(vector, target)
        with f.loop(rows, _ROWS) as row:
            left = _rows(f, f.offset(y, point), row, _ROWS, stride)
            _tile(
                f,
                _rows(f, f.offset(slopes, column), row, _ROWS, columns),
                width,
                str(LEAST_BLOCK),
                lambda k: [f.offset(each, k) for each in left],
                lambda k: f.offset(turned, f.integer("mul", k, wide)),
                adds=True,
            )

    rest = f.integer("urem", columns, wide)
    whole = f.integer("sub", columns, rest)
    with f.loop("%block", LEAST_BLOCK) as point:
        for first, count, step in ((0, whole, wide), (whole, rest, _COLUMNS)):
            with f.when(f.integer("icmp ne", count, 0)), f.loop(count, step) as column:
                piece(point, f.integer("add", first, column), step // f.lanes)
    return f


@cache
def products(stride: int) -> Code:
    """The instructions `dense` and `outer`, for blocks that lie so far apart."""
    return Code([_dense(stride), _outer(stride)])
