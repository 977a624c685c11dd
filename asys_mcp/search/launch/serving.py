"""The server of a launched search, as a child process on loopback behind a fresh token."""

import re
import secrets
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path

from asys_mcp.errors import AsysError
from asys_mcp.search.launch.agents import TOKEN_VARIABLE
from asys_mcp.search.launch.children import Child, running

_START_SECONDS = 180
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Server:
    url: str
    token: str
    child: Child


def failure(child: Child, what: str) -> AsysError:
    last = child.last_output().rpartition("\n")[2].removeprefix("Error: ")
    said = "" if last.startswith("http://") else f"{last} ".lstrip()
    return AsysError(f"The server {what}. {said}Log: {child.log}")


@asynccontextmanager
async def serving(arguments: Sequence[str], folder: Path) -> AsyncIterator[Server]:
    token = secrets.token_hex(32)
    command = [sys.executable, "-P", "-m", "asys_mcp", "serve", *arguments, "--http", "--port", "0"]
    async with running(command, {TOKEN_VARIABLE: token}, folder, folder / "server.log") as child:
        for _ in range(int(_START_SECONDS / _POLL_SECONDS)):
            if await child.wait(_POLL_SECONDS) is not None:
                raise failure(child, "could not start")
            if url := re.search(r"^http://\S+/mcp$", child.last_output(), re.MULTILINE):
                yield Server(url[0], token, child)
                return
        raise failure(child, f"did not start within {_START_SECONDS} s")
