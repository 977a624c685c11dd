"""Run a function that cannot be trusted in a child process confined by the operating system."""

from typing import TYPE_CHECKING

from asys_mcp.sandbox.cores import ONE_THREAD, cpu_quota, keep_threads_to_quota, usable_cores
from asys_mcp.sandbox.records import Limits, Outcome, Setup, Unconfined, flags_for

if TYPE_CHECKING:
    from asys_mcp.sandbox.owner import Sandbox
else:

    def __getattr__(name: str) -> type:
        """Every command, and every spare, imports this package. Few need the owner and its libraries."""
        if name != "Sandbox":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from asys_mcp.sandbox.owner import Sandbox

        return Sandbox


__all__ = [
    "ONE_THREAD",
    "Limits",
    "Outcome",
    "Sandbox",
    "Setup",
    "Unconfined",
    "cpu_quota",
    "flags_for",
    "keep_threads_to_quota",
    "usable_cores",
]
