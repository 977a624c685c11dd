"""Linear maps of arrays whose first axis runs over the parameters, planned once and run in chunks of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from asys_mcp.evaluation.chunks import in_chunks
from asys_mcp.expression import Array

Shape = tuple[int, ...]

_CHUNK = 1 << 20
"""Numbers that one chunk of parameters may compute, so that they stay in the cache."""
_EACH = 1 << 14
"""And at least so many for each step, which costs some microseconds whatever its size."""
_SPECK = 1e-250
"""An entry below this share of the largest one counts for nothing."""
_LEAST_ROWS = 12
"""With fewer, a product of matrices is bound by reading the other factor."""


@dataclass(frozen=True, eq=False)
class Rows:
    """The derivatives `[parameters, *shape]` of one array, which `function` makes from those of others."""

    shape: Shape
    function: Callable[..., Array]
    sources: Sequence["Rows"]


class Pipeline:
    def __init__(self, count: int) -> None:
        self._count, self._numbers = count, 0
        self._steps: list[Rows] = []

    def step(
        self, shape: Shape, function: Callable[..., Array], *sources: Rows, is_view: bool = False
    ) -> Rows:
        """Without sources, `function` is given the slice of the parameters."""
        self._steps.append(rows := Rows(shape, function, sources))
        self._numbers += 0 if is_view else math.prod(shape)
        return rows

    def combined(self, shape: Shape, terms: dict[Rows, Array]) -> Rows:
        """The sum of each array times its coefficient, broadcast to the shape."""
        first, *others = terms
        if not others and first.shape == shape and terms[first].ndim == 0 and terms[first] == 1:
            return first
        factors = [(c, (-1, *_padded(rows.shape, shape))) for rows, c in terms.items()]

        def combine(*arrays: Array) -> Array:
            total = np.empty((len(arrays[0]), *shape))
            np.multiply(factors[0][0], arrays[0].reshape(factors[0][1]), out=total)
            for (factor, aligned), array in zip(factors[1:], arrays[1:], strict=True):
                total += factor * array.reshape(aligned)
            return total

        return self.step(shape, combine, *terms)

    def contracted(self, rows: Rows, own: Shape, factor: Array, whole: Shape, axes: Sequence[int]) -> Rows:
        """A factor times the rows in the shape `own`, broadcast to `whole` and summed over `axes`.

        It is a batch of matrix products, so the broadcast product is never formed. Summed axes stay, as 1.
        """
        own, factor = _padded(own, whole), factor.reshape(_padded(factor.shape, whole))
        if any(factor.shape[a] < whole[a] for a in axes):
            factor = np.broadcast_to(
                factor, [whole[a] if a in axes else n for a, n in enumerate(factor.shape)]
            )
        if alone := tuple(a for a in axes if own[a] < whole[a]):
            factor = factor.sum(alone, keepdims=True)
        kept = [a for a in range(len(whole)) if a not in axes]
        left = [a for a in kept if factor.shape[a] == 1]
        right = [a for a in kept if a not in left and own[a] == 1]
        batch = [a for a in kept if a not in left + right]
        shape = tuple(1 if a in axes else max(own[a], factor.shape[a]) for a in range(len(whole)))
        stacked, inner = (math.prod(own[a] for a in group) for group in (batch, axes))
        matrices = factor.transpose([*batch, *axes, *right, *left]).reshape(stacked, inner, -1)
        if not (matrices.flags.c_contiguous or matrices.swapaxes(1, 2).flags.c_contiguous):
            matrices = matrices.copy()
        matrices = _without_specks(matrices)
        order = [a + 1 for a in (*batch, -1, *left, *right, *axes)]
        back, sizes = sorted(range(len(order)), key=order.__getitem__), [(-1, *shape)[a] for a in order]

        def contract(array: Array) -> Array:
            vectors = array.reshape(-1, *own).transpose(order).reshape(stacked, -1, inner)
            vectors = vectors if vectors.strides[2] == vectors.itemsize else vectors.copy()  # As BLAS needs.
            return (vectors @ matrices).reshape(sizes).transpose(back)

        return self.step(shape, contract, rows)

    def run(self, outputs: Sequence[Rows | int]) -> Array | None:
        """The outputs side by side, `[P, M]`, if they are finite. A number stands for so many zeros."""
        edges = np.cumsum([0, *(n if isinstance(n, int) else math.prod(n.shape) for n in outputs)]).tolist()
        result = np.empty((self._count, edges[-1]))
        last = {source: rows for rows in self._steps for source in rows.sources if source not in outputs}

        @np.errstate(all="ignore")
        def chunk(span: slice) -> bool:
            found: dict[Rows, Array] = {}
            for rows in self._steps:
                arrays = [found[source] for source in rows.sources]
                found[rows] = rows.function(*arrays) if arrays else rows.function(span)
                for source in rows.sources:
                    if last.get(source) is rows:
                        found.pop(source, None)
            for output, low, high in zip(outputs, edges, edges[1:], strict=False):
                result[span, low:high] = (
                    0 if isinstance(output, int) else found[output].reshape(-1, high - low)
                )
            return math.isfinite(result[span].sum())

        most = max(_LEAST_ROWS, max(_CHUNK, _EACH * len(self._steps)) // (self._numbers + edges[-1] + 1))
        return result if all(in_chunks(chunk, self._count, most)) else None


def _without_specks(matrices: Array) -> Array:
    """The tails of a Gaussian kernel are subnormal, and make a product several times slower."""
    sample = np.abs(matrices.ravel("K")[::31])
    if not (least := _SPECK * sample.max()) > sample.min(where=sample > 0, initial=np.inf) or least == np.inf:
        return matrices
    return np.where(np.abs(matrices) < least, 0.0, matrices)


def _padded(shape: Shape, like: Shape) -> Shape:
    return (1,) * (len(like) - len(shape)) + tuple(shape)
