import json
import shlex
import subprocess

import pytest

from asys_mcp.console.clients import Client, registration
from tests.console.cli import asys

SERVER = ["/opt/my tools/asys-mcp", "serve", "--home", "/data/it's $HOME; `here`"]


@pytest.mark.parametrize("client", [Client.CLAUDE, Client.CODEX, Client.GEMINI])
def test_a_shell_reads_the_registration_back_word_for_word(client):
    script = f"printf '%s\\n' {registration(client, SERVER).text}"
    words = subprocess.run(["sh", "-c", script], capture_output=True, text=True).stdout.splitlines()
    assert words[:3] == [client, "mcp", "add"]
    assert [word for word in words[words.index("asys") + 1 :] if word != "--"] == SERVER
    assert words.index("--") < words.index("--home")


@pytest.mark.parametrize("client", [Client.CURSOR, Client.CLAUDE_DESKTOP])
def test_settings_files_name_the_command(client):
    server = json.loads(registration(client, SERVER).text)["mcpServers"]["asys"]
    assert [server["command"], *server["args"]] == SERVER


def test_connect_prints_only_the_command_on_stdout_with_absolute_paths(tmp_path):
    words = shlex.split(asys("my home", "connect", "claude", cwd=tmp_path).stdout)
    assert words[words.index("--") + 1].startswith("/")
    assert words[-3:] == ["serve", "--home", str(tmp_path / "my home")]
