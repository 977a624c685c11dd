"""The error that people and workers are meant to read."""


class AsysError(Exception):
    """Bad input or an unusable environment. The message names the cause and the remedy."""
