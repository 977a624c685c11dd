"""How long a worker waits for the handshake, a call and a warm evaluation: python benchmarks/latency.py"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import anyio

from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job, Sources
from asys_mcp.home import Home
from asys_mcp.problem import list_problems
from asys_mcp.server.client import connect
from asys_mcp.server.wire import SERVE

TRIALS = 5


def timed(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def report(name: str, trial: Callable[[], float]) -> None:
    trial()  # Warms the caches, and the sandbox.
    seconds = [trial() for _ in range(TRIALS)]
    print(f"{name:44}{min(seconds):8.2f}{statistics.median(seconds):8.2f}", flush=True)


async def handshake(home: Home) -> float:
    """From starting `serve` on stdio to having its list of tools."""
    began = time.perf_counter()
    async with connect([f"--home={home.root}"], mode="legacy") as client:
        await client.list_tools()
        return time.perf_counter() - began


def score(job: Job) -> None:
    result = evaluate(job)
    assert result.status == "scored", result.reason


def main(home: Home) -> None:
    print(f"{f'Seconds of {TRIALS} trials, at load {os.getloadavg()[0]:.1f}':44}{'best':>8}{'median':>8}")
    report("handshake", partial(anyio.run, handshake, home))
    with subprocess.Popen(
        [*SERVE, "--http", "--port=0", f"--home={home.root}"], stdout=subprocess.PIPE
    ) as http:
        try:
            url = http.stdout.readline().decode().strip()
            command = [sys.executable, "-m", "asys_mcp", "call", "read_guidance", "--url", url]
            report("asys-mcp call --url", partial(timed, partial(subprocess.check_output, command)))
        finally:
            http.kill()
    for folder in list_problems(home):
        job = Job(
            problem=folder.source,
            sources=Sources(model_py=folder.seed["model.py"]),
            held_out_seed=0,
            fit=False,
        )
        report(f"no-fit evaluation of the seed, {folder.name}", partial(timed, partial(score, job)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as root:
        main(Home(Path(root)))
