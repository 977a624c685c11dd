"""The SQLite file: its format, the way from older formats, transactions, and failures in plain words.

It keeps a rollback journal, not a write-ahead log, so that it can be read in a read-only home and needs no
memory shared between its users.
"""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from asys_mcp.errors import AsysError

_APPLICATION = 0x41535953  # "ASYS"
_LOCK_SECONDS = 40


def _history(table: str, columns: str) -> list[str]:
    """A table whose rows can be neither changed, deleted nor replaced."""
    refuse = "BEGIN SELECT RAISE(ABORT, 'the population is append-only'); END"
    return [
        f"CREATE TABLE {table} ({columns})",
        f"CREATE TRIGGER {table}_no_update BEFORE UPDATE ON {table} {refuse}",
        f"CREATE TRIGGER {table}_no_delete BEFORE DELETE ON {table} {refuse}",
        f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} "
        f"WHEN EXISTS (SELECT 1 FROM {table} WHERE rowid = NEW.rowid) {refuse}",
    ]


_KEY = "key INTEGER PRIMARY KEY"
_IN_RUN = f"{_KEY}, run INTEGER NOT NULL REFERENCES runs"
_NAMED = f"{_IN_RUN}, id TEXT NOT NULL UNIQUE, worker TEXT NOT NULL, iteration INTEGER NOT NULL"
_OF_CANDIDATE = f"{_KEY} REFERENCES candidates"


def _by_each_loss(table: str) -> list[str]:
    return [
        f"CREATE INDEX {table}_by_{name} ON {table} (json_extract(losses, '$.{name}'))"
        for name in ("physics", "ic", "bc", "compatibility", "data")
    ]


_FORMAT_1 = [
    *_history(
        "runs",
        f"{_KEY}, problem TEXT NOT NULL, name TEXT NOT NULL, source TEXT NOT NULL, digest TEXT NOT NULL, "
        "folder TEXT NOT NULL, settings TEXT NOT NULL, held_out_seed INTEGER NOT NULL, origin TEXT, "
        "created REAL NOT NULL, UNIQUE (problem, name)",
    ),
    *_history(
        "strategies",
        f"{_NAMED}, text TEXT NOT NULL, parent TEXT, first_rating REAL NOT NULL, created REAL NOT NULL",
    ),
    *_history(
        "assignments", f"{_NAMED}, strategy TEXT NOT NULL, examples TEXT NOT NULL, created REAL NOT NULL"
    ),
    *_history("candidates", f"{_NAMED}, parent TEXT, assignment TEXT, submitted REAL NOT NULL"),
    *_history(
        "sources", f"{_OF_CANDIDATE}, fingerprint TEXT NOT NULL, note TEXT NOT NULL, files TEXT NOT NULL"
    ),
    *_history(
        "outcomes",
        f"{_OF_CANDIDATE}, status TEXT NOT NULL, flagged INTEGER NOT NULL, parameters INTEGER NOT NULL, "
        "numbers INTEGER NOT NULL, operations INTEGER NOT NULL, losses TEXT NOT NULL, finished REAL NOT NULL",
    ),
    *_history("results", f"{_OF_CANDIDATE}, result TEXT NOT NULL"),
    *_history("crashes", f"{_KEY}, candidate TEXT NOT NULL, cause TEXT NOT NULL, created REAL NOT NULL"),
    *_history("endings", f"{_IN_RUN}, iteration INTEGER NOT NULL, UNIQUE (run, iteration)"),
    *_history(
        "games",
        f"{_IN_RUN}, iteration INTEGER NOT NULL, dimension TEXT NOT NULL, strategy TEXT NOT NULL, "
        "opponent TEXT, score REAL NOT NULL",
    ),
    *_history("hints", f"{_IN_RUN}, text TEXT NOT NULL, created REAL NOT NULL"),
    "CREATE INDEX candidates_by_run ON candidates (run)",
    "CREATE INDEX sources_by_fingerprint ON sources (fingerprint)",
    *_by_each_loss("outcomes"),
    # Not history, but an index of it: the candidates that have no outcome yet.
    f"CREATE TABLE pending ({_OF_CANDIDATE})",
    "CREATE TRIGGER enqueue AFTER INSERT ON candidates BEGIN INSERT INTO pending VALUES (NEW.key); END",
    "CREATE TRIGGER dequeue AFTER INSERT ON outcomes BEGIN DELETE FROM pending WHERE key = NEW.key; END",
]

_RESCORINGS = (
    f"{_KEY}, candidate INTEGER NOT NULL REFERENCES candidates, version INTEGER NOT NULL, "
    "status TEXT NOT NULL, flagged INTEGER NOT NULL, trusted INTEGER NOT NULL, why TEXT NOT NULL, "
    "losses TEXT NOT NULL, finished REAL NOT NULL, result TEXT NOT NULL, UNIQUE (candidate, version)"
)
_VERSIONS = f"{_IN_RUN}, version INTEGER NOT NULL, created REAL NOT NULL, UNIQUE (run, version)"

