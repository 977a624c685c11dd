"""A problem's folder: its statement, its guidance and its seed."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from asys_mcp.datafiles import DataFile
from asys_mcp.errors import AsysError
from asys_mcp.home import SHIPPED, Home
from asys_mcp.problem import derived
from asys_mcp.problem.build import build_problem
from asys_mcp.problem.document import Document, LocatedError, read_document
from asys_mcp.problem.language.unsupported import refusing_by_name
from asys_mcp.problem.mistakes import Mistake, suggestion
from asys_mcp.problem.model import Problem, ProblemSource
from asys_mcp.problem.observations import read_observations
from asys_mcp.problem.spec import read_spec
from asys_mcp.text import quoted, read_text

STATEMENT = "problem.yaml"
BUILT_IN = SHIPPED / "problems"
_SEED_FILES = ("model.py", "loss.py", "optim.py", "config.yaml")
_NO_REFERENCES = "This problem comes with no references. The task says all that is given.\n"
_MAX_BYTES = 100_000
_READING_KEYS = DataFile.model_fields.keys() - {"file"}
_WITHOUT_MEANING = ("format", "title", "notes", "budget", "iterations", "validation")


@dataclass(frozen=True)
class ProblemFolder:
    """Files are read when first needed, so a folder with a mistake can still be listed."""

    path: Path

    @property
    def name(self) -> str:
        return re.sub(r"[^\w.-]+", "_", self.path.name)

    @cached_property
    def document(self) -> Document:
        return read_document(self.path / STATEMENT)

    @contextmanager
    def _located(self) -> Iterator[None]:
        try:
            yield
        except Mistake as mistake:
            raise LocatedError(self.document.path, self.document.line(mistake.key), str(mistake)) from None

    @cached_property
    def _read(self) -> tuple[ProblemSource, list[str]]:
        entries = self.document.entries
        with self._located(), refusing_by_name(entries):
            observed = read_spec(entries).observations
            source = ProblemSource(
                name=self.name, spec={k: v for k, v in entries.items() if k != "validation"}
            )
            problem = build_problem(source)
        if observed is None:
            return source, []
        try:
            rows, notes = read_observations(self.path, problem)
        except AsysError as error:
            raise LocatedError(
                self.document.path, self.document.line(("observations",)), str(error)
            ) from None
        return source.model_copy(update={"observations": rows}), notes

    @cached_property
    def source(self) -> ProblemSource:
        return self._read[0]

    @property
    def observation_notes(self) -> list[str]:
        """What the problem's author should know of how the observations were read."""
        return self._read[1]

    @cached_property
    def problem(self) -> Problem:
        return build_problem(self.source)

    @cached_property
    def digest(self) -> str:
        """A hash of all that scores depend on. Comments, titles, notes and budgets do not change it.

        Nor do the keys that say how observations are read, since the values that they give are hashed.
        """
        entries = read_spec(self.source.spec).model_dump(exclude_defaults=True, exclude=set(_WITHOUT_MEANING))
        if isinstance(stated := entries.get("observations"), dict) and stated.keys() & _READING_KEYS:
            rest = {key: value for key, value in stated.items() if key not in _READING_KEYS}
            entries["observations"] = rest if len(rest) > 1 else rest["file"]
        content = [entries, self.problem.coordinates, self.source.observations]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    @property
    def validation(self) -> dict[str, Any]:
        """The `validation` section as it was written. Nothing in it may reach a worker."""
        with self._located():
            return read_spec(self.document.entries).validation

    def _text(self, name: str) -> str:
        path = self.path / name
        return read_text(path, _MAX_BYTES) if path.is_file() else ""

    @property
    def task(self) -> str:
        if not (text := self._text("README.md")):
            return derived.task(self.problem)
        return f"{text.rstrip()}\n\n{rules}" if (rules := derived.rules(self.problem)) else text

    @property
    def strategy(self) -> str:
        return self._text("guidance/strategy.md") or derived.strategy(self.problem)

    @property
    def references(self) -> str:
        """Public facts, followed by the `notes` of `problem.yaml`."""
        text = self._text("guidance/references.md") or derived.references(self.problem)
        notes = read_spec(self.source.spec).notes.strip()
        if notes:
            return f"{text.rstrip()}\n\n## Notes from the problem's author\n\n{notes}\n".lstrip()
        return text or _NO_REFERENCES

    @property
    def has_references(self) -> bool:
        """Whether they say anything that the task does not."""
        return self.references != _NO_REFERENCES

    @property
    def seed(self) -> dict[str, str]:
        files = {name: text for name in _SEED_FILES if (text := self._text(f"seed/{name}"))}
        if "model.py" in files:
            return files
        return {
            "model.py": derived.seed(self.problem),
            **(files or {"optim.py": derived.optim(self.problem)}),
        }


def list_problems(home: Home) -> list[ProblemFolder]:
    """The built-in problems and those in the home's `problems` folder, which win if they share a name."""
    folders = (
        ProblemFolder(file.parent)
        for root in (BUILT_IN, home.problems)
        for file in sorted(root.glob(f"*/{STATEMENT}"))
    )
    return list({folder.name: folder for folder in folders}.values())


def find_problem(name_or_path: str | Path, home: Home) -> ProblemFolder:
    """A problem by its name, or by the path of its folder or of its `problem.yaml`."""
    known = {folder.name: folder for folder in list_problems(home)}
    if isinstance(name_or_path, str) and name_or_path in known:
        return known[name_or_path]
    try:
        path = Path(name_or_path).expanduser().resolve()
        path = path.parent if path.name == STATEMENT else path
        if str(name_or_path) and (path / STATEMENT).is_file():
            return ProblemFolder(path)
    except (OSError, ValueError, RuntimeError):
        pass  # Whatever cannot be a path is an unknown name.
    raise AsysError(
        f"There is no problem {quoted(name_or_path)}.{suggestion(str(name_or_path), known)} Choose from "
        f"{', '.join(known)}, or give the path of a folder that holds a {STATEMENT}."
    )
