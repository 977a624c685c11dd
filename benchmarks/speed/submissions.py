"""`submit_candidate` on a real server, by the clock."""

import json
import math
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from anyio.from_thread import start_blocking_portal

from asys_mcp.evaluation.records import Result
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.server.client import connect
from benchmarks.picks import FOLDERS
from benchmarks.speed.baselines import EagerFit, eager_lbfgs
from benchmarks.speed.cases import TITLES, Case, paper_model
from benchmarks.speed.earlier import ROOT
from benchmarks.speed.figures import Figure, provenance
from benchmarks.speed.loss import loss

CACHE = Path(__file__).with_name("eager_lbfgs.json")
NAMES = ("allen_cahn_2d", "nls", "keller_segel")
PICKS = ("keller_segel", "graveleau", "gclm", "fisher_kpp", "fujita", "graveleau_profile")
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


@contextmanager
def _server() -> Iterator[Callable[..., tuple[float, Result]]]:
    """A function that submits a problem's files to a warm server, and gives the seconds and the result."""
    with (
        tempfile.TemporaryDirectory() as root,
        start_blocking_portal() as portal,
        portal.wrap_async_context_manager(connect([f"--home={root}"])) as client,
    ):
        home = Home(Path(root))
        shutil.copytree(ROOT / "examples/problems", home.problems)

        def submit(name: str, **files: str) -> tuple[float, Result]:
            portal.call(client.call_tool, "sample_examples", {"problem": name})  # Waits for the seed's fit.
            began = time.perf_counter()
            reply = portal.call(client.call_tool, "submit_candidate", {"problem": name, **files})
            seconds, store = time.perf_counter() - began, Store(home)
            run = next(run for run in store.runs() if run.problem == name)
            result = store.candidate(store.entries(run)[-1].id, run).result
            if reply.is_error or not result or result.status != "scored":
                raise SystemExit(f"The candidate for {name} was not scored: {reply.content[0].text}")
            return seconds, result

        yield submit


def submissions() -> Iterator[Figure]:
    loss_py = Path(__file__).with_name("loss.py").read_text(encoding="utf-8")
    with _server() as submit:
        for name in NAMES:
            eager = baseline(name)
            for title, optim_py in PLANS.items():
                seconds, result = submit(name, model_py=paper_model(name), loss_py=loss_py, optim_py=optim_py)
                yield Figure(
                    f"`submit_candidate` to scores: {TITLES[name]}, by {title}",
                    f"{seconds:.1f} s, of which the fit {result.fit.seconds:.1f} s; loss "
                    f"{result.fit.stages[-1].loss:.4e} (eager: {eager['loss']:.4e} in "
                    f"{eager['cpu_seconds']:.0f} s)",
                )


def warm() -> Iterator[Figure]:
    """The picks start at their fitted values, so a fit of a step or two leaves them there."""
    with _server() as submit:
        for name in PICKS:
            files = read_sources(FOLDERS[name]).model_dump()
            rests = []
            for steps in (1, 2, 3):  # The server would not fit the same files twice.
                plan = f'stages = [{{"method": "lm", "steps": {steps}}}]'
                seconds, result = submit(name, **files | {"optim_py": plan})
                rests.append(seconds - result.fit.seconds)
            yield Figure(
                f"A warm server, all but the fit: the pick of `{name}`, {result.size.operations} operations",
                f"{median(rests):.2f} s",
            )
