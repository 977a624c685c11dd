"""What a formula says of the solution: its constants' digits, simple fractions and power laws.

All of it comes from the equation and the formula, and no code of a worker runs.
"""

from asys_mcp.evaluation.explain.agreement import Peer
from asys_mcp.evaluation.explain.explanation import explain
from asys_mcp.evaluation.explain.records import Explanation

__all__ = ["Explanation", "Peer", "explain"]