_FORMAT_2 = [
    "ALTER TABLE outcomes ADD COLUMN version INTEGER NOT NULL DEFAULT 1",
    "ALTER TABLE outcomes ADD COLUMN trusted INTEGER NOT NULL DEFAULT 1",
    "ALTER TABLE outcomes ADD COLUMN why TEXT NOT NULL DEFAULT ''",
    *_history("rescorings", _RESCORINGS),
    *_history("versions", _VERSIONS),
    *_by_each_loss("rescorings"),
]

_LENGTHS = f"{_OF_CANDIDATE}, length INTEGER NOT NULL, recounted INTEGER"
"""`recounted` replaces the fitted numbers that an earlier release counted."""

_FORMAT_3 = _history("lengths", _LENGTHS)

MIGRATIONS = [_FORMAT_1, _FORMAT_2, _FORMAT_3]
"""Item n holds the statements that turn format n into format n + 1. Released items never change."""

_READ_AS_LATEST = {
    1: [
        "CREATE TEMP VIEW outcomes AS SELECT *, 1 AS version, 1 AS trusted, '' AS why FROM main.outcomes",
        f"CREATE TEMP TABLE rescorings ({_RESCORINGS})",
        f"CREATE TEMP TABLE versions ({_VERSIONS})",
        f"CREATE TEMP TABLE lengths ({_LENGTHS})",
    ],
    2: [f"CREATE TEMP TABLE lengths ({_LENGTHS})"],
}
"""What makes an older format look like the latest to one connection, so that reading changes no file."""


class Database:
    """Each transaction has its own connection, so threads and processes can share the file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._open = threading.local()

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return Database, (self.path,)

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """All or nothing. A transaction begun within another is part of it."""
        if outer := getattr(self._open, "connection", None):
            yield outer
            return
        try:
            with closing(self._connect(write)) as connection:
                connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                self._upgrade(connection, write)
                self._open.connection = connection
                try:
                    yield connection
                finally:
                    self._open.connection = None
                connection.execute("COMMIT")
        except sqlite3.DatabaseError as error:
            raise AsysError(self._explain(error)) from error

    def _connect(self, write: bool) -> sqlite3.Connection:
        try:
            if write:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            stored = write or (self.path.exists() and self.path.stat().st_size > 0)
        except OSError as error:
            raise AsysError(
                f"Cannot use {self.path.parent}: {error.strerror}. "
                "Choose a home that you can write to, with --home or ASYS_HOME."
            ) from None
        target = self.path if stored else ":memory:"
        connection = sqlite3.connect(target, timeout=_LOCK_SECONDS, isolation_level=None)
        connection.execute("PRAGMA temp_store = MEMORY")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA recursive_triggers = ON")
        return connection

    def _upgrade(self, connection: sqlite3.Connection, write: bool) -> None:
        if (stored := self._format(connection)) == len(MIGRATIONS):
            return
        if not write and stored in _READ_AS_LATEST:
            for statement in _READ_AS_LATEST[stored]:
                connection.execute(statement)
            return
        # A reader cannot wait for the write lock while it holds the read lock.
        connection.execute("ROLLBACK")
        connection.execute("BEGIN IMMEDIATE")
        for statements in MIGRATIONS[self._format(connection) :]:
            for statement in statements:
                connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {_APPLICATION}")
        connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")

    def _format(self, connection: sqlite3.Connection) -> int:
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        (application,) = connection.execute("PRAGMA application_id").fetchone()
        if application != _APPLICATION and connection.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise AsysError(f"{self.path} is another program's database. Move it, or choose another --home.")
        if version > len(MIGRATIONS):
            raise AsysError(
                f"{self.path} has format {version}, and this version of asys-mcp reads formats up to "
                f"{len(MIGRATIONS)}. Upgrade asys-mcp, or choose another --home. Nothing was changed."
            )
        return version

    def _explain(self, error: sqlite3.DatabaseError) -> str:
        match getattr(error, "sqlite_errorcode", 0) & 0xFF:
            case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
                advice = "The disk is full or failing. Free some space and try again"
            case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
                advice = "It is read-only or out of reach. Check its permissions, or choose another --home"
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
                advice = f"Another program has kept it locked for {_LOCK_SECONDS} s. Close that program"
            case _:
                advice = (
                    "It is damaged. Restore it from a backup, salvage it with the `.recover` command of "
                    "sqlite3, or move it aside to start afresh"
                )
        return f"Cannot use the population {self.path} ({error}). {advice}. Nothing was changed."
