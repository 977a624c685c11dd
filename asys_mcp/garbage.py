"""Keep Python's collector of cycles from searching large graphs, which have none, over and over."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_YOUNG = 30_000
"""New objects between two collections. A full one then comes every three million, and not every 70,000."""


@contextmanager
def rare_collections() -> Iterator[None]:
    young, *older = gc.get_threshold()
    gc.set_threshold(young and max(young, _YOUNG), *older)
    try:
        yield
    finally:
        gc.set_threshold(young, *older)
