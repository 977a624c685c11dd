"""The losses of a fitted formula, measured in a process that runs no code of a worker."""
