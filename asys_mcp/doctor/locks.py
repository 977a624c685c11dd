"""Whether a file lock and SQLite's lock keep a second process out, and let it in afterwards."""

import fcntl
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

_FILE, _DATABASE = "A file lock", "SQLite's lock"


def faults(folder: Path) -> list[str]:
    """Tried in this empty folder. An error that keeps us from taking a lock is raised."""
    with (folder / "lock").open("ab") as file, closing(_connect(folder)) as database:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        database.execute("CREATE TABLE visits (number)")
        database.execute("BEGIN IMMEDIATE")
        while_held = _taken_by_another(folder)
        database.execute("ROLLBACK")
        fcntl.flock(file, fcntl.LOCK_UN)
        afterwards = _taken_by_another(folder)
        is_seen = database.execute("SELECT 1 FROM visits").fetchone()
    found = [f"{lock} did not keep a second process out." for lock in while_held]
    found += [f"{lock} was not released." for lock in (_FILE, _DATABASE) if lock not in afterwards]
    return found or ([] if is_seen else ["What a second process wrote to a database was not seen."])


def _connect(folder: Path) -> sqlite3.Connection:
    return sqlite3.connect(folder / "trial.sqlite", timeout=0, isolation_level=None)


def _taken_by_another(folder: Path) -> list[str]:
    done = subprocess.run([sys.executable, "-I", __file__, folder], capture_output=True, text=True)
    if done.returncode:
        raise OSError(done.stderr.strip().rpartition("\n")[2] or "the second process was killed")
    return done.stdout.splitlines()


def _take(folder: Path) -> None:
    """The second process names each lock that it gets."""
    try:
        with (folder / "lock").open("ab") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        print(_FILE)
    except BlockingIOError:
        pass
    try:
        with closing(_connect(folder)) as database:
            database.execute("INSERT INTO visits VALUES (1)")
        print(_DATABASE)
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise


if __name__ == "__main__":
    _take(Path(sys.argv[1]))
