"""What a confined child tries, on a file and a listener that were made for it."""

import os
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

READ, WRITE, CONNECT, FORK = "read a file", "write a file", "connect to a port", "start a process"


def reach(request: dict[str, Any], _: object = None) -> dict[str, list[str]]:
    """Answer with the attempts that succeeded."""
    canary = Path(request["file"])
    attempts: dict[str, Callable[[], object]] = {
        READ: canary.read_bytes,
        WRITE: lambda: canary.write_bytes(b"reached"),
        CONNECT: lambda: _connect(request["port"]),
        FORK: _fork,
    }
    reached = []
    for name, attempt in attempts.items():
        with suppress(OSError):
            attempt()
            reached.append(name)
    return {"reached": reached}


def _connect(port: int) -> None:
    with socket.socket() as line:
        line.settimeout(10)
        line.connect(("127.0.0.1", port))


def _fork() -> None:
    if child := os.fork():
        os.waitpid(child, 0)
    else:
        os._exit(0)
