"""Factors of a step's matrix. Each gives a function of a load `[entry, column]`, and whether to transpose."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee

from asys_mcp.evaluation.scoring.strict.splines.band_lapack import factor_band, solve_band
from asys_mcp.expression import Array

Solve = Callable[[Array, bool], Array]


class Band:
    """For sparse matrices of one pattern, which is ordered once to lie near the diagonal.

    On these meshes LAPACK's band solver is faster than a general sparse one, and reserves only what it fills.
    """

    def __init__(
        self, rows: np.ndarray, columns: np.ndarray, partners: np.ndarray, swept: np.ndarray
    ) -> None:
        """`partners` has, for each row, the column that belongs on its diagonal.

        `swept` ranks the rows. That order is taken unless the reverse of Cuthill and McKee's is better.
        """
        shape = (len(partners),) * 2
        pattern = sparse.csr_array((np.ones(len(rows), dtype=bool), (partners[rows], columns)), shape)
        general = np.argsort(reverse_cuthill_mckee(pattern + pattern.T, symmetric_mode=True))
        ranks = [general, swept[np.argsort(partners)]]
        choices = [rank[partners][rows] - rank[columns] for rank in ranks]
        widths = [int(np.abs(offsets).max()) for offsets in choices]
        self.size, self.width = len(partners), widths[0]
        """The limits on meshes, and so the scores, go by the width of the general order."""
        self._rank, offsets = ranks[np.argmin(widths)], choices[np.argmin(widths)]
        self._row_rank = self._rank[partners]
        self._below, self._above = int(max(offsets.max(), 0)), int(max(-offsets.min(), 0))
        self._height = 2 * self._below + self._above + 1
        self._places = self._rank[columns] * self._height + self._below + self._above + offsets
        if self._height > self.size:  # Periodic axes in three dimensions leave no band to speak of.
            self._places = columns.astype(np.intp) * self.size + rows

    def cost(self, growth: float, dimension: int) -> tuple[float, float]:
        """At most the operations and the numbers of one factorization, with `growth` times the unknowns."""
        size, width = self.size * growth, self.width * growth ** (1 - 1 / dimension)
        return size * min(4 * width**2, size**2), size * min(3 * width, size)

    def factorized(self, *entries: Array) -> Solve:
        """The entries come in the pattern's order. A pivot of exactly zero counts as round-off."""
        band, first = np.zeros((self.size, min(self._height, self.size))), 0
        for part in entries:
            band.ravel()[self._places[first : first + part.size]] = part.ravel()
            first += part.size
        if self._height > self.size:
            return dense(band.T)
        factors, pivots = band.T, factor_band(band.T, self._below, self._above)
        diagonal = factors[self._below + self._above]
        diagonal[diagonal == 0] = np.finfo(float).eps

        def solve(load: Array, transposed: bool) -> Array:
            into, out_of = (self._rank, self._row_rank) if transposed else (self._row_rank, self._rank)
            ordered = np.empty(load.shape, order="F")
            ordered[into] = load
            solve_band(factors, self._below, self._above, pivots, ordered, transposed)
            return ordered[out_of]

        return solve


def dense(matrix: Array) -> Solve:
    factors, pivots, _ = lapack.dgetrf(matrix, overwrite_a=True)
    np.fill_diagonal(factors, np.where(factors.diagonal(), factors.diagonal(), np.finfo(float).eps))
    # SciPy shifts the pivots in place during a solve, so threads cannot share them.
    return lambda load, back: linalg.lu_solve((factors, pivots.copy()), load, trans=back, check_finite=False)


def least_squares(matrix: Array, gauges: Array) -> Solve:
    """Exact for a square matrix. Rows are scaled alike, and columns may have any units.

    `gauges` are further rows on the first columns, which have no load.
    """
    height = len(matrix)
    matrix = np.vstack([matrix, np.pad(gauges, ((0, 0), (0, matrix.shape[1] - gauges.shape[1])))])
    scale = 1 / np.maximum(np.abs(matrix).max(axis=1, keepdims=True), 1e-300)
    count = matrix.shape[1]
    reflectors, blocks, _ = lapack.dgeqrt(min(32, count), np.multiply(matrix, scale, order="F"), True)
    r, total, scale = np.asfortranarray(reflectors[:count]), len(matrix), scale[:height]
    for k in np.flatnonzero(r.diagonal() == 0):  # It is round-off, unless the whole column is zero.
        r[k, k] = np.finfo(float).eps * np.abs(r[: k + 1, k]).max()

    def rotated(values: Array, way: str) -> Array:
        """Times Q, or with "T" its transpose. Forming Q would take as long as the factors."""
        full = np.zeros((total, values.shape[1]), order="F")
        full[: len(values)] = values
        return np.asarray(lapack.dgemqrt(reflectors, blocks, full, trans=way, overwrite_c=True)[0])

    def solve(load: Array, transposed: bool) -> Array:
        if transposed:
            return (
                scale * rotated(linalg.solve_triangular(r, load, trans="T", check_finite=False), "N")[:height]
            )
        return np.asarray(linalg.solve_triangular(r, rotated(scale * load, "T")[:count], check_finite=False))

    return solve


def truncated(solve: Solve, height: int, kept: int) -> Solve:
    """Only the first entries of the solution."""

    def first(load: Array, transposed: bool) -> Array:
        return (
            solve(np.pad(load, ((0, height - kept), (0, 0))), True)
            if transposed
            else solve(load, False)[:kept]
        )

    return first


def bordered(solve: Solve, columns: Array, rows: Array, loaded: np.ndarray) -> Solve:
    """For K z + B y = load and G z = g: z, then y.

    g is in the load's entries `loaded`, which K does not see. Any further rows of G have none.
    """
    columns, given = columns.copy(), np.zeros((len(rows), columns.shape[1]))
    given[: len(loaded)], columns[loaded] = columns[loaded], 0
    responses, kept = solve(columns, False), rows.shape[1]
    gain = np.linalg.inv(rows @ responses - given)

    def eliminated(load: Array, transposed: bool) -> Array:
        if transposed:
            pulled = gain.T @ (load[kept:] - responses.T @ load[:kept])
            back = solve(load[:kept] + rows.T @ pulled, True)
            back[loaded] = -pulled[: len(loaded)]
            return back
        inner = load.copy()
        inner[loaded] = 0
        plain = solve(inner, False)
        gaps = rows @ plain
        gaps[: len(loaded)] -= load[loaded]
        shifts = gain @ gaps
        return np.vstack([plain - responses @ shifts, shifts])

    return eliminated


def without_means(solve: Solve, means: dict[int, Array]) -> Solve:
    """For a matrix that is blind to some constants: the solution whose means are zero.

    `means` has, for each such block's first coefficient, the weights of its mean. Splines add up to 1.
    """

    def centred(values: Array, transposed: bool) -> Array:
        values = values.copy()
        for first, weights in means.items():
            block = values[first : first + len(weights)]
            block -= np.outer(weights, block.sum(axis=0)) if transposed else weights @ block
        return values

    return lambda load, back: solve(centred(load, True), True) if back else centred(solve(load, False), False)
