"""An array in a file, whose size is known before it is read."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from asys_mcp.datafiles.records import Request
from asys_mcp.errors import AsysError

NUMERIC = "iufc"
"""The kinds of NumPy's types that are numbers."""
_BYTES_PER_VALUE = 16  # A complex number, or a real one and a gap.


@dataclass(frozen=True)
class Stored:
    shape: tuple[int, ...]
    read: Callable[[], NDArray[Any]]
    item_bytes: int = 8
    is_numeric: bool = True
    unit: str = ""

    def load(self, request: Request) -> NDArray[Any]:
        if math.prod(self.shape) * max(self.item_bytes, 4) > most_bytes(request):
            raise request.too_many()
        return self.read()


def most_bytes(request: Request) -> int:
    """Of one array."""
    return _BYTES_PER_VALUE * request.limit + 4096


def refused(name: str, cause: str, request: Request) -> Stored:
    """What is no array of numbers. It does harm only if it is needed."""

    def read() -> NDArray[Any]:
        raise AsysError(f"Cannot read `{name}` in {request.path}: {cause}.")

    return Stored((), read, is_numeric=False)
