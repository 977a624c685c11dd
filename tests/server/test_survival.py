"""Kills, and a disk that fills, with real processes."""

import random
import resource
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

from asys_mcp.evaluation.records import Sources
from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.search.fits import FitOptions, FitQueue
from tests.search import heat
from tests.server.servers import PATIENCE, HttpServer, assert_all_end, id_in, until
from tests.server.soak import soak


def test_kills_at_random_moments_lose_nothing(tmp_path):
    outcome = soak(tmp_path, ["server", "client", "fit"], random.Random(1))
    assert outcome["scored"] > outcome["acknowledged"] >= 3 and not outcome["failed"]


def test_a_job_that_keeps_killing_its_evaluator_ends_as_failed(tmp_path):
    heat.write_problem(tmp_path)
    with HttpServer(tmp_path, "heat") as server:
        (seed,) = server.store.pending()
        killed = set()

        def kill_the_evaluator():
            for evaluator in set(psutil.Process(server.process.pid).children()) - killed:
                killed.add(evaluator)
                evaluator.kill()
            return not server.store.pending()

        until(kill_the_evaluator)
        assert len(killed) == 3
        assert "evaluator died 3 times" in server.call("get_diagnostics", candidate_id=seed)


def test_a_fit_waits_for_a_slot_that_another_server_holds_and_a_child_for_its_parent(server):
    server.call("sample_examples", problem="heat")
    until(lambda: not server.store.pending())
    with (
        until(lambda: server.live.take_slot(1)),
        HttpServer(server.home.root, "--fits=1", "--wait=0.6") as other,
    ):
        parent = id_in(other.call("submit_candidate", problem="heat", model_py=heat.model("parent")))
        reply = other.call("submit_candidate", problem="heat", model_py=heat.model("child"), parent_id=parent)
        assert "waiting for a free core" in reply and other.descendants() == []
        other.kill()
    assert "start from the parent" in server.call("get_diagnostics", candidate_id=id_in(reply))


@pytest.mark.skipif(sys.platform != "linux", reason="changes the limits of a running process")
def test_a_full_disk_is_reported_and_the_server_goes_on(server):
    """A limit on the size of files makes the server's writes fail as they do on a full disk."""
    server.call("sample_examples", problem="heat")
    process, run = psutil.Process(server.process.pid), server.store.run("heat")
    before, limits = server.store.entries(run), process.rlimit(resource.RLIMIT_FSIZE)
    process.rlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        assert "disk is full" in server.refusal(
            "submit_candidate", problem="heat", model_py=heat.model("full")
        )
    finally:
        process.rlimit(resource.RLIMIT_FSIZE, limits)
    assert server.store.entries(run) == before
    assert ": scored" in server.call("submit_candidate", problem="heat", model_py=heat.model("full"))


def test_a_cluster_gives_the_local_scores_and_outlives_a_worker(server, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = server.store.candidate(
        id_in(server.call("submit_candidate", problem="heat", model_py=heat.model("here")))
    )
    source = f"{heat.model('there')}\ntime.sleep(2)"
    with ExitStack() as stack:
        cluster = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0"
            )
        )
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            cluster.scheduler_address,
            "--nthreads=1",
        ]
        command += ["--no-nanny", "--no-dashboard", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
        workers = [stack.enter_context(subprocess.Popen(command, cwd=tmp_path)) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.kill)

        home = Home(tmp_path)
        store, queue = Store(home), FitQueue(home, FitOptions(scheduler=cluster.scheduler_address))
        old = local.run
        run = store.add_run(
            old.source, digest=old.digest, folder=old.folder, settings=old.settings, origin=old
        )
        name, _ = store.add_candidate(run, Sources(model_py=source), worker="w")
        stack.enter_context(queue)

        (busy,) = until(
            lambda: [w for w in workers if len(psutil.Process(w.pid).children(recursive=True)) > 2]
        )
        family = psutil.Process(busy.pid).children(recursive=True)
        assert store.pending() == [name]
        busy.kill()
        assert_all_end(family)
        assert queue.wait(name, PATIENCE)
    assert store.candidate(name).result.scores == local.result.scores
