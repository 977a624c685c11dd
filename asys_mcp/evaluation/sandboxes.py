"""This process's sandboxes. The module is light, so that one can warm up while the rest is imported."""

import atexit
import os

from asys_mcp.sandbox import Sandbox, Setup, Unconfined

_PRELOADS = {
    True: "asys_mcp.evaluation.confined.preload",
    False: "asys_mcp.evaluation.confined.trace_preload",
}
_SPARES = {True: 2, False: 1}
"""Where children are spawned: one for a candidate's trace, and one for its fit, which follows at once."""

_sandboxes: dict[tuple[Unconfined, bool], Sandbox] = {}
os.register_at_fork(after_in_child=_sandboxes.clear)  # A forked copy must not share its parent's.


def for_fits(unconfined: Unconfined) -> Sandbox:
    return _sandbox(unconfined, fits=True)


def for_traces(unconfined: Unconfined) -> Sandbox:
    """That for fits, unless only the lighter one has been warmed up."""
    return _sandboxes.get((unconfined, True)) or _sandboxes.get((unconfined, False)) or for_fits(unconfined)


def _sandbox(unconfined: Unconfined, fits: bool) -> Sandbox:
    new = Sandbox(_PRELOADS[fits], unconfined, spares=_SPARES[fits])
    return _sandboxes.setdefault((unconfined, fits), new)


def warm_up(unconfined: Unconfined = False, *, fits: bool = True) -> None:
    """Start a sandbox, without waiting for it. One that need not fit is ready in half of the time."""
    (_sandboxes.get((unconfined, True)) or _sandbox(unconfined, fits)).start()


def try_sandbox(unconfined: Unconfined = False) -> Setup:
    """Start and confine a child of this process's sandbox. The error, if any, has the cause and a remedy."""
    return for_fits(unconfined).check()


@atexit.register
def shut_down() -> None:
    """End this process's sandboxes, with their runs and spares. A later run starts anew."""
    while _sandboxes:
        _sandboxes.popitem()[1].close()
