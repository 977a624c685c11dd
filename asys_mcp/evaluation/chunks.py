"""Cut a fit's work by its size alone, so that cores can share it and their number shows in no result."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TypeVar

from asys_mcp.expression.engines import in_parallel

_T = TypeVar("_T")


def in_chunks(function: Callable[[slice], _T], count: int, most: int) -> list[_T]:
    """Its results on equal parts of a range, none longer than `most`: one part, or an even number of them."""
    parts = 1 if count <= most else min(2 * math.ceil(count / most / 2), count)
    edges = [count * k // parts for k in range(parts + 1)]
    return in_parallel(partial(function, slice(low, high)) for low, high in pairwise(edges))
