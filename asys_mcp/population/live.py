"""Which fits are running now, and how far they are. This is not history, and lies beside the database.

Claims and slots are file locks, which the operating system releases however their holder dies.
"""

import fcntl
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from pydantic import ValidationError

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Progress
from asys_mcp.home import Home


@dataclass(frozen=True)
class LiveFit:
    candidate: str
    progress: Progress


class LiveFits:
    def __init__(self, home: Home) -> None:
        self._folder = home.population / "live"

    def running(self) -> list[LiveFit]:
        """The fits that some living server has in hand."""
        fits = []
        for path in sorted(self._folder.glob("*.progress")):
            with suppress(OSError, ValidationError):  # The fit ended as we looked.
                if _is_locked(path.with_suffix(".claim")):
                    fits.append(LiveFit(path.stem, Progress.model_validate_json(path.read_bytes())))
        return fits

    def take_slot(self, limit: int) -> BinaryIO | None:
        """One of the home's first `limit` places for a fit, until the file is closed."""
        return next(filter(None, (self._lock(f"{index}.slot") for index in range(limit))), None)

    def claim(self, candidate_id: str) -> BinaryIO | None:
        """The sole right to fit a candidate, until the file is closed."""
        return self._lock(f"{candidate_id}.claim")

    def report(self, candidate_id: str, progress: Progress) -> None:
        draft = self._folder / f"{candidate_id}.draft"
        with suppress(OSError):  # A fit is worth more than its progress bar.
            draft.write_text(progress.model_dump_json())
            draft.replace(draft.with_suffix(".progress"))

    def forget(self, candidate_id: str) -> None:
        """Only once the result is stored: until then, a second claim file would allow a second fit."""
        for suffix in ("progress", "draft", "claim"):
            with suppress(OSError):
                (self._folder / f"{candidate_id}.{suffix}").unlink()

    def _lock(self, name: str) -> BinaryIO | None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            file = (self._folder / name).open("ab")
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError:
                file.close()
                raise
        except BlockingIOError:
            return None
        except OSError as error:
            raise AsysError(
                f"Cannot lock a file in {self._folder}: {error.strerror}. "
                "Fits need a writable home, with free space, on a file system that has locks."
            ) from None
        return file


def _is_locked(path: Path) -> bool:
    with path.open("rb") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False
