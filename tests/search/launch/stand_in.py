"""Stands in for a coding agent: checks its command line as that vendor documents it, then works over MCP.

Its first argument says whom it plays. The variable SKIP names a tool that it leaves out, and TALK holds
its last words.
"""

import argparse
import asyncio
import json
import os
import stat
import sys
import tomllib
from pathlib import Path

import httpx2
from mcp import Client
from mcp.client.streamable_http import streamable_http_client

MODEL = """\
# {tag}
import torch

class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.rate = torch.nn.Parameter(torch.tensor(0.5))

    def forward(self, points):
        return torch.exp(-self.rate * points[:, 1]) * torch.sin(points[:, 0])
"""


def parse(words, switches, options, positional=()):
    parser = argparse.ArgumentParser(allow_abbrev=False)
    for switch in switches.split():
        parser.add_argument(switch, action="store_true", required=True)
    for option, value in options.items():
        parser.add_argument(
            option, choices=None if value is None else [value], required=True, action="append"
        )
    for name in (*positional, "--model"):
        parser.add_argument(name)
    return parser.parse_args(words)


def settings(path):
    assert stat.S_IMODE(os.stat(path).st_mode) == 0o600
    servers = json.loads(Path(path).read_text())["mcpServers"]
    assert list(servers) == ["asys"]
    return servers["asys"]


def claude(words):
    options = {"--tools": "", "--allowedTools": "mcp__asys__*", "--permission-mode": "dontAsk"}
    options["--settings"] = None
    given = parse(words, "--strict-mcp-config", {"-p": None, "--mcp-config": None, **options})
    assert json.loads(given.settings[0]) == {"disableAllHooks": True}
    assert (
        os.environ["CLAUDE_CODE_DISABLE_CLAUDE_MDS"] == os.environ["CLAUDE_CODE_DISABLE_AUTO_MEMORY"] == "1"
    )
    server = settings(given.mcp_config[0])
    assert server["type"] == "http"
    return given.p[0], server["url"], server["headers"], given.model


def codex(words):
    assert words[0] == "exec"
    switches = "--json --skip-git-repo-check --ephemeral --ignore-user-config"
    given = parse(words[1:], switches, {"-s": "read-only", "-c": None}, ["prompt"])
    config = tomllib.loads("\n".join(given.c))
    on_by_default = ["shell_tool", "unified_exec", "apps", "plugins", "multi_agent", "view_image"]
    assert not any(config["features"].get(name, True) for name in on_by_default)
    assert (config["approval_policy"], config["web_search"]) == ("never", "disabled")
    server = config["mcp_servers"]["asys"]
    assert server["default_tools_approval_mode"] == "approve" and server["tool_timeout_sec"] > 45
    headers = {"Authorization": f"Bearer {os.environ[server['bearer_token_env_var']]}"}
    return given.prompt, server["url"], headers, given.model


def gemini(words):
    given = parse(words, "--skip-trust", {"-p": None, "--allowed-mcp-server-names": "asys", "--policy": None})
    deny, allow = tomllib.loads(Path(given.policy[0]).read_text())["rule"]
    assert (deny["toolName"], deny["decision"]) == ("*", "deny")
    assert (allow["mcpName"], allow["decision"]) == ("asys", "allow") and allow["priority"] > deny["priority"]
    assert os.environ["GEMINI_CLI_TRUST_WORKSPACE"] == "true", "The folder's settings would be dropped."
    server = settings(".gemini/settings.json")
    return given.p[0], server["httpUrl"], server["headers"], given.model


def custom(words):
    prompt, url, config = words
    assert url == os.environ["ASYS_URL"] == settings(config)["url"]
    return prompt, url, settings(config)["headers"], None


async def work(url, headers):
    async with httpx2.AsyncClient(headers=headers, timeout=300) as http:
        assert (await http.post(url, headers={"Authorization": "Bearer wrong"})).status_code == 401
        async with Client(streamable_http_client(url, http_client=http)) as client:
            tag = Path.cwd().name
            for tool, arguments in (
                ("read_guidance", {}),
                ("sample_examples", {}),
                ("submit_candidate", {"model_py": MODEL.format(tag=tag)}),
                ("record_strategy", {"text": f"Do as {tag} did."}),
            ):
                if tool == os.environ.get("SKIP"):
                    continue
                reply = await client.call_tool(tool, arguments)
                assert not reply.is_error, reply


if __name__ == "__main__":
    prompt, url, headers, model = globals()[sys.argv[1]](sys.argv[2:])
    assert "read_guidance" in prompt and sys.stdin.read() == ""
    assert url.startswith("http://127.0.0.1:")
    assert not any(os.environ["ASYS_TOKEN"] in word for word in sys.argv)
    asyncio.run(work(url, headers))
    print(os.environ.get("TALK") or f"Done, with the model {model}.")
