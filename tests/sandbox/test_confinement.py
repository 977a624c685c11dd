"""What a child cannot reach. Each attempt also runs unconfined, to show that it would have worked."""

import json
import os
import shutil
import socket
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import pytest

from asys_mcp.sandbox import Limits, Sandbox
from asys_mcp.sandbox.installation import PACKAGE
from tests.sandbox.attempts import ON_FILES, ON_LINUX, ON_PROCESSES, UNLINKED
from tests.sandbox.running import CHECKOUT, linux_only, only, run_in, start_owner
from tests.sandbox.targets import NAME


@pytest.fixture(scope="module")
def unconfined():
    sandbox = Sandbox(NAME, unconfined=True)
    yield sandbox
    sandbox.close()


@pytest.fixture(scope="module")
def other():
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as process:
        yield process.pid


def assert_refused(outcome):
    assert outcome.reply is None
    # The filter makes the newest calls seem missing.
    assert "PermissionError" in outcome.failure or "Function not implemented" in outcome.failure


@pytest.mark.parametrize("attempt", ON_FILES)
def test_files_outside_are_out_of_reach(run, unconfined, tmp_path, attempt):
    canary = tmp_path / "canary"
    canary.write_text("secret")
    before, names = canary.stat(), {"canary": str(canary), "folder": str(tmp_path)}
    assert_refused(run(ON_FILES[attempt], **names))
    assert canary.stat() == before
    assert list(tmp_path.iterdir()) == [canary]
    assert run_in(unconfined, ON_FILES[attempt], **names).failure == ""


@pytest.mark.parametrize("attempt", [*ON_PROCESSES, *(pytest.param(a, marks=linux_only) for a in ON_LINUX)])
def test_other_processes_are_out_of_reach(run, unconfined, other, attempt):
    code = "from asys_mcp.sandbox.libc import call as libc\n" + (ON_PROCESSES | ON_LINUX)[attempt]
    assert_refused(run(code, other=other))
    assert run_in(unconfined, code, other=other).failure == ""


def test_no_program_takes_the_childs_place(run, unconfined):
    code = "os.execv(sys.executable, ['python', '-V'])"
    assert_refused(run(code))
    assert "Python" not in run(code).output
    assert "PermissionError" not in run_in(unconfined, code).failure


@pytest.mark.parametrize(
    ("family", "kind"),
    [("AF_INET", "SOCK_STREAM"), ("AF_INET", "SOCK_DGRAM"), ("AF_UNIX", "SOCK_STREAM")],
)
def test_a_listener_hears_nothing(run, unconfined, family, kind):
    code = f"s = socket.socket(socket.{family}, socket.{kind}); s.connect(eval(address)); s.send(b'x')"
    with (
        tempfile.TemporaryDirectory() as folder,
        socket.socket(getattr(socket, family), getattr(socket, kind)) as listener,
    ):
        listener.bind(f"{folder}/s" if family == "AF_UNIX" else ("127.0.0.1", 0))
        if kind == "SOCK_STREAM":
            listener.listen()
        hear = (lambda: listener.accept()[0].close()) if kind == "SOCK_STREAM" else lambda: listener.recv(1)
        assert_refused(run(code, address=repr(listener.getsockname())))
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            hear()
        assert run_in(unconfined, code, address=repr(listener.getsockname())).failure == ""
        listener.settimeout(60)
        hear()


def test_the_package_is_readable_but_not_what_gives_answers_away(run):
    assert run("open(path).read()", path=str(PACKAGE / "errors.py")).failure == ""
    data = Path(sysconfig.get_path("purelib"), "asys_mcp_data")
    installed = [path for path in data.rglob("*") if path.is_file()][:1]
    for path in (CHECKOUT / "pyproject.toml", PACKAGE / "validation" / "__init__.py", *installed):
        assert_refused(run("open(path).read()", path=str(path)))


def test_folders_inside_the_installation_can_be_private(make_sandbox, tmp_path, monkeypatch):
    site = tmp_path / "site-packages"
    hidden = ["asys_mcp_data", "user", "data/asys", "data/given"]
    for name in [*hidden, "data/library"]:
        (site / name).mkdir(parents=True)
        (site / name / "canary").write_text("text")
    (site / "shortcut").symlink_to(site / "user" / "canary")
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("HOME", str(site / "user"))
    monkeypatch.setenv("ASYS_HOME", str(site / "data/asys"))
    sandbox = make_sandbox(private=[site / "data/given"])

    def read(path):
        return run_in(sandbox, "result = open(path).read()", path=str(site / path))

    assert read("data/library/canary").reply == {"result": "text"}
    for path in ["shortcut", *(f"{name}/canary" for name in hidden)]:
        assert_refused(read(path))
    assert_refused(run_in(sandbox, "open(path, 'w')", path=str(site / "data/library/canary")))


