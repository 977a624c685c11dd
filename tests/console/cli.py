"""Running the real command."""

import json
import os
import subprocess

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


def strict_json(text):
    def refuse(constant):
        raise ValueError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)
