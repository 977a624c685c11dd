"""Appending to the population, and reading it. Every method is one transaction."""

import hashlib
import json
import re
import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import astuple
from typing import Any, TypeVar

from pydantic_core import from_json

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import DIMENSIONS, Result, Sources
from asys_mcp.home import Home
from asys_mcp.population.database import Database
from asys_mcp.population.ranking import best
from asys_mcp.population.ratings import FIRST_RATING, replay
from asys_mcp.population.records import Assignment, Candidate, Entry, Game, Hint, Run, RunSettings, Strategy
from asys_mcp.problem.model import ProblemSource

MAX_HINT = 2000
_RUN_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")
_BATCH = 200
_ENTRY = (
    "id, parent, worker, iteration, assignment, submitted, ifnull(status, 'pending'), flagged, "
    "ifnull(parameters, 0), ifnull(numbers, 0), ifnull(operations, 0), ifnull(losses, '{}')"
)
_ENTRIES = (
    f"SELECT {_ENTRY} FROM candidates LEFT JOIN outcomes USING (key) WHERE run = ? AND key > ? ORDER BY key"
)
_T = TypeVar("_T")


class Store:
    """A home's population. Threads and processes may share it, and nothing is created by reading."""

    def __init__(self, home: Home) -> None:
        self._database = Database(home.population / "population.sqlite")
        self._finished: dict[int, list[Entry]] = {}

    def atomically(self) -> AbstractContextManager[object]:
        """Make several calls one transaction, with no other writer in between."""
        return self._database.transaction(write=True)

    # Runs

    def add_run(
        self,
        source: ProblemSource,
        *,
        digest: str,
        folder: str,
        settings: RunSettings,
        name: str | None = None,
        origin: Run | None = None,
    ) -> Run:
        """An empty run, by default named `run-N`. It keeps its origin's held-out seed."""
        with self.atomically():
            taken = {run.name for run in self.runs(source.name)}
            if name is None:
                numbers = range(len(taken) + 1, 2 * len(taken) + 2)
                name = next(f"run-{n}" for n in numbers if f"run-{n}" not in taken)
            if not _RUN_NAME.fullmatch(name):
                raise AsysError(
                    f"{name!r} cannot name a run. Use up to 64 letters, digits, '-', '_' and '.'."
                )
            if name in taken:
                raise AsysError(f"{source.name} already has a run named {name}. Choose another name.")
            self._append(
                "runs",
                problem=source.name,
                name=name,
                source=source.model_dump_json(),
                digest=digest,
                folder=folder,
                settings=settings.model_dump_json(),
                held_out_seed=origin.held_out_seed if origin else secrets.randbits(63),
                origin=origin.name if origin else None,
                created=time.time(),
            )
            return self.run(source.name, name)

    def runs(self, problem: str | None = None) -> list[Run]:
        """The oldest first."""
        return self._runs("? IN (problem, '')", problem or "")

    def run(self, problem: str, name: str | None = None) -> Run:
        """The named run, or the problem's latest."""
        runs = self.runs(problem)
        if not runs:
            raise AsysError(f"{problem} has no run yet. Start one with `asys-mcp serve` or `asys-mcp run`.")
        if matches := [run for run in runs if name in (None, run.name)]:
            return matches[-1]
        raise AsysError(f"{problem} has no run named {name!r}. It has: {', '.join(r.name for r in runs)}.")

    def _runs(self, condition: str, value: object) -> list[Run]:
        rows = self._select(
            "key, name, source, digest, folder, settings, held_out_seed, origin, created "
            f"FROM runs WHERE {condition} ORDER BY key",
            value,
        )
        read_source, read_settings = ProblemSource.model_validate_json, RunSettings.model_validate_json
        return [
            Run(
                key, name, _parse(read_source, source), digest, folder, _parse(read_settings, settings), *rest
            )
            for key, name, source, digest, folder, settings, *rest in rows
        ]

    # Candidates

    def add_candidate(
        self,
        run: Run,
        sources: Sources,
        *,
        worker: str,
        iteration: int = 0,
        parent: str | None = None,
        assignment: str | None = None,
        note: str = "",
    ) -> tuple[str, bool]:
        """Its id, and whether it is new: the same files with the same parent enter a run once."""
        files = sources.model_dump_json()
        fingerprint = hashlib.sha256(f"{run.key} {parent} {files}".encode()).hexdigest()
        with self.atomically():
            twins = self._select(
                "id FROM sources JOIN candidates USING (key) WHERE fingerprint = ?", fingerprint
            )
            if twins:
                return twins[0][0], False
            new = self._new_id("candidates")
            key = self._append(
                "candidates",
                run=run.key,
                id=new,
                worker=worker,
                iteration=iteration,
                parent=parent,
                assignment=assignment,
                submitted=time.time(),
            )
            self._append("sources", key=key, fingerprint=fingerprint, note=note, files=files)
            return new, True

    def add_result(self, candidate_id: str, result: Result) -> bool:
        """Append a candidate's result. False, and no change, if it already has one."""
        with self.atomically():
            rows = self._select(
                "key, (SELECT settings FROM runs WHERE runs.key = run) "
                "FROM candidates JOIN pending USING (key) WHERE id = ?",
                candidate_id,
            )
            if not rows:
                return False
            ((key, settings),) = rows
            scoring = RunSettings.model_validate_json(settings).scoring
            self._append("results", key=key, result=result.model_dump_json())
            self._append(
                "outcomes",
                key=key,
                status=result.status,
                flagged=bool(result.flags),
                parameters=result.size.parameters,
                numbers=result.size.numbers,
                operations=result.size.operations,
                losses=json.dumps(result.scores[scoring] if result.status == "scored" else {}),
                finished=time.time(),
            )
            return True

    def add_crash(self, candidate_id: str, cause: str) -> int:
        """Note that an evaluator died on a candidate, and return how often that has happened."""
        with self.atomically():
            self._append("crashes", candidate=candidate_id, cause=cause, created=time.time())
            return len(self._select("1 FROM crashes WHERE candidate = ?", candidate_id))

    def pending(self, run: Run | None = None) -> list[str]:
        """The ids of the candidates that await a result, in the run or the whole home, the oldest first."""
        return list(self.pending_parents(run))

    def pending_parents(self, run: Run | None = None) -> dict[str, str | None]:
        """The same, each with its parent."""
        rows = self._select(
            "id, parent FROM pending CROSS JOIN candidates USING (key) "
            "WHERE ? IN (run, 0) ORDER BY pending.key",
            run.key if run else 0,
        )
        return dict(rows)

    def entries(self, run: Run) -> list[Entry]:
        """Every candidate of the run, the oldest first.

        History never changes, so only what follows the oldest unfinished candidate is read a second time.
        """
        with self._database.transaction() as connection:
            known = self._finished.get(run.key, [])
            # The last of them is gone if its transaction failed, or if a backup was restored.
            last = known and self._select(
                "key FROM candidates JOIN outcomes USING (key) WHERE id = ? AND run = ?",
                known[-1].id,
                run.key,
            )
            rows = connection.execute(_ENTRIES, (run.key, last[0][0] if last else 0)).fetchall()
        entries = (known if last else []) + _entries(rows)
        fresh = range(len(entries) - len(rows), len(entries))
        self._finished[run.key] = entries[: next((i for i in fresh if entries[i].status == "pending"), None)]
        return entries

    def tally(self, run: Run) -> dict[str, int]:
        """How many of the run's candidates have each status."""
        rows = self._select(
            "ifnull(status, 'pending'), count(*) FROM candidates LEFT JOIN outcomes USING (key) "
            "WHERE run = ? GROUP BY 1",
            run.key,
        )
        return dict(rows)

    def lowest(self, run: Run, loss: str, count: int) -> dict[int, Entry]:
        """The entries in which one of `DIMENSIONS` is lowest, in its order. Older ones have lower keys."""
        value = f"json_extract(losses, '$.{DIMENSIONS[DIMENSIONS.index(loss)]}')"
        rows = self._select(
            f"key, {_ENTRY} FROM outcomes CROSS JOIN candidates USING (key) "
            f"WHERE run = ? AND {value} >= 0 ORDER BY {value} LIMIT ?",
            run.key,
            count,
        )
        return dict(zip([row[0] for row in rows], _entries([row[1:] for row in rows]), strict=True))

    def summaries(self, run: Run, ids: Sequence[str]) -> Iterator[dict[str, Any]]:
        """These candidates' JSON records, read in batches so that writers are not kept waiting."""
        for start in range(0, len(ids), _BATCH):
            with self._database.transaction():
                batch = [self.candidate(name, run).summary() for name in ids[start : start + _BATCH]]
            yield from batch

    def candidate(self, reference: str, run: Run | None = None) -> Candidate:
        """Find an id, a unique prefix of one, or `best`, in the run or else in the whole home.

        With no run, `best` is that of the run that was last submitted to.
        """
        with self._database.transaction():
            ((run_key, *fields, files, result),) = self._select(
                "run, id, parent, worker, iteration, assignment, submitted, note, files, result "
                "FROM candidates JOIN sources USING (key) LEFT JOIN results USING (key) WHERE id = ?",
                self._resolve(reference.strip().lower(), run),
            )
            run = run or self._runs("key = ?", run_key)[0]
        outcome = _parse(Result.model_validate_json, result) if result else None
        sources = _parse(Sources.model_validate_json, files)
        return Candidate(fields[0], run, *fields[1:], sources, outcome)  # type: ignore[call-arg]

    def _resolve(self, reference: str, run: Run | None) -> str:
        if reference == "best":
            runs = (
                [run]
                if run
                else self._runs("key = (SELECT run FROM candidates ORDER BY key DESC LIMIT ?)", 1)
            )
            if runs and (pick := best(self.entries(runs[0]), runs[0].settings)):
                return pick.id
            raise AsysError(
                "There is no best candidate yet: none is scored, clean and within the size limit."
            )
        matches = re.fullmatch("[0-9a-z]{1,16}", reference) and self._select(
            "id FROM candidates WHERE id BETWEEN ?1 AND ?1 || '~' AND ?2 IN (run, 0) ORDER BY id LIMIT 6",
            reference,
            run.key if run else 0,
        )
        if not matches:
            place = f"run {run.name} of {run.problem}" if run else "this home"
            raise AsysError(
                f"No candidate of {place} has the id {reference[:40]!r}. Give a listed id, or `best`."
            )
        if len(matches) > 1:
            some = ", ".join(match for (match,) in matches)
            raise AsysError(f"Several ids begin with {reference!r}, among them {some}. Give more characters.")
        return matches[0][0]

    # Assignments, strategies and hints

    def add_assignment(
        self, run: Run, worker: str, iteration: int, strategy: str, examples: Sequence[str]
    ) -> Assignment:
        with self.atomically():
            new = Assignment(
                self._new_id("assignments"), worker, iteration, strategy, tuple(examples), time.time()
            )
            self._append("assignments", run=run.key, **{**vars(new), "examples": json.dumps(new.examples)})
            return new

    def assignments(self, run: Run) -> list[Assignment]:
        """The oldest first."""
        rows = self._in_run("assignments", "id, worker, iteration, strategy, examples, created", run)
        return [
            Assignment(name, worker, iteration, strategy, tuple(_parse(json.loads, examples)), created)
            for name, worker, iteration, strategy, examples, created in rows
        ]

    def add_strategy(
        self,
        run: Run,
        text: str,
        *,
        worker: str,
        iteration: int = 0,
        parent: str | None = None,
        rating: float = FIRST_RATING,
    ) -> Strategy:
        with self.atomically():
            new = Strategy(
                self._new_id("strategies"), text, parent, worker, iteration, time.time(), rating, 0
            )
            columns = ("id", "text", "parent", "worker", "iteration", "created", "first_rating")
            self._append("strategies", run=run.key, **dict(zip(columns, astuple(new), strict=False)))
            return new

    def strategies(self, run: Run) -> list[Strategy]:
        """The oldest first, with their present ratings."""
        with self._database.transaction():
            rows = self._in_run(
                "strategies", "id, text, parent, worker, iteration, created, first_rating, 0", run
            )
            games = self.games(run)
        return replay([Strategy(*row) for row in rows], games)

    def add_ending(self, run: Run, iteration: int, games: Sequence[Game]) -> None:
        """End an iteration, once, with its games."""
        with self.atomically():
            if iteration not in self.ended_iterations(run):
                self._append("endings", run=run.key, iteration=iteration)
                for game in games:
                    self._append("games", run=run.key, **vars(game))

    def ended_iterations(self, run: Run) -> set[int]:
        return {iteration for (iteration,) in self._in_run("endings", "iteration", run)}

    def games(self, run: Run) -> list[Game]:
        return [
            Game(*row)
            for row in self._in_run("games", "iteration, dimension, strategy, opponent, score", run)
        ]

    def add_hint(self, run: Run, text: str) -> None:
        """A person's advice, which workers read from their next call on."""
        if not 0 < len(text.strip()) <= MAX_HINT:
            raise AsysError(f"A hint takes 1 to {MAX_HINT:,} characters, and this has {len(text.strip()):,}.")
        self._append(
            "hints", run=run.key, text=text.strip().encode(errors="replace").decode(), created=time.time()
        )

    def hints(self, run: Run) -> list[Hint]:
        return [Hint(*row) for row in self._in_run("hints", "text, created", run)]

    def _in_run(self, table: str, columns: str, run: Run) -> list[Any]:
        return self._select(f"{columns} FROM {table} WHERE run = ? ORDER BY key", run.key)

    def _select(self, query: str, *values: object) -> list[Any]:
        with self._database.transaction() as connection:
            return connection.execute(f"SELECT {query}", values).fetchall()

    def _append(self, table: str, **row: object) -> int | None:
        with self._database.transaction(write=True) as connection:
            statement = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
            return connection.execute(statement, list(row.values())).lastrowid

    def _new_id(self, table: str) -> str:
        """The table's initial and six hexadecimal digits, so that no client takes an id for a number."""
        while True:
            new = table[0] + secrets.token_hex(3)
            if not self._select(f"1 FROM {table} WHERE id = ?", new):
                return new


def _entries(rows: list[Any]) -> list[Entry]:
    """Column by column, which is several times faster than row by row."""
    if not rows:
        return []
    *head, flagged, parameters, numbers, operations, losses = zip(*rows, strict=True)
    losses = _parse(from_json, f"[{','.join(losses)}]")
    columns = (*head, map(bool, flagged), parameters, numbers, operations, losses)
    return list(map(Entry._make, zip(*columns, strict=True)))


def _parse(read: Callable[[str], _T], text: str) -> _T:
    """SQLite does not notice damage within a value."""
    try:
        return read(text)
    except ValueError:
        raise AsysError(
            "The population holds a record that cannot be read. It is damaged, or a newer asys-mcp wrote it. "
            "Upgrade, or restore population.sqlite from a backup. Nothing was changed."
        ) from None
