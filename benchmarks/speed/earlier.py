"""The earlier release that speed is compared with, unpacked from the repository's history."""

import compileall
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

COMMIT = "44a19f4"
ROOT = Path(__file__).parents[2]


@contextmanager
def earlier_tree() -> Iterator[Path]:
    """A child runs that release if this folder is its working directory and its PYTHONPATH."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"This row needs a clone with commit {COMMIT}. Try `git fetch --unshallow`.")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        for tree in (Path(folder), ROOT):
            compileall.compile_dir(tree / "asys_mcp", quiet=1)
        yield Path(folder)
