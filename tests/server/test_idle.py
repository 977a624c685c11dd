"""A worker may think for hours between two calls. Here the event loop's clock is put forward instead."""

import asyncio

import httpx2
import pytest
from mcp import Client, MCPError
from mcp.client.streamable_http import streamable_http_client
from mcp.server.mcpserver import MCPServer

from asys_mcp.server.web import application
from tests.server.servers import PATIENCE


class NoStream(httpx2.ASGITransport):
    """An open stream of events would keep a session alive, but a client need not hold one."""

    async def handle_async_request(self, request):
        if request.method == "GET":
            return httpx2.Response(405)
        return await super().handle_async_request(request)


async def call_after_a_day(make_app, mode, monkeypatch):
    """The second call's reply or error, and how many more tasks run after 20 workers have vanished."""
    server = MCPServer("asys", log_level="WARNING")
    server.tool("answer")(lambda: "Still here.")
    http = httpx2.AsyncClient(transport=NoStream(make_app(server)), trust_env=False)
    loop, url = asyncio.get_running_loop(), "http://127.0.0.1:8765/mcp"
    async with server.session_manager.run(), http:
        async with Client(streamable_http_client(url, http_client=http), mode=mode) as client:
            await client.call_tool("answer")
            clock = loop.time
            monkeypatch.setattr(loop, "time", lambda: clock() + 24 * 3600)
            await asyncio.sleep(0.05)
            try:
                reply = (await client.call_tool("answer")).content[0].text
            except MCPError as error:
                reply = str(error)
        before = len(asyncio.all_tasks())
        for _ in range(20):
            link = streamable_http_client(url, http_client=http, terminate_on_close=False)
            async with Client(link, mode=mode):
                pass
        await asyncio.sleep(0.05)
        return reply, len(asyncio.all_tasks()) - before


@pytest.mark.anyio
@pytest.mark.parametrize("mode", ["auto", "legacy"])
async def test_a_pause_costs_nothing_and_a_vanished_worker_leaves_nothing(mode, monkeypatch):
    reply, left = await call_after_a_day(lambda one: application(one, "127.0.0.1", None), mode, monkeypatch)
    assert reply == "Still here." and left <= 0


def test_a_handshake_gets_an_id_and_any_id_is_served(server):
    headers = {"Authorization": f"Bearer {server.token}", "Accept": "application/json, text/event-stream"}
    hello = {"protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": {"name": "t", "version": "1"}}
    request = {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": hello}
    with httpx2.Client(headers=headers, trust_env=False, timeout=PATIENCE) as http:
        for given in (http.post(server.url, json=request).headers["mcp-session-id"], "before-a-restart"):
            listing = {"jsonrpc": "2.0", "id": 2, "method": "tools/list"}
            assert (
                "read_guidance" in http.post(server.url, json=listing, headers={"mcp-session-id": given}).text
            )


@pytest.mark.anyio
async def test_the_defaults_of_the_sdk_fail_the_same_trial(monkeypatch):
    reply, left = await call_after_a_day(MCPServer.streamable_http_app, "legacy", monkeypatch)
    assert "Session" in reply and left >= 20
