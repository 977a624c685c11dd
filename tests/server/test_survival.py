"""Kills, and a home that fails, with real processes."""

import os
import random
import resource
import shutil
import subprocess
import sys

import psutil
import pytest

from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.problem import ProblemFolder
from asys_mcp.search.fits import FitOptions, FitQueue
from asys_mcp.search.runs import open_run
from tests.search import heat
from tests.server.servers import PATIENCE, HttpServer, id_in, run_call, until
from tests.server.soak import soak


def test_kills_at_random_moments_lose_nothing(tmp_path):
    kills = [("client", "request"), ("fit", "fit"), ("server", "fit")]
    assert soak(tmp_path, kills, random.Random(1))["scored"] == 1 + len(kills)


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
    server.settle()
    with (
        until(lambda: server.live.take_slot(1)),
        HttpServer(server.home.root, "--run=run-1", "--fits=1", "--wait=0.6") as other,
    ):
        parent = id_in(other.call("submit_candidate", problem="heat", model_py=heat.model("parent")))
        reply = other.call("submit_candidate", problem="heat", model_py=heat.model("child"), parent_id=parent)
        assert "waiting for a free core" in reply and other.descendants() == []
        other.kill()
    assert "start from the parent" in server.call("get_diagnostics", candidate_id=id_in(reply))


@pytest.mark.skipif(sys.platform != "linux", reason="changes the limits of a running process")
def test_a_full_disk_is_reported_and_the_server_goes_on(server):
    """A limit on the size of files makes the server's writes fail as they do on a full disk."""
    process, run = psutil.Process(server.process.pid), server.settle()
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


def test_a_problem_edited_in_mid_run_stops_the_run_until_it_is_restored(server):
    statement, run = server.home.problems / "heat" / "problem.yaml", server.settle()
    before = server.store.entries(run)
    statement.write_text(heat.STATEMENT.replace("sin(x)", "cos(x)"))
    try:
        assert "Undo the edit" in server.refusal(
            "submit_candidate", problem="heat", model_py=heat.model("edit")
        )
    finally:
        statement.write_text(heat.STATEMENT)
    assert server.store.entries(run) == before
    server.call("sample_examples", problem="heat")


@pytest.mark.parametrize(
    ("offset", "spoiled", "message"), [(0, b"no database", "damaged"), (60, b"\0\0\0\x63", "format 99")]
)
def test_a_database_that_turns_unusable_is_left_alone(server, offset, spoiled, message):
    server.settle()
    path = server.home.population / "population.sqlite"
    sound = path.read_bytes()
    with path.open("r+b", buffering=0) as file:
        os.pwrite(file.fileno(), spoiled, offset)
        try:
            before = path.read_bytes()
            assert message in server.refusal(
                "submit_candidate", problem="heat", model_py=heat.model("spoiled")
            )
            assert path.read_bytes() == before
        finally:
            os.pwrite(file.fileno(), sound[:100], 0)
    server.call("sample_examples", problem="heat")


def test_a_read_only_home_is_reported_and_left_alone(tmp_path):
    home = Home(tmp_path)
    open_run(Store(home), ProblemFolder(heat.write_problem(tmp_path)))
    launcher = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if launcher and not (shutil.which("setpriv") and subprocess.run([*launcher, "true"]).returncode == 0):
        pytest.skip("root writes anywhere, and cannot give that up here")
    paths = [tmp_path, *tmp_path.rglob("*")]
    before = {path: path.read_bytes() for path in paths if path.is_file()}
    for path in paths:
        path.chmod(0o555)
    done = run_call(
        "submit_candidate", "problem=heat", "model_py=pass", "--home", tmp_path, launcher=launcher
    )
    for path in paths:
        path.chmod(0o755)
    assert done.returncode == 1 and "read-only" in done.stderr and "Traceback" not in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_a_broken_installation_holds_a_fit_up_and_blames_no_candidate(tmp_path, monkeypatch):
    home = Home(tmp_path)
    store = Store(home)
    open_run(store, ProblemFolder(heat.write_problem(tmp_path)))
    (seed,) = store.pending()
    (tmp_path / "numpy.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with FitQueue(home, FitOptions()) as queue, pytest.raises(AsysError, match="evaluator cannot start"):
        queue.wait(seed, PATIENCE)
    assert store.pending() == [seed]
