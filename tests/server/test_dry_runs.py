"""Dry runs, through real clients."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Job, Result, Sources
from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.server.dry_runs import LANES, MOST_WAITING, DryRuns
from tests.problem.made import problem
from tests.search import heat
from tests.server.servers import PATIENCE, id_in, run_call, text_of, until

PASTED = heat.model().replace("torch.sin(x)", "torch.sin(x) * (1 + 0.01234 * t / 36)")


def files_in(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


@pytest.mark.anyio
async def test_a_dry_run_counts_scores_and_prints_and_changes_no_file(server):
    parent = id_in(server.call("submit_candidate", problem="heat", model_py=heat.model("a parent")))
    server.settle()
    until(lambda: not list(server.home.root.rglob("*.claim")))
    before = files_in(server.home.root)
    async with server.client() as client:
        arguments = {"problem": "heat", "model_py": PASTED, "dry_run": True, "worker": "wary"}
        fresh = text_of(await client.call_tool("submit_candidate", arguments))
        child = text_of(await client.call_tool("submit_candidate", arguments | {"parent_id": parent}))
        short = text_of(await client.call_tool("submit_candidate", arguments | {"parent_id": "short"}))
        broken = text_of(await client.call_tool("submit_candidate", arguments | {"optim_py": "stage = 1"}))
    assert fresh.startswith("# Dry run: scored\n") and "Starting values: rate = 0.5" in fresh
    assert "Fitted numbers: 2 of at most 40" in fresh and "- line 11: 0.01234\n" in fresh
    assert "would not advance the front" in fresh and "exp(" in fresh.partition("will be printed")[2]
    assert "Starting values: rate = 1.0" in child and "start from the parent" in short
    assert broken.startswith("# Dry run: failed") and "does not define `stages`" in broken
    assert files_in(server.home.root) == before


def test_a_dry_run_does_not_wait_behind_a_fit(server):
    """The server has room for one fit."""
    server.settle()
    slow = {"model_py": heat.model("slow"), "optim_py": "import time; time.sleep(8)\nstages = [{}]"}
    server.call("submit_candidate", problem="heat", model_py=PASTED, dry_run=True)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(server.call, "submit_candidate", problem="heat", **slow)
        (fitting,) = until(lambda: [fit.candidate for fit in server.live.running()])
        arguments = {"problem": "heat", "model_py": PASTED, "dry_run": True}
        assert "still fitting" in server.refusal("submit_candidate", **arguments, parent_id=fitting)
        assert "Dry run: scored" in server.call("submit_candidate", **arguments)
        assert server.store.pending() == [fitting]


def test_call_makes_a_dry_run_without_creating_a_run(tmp_path):
    heat.write_problem(tmp_path)
    before = sorted(tmp_path.rglob("*"))
    done = run_call(
        "submit_candidate", "problem=heat", f"model_py={PASTED}", "dry_run=true", "--home", tmp_path
    )
    assert (done.returncode, done.stderr) == (0, "") and "Dry run: scored" in done.stdout
    assert sorted(tmp_path.rglob("*")) == before


def test_a_first_submission_by_call_does_not_leave_the_seed_pending(tmp_path):
    heat.write_problem(tmp_path)
    assert (
        run_call("submit_candidate", "problem=heat", f"model_py={PASTED}", "--home", tmp_path).returncode == 0
    )
    assert Store(Home(tmp_path)).pending() == []


class Gate:
    """An executor whose jobs end when it is opened."""

    def __init__(self):
        self.opened, self.begun = threading.Event(), []

    def evaluate(self, job, on_progress):
        self.begun.append(job)
        assert self.opened.wait(PATIENCE)
        return Result(status="failed", reason=job.sources.model_py)


def test_dry_runs_are_bounded_and_a_repeated_call_joins_the_first():
    gate, source = Gate(), problem().source
    lanes = DryRuns(gate)
    *jobs, extra = (
        Job(problem=source, sources=Sources(model_py=str(k)), held_out_seed=0)
        for k in range(MOST_WAITING + 1)
    )
    assert [lanes.result(job, 0) for job in jobs * 2] == [None] * 2 * MOST_WAITING
    with pytest.raises(AsysError, match="did not start"):
        lanes.result(extra, 0)
    assert until(lambda: len(gate.begun) >= LANES) and len(gate.begun) == LANES
    gate.opened.set()
    assert [lanes.result(job, PATIENCE).reason for job in jobs] == [job.sources.model_py for job in jobs]
    assert len(gate.begun) == MOST_WAITING
