"""Importing large libraries quickly."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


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
