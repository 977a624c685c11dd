"""A real MCP client of our own server."""

import os
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager

import httpx2
from mcp import Client, MCPError, StdioServerParameters
from mcp.client.streamable_http import streamable_http_client

from asys_mcp.errors import AsysError


@asynccontextmanager
async def connect(
    url: str | None = None, token: str | None = None, serve_args: Sequence[str] = (), mode: str = "auto"
) -> AsyncIterator[Client]:
    """Connect to the server at `url`, or else start `asys-mcp serve` with `serve_args`, on stdio."""
    try:
        async with AsyncExitStack() as stack:
            if url:
                http = httpx2.AsyncClient(
                    headers={"Authorization": f"Bearer {token}"} if token else None,
                    timeout=httpx2.Timeout(30, read=None),
                    event_hooks={"response": [_check_admitted]},
                    trust_env=not _is_local(url),  # A proxy cannot reach our loopback.
                )
                transport = streamable_http_client(url, http_client=await stack.enter_async_context(http))
                client = Client(transport, mode=mode)
            else:
                arguments = ["-P", "-m", "asys_mcp", "serve", *serve_args]
                server = StdioServerParameters(command=sys.executable, args=arguments, env=dict(os.environ))
                client = Client(server, mode=mode)
            yield await stack.enter_async_context(client)
    except Exception as error:
        cause: BaseException = error
        while isinstance(cause, BaseExceptionGroup):
            cause = cause.exceptions[0]
        if not isinstance(cause, MCPError | httpx2.HTTPError | httpx2.InvalidURL):
            raise cause from None
        remedy = "Check the URL, and that `asys-mcp serve --http` runs" if url else "Its own message is above"
        raise AsysError(f"No answer from {url or 'the server'}: {cause}. {remedy}.") from None


async def _check_admitted(response: httpx2.Response) -> None:
    if response.status_code == 401:
        raise AsysError("The server wants its token. Give the right one with ASYS_TOKEN or --token.")


def _is_local(url: str) -> bool:
    return httpx2.URL(url).host in ("localhost", "127.0.0.1", "::1")
