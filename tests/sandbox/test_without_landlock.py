"""Machines on which Landlock is missing, or accepts rules and ignores them."""

import errno
import json
from pathlib import Path

import pytest

from asys_mcp.sandbox.mounts import read_mounts
from asys_mcp.sandbox.refusals import barred
from tests.sandbox.attempts import ON_FILES, ON_PROCESSES
from tests.sandbox.running import linux_only, start_owner

MOUNTS = r"""
60 1 8:32 / / rw,relatime - ext4 /dev/sdc rw
61 60 0:50 / /mnt/c rw,noatime - 9p C:\134 rw,aname=drvfs;path=C:\;uid=1000,trans=fd
62 60 0:44 /ann/my\040work /my\040work rw,nosuid shared:3 - fakeowner /run/host_mark/Users rw,fakeowner
63 60 0:45 / /data rw - ext4 /dev/sdd rw
64 63 0:46 / /data rw - virtiofs share rw
"""


def under_a_kernel(first, last, answer, script, folder):
    """What the script prints, line by line, if these system calls do nothing and give this error number."""
    prelude = f"""
import json
from asys_mcp.errors import AsysError
from asys_mcp.sandbox import libc, seccomp as s
libc.prctl(38, 1)
s.install([(s.LOAD, 0, 0, 0), (s.IF_AT_LEAST, 0, 2, {first}), (s.IF_AT_LEAST, 1, 0, {last + 1}),
           (s.RETURN, 0, 0, s.FAIL | {answer}), (s.RETURN, 0, 0, s.ALLOW)])
try:
    print(Sandbox(NAME).check())
except AsysError as error:
    print(error)
"""
    return start_owner(prelude + script, folder).communicate(timeout=120)[0].splitlines()


@linux_only
def test_without_landlock_seccomp_alone_is_offered_and_allows_only_reading(tmp_path):
    canary = tmp_path / "kept" / "canary"
    canary.parent.mkdir()
    canary.write_text("secret")
    before = canary.stat()
    attempts = ON_FILES | ON_PROCESSES
    attempts |= {
        "create without writing": "os.open(canary + '2', os.O_CREAT)",
        "nameless file": "os.open(folder, os.O_TMPFILE | os.O_RDWR)",
        "remove a folder": "os.rmdir(os.getcwd())",
        "write in scratch": "open('mine', 'w')",
        "socket": "socket.socket()",
        "import": "import decimal",
    }
    script = f"""
import os
names = dict(canary={str(canary)!r}, folder={str(canary.parent)!r}, other=os.getpid())
sandbox = Sandbox(NAME, unconfined="reading")
print(json.dumps({{name: run_in(sandbox, code, **names).failure for name, code in {attempts!r}.items()}}))
print(sandbox.check().confinement)
print(run_in(Sandbox(NAME, unconfined=True), "result = 'ran'").reply["result"])
"""
    refusal, failures, confinement, forced = under_a_kernel(444, 446, errno.ENOSYS, script, tmp_path)
    for part in ("Landlock", "not implemented", "--unsafe-no-landlock", "can read", "--unsafe-no-sandbox"):
        assert part in refusal
    allowed = {name for name, failure in json.loads(failures).items() if "PermissionError" not in failure}
    assert allowed == {"read", "list", "read from above", "import"}
    assert not any(json.loads(failures)[name] for name in allowed)
    assert (canary.stat().st_ctime_ns, list(canary.parent.iterdir())) == (before.st_ctime_ns, [canary])
    assert (confinement, forced) == ("seccomp and limits alone", "ran")


@linux_only
@pytest.mark.parametrize("answer", [0, errno.EBADF])
def test_rules_that_have_no_effect_are_not_blamed_on_a_candidate(tmp_path, answer):
    (refusal,) = under_a_kernel(445, 445, answer, "", tmp_path)
    assert "Landlock denies /" in refusal and "mounted at /" in refusal and "--unsafe-no-landlock" in refusal


@pytest.mark.parametrize(
    ("path", "is_scratch", "parts"),
    [
        ("/mnt/c/Users/ann/.venv", False, ["WSL (9p, mounted at /mnt/c)", "Python environment to Linux's"]),
        ("/mnt/c/Temp/scratch", True, ["WSL", "Point TMPDIR"]),
        ("/my work/asys_mcp", False, ["Docker Desktop", "(fakeowner, mounted at /my work)", "a volume"]),
        ("/data/.venv", False, ["Docker Desktop", "virtiofs"]),
        ("/mnt/cd/.venv", False, ["(ext4, mounted at /)", "a local disk"]),
    ],
)
def test_the_file_system_is_named_with_its_remedy(tmp_path, path, is_scratch, parts):
    (tmp_path / "mountinfo").write_text(MOUNTS)
    message = barred(Path(path), is_scratch, read_mounts(tmp_path))
    assert [part for part in parts if part not in message] == []