def test_nothing_of_the_owner_is_inherited(make_sandbox, monkeypatch, tmp_path):
    monkeypatch.setenv("CANARY", "secret")
    (tmp_path / "psutil.py").write_text("raise SystemExit('the working directory was imported')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    code = """
def is_open(descriptor):
    try:
        return bool(os.fstat(descriptor))
    except OSError:
        return False
result = [dict(os.environ), sys.stdin.read(), list(filter(is_open, range(1024)))]
"""
    environment, typed, descriptors = run_in(make_sandbox(), code).reply["result"]
    assert "CANARY" not in environment and "PATH" not in environment
    assert (typed, descriptors) == ("", [0, 1, 2, 3])


@linux_only
def test_capabilities_are_dropped(run):
    # Root would be let into a folder of any mode.
    assert_refused(run("os.mkdir('shut', 0); os.listdir('shut')"))
    assert run("import resource; resource.setrlimit(resource.RLIMIT_AS, (-1, -1))").reply is None


@only("fork")  # A spawned child has a real fit as its test.
def test_numerical_libraries_load_and_work(run):
    code = """
import tempfile, threading
import llvmlite.binding as llvm, numpy, scipy.linalg, scipy.special, torch
torch.set_num_threads(4)
x = torch.full((200_000,), 3.0, requires_grad=True)
(x * x).sum().backward()
llvm.initialize_native_target()
llvm.initialize_native_asmprinter()
machine = llvm.Target.from_default_triple().create_target_machine()
engine = llvm.create_mcjit_compiler(llvm.parse_assembly("define i32 @f() { ret i32 7 }"), machine)
engine.finalize_object()
with tempfile.TemporaryDirectory() as folder:
    numpy.save(folder + "/a.npy", 2 * numpy.eye(2))
    matrix = numpy.load(folder + "/a.npy")
result = [x.grad[0].item(), ctypes.CFUNCTYPE(ctypes.c_int)(engine.get_function_address("f"))()]
thread = threading.Thread(target=lambda: result.append(scipy.linalg.det(matrix) * scipy.special.gamma(3)))
thread.start()
thread.join()
"""
    outcome = run(code, Limits(60, memory_bytes=16 << 30))  # A CUDA build maps its libraries, of some GB.
    assert (outcome.failure, outcome.reply) == ("", {"result": [6, 7, 8]})


@linux_only
@pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("setpriv"), reason="needs root to change user")
def test_an_ordinary_user_is_confined_too():
    script = f"""
import json, os, tempfile
from asys_mcp.sandbox import Limits
canary = tempfile.mkstemp()[1]
sandbox, names = Sandbox(NAME), dict(canary=canary, folder=os.path.dirname(canary), other=os.getpid())
attempts = {[*ON_FILES.values(), ON_PROCESSES["fork"], ON_PROCESSES["signal"], "socket.socket()"]!r}
failures = [run_in(sandbox, attempt, **names).failure for attempt in attempts]
code = "os.mkdir('shut', 0o300); open('shut/file', 'w'); result = os.getuid()"
uid = run_in(sandbox, code).reply["result"]
small = Limits(seconds=120, scratch_bytes=2**20)
breaches = [run_in(sandbox, code, small).failure for code in {[*UNLINKED.values()]!r}]
sandbox.close()
os.remove(canary)
print(json.dumps([uid, failures, breaches, os.listdir(names["folder"])]))
"""
    # The one capability lets that user read a Python that lies in root's home. The child drops it.
    launcher = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]
    launcher += ["--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"]
    if subprocess.run([*launcher, sys.executable, "-V"], capture_output=True).returncode:
        pytest.skip("this root may not hand on a capability")
    with tempfile.TemporaryDirectory() as folder:
        os.chown(folder, 65534, 65534)
        printed = start_owner(script, folder, launcher).communicate(timeout=120)[0]
    uid, failures, breaches, left = json.loads(printed)
    assert (uid, left) == (65534, [])
    assert ["removed files" in breach for breach in breaches] == [True] * len(UNLINKED)
    assert ["PermissionError" in failure for failure in failures] == [True] * (len(ON_FILES) + 3)
