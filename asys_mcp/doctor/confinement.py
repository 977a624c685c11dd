"""Whether a confined child is kept from what an unconfined one reaches."""

import socket
import tempfile
from contextlib import closing
from pathlib import Path

from asys_mcp.doctor import canary
from asys_mcp.doctor.checks import Finding, Subject
from asys_mcp.errors import AsysError
from asys_mcp.sandbox import Limits, Sandbox, Unconfined, flags_for

_ALL = [canary.READ, canary.WRITE, canary.CONNECT, canary.FORK]
_CONSENTED = {False: [], "reading": [canary.READ], True: _ALL}
_SECONDS = 60


def confinement(subject: Subject) -> Finding:
    try:
        listener = socket.create_server(("127.0.0.1", 0))
    except OSError as error:
        remedy = "Bring the loopback interface up, and let this program listen on it. `run` needs it too."
        return Finding("failed", f"Cannot listen on 127.0.0.1: {error.strerror}.", remedy)
    with listener, tempfile.TemporaryDirectory(prefix="asys-canary-") as folder:
        (file := Path(folder, "canary")).write_text("canary")
        request = {"file": str(file), "port": listener.getsockname()[1]}
        reached, means = _try(subject.unconfined, request)
        control, _ = _try(True, request)
    if breaches := [name for name in reached if name not in _CONSENTED[subject.unconfined]]:
        return Finding(
            "failed",
            f"In spite of {means}, a child could {', '.join(breaches)}.",
            "Run no candidate that you do not trust here. Use another machine, and report this one.",
        )
    if untried := [name for name in _ALL if name not in control]:
        return Finding(
            "note",
            f"Even an unconfined child cannot {' or '.join(untried)}, so the trial shows nothing about that.",
            "Look for a firewall on loopback, or a limit on processes.",
        )
    if reached:
        (flag,) = flags_for(subject.unconfined)
        return Finding(
            "note", f"With {flag}, a candidate can {', '.join(reached)}.", "Leave it out if you can."
        )
    return Finding("ok", f"Under {means}, a child could not {', '.join(_ALL[:-1])} or {_ALL[-1]}.")


def _try(unconfined: Unconfined, request: dict) -> tuple[list[str], str]:
    """What a child reached, and what confined it."""
    with closing(Sandbox(canary.__name__, unconfined)) as sandbox:
        means = sandbox.check().confinement
        outcome = sandbox.run(f"{canary.__name__}:reach", request, Limits(_SECONDS))
    if outcome.reply is None:
        raise AsysError(f"A child did not finish its trial: {outcome.failure}")
    return outcome.reply["reached"], means
