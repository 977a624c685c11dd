"""Blocking MCP requests to our own server, in the stateless revision of the protocol.

Importing the SDK's client takes several times as long as all the rest of a call, and a worker that uses the
command line pays that on every call.
"""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import httpx2

from asys_mcp.errors import AsysError

Request = Callable[[str, dict[str, Any]], dict[str, Any]]
"""From a method and its parameters to the result."""

SERVE = (sys.executable, "-P", "-m", "asys_mcp", "serve")
_REVISION = "2026-07-28"


@contextmanager
def over_http(url: str, token: str | None = None, run: str | None = None) -> Iterator[Request]:
    headers = {"Accept": "application/json, text/event-stream", "MCP-Protocol-Version": _REVISION}
    headers["Content-Type"] = "application/json"
    if token:
        check_token(token)
        headers["Authorization"] = f"Bearer {token}"

    def request(method: str, params: dict[str, Any]) -> dict[str, Any]:
        routing = {"Mcp-Method": method} | ({"Mcp-Name": params["name"]} if "name" in params else {})
        response = http.post(address, content=_message(method, params), headers=routing)
        if response.status_code == 401:
            raise AsysError("The server wants its token. Give the right one with ASYS_TOKEN or --token.")
        if response.status_code == 413:
            raise AsysError("The arguments are larger than the server accepts. Shorten them.")
        events = [line[5:] for line in response.text.split("\n") if line.startswith("data:")]
        if (result := _result(events[-1] if events else response.text)) is None:
            raise httpx2.RequestError(f"status {response.status_code}, and no MCP reply")
        return result

    try:
        address = httpx2.URL(url).copy_merge_params({"run": run} if run else {})
        local = address.host in ("localhost", "127.0.0.1", "::1")  # A proxy cannot reach our loopback.
        with httpx2.Client(
            headers=headers, timeout=httpx2.Timeout(30, read=None), trust_env=not local
        ) as http:
            yield request
    except (httpx2.HTTPError, httpx2.InvalidURL) as error:
        raise AsysError(
            f"No answer from {url}: {str(error).rstrip('.')}. Check that `asys-mcp serve --http` runs and "
            "printed this URL. Then repeat the call: a candidate is never stored twice."
        ) from None


@contextmanager
def over_stdio(serve_args: Sequence[str]) -> Iterator[Request]:
    """Start a server, which ends with this block."""
    server = subprocess.Popen([*SERVE, *serve_args], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def request(method: str, params: dict[str, Any]) -> dict[str, Any]:
        assert server.stdin and server.stdout
        with suppress(BrokenPipeError):
            server.stdin.write(_message(method, params) + b"\n")
            server.stdin.flush()
        for line in server.stdout:
            if (result := _result(line.decode())) is not None:
                return result
        raise AsysError("No answer from the server. Its own message is above.")

    try:
        yield request
    finally:
        server.communicate()


def check_token(token: str) -> None:
    if not (token.isascii() and token.isprintable() and " " not in token):
        raise AsysError("A token must be printable ASCII without spaces. Choose another.")


def _message(method: str, params: dict[str, Any]) -> bytes:
    meta = {
        "io.modelcontextprotocol/protocolVersion": _REVISION,
        "io.modelcontextprotocol/clientCapabilities": {},
    }
    message = {"jsonrpc": "2.0", "id": 1, "method": method, "params": {**params, "_meta": meta}}
    return json.dumps(message).encode()


def _result(text: str) -> dict[str, Any] | None:
    with suppress(ValueError):
        match json.loads(text):
            case {"jsonrpc": "2.0", "result": dict(result)}:
                return result
            case {"jsonrpc": "2.0", "error": {"message": message}}:
                raise AsysError(f"The server refused the request: {message}")
    return None
