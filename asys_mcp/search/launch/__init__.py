"""The outer loop: a server, and coding agents started headless as its workers."""
