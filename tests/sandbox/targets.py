"""What the tests run in the sandbox."""

# Loaded before the fork, so that a user who cannot read the installation can run the tests' code too.
import socket  # noqa: F401

NAME = "tests.sandbox.targets"
TARGET = f"{NAME}:execute"


def execute(request, send):
    """Run `code`, and reply with what it leaves in `result`."""
    names = {"send": send, "result": None, **request}
    exec("import ctypes, os, signal, socket, sys, time\n" + request["code"], names)
    return {"result": names["result"]}
