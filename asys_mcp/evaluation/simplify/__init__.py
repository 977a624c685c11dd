"""Shorten a fitted formula by fixing its values at 0 or at simple fractions, and fitting the others again.

| Module | Its job |
|---|---|
| `removable` | which values may be fixed |
| `search`, `imitation` | which of them to fix, judged by fits to the parent's field |
| `freedoms` | values that the equation leaves open, such as an eigenfunction's amplitude |
| `edits` | what only an edit of `model.py` can remove |
| `children` | from a choice to a candidate that the pipeline has evaluated |
| `ladder` | the order of all that, down to a tolerance or to a count of numbers |
"""

from asys_mcp.evaluation.simplify.children import Simplified
from asys_mcp.evaluation.simplify.ladder import Ladder, simplify

__all__ = ["Ladder", "Simplified", "simplify"]
