"""Share the blocks of a workspace among values whose lives do not overlap."""

import numpy as np


def reused_blocks(last: np.ndarray) -> np.ndarray:
    """A block for each value: the one freed last, which is likeliest to be in the cache.

    Value k is made after value k - 1, and released just before value `last[k]`, which is a later one. Freed
    blocks form a stack. So a value that takes one is matched with the latest release at the same height, as
    brackets are, and inherits the block of the value released.
    """
    count = len(last)
    released = np.argsort(last, kind="stable")
    takes = np.cumsum(np.bincount(last, minlength=count + 1))[:count] + np.arange(count)
    is_take = np.zeros(2 * count, dtype=bool)
    is_take[takes] = True
    values = np.empty(2 * count, np.intp)
    values[takes], values[~is_take] = np.arange(count), released
    heights = np.cumsum(np.where(is_take, 1, -1)) - is_take
    events = np.argsort(heights.astype(np.min_scalar_type(heights.max(initial=0))), kind="stable")
    # At one height, takes and releases alternate, and a take comes first.
    taken, freed, levels = values[events[::2]], values[events[1::2]], heights[events[::2]]
    is_new = np.diff(levels, prepend=-1) != 0
    parents = np.empty(count, np.intp)
    parents[taken] = np.where(is_new, taken, np.roll(freed, 1))
    while not np.array_equal(further := parents[parents], parents):
        parents = further
    blocks = np.empty(count, np.intp)
    blocks[taken[is_new]] = levels[is_new]
    return np.asarray(blocks[parents])
