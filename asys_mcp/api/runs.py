"""A stored run, as a user of Python sees it."""

import os
from collections.abc import Iterator, Sequence

from asys_mcp import population
from asys_mcp.api import display
from asys_mcp.api.candidates import StoredCandidate
from asys_mcp.api.lookup import find_candidate, find_run, warn_of_edit
from asys_mcp.api.problems import PathLike, Problem, as_path, locate
from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.population import PICKS, Entry, Front, Store, front_of
from asys_mcp.population.remarks import edit_warning, run_warnings, why_no_pick


class Candidates(list[StoredCandidate]):
    """A list that shows itself as a table."""

    def __init__(self, run: "Run", entries: Sequence[Entry]) -> None:
        super().__init__(run._candidates[entry.id] for entry in entries)
        self._run = run

    def _entries(self) -> list[Entry]:
        return [self._run._entries[candidate.id] for candidate in self]

    def __repr__(self) -> str:
        return display.entries_text(self._entries(), self._run._front)

    def _repr_html_(self) -> str:
        return display.entries_html(self._entries(), self._run._front)


class Run:
    """A search as it stood when `open_run` read it. `run["c85c"]` finds a candidate by its id."""

    def __init__(self, record: population.Run, store: Store, home: Home) -> None:
        self.name, self.settings, self.problem = record.name, record.settings, Problem(record.source, home)
        self._record, entries = record, store.entries(record)
        self._entries = {entry.id: entry for entry in entries}
        self._front: Front = front_of(entries, record.settings)
        self._candidates = {id: StoredCandidate(id, record, self.problem, store) for id in self._entries}

    @property
    def best(self) -> StoredCandidate:
        """The most accurate formula, by the scores."""
        return self["best"]

    @property
    def short(self) -> StoredCandidate:
        """The formula to read: the knee of the front."""
        return self["short"]

    @property
    def front(self) -> list[StoredCandidate]:
        """Those that no other beats in error, length and fitted numbers together, the shortest first."""
        return Candidates(self, self._front.members)

    @property
    def candidates(self) -> list[StoredCandidate]:
        """All, the oldest first. Only those whose `status` is `scored` have a formula."""
        return Candidates(self, list(self._entries.values()))

    @property
    def warnings(self) -> list[str]:
        """What must be known beside its figures."""
        others = run_warnings(list(self._entries.values()), self.settings, self._front.best)
        return [*filter(None, [edit_warning(self._record, self.problem.home)]), *others]

    def __getitem__(self, id: str) -> StoredCandidate:
        """By an id or its beginning, or as `short` or `best`."""
        if not isinstance(id, str):
            raise TypeError(f"A candidate's id is a string. For a position, write `run.candidates[{id!r}]`.")
        if (key := id.strip().lower()) in PICKS:
            if not self._front.picks:
                raise AsysError(why_no_pick(list(self._entries.values()), self.settings, key))
            return self._candidates[self._front.picks[key].id]
        if len(matches := [name for name in self._entries if name.startswith(key)]) != 1:
            raise AsysError(
                f"{len(matches) or 'No'} ids of run {self.name} begin with {id[:40]!r}. Give an id from "
                "`run.candidates`, `short` or `best`."
            )
        return self._candidates[matches[0]]

    def __iter__(self) -> Iterator[StoredCandidate]:
        return iter(self._candidates.values())

    def __repr__(self) -> str:
        return display.run_text(self._title, list(self._entries.values()), self._front, self.warnings)

    def _repr_html_(self) -> str:
        return display.run_html(self._title, list(self._entries.values()), self._front, self.warnings)

    @property
    def _title(self) -> str:
        return f"Run {self.name} of {self.problem.name}"


def open_run(problem: PathLike | Problem, run: str | None = None, home: PathLike | None = None) -> Run:
    """Read a problem's latest run, or the one of that name. Nothing is written, and a search may go on.

    `problem` is a name, a path or a loaded problem. `home` is the root of the data folders. It defaults to a
    loaded problem's, and else to that of the commands.
    """
    if isinstance(problem, Problem):
        name, located = problem.name, problem.home if home is None else locate(home)
    else:
        name = problem if isinstance(problem, str) else os.path.abspath(as_path(problem, "problem"))
        located = locate(home)
    store = Store(located, keeps_sizes=False)
    return Run(find_run(store, located, name, run), store, located)


def open_candidate(
    store: Store, home: Home, target: str, candidate: str | None, run: str | None, default: str = "best"
) -> StoredCandidate:
    """The candidate that a command's arguments name. They are those of `find_candidate`."""
    record = find_candidate(store, home, target, candidate, run, default)
    warn_of_edit(record.run, home)
    found = StoredCandidate(record.id, record.run, Problem(record.run.source, home), store)
    found.record = record
    return found
