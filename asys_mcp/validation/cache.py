"""The folder under `references/` that holds one problem's reference and validation results."""

import hashlib
import re
from pathlib import Path

from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.problem import ProblemFolder
from asys_mcp.validation.settings import Settings

VERSION = 3
"""Part of every folder's name. Raise it when a solver, a measure or a stored format changes."""
_READING = 2
"""Raise it when a data file may be read as other values. Reading 1 guessed the order of a square grid."""


def cache_folder(folder: ProblemFolder, settings: Settings, home: Home) -> Path:
    """Its name changes with the problem, its `validation` section and its data file."""
    key = hashlib.sha256(f"{folder.digest} {settings.model_dump_json(exclude_defaults=True)}".encode())
    if settings.data_file:
        key.update(f"reading {_READING}".encode())
        path = folder.path / settings.data_file.file
        try:
            with path.open("rb") as file:
                key.update(hashlib.file_digest(file, "sha256").digest())
        except OSError as error:
            raise AsysError(
                f"Cannot read {path}: {error.strerror}. Check `data` under `validation`."
            ) from None
    name = re.sub(r"[^\w-]", "_", folder.name)[:64]
    return home.references / f"{name}-v{VERSION}-{key.hexdigest()[:16]}"
