"""`submit_candidate` on a real server, by the clock, against the loss that eager L-BFGS reaches."""

import json
import math
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import anyio

from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.server.client import connect
from benchmarks.speed.baselines import EagerFit, eager_lbfgs
from benchmarks.speed.cases import TITLES, Case, paper_model
from benchmarks.speed.figures import Figure, provenance
from benchmarks.speed.loss import loss

CACHE = Path(__file__).with_name("eager_lbfgs.json")
NAMES = ("allen_cahn_2d", "nls", "keller_segel")
PLANS = {"the default L-BFGS": "", "`lm`": 'stages = [{"method": "lm"}]'}


def baseline(name: str) -> dict[str, Any]:
    """The saved run of eager L-BFGS. It is run again if the loss at the start is no longer the same."""
    case = Case(name)
    objective = case.objective(loss, EagerFit)
    start = objective.value_and_gradient(case.theta)[0]
    saved = json.loads(CACHE.read_text(encoding="utf-8")) if CACHE.exists() else {}
    if name not in saved or not math.isclose(saved[name]["start"], start, rel_tol=1e-8):
        budget = case.problem.budget
        least, seconds = eager_lbfgs(objective, case.theta, budget)
        saved[name] = {"start": start, "loss": least, "cpu_seconds": seconds, "budget": budget} | provenance()
        CACHE.write_text(json.dumps(saved, indent=1) + "\n", encoding="utf-8")
    return saved[name]


async def _submit(root: str) -> list[Figure]:
    figures, loss_py = [], Path(__file__).with_name("loss.py").read_text(encoding="utf-8")
    store = Store(Home(Path(root)))
    async with connect([f"--home={root}"]) as client:
        for name in NAMES:
            eager = baseline(name)
            await client.call_tool("sample_examples", {"problem": name})  # This waits for the seed's fit.
            for title, optim_py in PLANS.items():
                files = {"model_py": paper_model(name), "loss_py": loss_py, "optim_py": optim_py}
                began = time.perf_counter()
                reply = await client.call_tool("submit_candidate", {"problem": name, **files})
                seconds = time.perf_counter() - began
                run = next(run for run in store.runs() if run.problem == name)
                result = store.candidate(store.entries(run)[-1].id, run).result
                if reply.is_error or not result or result.status != "scored":
                    raise SystemExit(f"The candidate for {name} was not scored: {reply.content[0].text}")
                reached = result.fit.stages[-1].loss
                figures.append(
                    Figure(
                        f"`submit_candidate` to scores: {TITLES[name]}, by {title}",
                        f"{seconds:.1f} s, of which the fit {result.fit.seconds:.1f} s; loss {reached:.4e} "
                        f"(eager: {eager['loss']:.4e} in {eager['cpu_seconds']:.0f} s)",
                    )
                )
    return figures


def submissions() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as root:
        yield from anyio.run(_submit, root)
