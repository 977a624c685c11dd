"""Tracing Python loops that come near the limit of operations, here and in the earlier release."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from asys_mcp.evaluation.sandboxed import TRACE_SECONDS
from benchmarks.speed.earlier import COMMIT, ROOT, earlier_tree
from benchmarks.speed.figures import Figure
from benchmarks.speed.loops import LOOPS, loop_model

_SHARE = 0.05
"""Of the passes, for the comparison. The earlier release refuses the whole loops."""
_CHILD = """
import json, sys, time
import numpy as np
import asys_mcp.evaluation.confined.preload
from asys_mcp.evaluation.confined.trace_entry import run
points = np.random.default_rng(0).uniform(0.05, 1, (2, 256)).tolist()
for source in json.load(sys.stdin):
    began = time.process_time()
    reply = run({"model_py": source, "config": {}, "points": points, "n_outputs": 1}, print)
    print(json.dumps([time.process_time() - began, len(reply.get("formula", {}).get("nodes", []))]))
"""


def _traced(tree: Path, sources: list[str]) -> list[tuple[float, int]]:
    """For each model, the CPU seconds and the nodes, of which a refused one has none."""
    done = subprocess.run(
        [sys.executable, "-c", _CHILD],
        input=json.dumps(sources),
        cwd=tree,
        env=os.environ | {"PYTHONPATH": str(tree)},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return [tuple(json.loads(line)) for line in done.stdout.splitlines()]


def tracing() -> Iterator[Figure]:
    short = [loop_model(name, _SHARE) for name in LOOPS]
    with earlier_tree() as earlier:
        then, now = _traced(earlier, short), _traced(ROOT, short)
    *whole, endless = _traced(ROOT, [*map(loop_model, LOOPS), loop_model("scalars", 1e6)])
    for name, (seconds, nodes), old, new in zip(LOOPS, whole, then, now, strict=True):
        outcome = f"{nodes:,} nodes in {seconds:.1f} s of {TRACE_SECONDS:g}" if nodes else "refused"
        ratio = f"{old[0] / new[0]:.1f}× {COMMIT}" if old[1] else f"{COMMIT} refuses it"
        yield Figure(f"Tracing a loop: {name}", f"{outcome}; at a twentieth of the length, {ratio}")
    yield Figure("Refusing a loop that is far past the limit", f"{endless[0]:.1f} s")
