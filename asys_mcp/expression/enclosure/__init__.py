"""Rigorous enclosures of a graph over a box, in the ball arithmetic of Arb."""
