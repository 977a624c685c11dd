"""The launcher with real servers and stand-in agents. PATH holds nothing but the stand-ins."""

import os
import shlex
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import psutil
import pytest

from asys_mcp.console.clients import own_command
from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.problem import find_problem
from asys_mcp.search.launch.agents import custom_agent, vendor_agent
from asys_mcp.search.launch.loop import Launcher, Plan, stagnation
from asys_mcp.search.runs import open_run
from tests.console.cli import asys, strict_json
from tests.population.made import add, new_run, scored
from tests.search import heat

STAND_IN = shlex.join([sys.executable, str(Path(__file__).with_name("stand_in.py"))])
HANG = "/bin/sleep 600 & echo $! > sleeper; wait"


class Bench:
    def __init__(self, root):
        self.home, self.bin = Home(root / "a home"), root / "bin"
        self.store = Store(self.home)
        self.bin.mkdir()
        heat.write_problem(self.home.root)
        self.folder = find_problem("heat", self.home)
        self.events = []

    def install(self, name, script):
        path = self.bin / name
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return path

    def command(self, *options, code=0):
        return asys(self.home.root, "run", "heat", *options, code=code, env={"PATH": str(self.bin)})

    def scored_run(self):
        """With the seed out of the way, no evaluator has to warm up."""
        run = open_run(self.store, self.folder)
        for seed in self.store.pending(run):
            self.store.add_result(seed, scored(1.0))
        return run

    def launch(self, script, vendor=None, **changes):
        defaults = {"iterations": 1, "workers": 1, "examples": 4, "seconds": None, "patience": None}
        defaults |= {"agent_seconds": 300, "retries": 2, "retry_seconds": 0.01, "serve_options": []}
        program = self.install(vendor or "agent", script)
        with mock.patch.dict(os.environ, PATH=str(self.bin)):
            agent = vendor_agent(vendor) if vendor else custom_agent(str(program))
        plan = Plan(agent, self.folder.path, **defaults | changes)
        return Launcher(self.home, self.scored_run(), plan, self.events.append, self.events.append).search()

    def files(self, name):
        return sorted(self.home.workspaces.glob(f"heat/*/*/{name}"))

    def sleepers(self):
        return [int(text) for path in self.files("sleeper") if (text := path.read_text().strip())]


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


