"""The choice between forking children from a warm process and spawning each afresh."""

import os
import sys
from types import ModuleType

from asys_mcp.errors import AsysError
from asys_mcp.sandbox.records import Start

VARIABLE = "ASYS_SANDBOX_START"


def choose(wanted: str | None) -> tuple[Start | None, str]:
    """The method and the reason for it. None leaves the choice to `fork_hazard`."""
    method = (wanted or os.environ.get(VARIABLE, "")).strip().lower() or "auto"
    why = "The caller asked for it." if wanted else f"{VARIABLE} asks for it."
    if method == "fork":
        return "fork", why
    if method == "spawn":
        return "spawn", why
    if method != "auto":
        raise AsysError(f"{VARIABLE} is {method[:40]!r}. Set it to fork, spawn or auto, or unset it.")
    if sys.platform == "darwin":
        return "spawn", "On macOS, neither torch nor the system's libraries are safe to use after a fork."
    return None, ""


def fork_hazard(preload: ModuleType, new_threads: int) -> str:
    """Why this process, which has imported `preload`, must not fork. Empty if it may.

    A fork copies one thread, and leaves the locks of the others held for ever. So torch's autograd, which
    starts a thread for each device of any kind, refuses to run in the copy.
    """
    if stated := getattr(preload, "FORK_HAZARD", ""):
        return stated
    if new_threads > 0:
        return "A library has started threads, as torch does for an accelerator, and a fork would lose them."
    return ""
