"""What `import asys_mcp` offers, and what the commands are built on. No worker reaches this part."""

HELD_OUT_SEED = 0
"""Chooses the points on which a candidate is scored outside a run."""
