"""A dry run against a whole evaluation, in a warm sandbox: python benchmarks/dry_runs.py"""

import os
import time
from pathlib import Path

from asys_mcp.evaluation.pipeline import evaluate
from asys_mcp.evaluation.records import Job
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.problem import ProblemFolder

ROOT = Path(__file__).parents[1]
CASES = [
    ("keller_segel", "problems/keller_segel/seed"),
    ("nls", "problems/nls/seed"),
    ("gclm", "examples/demo/step-7"),
    ("allen_cahn_2d", "problems/allen_cahn_2d/seed"),
]


def seconds(job: Job) -> float:
    began = time.perf_counter()
    result = evaluate(job)
    assert result.status == "scored", result.reason
    return time.perf_counter() - began


def main() -> None:
    print(f"{f'Seconds, at load {os.getloadavg()[0]:.1f}':32}{'dry run':>10}{'with a fit':>12}")
    for name, folder in CASES:
        source = ProblemFolder(ROOT / "problems" / name).source
        job = Job(problem=source, sources=read_sources(ROOT / folder), held_out_seed=0)
        dry = min(seconds(job.model_copy(update={"dry_run": True})) for _ in range(2))
        print(f"{folder:32}{dry:10.1f}{seconds(job):12.1f}", flush=True)


if __name__ == "__main__":
    main()
