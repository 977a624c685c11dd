"""Runaway code ends, and the sandbox goes on. Every bomb is bounded, in case its guard fails."""

import os

import pytest

from asys_mcp.sandbox import Limits
from asys_mcp.sandbox.records import MIB
from tests.sandbox.attempts import UNLINKED
from tests.sandbox.running import eventually, is_gone, linux_only, only, run_in

SMALL = Limits(seconds=120, memory_bytes=100 * MIB, scratch_bytes=MIB, message_bytes=MIB)
LINGER = "\ntime.sleep(30)"

RUNAWAYS = {
    "memory at once": ("bytearray(400 * 2**20)", "ran out of its 100 MiB"),
    "memory by degrees": ("[bytearray(2**20) for _ in range(400)]", "ran out of its 100 MiB"),
    "shared memory": ("import mmap; mmap.mmap(-1, 400 * 2**20)", "Cannot allocate memory"),
    "forks": ("for _ in range(3): os.fork()", "PermissionError"),
    "threads": (
        "import _thread; _thread.stack_size(2**16)\n"
        "for _ in range(300): _thread.start_new_thread(time.sleep, (30,))" + LINGER,
        "more than 256 threads",
    ),
    "descriptors": ("[os.pipe() for _ in range(100)]", "Too many open files"),
    "one large file": ("open('a', 'wb').write(bytes(4 * 2**20))", "File too large"),
    "large files": ("for i in 'abcd': open(i, 'wb').write(bytes(2**19))" + LINGER, "scratch folder"),
    "many files": ("for i in range(1100): open(str(i), 'w')" + LINGER, "1,000 files"),
    "output": ("for _ in range(80): print('x' * 2**20)", "printed more than 64 MiB"),
    "large reply": ("result = 'x' * 2**21", "larger than 1 MiB"),
    "line without end": ("for _ in range(64): os.write(3, bytes(2**16))", "larger than 1 MiB"),
    "messages": ("for _ in range(110): os.write(3, b'{\"message\":{}}\\n' * 1000)", "100,000 messages"),
    "deep reply": ("for _ in range(100): result = [result]", "nested more than 64"),
    "deep line": ("os.write(3, b'[' * 60_000 + b'\\n')", "nested more than 64"),
    "recursion": ("def f(): f()\nf()", "RecursionError"),
    "NaN": ("result = float('nan')", "not JSON compliant"),
    "forged NaN": ('os.write(3, b\'{"reply":{"loss":NaN}}\\n\')', "not finite"),
    "forged refusal": ('os.write(3, b\'{"unavailable":"x"}\\n\')', "other than a result"),
    "forged empty failure": ('os.write(3, b\'{"failure":""}\\n\')', "other than a result"),
    "forged list": ("os.write(3, b'{\"reply\":[]}\\n')", "other than a result"),
    "closed channel": ("os.close(3)" + LINGER, "before it gave a result"),
    "exit": ("sys.exit(3)", "SystemExit: 3"),
    "hard exit": ("os._exit(0)", "exited with status 0"),
    "crash": ("ctypes.string_at(0)", "signal 11"),
    "suicide": ("os.kill(os.getpid(), 9)", "signal 9"),
}


@pytest.mark.parametrize("name", RUNAWAYS)
def test_runaway_code_fails_with_a_reason(run, start, name):
    code, reason = RUNAWAYS[name]
    outcome = run(code, SMALL)
    assert outcome.reply is None and not outcome.timed_out
    assert reason in outcome.failure
    assert len(outcome.output) < 10_000
    if start == "fork":  # A spare shares nothing with the last child, and is dear.
        assert run("result = 1").reply == {"result": 1}


@linux_only
@pytest.mark.parametrize("name", UNLINKED)
def test_unlinked_files_count_as_scratch(run, name):
    assert "counting removed files" in run(UNLINKED[name], SMALL).failure


@linux_only
@only("fork")
def test_a_removed_file_counts_even_if_its_path_is_too_long_to_read(run):
    code = """
for _ in range(18): os.mkdir('d' * 250); os.chdir('d' * 250)
held = [os.open(str(k), os.O_CREAT | os.O_RDWR) for k in range(4)]
for k in range(4): os.unlink(str(k))
for _ in range(18): os.chdir('..'); os.rmdir('d' * 250)
for each in held: os.write(each, bytes(2**19))
"""
    assert "scratch folder" in run(code + LINGER, SMALL).failure


@linux_only
@only("fork")
def test_files_in_memory_count_where_they_are_allowed(make_sandbox):
    code = "for _ in range(4): os.write(os.memfd_create('x'), bytes(2**19))" + LINGER
    assert "scratch folder" in run_in(make_sandbox(unconfined=True), code, SMALL).failure


def test_an_unlinked_file_counts_once_and_only_while_it_is_held(run):
    code = """
import mmap, tempfile
for _ in range(3):
    with tempfile.TemporaryFile() as file:
        file.truncate(700_000)
        with mmap.mmap(file.fileno(), 0):
            time.sleep(0.15)
"""
    assert run(code, SMALL).failure == ""


@pytest.mark.parametrize(
    "code",
    [
        "signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())\nwhile True: pass",
        "os.kill(os.getpid(), signal.SIGSTOP)",
        "os.close(1); os.close(2); time.sleep(100)",
        "for _ in range(10_000): send({}); time.sleep(0.01)",
    ],
)
def test_the_deadline_kills(run, code):
    outcome = run("print(os.getpid())\n" + code, Limits(seconds=2))
    assert outcome.timed_out and outcome.reply is None
    assert "within 2 s" in outcome.failure
    assert is_gone(int(outcome.output))


def test_the_whole_group_dies_even_unconfined(make_sandbox):
    outcome = run_in(make_sandbox(unconfined=True), "result = os.fork() or time.sleep(100)")
    assert eventually(lambda: is_gone(outcome.reply["result"]))


def test_output_keeps_its_ends_and_cannot_drive_a_terminal(run):
    outcome = run("print('first\\x1b[2J'); print('x' * 10**6); os.write(2, b'\\xfflast')")
    assert outcome.output.startswith("first\\x1b[2J\n") and outcome.output.endswith("\ufffdlast")
    assert "bytes left out" in outcome.output
    assert "\x1b" not in run("raise ValueError('\\x1b[2J')").failure


def test_any_scratch_folder_is_removed(run):
    code = """
print(os.getcwd())
os.mkdir('shut', 0)
for _ in range(1500):
    os.mkdir('deeper')
    os.chdir('deeper')
"""
    folder = run(code).output.splitlines()[0]
    assert "asys-scratch-" in folder and not os.path.exists(folder)
