"""Writing files so that no reader sees a part, and so that a failure names its place."""

import fcntl
import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from asys_mcp.errors import AsysError


def write_atomically(path: Path, write: Callable[[BinaryIO], object]) -> None:
    """Readers find the old file or the new one, never a part."""
    draft = path.parent / f".{secrets.token_hex(8)}.partial"
    with _writing(path), draft.open("xb") as file:
        try:
            write(file)
            file.flush()
            os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def exclusively(directory: Path) -> Iterator[None]:
    """Wait until no other thread or process is writing to this folder."""
    with _writing(directory / "lock"):
        lock = (directory / "lock").open("ab")
    with lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise AsysError(
            f"Cannot write {path}: {error.strerror}. Choose a place that you can write to."
        ) from None
