"""Real servers, and blocking calls to them through a real client."""

import os
import re
import subprocess
import sys
import time
from contextlib import asynccontextmanager, suppress

import httpx2
import psutil
from mcp import Client
from mcp.client.streamable_http import streamable_http_client
from mcp.types import CallToolResult

from asys_mcp.home import Home
from asys_mcp.population import LiveFits, Store
from asys_mcp.server.wire import over_http

COMMAND = [sys.executable, "-m", "asys_mcp"]
PATIENCE = 300


def environment():
    return {name: value for name, value in os.environ.items() if not name.startswith("ASYS_")}


class HttpServer:
    def __init__(self, root, *options, token=None, **variables):
        self.home, self.token = Home(root), token
        self.store, self.live = Store(self.home), LiveFits(self.home)
        command = [*COMMAND, "serve", "--http", "--port=0", f"--home={root}", *options]
        variables = environment() | variables | ({"ASYS_TOKEN": token} if token else {})
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=variables)
        self.url = self.process.stdout.readline().strip()
        assert self.url.startswith("http://127.0.0.1:")

    @asynccontextmanager
    async def client(self, mode="auto"):
        """The SDK's client. The blocking methods use that of `asys-mcp call`."""
        headers = {"Authorization": f"Bearer {self.token}"}
        async with (
            httpx2.AsyncClient(headers=headers, timeout=PATIENCE, trust_env=False) as http,
            Client(streamable_http_client(self.url, http_client=http), mode=mode) as client,
        ):
            yield client

    def reply(self, tool, query="", **arguments):
        with over_http(self.url + query, self.token) as request:
            return CallToolResult.model_validate(
                request("tools/call", {"name": tool, "arguments": arguments})
            )

    def call(self, tool, query="", **arguments):
        return text_of(self.reply(tool, query, **arguments))

    def refusal(self, tool, query="", **arguments):
        reply = self.reply(tool, query, **arguments)
        assert reply.is_error
        return reply.content[0].text

    def settle(self):
        """Open the heat equation's run, and let every fit end."""
        self.call("get_diagnostics", problem="heat")
        until(lambda: not self.store.pending())
        return self.store.run("heat", "run-1")

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def kill(self):
        """Kill the server alone, and return the processes that should follow it."""
        family = self.descendants() if self.process.poll() is None else []
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
        return family

    def __enter__(self):
        return self

    def __exit__(self, *_):
        assert_all_end(self.kill())


def text_of(reply):
    """A successful reply's text, which must keep to what every client accepts."""
    text = reply.content[0].text
    assert not reply.is_error, text
    assert reply.structured_content is None
    assert len(text.encode()) <= 10_000
    return text


def run_call(*arguments, launcher=(), **variables):
    command = [*launcher, *COMMAND, "call", *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, env=environment() | variables, timeout=PATIENCE
    )


def id_in(text):
    return re.search(r"Candidate (c[0-9a-f]{6})", text)[1]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def assert_all_end(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        return False

    until(lambda: not any(map(is_alive, processes)))
