"""The life of one child: read the order, give up everything, call the function, reply."""

import importlib
import json
import os
import sys
import tempfile
import threading
import traceback
from typing import NoReturn

from asys_mcp.sandbox.channel import encode
from asys_mcp.sandbox.confinement import Unavailable, confine, follow_parent, limit_resources
from asys_mcp.sandbox.installation import Readable
from asys_mcp.sandbox.records import Limits

CHANNEL = 3
WRITABLE_VARIABLES = ("HOME", "TMPDIR", "TORCHINDUCTOR_CACHE_DIR")
_MAX_ERROR_CHARACTERS = 2000
_writing = threading.Lock()


def live(parent: int, pipes: list[int], scratch: str, readable: Readable | None) -> NoReturn:
    """`pipes` are for the order, the channel and the output. With no `readable`, stay unconfined."""
    try:
        os.setsid()
        follow_parent(parent)
        with open(pipes[0], "rb") as file:
            order = json.load(file)
        _keep_only(channel=pipes[1], output=pipes[2])
        _move_into(scratch)
        limits = Limits(**order["limits"])
        limit_resources(limits)
        try:
            if readable is not None:
                confine(readable, scratch)
        except Unavailable as cause:
            _write({"unavailable": str(cause)})
        else:
            # The first frame is the only one written before untrusted code could have forged it.
            _write({"started": True})
            _answer(order["target"], order["request"], limits)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _keep_only(channel: int, output: int) -> None:
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    os.dup2(channel, CHANNEL)
    os.closerange(CHANNEL + 1, max(map(int, os.listdir("/dev/fd"))) + 1)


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
