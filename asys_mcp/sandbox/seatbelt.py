"""Seatbelt, the confinement of macOS: everything is denied but what the profile names."""

import ctypes
import errno
import os

from asys_mcp.sandbox.installation import Readable


def restrict(readable: Readable, scratch: str) -> None:
    system = ctypes.CDLL("/usr/lib/libSystem.B.dylib")
    error = ctypes.c_char_p()
    if system.sandbox_init(os.fsencode(profile(readable, scratch)), ctypes.c_uint64(0), ctypes.byref(error)):
        raise OSError(errno.EPERM, (error.value or b"no cause given").decode(errors="replace"))


def profile(readable: Readable, scratch: str) -> str:
    rules = [
        "(version 1)",
        "(deny default)",
        "(deny process-info*)",  # The default leaves other processes' arguments and environments readable.
        "(allow process-info* (target self))",
        "(allow signal (target self))",
        "(allow file-read-metadata)",
        '(allow sysctl-read (sysctl-name-prefix "hw.") (sysctl-name-prefix "machdep.cpu.")'
        ' (sysctl-name-prefix "kern.os") (sysctl-name "kern.version") (sysctl-name "kern.hostname"))',
        '(allow file-read-data file-write-data (literal "/dev/null"))',
        f"(allow file-read* file-write-create file-write-data file-write-unlink (subpath {_quote(scratch)}))",
        *(f"(allow file-read* file-map-executable (subpath {_quote(path)}))" for path in readable.whole),
        *(f"(allow file-read-data (literal {_quote(path)}))" for path in readable.listed),
    ]
    return "\n".join(rules)


def _quote(path: str | os.PathLike[str]) -> str:
    return '"' + os.fspath(path).replace("\\", "\\\\").replace('"', '\\"') + '"'
