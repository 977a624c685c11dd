"""Appending to the population, and reading it. Every method is one transaction."""

import hashlib
import json
import re
import secrets
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import astuple
from itertools import repeat
from typing import Any, TypeVar

from pydantic_core import from_json

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import ESTIMATE_VERSION, Result, Scoring, Size, Sources
from asys_mcp.evaluation.scales import loss_scales
from asys_mcp.home import Home
from asys_mcp.population import outcomes
from asys_mcp.population.database import Database
from asys_mcp.population.front import PICKS, front_of
from asys_mcp.population.lengths import OldSizes, completed, length_of, worth_measuring
from asys_mcp.population.ratings import FIRST_RATING, replay
from asys_mcp.population.records import Assignment, Candidate, Entry, Game, Hint, Run, RunSettings, Strategy
from asys_mcp.population.remarks import why_no_pick
from asys_mcp.problem.model import ProblemSource

MAX_HINT = 2000
_RUN_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")
_BATCH = 200
_T = TypeVar("_T")


class Store:
    """A home's population. Threads and processes may share it.

    Reading creates nothing but, if it `keeps_sizes`, a cache of what was slow to measure in an old run.
    """

    def __init__(self, home: Home, keeps_sizes: bool = True) -> None:
        self._database = Database(home.population / "population.sqlite")
        self._finished: dict[tuple[int, int], list[Entry]] = {}
        self._old_sizes = OldSizes(home.population / "sizes", self._first_result, keeps_sizes)

    def atomically(self) -> AbstractContextManager[object]:
        """Make several calls one transaction, with no other writer in between."""
        return self._database.transaction(write=True)

    def reading(self) -> AbstractContextManager[object]:
        """Let several calls that only read see the population at one moment."""
        return self._database.transaction()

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
        """An empty run, by default named `run-N`. It keeps its origin's held-out seed.

        If the problem is unchanged, it also keeps the origin's version of the estimate, for its results.
        """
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
            key = self._append(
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
            version = self.version(origin) if origin and origin.digest == digest else ESTIMATE_VERSION
            self._append("versions", run=key, version=version, created=time.time())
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
        """Its id, and whether it is new: the same files with the same parent enter a run once.

        Files that an earlier version rejected, or on which it failed, may enter again.
        """
        files = sources.model_dump_json()
        fingerprint = hashlib.sha256(f"{run.key} {parent} {files}".encode()).hexdigest()
        with self.atomically():
            twins = self._select(
                "id FROM sources JOIN candidates USING (key) LEFT JOIN outcomes USING (key) "
                "WHERE fingerprint = ? AND (status IS NULL OR status = 'scored' OR version >= ?)",
                fingerprint,
                ESTIMATE_VERSION,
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
                "key, run FROM candidates JOIN pending USING (key) WHERE id = ?", candidate_id
            )
            if not rows:
                return False
            ((key, run_key),) = rows
            (run,) = self._runs("key = ?", run_key)
            if result.status == "scored" and result.estimate_version != (version := self.version(run)):
                raise AsysError(
                    f"Run {run.name} of {run.problem} is ranked by version {version} of the error estimate, "
                    f"and this result has version {result.estimate_version}. Use the latest asys-mcp "
                    "everywhere, and let `asys-mcp rescore` bring the run up to it."
                )
            self._append("results", key=key, result=result.model_dump_json())
            self._append(
                "outcomes",
                key=key,
                parameters=result.size.parameters,
                numbers=result.size.numbers,
                operations=result.size.operations,
                **_outcome(result, run.settings.scoring),
            )
            if result.status == "scored":
                self._append("lengths", key=key, length=length_of(result, run))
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
        with self.reading():
            version = self.version(run)
            known = self._finished.get((run.key, version), [])
            # The last of them is gone if its transaction failed, or if a backup was restored.
            last = known and self._select(
                "key FROM candidates JOIN outcomes USING (key) WHERE id = ? AND run = ?",
                known[-1].id,
                run.key,
            )
            rows = self._select(
                outcomes.ENTRIES, run=run.key, version=version, after=last[0][0] if last else 0
            )
        entries = (known if last else []) + self._with_lengths(rows, run, version)
        fresh = range(len(entries) - len(rows), len(entries))
        unfinished = next((i for i in fresh if entries[i].status == "pending"), None)
        self._finished[run.key, version] = entries[:unfinished]
        return entries

    def tally(self, run: Run) -> dict[str, int]:
        """How many of the run's candidates have each status."""
        with self.reading():
            return dict(self._select(outcomes.TALLY, run=run.key, version=self.version(run)))

    def lowest(self, run: Run, loss: str, count: int, trusted: bool = False) -> dict[int, Entry]:
        """The entries in which one of `DIMENSIONS` is lowest, in its order. Older ones have lower keys.

        With `trusted`, only those whose estimate is. Lengths that are not stored are 0.
        """
        with self.reading():
            version = self.version(run)
            terms = {"run": run.key, "version": version, "trusted": trusted, "count": count}
            rows = sorted(row for query in outcomes.lowest(loss) for row in self._select(query, **terms))
        entries = _entries([row[2:] for row in rows[:count]], run, version)
        return {row[1]: entry for row, entry in zip(rows, entries, strict=False)}

    def contending(self, run: Run, limits: Mapping[str, float]) -> list[tuple[int, float, int, int, int]]:
        """Key, physics, stored length or 0, numbers and operations, the oldest first.

        They are those of the clean, trusted candidates whose losses are within the `limits`.
        """
        with self.reading():
            return self._select(
                outcomes.contending(limits),
                run=run.key,
                version=self.version(run),
                trusted=run.settings.scoring == "strict",
                most=run.settings.max_numbers,
                limits=json.dumps(limits),
            )

    def by_keys(self, run: Run, keys: Sequence[int]) -> dict[int, Entry]:
        with self.reading():
            version = self.version(run)
            rows = self._select(outcomes.BY_KEYS, version=version, keys=json.dumps(keys))
        return dict(zip(sorted(keys), _entries(rows, run, version), strict=True))

    def summaries(self, run: Run, ids: Sequence[str]) -> Iterator[dict[str, Any]]:
        """These candidates' JSON records, read in batches so that writers are not kept waiting."""
        for start in range(0, len(ids), _BATCH):
            with self._database.transaction():
                batch = [self.candidate(name, run).summary() for name in ids[start : start + _BATCH]]
            yield from batch

    def candidate(self, reference: str, run: Run | None = None) -> Candidate:
        """Find an id, a unique prefix of one, `short` or `best`, in the run or else in the whole home.

        With no run, these two are those of the run that was last submitted to.
        """
        name = self._resolve(reference.strip().lower(), run)
        with self._database.transaction():
            ((key, run_key, *fields, files, result, length, numbers),) = self._select(
                "key, run, id, parent, worker, iteration, assignment, submitted, note, files, result, "
                "length, recounted FROM candidates JOIN sources USING (key) LEFT JOIN results USING (key) "
                "LEFT JOIN lengths USING (key) WHERE id = ?",
                name,
            )
            run = run or self._runs("key = ?", run_key)[0]
            later = self._select(
                "result FROM rescorings WHERE candidate = ? AND version <= ? ORDER BY version",
                key,
                self.version(run),
            )
        length = length or self._old_sizes.known(run).get(name, Size()).length
        *earlier, outcome = (
            text and completed(_parse(Result.from_json, text), run, length, numbers)
            for (text,) in [(result,), *later]
        )
        sources = _parse(Sources.model_validate_json, files)
        return Candidate(fields[0], run, *fields[1:], sources, outcome, tuple(earlier))  # type: ignore[call-arg]

    def _resolve(self, reference: str, run: Run | None) -> str:
        if reference in PICKS:
            runs = (
                [run]
                if run
                else self._runs("key = (SELECT run FROM candidates ORDER BY key DESC LIMIT ?)", 1)
            )
            entries, settings = (self.entries(runs[0]), runs[0].settings) if runs else ([], RunSettings())
            if pick := front_of(entries, settings).picks.get(reference):
                return pick.id
            raise AsysError(why_no_pick(entries, settings, reference))
        matches = re.fullmatch("[0-9a-z]{1,16}", reference) and self._select(
            "id FROM candidates WHERE id BETWEEN ?1 AND ?1 || '~' AND ?2 IN (run, 0) ORDER BY id LIMIT 6",
            reference,
            run.key if run else 0,
        )
        if not matches:
            place = f"run {run.name} of {run.problem}" if run else "this home"
            raise AsysError(
                f"No candidate of {place} has the id {reference[:40]!r}. Give a listed id, `short` or `best`."
            )
        if len(matches) > 1:
            some = ", ".join(match for (match,) in matches)
            raise AsysError(f"Several ids begin with {reference!r}, among them {some}. Give more characters.")
        return matches[0][0]

    # Sizes of the results of earlier releases

    def add_sizes(self, run: Run, every: bool = False) -> None:
        """Store today's size of the old results that reading has measured, or of `every` one."""
        if not (every or self._old_sizes.known(run)):
            return
        version, known = self.version(run), self._old_sizes.known(run)
        due = [entry for entry in self._unmeasured(run, version) if every or entry.id in known]
        if sizes := self._old_sizes.measure(due, run):
            with self.atomically():
                for name, size in sizes.items():
                    self._add_size(name, size)
            self._finished.pop((run.key, version), None)

    def _add_size(self, candidate_id: str, size: Size) -> None:
        for (key,) in self._select(
            "key FROM candidates LEFT JOIN lengths USING (key) WHERE id = ? AND length IS NULL", candidate_id
        ):
            self._append("lengths", key=key, length=size.length, recounted=size.numbers)

    def _with_lengths(self, rows: list[Any], run: Run, version: int) -> list[Entry]:
        """The entries of these rows. Lengths that are not stored are measured."""
        entries = _entries(rows, run, version)
        if all(entry.length or not entry.losses for entry in entries):
            return entries
        sizes = self._old_sizes.measure(worth_measuring(self._unmeasured(run, version), run), run)
        return [e._replace(length=sizes[e.id].length) if e.id in sizes else e for e in entries]

    def _unmeasured(self, run: Run, version: int) -> list[Entry]:
        return _entries(self._select(outcomes.UNMEASURED, run=run.key, version=version), run, version)

    def _first_result(self, candidate_id: str) -> Result | None:
        rows = self._select("result FROM candidates JOIN results USING (key) WHERE id = ?", candidate_id)
        return _parse(Result.from_json, rows[0][0]) if rows else None

    # Versions of the error estimate

    def version(self, run: Run) -> int:
        """The version by which the run is ranked."""
        return self._select(outcomes.VERSION, run.key)[0][0]

    def held_back(self) -> set[str]:
        """The ids of the pending candidates in runs that are ranked by another version than the present."""
        return {name for (name,) in self._select(outcomes.HELD_BACK, ESTIMATE_VERSION)}

    def to_rescore(self, run: Run, count: int = -1) -> list[str]:
        """The ids of the scored candidates that lack a result of the present version, the oldest first."""
        rows = self._select(outcomes.TO_RESCORE, run=run.key, version=ESTIMATE_VERSION, count=count)
        return [name for (name,) in rows]

    def rescored(self, run: Run) -> tuple[int, int]:
        """How many candidates have been rescored by the present version, and how many there are in all."""
        return self._select(outcomes.RESCORED, run=run.key, version=ESTIMATE_VERSION)[0]

    def add_rescoring(self, candidate_id: str, result: Result) -> bool:
        """Append a scored candidate's result of a later version. False, and no change, if it has one."""
        with self.atomically():
            rows = self._select(
                "key, run FROM candidates c JOIN outcomes USING (key) "
                "WHERE id = ?1 AND status = 'scored' AND version < ?2 "
                "AND NOT EXISTS (SELECT 1 FROM rescorings r WHERE r.candidate = c.key AND r.version = ?2)",
                candidate_id,
                result.estimate_version,
            )
            for key, run_key in rows:
                outcome = _outcome(result, self._runs("key = ?", run_key)[0].settings.scoring)
                self._append("rescorings", candidate=key, result=result.model_dump_json(), **outcome)
                if result.size.length and result.status == "scored":
                    self._add_size(candidate_id, result.size)
            return bool(rows)

    def end_rescoring(self, run: Run) -> bool:
        """Rank the run by the present version from now on, if nothing is left to rescore. True if it did."""
        with self.atomically():
            if self.version(run) >= ESTIMATE_VERSION or self.to_rescore(run, 1):
                return False
            self._append("versions", run=run.key, version=ESTIMATE_VERSION, created=time.time())
            self.add_sizes(run, every=True)
            return True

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

    def _select(self, query: str, *values: object, **named: object) -> list[Any]:
        with self._database.transaction() as connection:
            return connection.execute(f"SELECT {query}", named or values).fetchall()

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


def _outcome(result: Result, scoring: Scoring) -> dict[str, object]:
    """The columns that a first outcome and a rescoring share."""
    return {
        "status": result.status,
        "flagged": bool(result.flags),
        "losses": json.dumps(result.scores[scoring] if result.status == "scored" else {}),
        "version": result.estimate_version,
        "trusted": result.trusted,
        "why": result.estimate.why if result.estimate else "",
        "finished": time.time(),
    }


def _entries(rows: list[Any], run: Run, version: int) -> list[Entry]:
    """Column by column, which is several times faster than row by row."""
    if not rows:
        return []
    *head, flagged, parameters, numbers, operations, losses, trusted, why, lengths = zip(*rows, strict=True)
    losses = _parse(from_json, f"[{','.join(losses)}]")
    columns = (*head, map(bool, flagged), parameters, numbers, operations, losses, map(bool, trusted), why)
    shared = repeat(version), repeat(loss_scales(run.source, run.settings.scoring))
    return list(map(Entry._make, zip(*columns, *shared, lengths, strict=False)))


def _parse(read: Callable[[str], _T], text: str) -> _T:
    """SQLite does not notice damage within a value."""
    try:
        return read(text)
    except ValueError:
        raise AsysError(
            "The population holds a record that cannot be read. It is damaged, or a newer asys-mcp wrote it. "
            "Upgrade, or restore population.sqlite from a backup. Nothing was changed."
        ) from None