def eventually(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_search_runs_rates_and_continues(bench, tmp_path):
    bench.install("claude", f'exec {STAND_IN} claude "$@"')
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/model.py").write_text(heat.model("mine"))
    (bench.folder.path / "guidance").mkdir()
    (bench.folder.path / "guidance/strategy.md").write_text("As the literature says.")
    options = ["--agent=claude", "--model=m1", "--iterations=2", "--hint=Try a mode.", "--max-numbers=9"]
    options += ["--start", tmp_path / "mine", "--guidance=minimal", "--json"]
    record = strict_json(bench.command(*options).stdout)
    assert (record["stopped"], record["candidates"], record["iterations"]) == ("iterations", 6, 2)
    assert record["best"]["losses"]["physics"] < 1e-6

    run = bench.store.run("heat")
    assert (run.settings.guidance, run.settings.max_numbers) == ("minimal", 9)
    assert bench.store.ended_iterations(run) == {1, 2} and bench.store.games(run)
    first, _, one, other = bench.store.assignments(run)
    assert set(first.examples) == {entry.id for entry in bench.store.entries(run) if not entry.iteration}
    assert one.examples == other.examples and len(one.examples) == 4 and one.strategy != other.strategy
    assert [log.read_text() for log in bench.files("agent.log")] == ["Done, with the model m1.\n"] * 4
    packets = [packet.read_text() for packet in bench.files("packet.md")]
    assert [("Try a mode." in text, "As the literature" in text) for text in packets] == [(True, False)] * 4
    assert not bench.files("mcp.json")

    assert strict_json(bench.command(*options).stdout) == record
    assert len(bench.store.hints(run)) == 1


def test_failures_are_retried_while_a_person_steers(bench, tmp_path):
    (tmp_path / "model.py").write_text(heat.model("mine"))
    person = shlex.join([*own_command(), "--home", str(bench.home.root)])
    script = f"""
        [ "$ASYS_WORKER" = agent-2 ] && exit 3
        if [ ! -e limited ]; then
            {person} hint heat 'Late advice.' && {person} add heat '{tmp_path}' --no-wait
            : > limited; echo 'API Error: 429 Too Many Requests'; exit 1
        fi
        exec {STAND_IN} custom "$ASYS_PROMPT" "$ASYS_URL" mcp.json"""
    assert bench.launch(script, workers=2) == "iterations"
    said = "\n".join(map(str, bench.events))
    assert "agent-1 was rate-limited. Retry 1 of 2 in 0.01 s" in said
    assert "agent-1 finished, with 1 new candidate" in said
    assert said.count("agent-2 crashed (exit status 3)") == 3
    run = bench.store.run("heat")
    assert bench.store.ended_iterations(run) == {1}
    assert "Late advice." in bench.files("packet.md")[0].read_text()
    assert [entry.status for entry in bench.store.entries(run) if entry.worker == "user"] == ["scored"]


def test_waiting_is_tried_only_while_it_can_help(bench):
    script = """
        [ -e waited ] && { echo 'Credit balance is too low'; exit 1; }
        : > waited; echo '{"type":"turn.failed","error":{"message":"Selected model is at capacity."}}'
        exit 1"""
    with pytest.raises(AsysError, match=r"(?s)out of credit.*balance is too low.*agent\.log.*Add credit"):
        bench.launch(script, retries=5)
    assert "at capacity. Retry 1 of 5 in 0.01 s" in bench.events[-1]
    assert bench.files("agent.log")[0].read_text().count("Credit") == 1


def test_gemini_without_a_login_is_not_retried(bench):
    with pytest.raises(AsysError, match=r"(?s)gemini-1 is not logged in.*GEMINI_API_KEY"):
        bench.launch("echo started; exit 41", vendor="gemini")
    assert bench.files("agent.log")[0].read_text() == "started\n"


def test_hung_and_idle_agents_leave_the_iteration_open(bench):
    with pytest.raises(AsysError, match="No worker got through iteration 1"):
        bench.launch(f"[ -e sleeper ] && exit; {HANG}", agent_seconds=2, retries=1)
    assert "time limit" in bench.events[-2] and "without using the tools" in bench.events[-1]
    eventually(lambda: gone(bench.sleepers()[0]))
    assert not bench.store.ended_iterations(bench.store.run("heat"))


def test_the_time_limit_stops_a_search(bench):
    assert bench.launch(HANG, seconds=0.5) == "time"


def test_a_server_that_cannot_start_says_why(bench):
    with pytest.raises(AsysError, match=r"could not start.*--fits"):
        bench.launch("exit", serve_options=["--fits=0"])


def test_a_server_that_dies_takes_the_agents_along(bench):
    def kill_server():
        eventually(bench.sleepers)
        (server,) = (one for one in psutil.Process().children() if str(bench.home.root) in one.cmdline())
        server.kill()

    with ThreadPoolExecutor() as pool:
        killing = pool.submit(kill_server)
        with pytest.raises(AsysError, match="has died, and the same command resumes"):
            bench.launch(HANG)
        killing.result()
    eventually(lambda: gone(bench.sleepers()[0]))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_nothing_outlives_the_launcher_and_it_resumes(bench, number):
    run = bench.scored_run()
    bench.install("gemini", HANG)
    options = ["--agent=gemini", "--workers=1", "--iterations=1"]
    with subprocess.Popen(
        [*own_command(), "run", "heat", *options, "--home", bench.home.root],
        env={**os.environ, "PATH": str(bench.bin)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as launcher:
        try:
            eventually(bench.sleepers)
            with pytest.raises(AsysError, match="Another `asys-mcp run` is driving"):
                bench.launch("exit")
            family = [child.pid for child in psutil.Process(launcher.pid).children(recursive=True)]
        finally:
            launcher.send_signal(number)
        output = launcher.communicate(timeout=240)[0]
    eventually(lambda: all(map(gone, family)))
    if number == signal.SIGINT:
        assert (
            launcher.returncode == 130 and "The same command resumes" in output and "Traceback" not in output
        )
        (assignment,) = bench.store.assignments(run)
        bench.install("gemini", f'exec {STAND_IN} gemini "$@"')
        bench.command(*options)
        assert bench.store.assignments(run) == [assignment]
        assert bench.store.entries(run)[-1].assignment == assignment.id


def test_codex_continues_another_run_until_the_search_stagnates(bench):
    origin = bench.scored_run()
    add(bench.store, origin, scored(0.0, numbers=1))
    talk = "TALK='Error: 429 points exceed the rate limit.'"
    bench.install("codex", f'{talk} SKIP=submit_candidate exec {STAND_IN} codex "$@"')
    for _ in range(2):
        output = bench.command("--agent=codex", "--workers=1", "--patience=1", "--from=run-1").stdout
        assert "stagnation" in output and "Retry" not in output and "--model names one" in output
    _, run = bench.store.runs()
    assert (run.origin, len(bench.store.entries(run)), len(bench.store.entries(origin))) == ("run-1", 2, 2)
    assert bench.store.ended_iterations(run) == {1}
    assert bench.store.strategies(run)[-1].worker == "codex-1"


def test_a_missing_agent_is_named_and_creates_nothing(bench):
    assert (
        "'claude' is no executable file and is not on PATH" in bench.command("--agent=claude", code=1).stderr
    )
    assert not bench.store.runs()


def test_stagnation_counts_iterations_without_a_gain_of_one_percent(tmp_path):
    store = Store(Home(tmp_path))
    run = new_run(store)
    for iteration, physics in enumerate([1.0, 0.999, 0.5, 0.499, 0.7, 0.1]):
        add(store, run, scored(physics), iteration=iteration)
    add(store, run, scored(0.01, flags=["kink"]), iteration=4)
    assert [stagnation(store.entries(run), run.settings, k) for k in range(6)] == [0, 1, 0, 1, 2, 0]
