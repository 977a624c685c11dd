"""Keep Python's collector of cycles from searching libraries and large graphs, over and over and in vain."""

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


@contextmanager
def importing_for_good() -> Iterator[None]:
    """For a process of our own: nothing that exists at the end of this block is ever collected as a cycle.

    Imports make no garbage to speak of, yet looking for it takes a fifth of their time. Later collections
    would visit all of it again, and in a forked process copy every page.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if was_enabled:
            gc.enable()
