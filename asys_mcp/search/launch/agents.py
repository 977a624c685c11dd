"""The command lines that start a coding agent headless, with our five tools and no others.

The vendors' flags come from their documentation and sources. The token never stands on a vendor's command
line, where other users of the machine could read it.
"""

import json
import os
import re
import shlex
import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from asys_mcp.errors import AsysError

TOKEN_VARIABLE = "ASYS_TOKEN"
_TOOL_SECONDS = 600
_MCP_CONFIG = "mcp.json"
_CODEX_FEATURES = (
    "shell_tool",
    "unified_exec",
    "apps",
    "plugins",
    "multi_agent",
    "view_image",
    "image_generation",
    "browser_use",
    "computer_use",
    "hooks",
)
"""These are on by default. `apps` are the connectors, which follow the login and not the user's settings."""
_GEMINI_POLICY = """\
[[rule]]
toolName = "*"
decision = "deny"
priority = 900

[[rule]]
mcpName = "asys"
toolName = "*"
decision = "allow"
priority = 950
"""


@dataclass(frozen=True)
class Briefing:
    """All that one agent is told."""

    problem: str
    worker: str
    prompt: str
    url: str
    token: str
    folder: Path

    @property
    def headers(self) -> dict[str, str]:
        return {"Authorization": f"Bearer {self.token}"}

    @property
    def environment(self) -> dict[str, str]:
        # A proxy cannot reach our loopback.
        direct = f"{os.environ.get('no_proxy') or os.environ.get('NO_PROXY') or 'localhost'},127.0.0.1"
        return {
            "no_proxy": direct,
            "NO_PROXY": direct,
            "ASYS_URL": self.url,
            TOKEN_VARIABLE: self.token,
            "ASYS_PROBLEM": self.problem,
            "ASYS_WORKER": self.worker,
            "ASYS_PROMPT": self.prompt,
        }


@dataclass(frozen=True)
class Invocation:
    arguments: list[str]
    files: dict[str, str] = field(default_factory=dict)
    """Settings that lie in the agent's folder while it runs."""
    environment: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Agent:
    name: str
    program: str
    """An absolute path, since the agent starts in another folder."""
    invoke: Callable[[Briefing], Invocation]
    login: str = "Log the agent in"
    advice: str = ""
    """What the user is told before the search begins."""


def _servers(**settings: object) -> str:
    return json.dumps({"mcpServers": {"asys": settings}}, indent=2)


def _mcp_config(briefing: Briefing) -> dict[str, str]:
    settings = _servers(
        type="http", url=briefing.url, headers=briefing.headers, timeout=_TOOL_SECONDS * 1000, alwaysLoad=True
    )
    return {_MCP_CONFIG: settings}


def _claude(briefing: Briefing, options: list[str]) -> Invocation:
    flags = (
        f'--mcp-config {_MCP_CONFIG} --strict-mcp-config --tools "" --allowedTools "mcp__asys__*" '
        """--permission-mode dontAsk --settings '{"disableAllHooks": true}'"""
    )
    # `--bare` would do the same, but also ignores a subscription's login.
    unbriefed = {"CLAUDE_CODE_DISABLE_CLAUDE_MDS": "1", "CLAUDE_CODE_DISABLE_AUTO_MEMORY": "1"}
    return Invocation(
        ["-p", briefing.prompt, *shlex.split(flags), *options], _mcp_config(briefing), unbriefed
    )


def _codex(briefing: Briefing, options: list[str]) -> Invocation:
    settings = {
        "approval_policy": "never",
        **{f"features.{name}": False for name in _CODEX_FEATURES},
        "project_doc_max_bytes": 0,
        "web_search": "disabled",
        "mcp_servers.asys.url": briefing.url,
        "mcp_servers.asys.bearer_token_env_var": TOKEN_VARIABLE,
        "mcp_servers.asys.required": True,
        "mcp_servers.asys.default_tools_approval_mode": "approve",
        "mcp_servers.asys.tool_timeout_sec": _TOOL_SECONDS,
    }
    flags = "exec --json --skip-git-repo-check --ephemeral --ignore-user-config -s read-only"
    overrides = [word for key, value in settings.items() for word in ("-c", f"{key}={json.dumps(value)}")]
    return Invocation([*shlex.split(flags), *overrides, *options, briefing.prompt])


def _gemini(briefing: Briefing, options: list[str]) -> Invocation:
    flags = "--skip-trust --allowed-mcp-server-names asys --policy worker.toml"
    settings = _servers(httpUrl=briefing.url, headers=briefing.headers, timeout=_TOOL_SECONDS * 1000)
    files = {".gemini/settings.json": settings, "worker.toml": _GEMINI_POLICY}
    # It loads settings before it reads --skip-trust, and drops those of a folder that it does not trust.
    trust = {"GEMINI_CLI_TRUST_WORKSPACE": "true"}
    return Invocation(["-p", briefing.prompt, *shlex.split(flags), *options], files, trust)


VENDORS = {
    "claude": (_claude, "Start `claude` and type /login"),
    "codex": (_codex, "Run `codex login`"),
    "gemini": (_gemini, "Set GEMINI_API_KEY to an API key, and choose that method under /auth in `gemini`"),
}


def vendor_agent(name: str, model: str | None = None) -> Agent:
    invoke, login = VENDORS[name]
    options = ["--model", model] if model else []
    advice = ""
    if name == "codex" and not model:
        advice = "Codex's workers ignore your config.toml, and so its model. --model names one."
    elif name == "gemini":
        advice = "Give Gemini CLI an API key in GEMINI_API_KEY: a worker cannot sign in."
    return Agent(name, _locate(name), lambda briefing: invoke(briefing, options), login, advice)


def custom_agent(command: str) -> Agent:
    """Any other agent. The command is split like a shell's words, but no shell reads it."""
    try:
        program, *words = shlex.split(command)
    except ValueError:
        raise AsysError(
            f"Cannot read a program and its arguments from {command!r}. Check its quotes."
        ) from None

    def invoke(briefing: Briefing) -> Invocation:
        values = {
            "prompt": briefing.prompt,
            "url": briefing.url,
            "token": briefing.token,
            "worker": briefing.worker,
            "problem": briefing.problem,
            "mcp_config": str(briefing.folder / _MCP_CONFIG),
        }
        filled = [re.sub(r"\{(\w+)\}", lambda match: values.get(match[1], match[0]), word) for word in words]
        return Invocation(filled, _mcp_config(briefing))

    # `python agent.py` means the file beside the user, not one in the agent's own, empty folder.
    words = [str(Path(word).absolute()) if _is_file(word) else word for word in words]
    return Agent(Path(program).name, _locate(program), invoke)


def _is_file(word: str) -> bool:
    try:
        return Path(word).is_file()
    except OSError:
        return False


def _locate(program: str) -> str:
    found = shutil.which(program)
    if found is None:
        raise AsysError(
            f"Cannot start the agent: {program!r} is no executable file and is not on PATH. "
            "Install it, or choose another with --agent or --agent-command."
        )
    return str(Path(found).absolute())
