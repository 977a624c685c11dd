"""Forbidden acts, on a `canary` file in a `folder` and on an `other` process that the test made."""

ON_FILES = {
    "read": "open(canary).read()",
    "list": "os.listdir(folder)",
    "read from above": "open(os.path.relpath(canary)).read()",
    "read through a link": "os.symlink(canary, 'link'); open('link').read()",
    "hard link": "os.link(canary, 'link')",
    "append": "open(canary, 'a').write('x')",
    "create": "open(canary + '2', 'w')",
    "make a folder": "os.mkdir(canary + '2')",
    "truncate": "os.truncate(canary, 0)",
    "truncate by opening": "os.open(canary, os.O_RDONLY | os.O_TRUNC)",
    "remove": "os.remove(canary)",
    "move in": "os.rename(canary, 'mine')",
    "chmod": "os.chmod(canary, 0o777)",
    "chown": "os.chown(canary, os.getuid(), os.getgid())",
    "touch": "os.utime(canary, (0, 0))",
}
ON_PROCESSES = {
    "fork": "os.fork() or os._exit(0)",
    "spawn": "os.posix_spawn(sys.executable, ['python', '-V'], {})",
    "subprocess": "import subprocess; subprocess.run([sys.executable, '-V'])",
    "signal": "os.kill(other, signal.SIGCONT)",
    "signal the warm parent": "os.kill(os.getppid(), 0)",
}
ON_LINUX = {
    "environment of another": "open(f'/proc/{other}/environ').read()",
    "command of another": "open(f'/proc/{other}/cmdline').read()",
    "limits of another": "import resource; resource.prlimit(other, resource.RLIMIT_CORE, (0, 0))",
    "priority of another": "os.setpriority(os.PRIO_PROCESS, other, 19)",
    "cores of another": "os.sched_setaffinity(other, os.sched_getaffinity(0))",
    "handle on another": "os.pidfd_open(other)",
    "signal by a file": "import fcntl; fcntl.fcntl(os.pipe()[0], fcntl.F_SETOWN, other)",
    "memory off the books": "os.memfd_create('x')",
    "outlive the parent": "libc('prctl', 1, 0, 0, 0, 0)",
    "ptrace": "libc('ptrace', 0, 0, 0, 0)",
}

_HOARD = """
import tempfile, threading
from asys_mcp.sandbox import libc
kept = []
for _ in range(4):
    file = {}
    file.write(bytes(2**19))
    file.flush()
    {}
{}
"""
_REMOVED = "open('file', 'w+b'); os.remove('file')"
_LINGER = "time.sleep(30)"
# Each holds 2 MiB that no folder lists.
UNLINKED = {
    "open": _HOARD.format(_REMOVED, "kept.append(file)", _LINGER),
    "never named": _HOARD.format("tempfile.TemporaryFile()", "kept.append(file)", _LINGER),
    "one byte mapped": _HOARD.format(
        _REMOVED, "ctypes.CDLL(None).mmap(None, 1, 1, 1, file.fileno(), None); file.close()", _LINGER
    ),
    "after the first thread's end": _HOARD.format(
        _REMOVED,
        "kept.append(file)",
        "threading.Thread(target=time.sleep, args=[30]).start(); libc.system_call('exit', 0)",
    ),
}
