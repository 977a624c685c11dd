"""The outer loop: a server, and coding agents started headless as its workers."""

PERSON = "user"
"""The worker's name on candidates that a person added."""
