"""The life of one child: warm up, read the order, give up everything, call the function, reply."""

import importlib
import json
import os
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from types import ModuleType
from typing import NoReturn

from asys_mcp.garbage import importing_for_good
from asys_mcp.sandbox.channel import encode
from asys_mcp.sandbox.confinement import Policy, Unavailable, confine, follow_parent, limit_resources
from asys_mcp.sandbox.installation import find_readable
from asys_mcp.sandbox.landlock import Barred
from asys_mcp.sandbox.records import Limits, Unconfined

CHANNEL = 3
WRITABLE_VARIABLES = ("HOME", "TMPDIR", "TORCHINDUCTOR_CACHE_DIR")
_MAX_ERROR_CHARACTERS = 2000
_writing = threading.Lock()


def warm_up(preload: str, unconfined: Unconfined, private: list[str]) -> tuple[ModuleType, Policy]:
    """What comes before any run: once in a parent that forks, or else in each spare."""
    with importing_for_good():
        return importlib.import_module(preload), Policy(unconfined, find_readable(private))


def live(parent: int, pipes: list[int], scratch: str, policy: Policy, close_others: bool = True) -> NoReturn:
    """`pipes` are for the order, the channel and the output."""
    try:
        os.setsid()
        follow_parent(parent)
        with open(pipes[0], "rb") as file:
            order = json.load(file)
        _connect(channel=pipes[1], output=pipes[2])
        if close_others:
            os.closerange(CHANNEL + 1, max(map(int, os.listdir("/dev/fd"))) + 1)
        _move_into(scratch)
        limits = Limits(**order["limits"])
        limit_resources(limits)
        try:
            confine(policy, scratch)
        except Unavailable as error:
            _write({"unavailable": error.cause, "needs_landlock": error.needs_landlock})
        except Barred as path:
            _write({"barred": str(path)})
        else:
            # The first frame is the only one written before untrusted code could have forged it.
            _write({"started": True})
            _answer(order["target"], order["request"], limits)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def do_nothing(request: dict, send: Callable[[dict], None]) -> dict:
    """The target of a run that only tries the sandbox."""
    return {}


def _connect(channel: int, output: int) -> None:
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    os.dup2(channel, CHANNEL)
    for copied in {nothing, channel, output} - {CHANNEL}:
        os.close(copied)


def _move_into(scratch: str) -> None:
    os.chdir(scratch)
    os.environ.update(dict.fromkeys(WRITABLE_VARIABLES, scratch))
    tempfile.tempdir = scratch
    sys.dont_write_bytecode = True


def _answer(target: str, request: dict, limits: Limits) -> None:
    try:
        module, _, name = target.partition(":")
        function = getattr(importlib.import_module(module), name)
        _write({"reply": function(request, lambda message: _write({"message": message}))})
    except MemoryError:
        _write({"failure": limits.out_of_memory})
    except BaseException as error:
        summary = "".join(traceback.format_exception_only(error)).strip()[:_MAX_ERROR_CHARACTERS]
        traceback.print_exc(limit=-10)
        _write({"failure": f"The code stopped with {summary}"})


def _write(frame: dict) -> None:
    data = memoryview(encode(frame))
    with _writing:
        while data:
            data = data[os.write(CHANNEL, data) :]
