"""Trials of what a search needs from this machine.

Only a check's own module imports other libraries, and only in the examiner, a process that may crash or hang.
"""

from asys_mcp.doctor.checks import CHECKS, Finding, Subject
from asys_mcp.doctor.supervision import examine

__all__ = ["CHECKS", "Finding", "Subject", "examine"]
