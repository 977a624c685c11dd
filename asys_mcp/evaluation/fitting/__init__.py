"""Fit a formula on the worker's loss. This runs inside the sandbox, and only numbers leave it."""
