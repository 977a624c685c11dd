"""Runs are independent, and nothing outlives its owner."""

import json
import os
import signal
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from asys_mcp.errors import AsysError
from asys_mcp.sandbox import scratch
from tests.sandbox.running import eventually, is_gone, linux_only, run_in, start_owner

ANNOUNCE = "send({'child': os.getpid(), 'parent': os.getppid(), 'folder': os.getcwd()})\n"


def test_messages_come_in_order_before_the_reply(run):
    messages, text = [], "é\n\U0001f600" * 300_000
    outcome = run("for i in range(3): send({'i': i})\nresult = text", on_message=messages.append, text=text)
    assert messages == [{"i": 0}, {"i": 1}, {"i": 2}]
    assert (outcome.reply, outcome.failure, outcome.timed_out) == ({"result": text}, "", False)


def test_no_state_passes_between_runs(run):
    run("sys.mark = 1; os.environ['MARK'] = '1'; open('mark', 'w'); os.set_blocking(0, False)")
    code = "result = [hasattr(sys, 'mark'), 'MARK' in os.environ, os.listdir(), os.get_blocking(0)]"
    assert run(code).reply["result"] == [False, False, [], True]


@linux_only
def test_the_warm_parent_never_holds_what_a_run_held(run):
    secret = os.urandom(16).hex()
    code = "print(secret); open(secret, 'w'); send({secret: 1}); result = os.getppid()"
    parent = run(code, secret=secret).reply["result"]
    run("pass")
    with open(f"/proc/{parent}/maps") as maps, open(f"/proc/{parent}/mem", "rb") as memory:
        spans = [[int(end, 16) for end in line.split()[0].split("-")] for line in maps if " rw" in line]
        contents = b"".join(os.pread(memory.fileno(), end - start, start) for start, end in spans)
    assert b"asys-scratch-" in contents
    assert secret.encode() not in contents


def test_runs_overlap_and_cannot_see_each_other(run):
    together = threading.Barrier(4, timeout=60)

    def one(number):
        return run("send({}); result = number", on_message=lambda _: together.wait(), number=number).reply

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(one, range(12))) == [{"result": number} for number in range(12)]
    seen = []
    run(ANNOUNCE, on_message=lambda first: seen.append(run("os.listdir(folder)", **first)))
    assert "PermissionError" in seen[0].failure


def test_a_listeners_exception_ends_the_child(run):
    def listen(message):
        raise KeyError(message)

    with pytest.raises(KeyError) as raised:
        run(ANNOUNCE + "time.sleep(100)", on_message=listen)
    message = raised.value.args[0]
    assert is_gone(message["child"]) and not os.path.exists(message["folder"])


def test_a_listeners_os_error_is_not_taken_for_the_sandboxs(run):
    with pytest.raises(BrokenPipeError):
        run("send({})", on_message=lambda _: (_ for _ in ()).throw(BrokenPipeError))


def test_no_descriptor_leaks(run):
    owner, parent = psutil.Process(), psutil.Process(run("result = os.getppid()").reply["result"])
    before = owner.num_fds(), parent.num_fds()
    for code in ("pass", "1 / 0", "os._exit(1)") * 3:
        run(code)
    assert eventually(lambda: owner.num_fds() <= before[0] and parent.num_fds() <= before[1])


def test_the_warm_parent_outlives_the_thread_that_started_it(make_sandbox):
    sandbox = make_sandbox()
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(run_in, sandbox, "result = os.getppid()").result()
    assert run_in(sandbox, "result = os.getppid()").reply == first.reply


def test_a_killed_warm_parent_is_replaced(make_sandbox):
    sandbox = make_sandbox()
    parent = run_in(sandbox, "result = os.getppid()").reply["result"]
    os.kill(parent, signal.SIGKILL)
    assert run_in(sandbox, "result = os.getppid()").reply["result"] != parent


@pytest.mark.parametrize("victim", ["child", "parent"])
def test_a_killed_run_starts_over(make_sandbox, victim):
    tries = []

    def listen(message):
        tries.append(message)
        if len(tries) == 1:
            os.kill(message[victim], signal.SIGKILL)
        else:
            os.mkdir(os.path.join(message["folder"], "go"))

    code = ANNOUNCE + "while not os.path.exists('go'): time.sleep(0.01)\nresult = 1"
    assert run_in(make_sandbox(), code, on_message=listen).reply == {"result": 1}
    assert len(tries) == 2
    assert is_gone(tries[0]["child"]) and not os.path.exists(tries[0]["folder"])


def test_closing_ends_a_run(make_sandbox):
    sandbox, seen = make_sandbox(), {}
    with pytest.raises(AsysError, match="closed during a run"):
        run_in(sandbox, ANNOUNCE + "time.sleep(100)", on_message=lambda m: (seen.update(m), sandbox.close()))
    assert is_gone(seen["child"]) and is_gone(seen["parent"])


def test_a_broken_installation_is_named(make_sandbox):
    with pytest.raises(AsysError, match="No module named 'absent_module'"):
        run_in(make_sandbox("absent_module"), "pass")


def test_a_missing_temporary_folder_is_named(run, make_sandbox, tmp_path, monkeypatch):
    run("pass")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    for attempt in (make_sandbox().start, lambda: run("pass")):
        with pytest.raises(AsysError, match="TMPDIR"):
            attempt()


def start_sleeper(folder, start):
    code = ANNOUNCE + "open('file', 'w'); time.sleep(100)"
    sandbox = f"Sandbox(NAME, start={start!r})"
    script = f"import json; run_in({sandbox}, {code!r}, on_message=lambda m: print(json.dumps(m)))"
    owner = start_owner(script, folder)
    return owner, json.loads(owner.stdout.readline())


def test_nothing_outlives_a_killed_owner(tmp_path, start):
    owner, seen = start_sleeper(tmp_path, start)
    with owner:
        owner.kill()
    assert eventually(lambda: is_gone(seen["child"]) and is_gone(seen["parent"]))
    assert list(tmp_path.iterdir()) == []


@linux_only
def test_the_next_sandbox_sweeps_up_after_owner_and_parent_are_killed(
    tmp_path, monkeypatch, make_sandbox, start
):
    owner, seen = start_sleeper(tmp_path, start)
    with owner:
        os.kill(seen["parent"], signal.SIGSTOP)
        owner.kill()
    os.kill(seen["parent"], signal.SIGKILL)
    assert eventually(lambda: is_gone(seen["child"]))
    assert os.path.exists(seen["folder"])
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with scratch.scratch_folder() as in_use:
        run_in(make_sandbox(), "pass")
        assert [str(path) for path in tmp_path.iterdir()] == [in_use]
