"""Which way children start, and what becomes of the spares."""

import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from asys_mcp.errors import AsysError
from asys_mcp.sandbox import Limits, Sandbox, wire
from asys_mcp.sandbox.start_method import VARIABLE, choose
from tests.sandbox.running import eventually, is_gone, linux_only, only, run_in, start_owner
from tests.sandbox.targets import NAME


@pytest.fixture(autouse=True)
def no_preference(monkeypatch):
    monkeypatch.delenv(VARIABLE, raising=False)


def spares_of(sandbox):
    return psutil.Process(run_in(sandbox, "result = os.getppid()").reply["result"]).children()


def test_a_mac_spawns_and_the_user_has_the_last_word(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    assert choose(None)[0] == "spawn"
    monkeypatch.setenv(VARIABLE, "fork")
    assert choose(None) == ("fork", f"{VARIABLE} asks for it.")
    monkeypatch.setenv(VARIABLE, "spoon")
    with pytest.raises(AsysError, match=r"'spoon'\. Set it to fork, spawn or auto"):
        Sandbox(NAME)


@linux_only
@only(None)
@pytest.mark.parametrize(
    ("source", "forced", "method", "why"),
    [
        ("", "", "fork", "quicker"),
        ("", "spawn", "spawn", VARIABLE),
        ("FORK_HAZARD = 'It has a device.'", "", "spawn", "It has a device."),
        ("FORK_HAZARD = 'It has a device.'", "fork", "fork", VARIABLE),
    ],
)
def test_the_method_is_chosen_and_explained(make_sandbox, tmp_path, monkeypatch, source, forced, method, why):
    (tmp_path / "preload.py").write_text(f"import os, {NAME}\nIMPORTER = os.getpid()\n{source}")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv(VARIABLE, forced)
    sandbox = make_sandbox("preload")
    setup = sandbox.check()
    assert (setup.start, setup.confinement) == (method, "Landlock, seccomp and limits") and why in setup.why
    is_spawned = run_in(sandbox, "import preload; result = preload.IMPORTER == os.getpid()").reply["result"]
    assert is_spawned == (method == "spawn")


@linux_only
@only(None)
@pytest.mark.parametrize("unconfined", [False, True])
def test_a_preloads_threads_prevent_forking_and_are_confined_too(make_sandbox, tmp_path, unconfined):
    canary = tmp_path / "canary"
    canary.write_text("secret")
    code = """
from tests.sandbox.with_thread import helper
acts = [lambda: open(canary), socket.socket, lambda: os.mkdir('shut', 0) or os.listdir('shut')]
result = [isinstance(helper.submit(act).exception(), PermissionError) for act in acts]
"""
    sandbox = make_sandbox("tests.sandbox.with_thread", unconfined=unconfined)
    refused = run_in(sandbox, code, canary=str(canary)).reply["result"]
    assert refused == ([False, False, os.geteuid() != 0] if unconfined else [True] * 3)
    assert "threads" in sandbox.check().why


@only("spawn")
def test_a_spare_is_started_ahead_used_once_and_replaced_if_it_dies(sandbox):
    (spare,) = spares_of(sandbox)
    assert run_in(sandbox, "result = os.getpid()").reply["result"] == spare.pid
    assert is_gone(spare.pid)
    (spare,) = spares_of(sandbox)
    assert eventually(lambda: spare.status() == psutil.STATUS_SLEEPING)
    spare.kill()
    assert eventually(lambda: not spare.is_running())
    assert run_in(sandbox, "result = 1").reply == {"result": 1}


@linux_only
@only("spawn")
def test_a_spare_holds_no_pipe_of_a_run_in_progress(sandbox):
    held = []

    def look(message):
        parent = psutil.Process(message["parent"])
        assert eventually(lambda: len(parent.children()) == 2)
        (spare,) = (each for each in parent.children() if each.pid != message["child"])
        assert eventually(lambda: spare.status() == psutil.STATUS_SLEEPING)
        held.extend(os.readlink(link) for link in Path(f"/proc/{spare.pid}/fd").iterdir())

    run_in(sandbox, "send({'parent': os.getppid(), 'child': os.getpid()}); time.sleep(1)", on_message=look)
    assert len(set(held)) == 2 and not any("pipe" in each for each in held)  # Its socket, and the log.


@only("spawn")
def test_warming_up_is_not_charged_to_the_run(make_sandbox, tmp_path, monkeypatch):
    (tmp_path / "slow.py").write_text(f"import time, {NAME}\ntime.sleep(2)")
    monkeypatch.syspath_prepend(tmp_path)
    assert run_in(make_sandbox("slow"), "result = 1", Limits(seconds=1.9)).reply == {"result": 1}


@pytest.mark.parametrize("victim", ["owner", "parent"])
def test_spares_die_with_those_above_them(tmp_path, victim):
    script = """
import time
sandbox = Sandbox(NAME, start="spawn", spares=2)
print(run_in(sandbox, "result = os.getppid()").reply["result"])
time.sleep(100)
"""
    with start_owner(script, tmp_path) as owner:
        parent = psutil.Process(int(owner.stdout.readline()))
        spares = parent.children()
        os.kill(owner.pid if victim == "owner" else parent.pid, signal.SIGKILL)
        all_gone = eventually(lambda: all(is_gone(each.pid) for each in [parent, *spares]))
        owner.kill()
    assert len(spares) == 2 and all_gone


def test_descriptors_are_held_until_their_own_acknowledgement():
    ours, theirs = socket.socketpair()
    with ours, theirs, open(os.devnull) as file, ThreadPoolExecutor(1) as pool:
        ours.settimeout(60)
        theirs.sendall(b"/an/interrupted/run")
        handing = pool.submit(wire.hand_over, ours, "/this/run", [file.fileno()])
        with pytest.raises(TimeoutError):
            handing.result(0.1)
        folder, (descriptor,) = wire.take_over(theirs)
        os.close(descriptor)
        assert (folder, handing.result()) == ("/this/run", None)
