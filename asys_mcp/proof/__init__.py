"""Proved bounds on a formula's residual and error. Nothing here reads a reference, or reaches a worker."""
