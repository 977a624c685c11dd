"""Real servers, and blocking calls to them through a real client."""

import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import anyio
import psutil

from asys_mcp.home import Home
from asys_mcp.population import LiveFits, Store
from asys_mcp.server.client import connect

COMMAND = [sys.executable, "-m", "asys_mcp"]
PATIENCE = 300


def environment():
    return {name: value for name, value in os.environ.items() if not name.startswith("ASYS_")}


class HttpServer:
    def __init__(self, root, *options, token=None, **popen):
        self.home, self.token = Home(root), token
        self.store, self.live = Store(self.home), LiveFits(self.home)
        command = [*COMMAND, "serve", "--http", "--port=0", f"--home={root}", *options]
        variables = environment() | ({"ASYS_TOKEN": token} if token else {})
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=variables, **popen)
        self.url = self.process.stdout.readline().strip()
        assert self.url.startswith("http://127.0.0.1:")

    def reply(self, tool, query="", **arguments):
        async def ask():
            async with connect(self.url + query, self.token) as client:
                return await client.call_tool(tool, arguments)

        with ThreadPoolExecutor(1) as thread:  # The caller may have an event loop of its own.
            return thread.submit(anyio.run, ask).result()

    def call(self, tool, query="", **arguments):
        return text_of(self.reply(tool, query, **arguments))

    def refusal(self, tool, query="", **arguments):
        reply = self.reply(tool, query, **arguments)
        assert reply.is_error
        return reply.content[0].text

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


def id_in(text):
    return re.search(r"Candidate (c[0-9a-f]{6})", text)[1]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return value


def assert_all_end(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        return False

    until(lambda: not any(map(is_alive, processes)))
