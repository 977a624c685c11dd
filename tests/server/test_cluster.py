"""Fits on a real Dask scheduler with two worker processes, all on loopback."""

import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

from asys_mcp.evaluation.records import Sources
from asys_mcp.home import Home
from asys_mcp.population import LiveFits, Store
from asys_mcp.search.fits import FitOptions, FitQueue
from asys_mcp.server.handlers import Caller, Handlers, Terms
from tests.search import heat
from tests.server.servers import PATIENCE, assert_all_end, id_in, until


def test_a_cluster_confines_gives_the_local_scores_and_outlives_a_worker(server, tmp_path):
    distributed = pytest.importorskip("distributed")
    # Not the exact form, whose losses would all be zero wherever it ran.
    source = heat.model().replace("torch.exp(-self.rate * t)", "1 / (1 + self.rate * t)")
    files = {"model_py": source, "optim_py": "import time; time.sleep(2)\nstages = [{'method': 'lm'}]"}
    local = server.store.candidate(id_in(server.call("submit_candidate", problem="heat", **files)))
    home, old = Home(tmp_path), local.run
    store, live = Store(home), LiveFits(home)
    run = store.add_run(old.source, digest=old.digest, folder=old.folder, settings=old.settings, origin=old)
    store.end_rescoring(run)  # Its origin lies in another home, so this one does not know its version.
    name, _ = store.add_candidate(run, Sources(**files), worker="w")
    with ExitStack() as stack:
        addresses = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
        address = stack.enter_context(distributed.LocalCluster(n_workers=0, **addresses)).scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads=1", "--no-nanny"]
        command += ["--no-dashboard", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
        workers = [stack.enter_context(subprocess.Popen(command, cwd=tmp_path)) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.kill)
        queue = stack.enter_context(FitQueue(home, FitOptions(scheduler=address)))

        until(lambda: any(fit.progress.stage != "trace" for fit in live.running()))
        families = {worker: psutil.Process(worker.pid).children(recursive=True) for worker in workers}
        busy = max(workers, key=lambda worker: len(families[worker]))
        busy.kill()
        assert store.pending() == [name]
        assert_all_end(families[busy])
        assert queue.wait(name, PATIENCE)
        handlers = Handlers(home, queue, Terms(PATIENCE, old.folder))
        assert "Dry run: scored" in handlers.dry_run(Caller("", "w"), Sources(model_py=source), name)

        (tmp_path / "canary").write_text("the secret")
        prying = Sources(model_py=f"print(open({str(tmp_path / 'canary')!r}).read())")
        pryer, _ = store.add_candidate(run, prying, worker="w")
        assert queue.wait(pryer, PATIENCE)
    assert store.candidate(name).result.scores == local.result.scores and local.losses["physics"] > 1e-3
    assert "PermissionError" in store.candidate(pryer).result.reason
