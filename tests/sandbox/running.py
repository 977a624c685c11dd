"""Running code in a sandbox, and running an owner in a process of its own."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from asys_mcp.sandbox import Limits
from tests.sandbox.targets import TARGET

PATIENT = Limits(seconds=120)
CHECKOUT = Path(__file__).parents[2]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="tests a mechanism of Linux")

_OWNER = """
from asys_mcp.sandbox import Sandbox
from tests.sandbox.running import run_in
from tests.sandbox.targets import NAME
"""


def only(start):
    """For a test of one way of starting children, where the fixtures would give both."""
    return pytest.mark.parametrize("start", [start], indirect=True)


def run_in(sandbox, code, limits=PATIENT, on_message=None, **names):
    return sandbox.run(TARGET, {"code": code, **names}, limits, on_message)


def start_owner(script, temporary, launcher=()):
    return subprocess.Popen(
        [*launcher, sys.executable, "-B", "-u", "-c", _OWNER + script],
        cwd=CHECKOUT,
        env=os.environ | {"TMPDIR": str(temporary)},
        stdout=subprocess.PIPE,
        text=True,
    )


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()
