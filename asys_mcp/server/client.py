"""The SDK's client, connected to a server of our own."""

import os
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

from mcp import Client, MCPError, StdioServerParameters

from asys_mcp.errors import AsysError
from asys_mcp.server.wire import SERVE


@asynccontextmanager
async def connect(serve_args: Sequence[str], mode: str = "auto") -> AsyncIterator[Client]:
    """Start `asys-mcp serve` with `serve_args`, on stdio."""
    server = StdioServerParameters(command=SERVE[0], args=[*SERVE[1:], *serve_args], env=dict(os.environ))
    try:
        async with Client(server, mode=mode) as client:
            yield client
    except Exception as error:
        cause: BaseException = error
        while isinstance(cause, BaseExceptionGroup):
            cause = cause.exceptions[0]
        if isinstance(cause, MCPError):
            raise AsysError(f"No answer from the server: {cause}. Its own message is above.") from None
        raise cause from None
