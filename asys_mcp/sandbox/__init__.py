"""Run a function that cannot be trusted in a child process confined by the operating system."""

from asys_mcp.sandbox.owner import Sandbox
from asys_mcp.sandbox.records import Limits, Outcome

__all__ = ["Limits", "Outcome", "Sandbox"]
