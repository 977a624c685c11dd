"""Numbers that are free in small quantities: a closed form needs a few, and many of them are a table.

They are the whole numbers and halves up to `LARGEST`, the fractions of whole numbers up to `LARGEST_PART`,
and one function of such a number, of a one-digit decimal or of a number that the problem states.
"""

import math
from functools import lru_cache

import numpy as np

from asys_mcp.expression.complexity.plain import MAX_STATED, holds, ratios, table
from asys_mcp.expression.operations import Array

LARGEST = 100
"""So that one of them carries two digits of a fitted value, and no more."""
LARGEST_PART = 32
MOST = 12
"""How many a formula may hold, besides those that are plain or in a family."""


def is_small(size: float, stated: tuple[float, ...]) -> bool:
    return holds(_small(stated), size, 1e-14)


@lru_cache(maxsize=16)
@np.errstate(all="ignore")
def _small(stated: tuple[float, ...]) -> Array:
    decimals = np.outer(np.arange(1, 10), 10.0 ** np.arange(-8, 9))
    numbers = table(np.arange(1, 2 * LARGEST + 1) / 2, ratios(LARGEST_PART), decimals)
    arguments = table(numbers, np.array([*stated[:MAX_STATED], math.pi]))
    functions = (np.sqrt, np.cbrt, np.log, np.exp, np.sin, np.cos, np.tan, np.sinh, np.cosh, np.tanh)
    values = table(
        numbers,
        np.outer(arguments, [math.pi, 1 / math.pi]),
        *(function(arguments) for function in functions),
        *(function(math.pi * numbers) for function in (np.sin, np.cos, np.tan)),
        np.array([math.gamma(number) for number in ratios(10)]),
    )
    irrational = values[~np.isin(values.round(12), numbers.round(12))]
    return table(values, np.exp(-arguments), 1 / irrational)
