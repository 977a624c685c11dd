"""What evaluating a graph needs of each record in `functions`: its number of arguments and its NumPy meaning.

Besides these operations a graph has the leaves `const`, `input` and `param`, and `dense` with `pick` for
network layers.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression.functions import FUNCTIONS

Array: TypeAlias = NDArray[np.float64]


class Operation(NamedTuple):
    arity: int
    function: Callable[..., Any]


OPERATIONS = {name: Operation(function.arity, function.value) for name, function in FUNCTIONS.items()}
COMMUTATIVE = frozenset(name for name, function in FUNCTIONS.items() if function.commutative)
