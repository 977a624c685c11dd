"""A run's scratch folder. Its owner holds a lock on it, so an unlocked one has been abandoned."""

import fcntl
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path

from asys_mcp.sandbox.records import Breach, in_mib

PREFIX = "asys-scratch-"
MAX_ENTRIES = 1000
_FOLDER = os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW


@contextmanager
def scratch_folder() -> Iterator[str]:
    while True:
        path = os.path.realpath(tempfile.mkdtemp(prefix=PREFIX))
        # Another process may sweep the folder away before it is locked.
        with suppress(FileNotFoundError):
            lock = os.open(path, _FOLDER)
            with suppress(OSError):  # Without locks, as on some network disks, nobody sweeps either.
                fcntl.flock(lock, fcntl.LOCK_EX)
            if os.path.isdir(path):
                break
            os.close(lock)
    try:
        yield path
    finally:
        remove(path)
        os.close(lock)


def sweep() -> None:
    """Remove the folders of this user whose owners were killed."""
    for path in Path(tempfile.gettempdir()).glob(PREFIX + "*"):
        with suppress(OSError):
            lock = os.open(path, _FOLDER)
            try:
                if os.fstat(lock).st_uid == os.geteuid():
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    remove(str(path))
            finally:
                os.close(lock)


def remove(root: str) -> None:
    """Remove a tree of any depth and any modes, by moving each inner folder up to the root."""
    with suppress(OSError):
        pending = [root]
        while pending:
            folder = pending.pop()
            for entry in list(os.scandir(folder)):
                if entry.is_dir(follow_symlinks=False):
                    os.chmod(entry.path, 0o700)
                    pending.append(os.path.join(root, os.urandom(16).hex()))
                    os.rename(entry.path, pending[-1])
                else:
                    os.unlink(entry.path)
            if folder != root:
                os.rmdir(folder)
        os.rmdir(root)


def check_size(root: str, limit: int, unlinked: list[int]) -> None:
    """Raise Breach if the folder and the `unlinked` files, given by size, are too much together."""
    total = 0
    for count, size in enumerate(chain(unlinked, _sizes(root)), 1):
        total += size
        if total > limit or count > MAX_ENTRIES:
            raise Breach(
                f"The code wrote more than {in_mib(limit)} or {MAX_ENTRIES:,} files to its scratch folder"
                f"{', counting removed files that it still holds' * bool(unlinked)}. Keep results in memory."
            )


def _sizes(root: str) -> Iterator[int]:
    pending = [root]
    while pending:
        try:
            with os.scandir(pending.pop()) as listing:
                for entry in listing:
                    try:
                        yield entry.stat(follow_symlinks=False).st_size
                    except FileNotFoundError:
                        yield 0
                    if entry.is_dir(follow_symlinks=False):
                        pending.append(entry.path)
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError as error:
            raise Breach(
                f"The code's scratch folder cannot be measured ({error.strerror}). Keep results in memory."
            ) from None
