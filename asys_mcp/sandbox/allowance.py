"""How many cores a child should keep busy just now: one byte, in a file of its scratch folder.

It is advice. The owner never reads the file, and writes only through what it opened before the child began.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_NAME = ".cores"


@contextmanager
def announcing(folder: str, cores: Callable[[], int] | None) -> Iterator[Callable[[], None]]:
    """The owner's side: a function that brings the file up to date."""
    if cores is None:
        yield lambda: None
        return
    with Path(folder, _NAME).open("xb", buffering=0) as file:

        def announce() -> None:
            with suppress(OSError):
                os.pwrite(file.fileno(), bytes([min(cores(), 255)]), 0)

        announce()
        yield announce


def allowance() -> Callable[[], int]:
    """The child's side: a function that reads the present number. Without a file it is 1."""
    try:
        descriptor = os.open(_NAME, os.O_RDONLY)
    except OSError:
        return lambda: 1

    def read() -> int:
        try:
            return int.from_bytes(os.pread(descriptor, 1, 0)) or 1
        except OSError:  # A worker's code may have closed it.
            return 1

    return read
