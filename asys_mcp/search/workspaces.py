"""Readable copies of what workers were given and what they submitted. The population is the record."""

import logging
import re
from collections.abc import Mapping
from pathlib import Path

from asys_mcp.evaluation.records import Sources
from asys_mcp.evaluation.sources import FILES
from asys_mcp.home import Home
from asys_mcp.population import Assignment, Run


def workspace(home: Home, run: Run, assignment: Assignment | None) -> Path:
    """An assignment's folder, or the one for submissions that had none."""
    name = f"{assignment.iteration:03}-{assignment.worker}-{assignment.id}" if assignment else "unassigned"
    return home.workspaces.joinpath(
        *(re.sub(r"[^\w.-]", "_", part) for part in (run.problem, run.name, name))
    )


def files_of(sources: Sources) -> dict[str, str]:
    """The files that were given, under their names."""
    return {FILES[field]: text for field, text in sources.model_dump().items() if text}


def write_copies(folder: Path, files: Mapping[str, str]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        logging.getLogger(__name__).warning("Cannot write copies to %s: %s.", folder, error.strerror)
