"""The `asys-mcp` command."""

import sys
from contextlib import suppress

from asys_mcp.errors import AsysError
from asys_mcp.garbage import importing_for_good
from asys_mcp.sandbox import keep_threads_to_quota
from asys_mcp.sandbox.records import NO_LANDLOCK, NO_SANDBOX
from asys_mcp.text import printable


def main() -> None:
    keep_threads_to_quota()
    try:
        _start_sandbox_early(sys.argv[1:])
        with importing_for_good():
            from asys_mcp.cli.app import build_app

            app = build_app()
        app(prog_name="asys-mcp")
    except AsysError as error:
        sys.exit(f"Error: {printable(str(error))}")
    except ImportError as error:
        sys.exit(
            f"Error: A library does not load ({printable(str(error))}). Run `asys-mcp doctor`, or install "
            "asys-mcp again into a new virtual environment."
        )


def _start_sandbox_early(words: list[str]) -> None:
    """`evaluate` waits longest for its sandbox to import torch, so that begins before anything else.

    A wrong guess costs time, and nothing else: the command asks for the sandbox that it needs.
    """
    if words[:1] == ["evaluate"] and {NO_SANDBOX, NO_LANDLOCK, "-h", "--help"}.isdisjoint(words):
        from asys_mcp.evaluation.sandboxes import warm_up

        with suppress(AsysError):  # The command meets it again, and reports it in its own way.
            warm_up(fits="--no-fit" not in words)
