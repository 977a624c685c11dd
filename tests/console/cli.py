"""Running the command: as a real process, or in this one where start-up would be all the cost."""

import gc
import json
import os
import subprocess
import sys

from asys_mcp.cli import main
from asys_mcp.console.clients import own_command


def asys(home, *arguments, code=0, env=None, cwd=None):
    done = subprocess.run(
        [*own_command(), *map(str, arguments)],
        env={**os.environ, "ASYS_HOME": str(home), "COLUMNS": "80", **(env or {})},
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == code, done.stdout + done.stderr
    assert "Traceback (most recent call last)" not in done.stderr, done.stderr
    return done


class InProcess:
    def __init__(self, home, monkeypatch, capsys):
        self._monkeypatch, self._capsys = monkeypatch, capsys
        monkeypatch.setenv("ASYS_HOME", str(home))
        monkeypatch.setenv("COLUMNS", "80")

    def outcome(self, *arguments):
        """The exit status or the error's message, and stdout."""
        self._monkeypatch.setattr(sys, "argv", ["asys-mcp", *map(str, arguments)])
        try:
            main()
        except SystemExit as end:
            return end.code, self._capsys.readouterr().out
        finally:
            gc.enable()
            gc.unfreeze()

    def text(self, *arguments):
        code, out = self.outcome(*arguments)
        assert code == 0
        return out

    def json(self, *arguments):
        return strict_json(self.text(*arguments, "--json"))

    def error(self, *arguments):
        message, _ = self.outcome(*arguments)
        assert isinstance(message, str)
        return message


def strict_json(text):
    def refuse(constant):
        raise ValueError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)
