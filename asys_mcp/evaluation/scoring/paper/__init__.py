"""The losses as the paper defines them, on the paper's own points. Tests pin their values."""

from asys_mcp.evaluation.scoring.paper.losses import paper_losses

__all__ = ["paper_losses"]
