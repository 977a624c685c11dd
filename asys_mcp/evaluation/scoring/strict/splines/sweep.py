"""An order of a step's equations that keeps its matrix near the diagonal.

It goes through the splines slab by slab, across the axis that makes the slabs thinnest. A spline of degree p
meets those of p slabs to each side. A periodic axis is taken from both ends at once, so that its seam joins
neighbours, which doubles that reach. In a plane this band is half as wide as Cuthill and McKee's, whose
fronts spread from a corner, and so it takes a quarter of the operations.
"""

import numpy as np

from asys_mcp.evaluation.scoring.strict.splines.galerkin import Galerkin


def sweep(galerkin: Galerkin, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The rank of each equation `[stage * height]`, given the places of one stage's entries."""
    cells, keys, reads = galerkin.mesh.cells, [], np.unravel_index(columns % galerkin.block, galerkin.shape)
    for axis, count in enumerate(galerkin.shape):
        slabs = np.arange(count)
        if cells[axis].axis.periodic:
            slabs = np.minimum(2 * slabs, 2 * (count - slabs) - 1)
        # A condition at a place stands beside the splines that it reads, or before them at the first end.
        first = np.full(galerkin.height, count - 1)
        np.minimum.at(first, rows, slabs[reads[axis]])
        key = np.where(first, first + 0.5, -1)
        for row, shape in enumerate(galerkin.test_shapes):
            if shape[axis] == count:
                key[galerkin.span(row)] = slabs[np.indices(shape)[axis].ravel()]
        keys.append(key)
    lengths = [count / (1 + each.axis.periodic) for count, each in zip(galerkin.shape, cells, strict=True)]
    ranks, stages = np.argsort(np.lexsort([keys[k] for k in np.argsort(lengths)])), galerkin.mesh.stages
    return np.asarray(stages * ranks + np.arange(stages)[:, None]).ravel()
