"""How each MCP client is told to start our server."""

import json
import shlex
import shutil
import sys
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path


class Client(StrEnum):
    CLAUDE = "claude"
    CODEX = "codex"
    GEMINI = "gemini"
    CURSOR = "cursor"
    CLAUDE_DESKTOP = "claude-desktop"


_ADD_COMMANDS = {
    Client.CLAUDE: "claude mcp add --transport stdio asys --",
    Client.CODEX: "codex mcp add asys --",
    Client.GEMINI: "gemini mcp add --timeout 600000 asys",
}
_SETTINGS_FILES = {
    Client.CURSOR: ".cursor/mcp.json in your project, or ~/.cursor/mcp.json",
    Client.CLAUDE_DESKTOP: "claude_desktop_config.json (Settings, Developer, Edit Config)",
}


@dataclass(frozen=True)
class Registration:
    instruction: str
    text: str
    """A shell command, or the JSON of a settings file."""


def own_command() -> list[str]:
    """What starts this installation from any folder and with any PATH."""
    script = Path(sys.executable).with_name("asys-mcp")
    return [str(script)] if script.is_file() else [sys.executable, "-P", "-m", "asys_mcp"]


def short_command() -> str:
    """What the user types to start this installation, whose environment may not be active."""
    command = own_command()
    return "asys-mcp" if [shutil.which("asys-mcp")] == command else shlex.join(command)


def registration(client: Client, server: list[str]) -> Registration:
    if client in _SETTINGS_FILES:
        settings = {"mcpServers": {"asys": {"command": server[0], "args": server[1:]}}}
        instruction = f"Merge this into {_SETTINGS_FILES[client]}, and restart the client:"
        return Registration(instruction, json.dumps(settings, indent=2))
    # Gemini takes the server's flags for its own, unless they follow a double dash after the program.
    words = [server[0], "--", *server[1:]] if client is Client.GEMINI else server
    return Registration("Run this once:", f"{_ADD_COMMANDS[client]} {shlex.join(words)}")
