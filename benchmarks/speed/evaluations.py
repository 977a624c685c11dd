"""A cold `asys-mcp evaluate --no-fit`, by the clock, in this tree and in the earlier release."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.picks import FOLDERS
from benchmarks.speed.earlier import COMMIT, ROOT, earlier_tree
from benchmarks.speed.figures import Figure, one_core

_OWN = Path(__file__).with_name("formulas")
CASES = {
    "50 solitons": (_OWN / "solitons/problem.yaml", _OWN / "solitons"),
    "the NLS pick": ("nls", FOLDERS["nls"]),
    "a breather": (ROOT / "examples/problems/sine_gordon/problem.yaml", _OWN / "breather"),
}
_ROUNDS = 3
_LAUNCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:])
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
"""A small process. A child's peak memory would otherwise include that of the benchmark, which started it."""


class Run(NamedTuple):
    seconds: float
    peak: float
    """Of its largest process, in GB."""
    operations: int


def cold(tree: Path, problem: Path | str, folder: Path) -> Run:
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-m", "asys_mcp", "evaluate", problem, folder, "--no-fit", "--json"]
        environment = os.environ | {"PYTHONPATH": str(tree), "ASYS_HOME": home}
        launched = [sys.executable, "-S", "-c", _LAUNCHER, *command]
        done = subprocess.run(launched, cwd=tree, env=environment, stdout=subprocess.PIPE)
    output, _, usage = done.stdout.rstrip().rpartition(b"\n")
    seconds, resident = map(float, usage.split())
    if (result := json.loads(output))["status"] != "scored":
        raise SystemExit(f"{folder} was not scored in {tree}: {result['reason']}")
    peak = resident * (1 if sys.platform == "darwin" else 1024) / 1e9
    return Run(seconds, peak, result["size"]["operations"])


def evaluations() -> Iterator[Figure]:
    with earlier_tree() as earlier:
        for title, case in CASES.items():
            for cores, limit in (("all cores", nullcontext), ("one core", one_core)):
                with limit():
                    rounds = [[cold(tree, *case) for tree in (ROOT, earlier)] for _ in range(_ROUNDS)]
                now, then = (median(run.seconds for run in runs) for runs in zip(*rounds, strict=True))
                last = rounds[-1][0]
                yield Figure(
                    f"Cold evaluation against {COMMIT}: {title}, {last.operations:,} operations, {cores}",
                    f"{then / now:.1f}× ({now:.1f} s against {then:.1f} s), in {last.peak:.2f} GB",
                )
