"""Run a function that cannot be trusted in a child process confined by the operating system."""

from asys_mcp.sandbox.cores import ONE_THREAD, cpu_quota, keep_threads_to_quota, usable_cores
from asys_mcp.sandbox.owner import Sandbox
from asys_mcp.sandbox.records import Limits, Outcome, Setup, Unconfined, flags_for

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
