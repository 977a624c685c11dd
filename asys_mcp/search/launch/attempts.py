"""Starting an agent once, and telling from its end what went wrong."""

import os
import re
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from asys_mcp.search.launch.agents import Agent, Briefing
from asys_mcp.search.launch.children import running

LOG_NAME = "agent.log"
_LAST_LINES = 5
_LOGGED_OUT = re.compile(
    r"not logged in|logged out|/login|\b(log|sign) ?in (again|first|required|to)\b|please (log|sign) ?in|"
    r"invalid.{0,12}api.key|api.key.{0,24}(invalid|missing|not (set|valid))|authentication|auth method|"
    r"unauthori[sz]ed|unauthenticated|token.{0,12}expired",
    re.IGNORECASE,
)
_RATE_LIMITED = re.compile(
    r"rate.?limit|usage limit|limit reached|hit your.{0,12}limit|too many requests|quota|overloaded|"
    r"resource.exhausted|(error|status|code|http)\W{0,4}[45]29\b",
    re.IGNORECASE,
)


class Ending(StrEnum):
    FINISHED = "finished"
    LOGGED_OUT = "is not logged in"
    RATE_LIMITED = "was rate-limited"
    CRASHED = "crashed"
    TIMED_OUT = "did not end within its time limit and was stopped"


@dataclass(frozen=True)
class Attempt:
    status: int | None
    """The exit status, or None if the agent had to be stopped."""
    output: str
    log: Path

    @property
    def ending(self) -> Ending:
        """Agents report failures in prose, some of them with status 0, so the last lines decide."""
        last = "\n".join(self.output.splitlines()[-_LAST_LINES:])
        if _RATE_LIMITED.search(last):
            return Ending.RATE_LIMITED
        if _LOGGED_OUT.search(last):
            return Ending.LOGGED_OUT
        if self.status is None:
            return Ending.TIMED_OUT
        return Ending.CRASHED if self.status else Ending.FINISHED

    def describe(self) -> str:
        """What happened, to follow the agent's name."""
        what = str(self.ending)
        if self.ending is Ending.CRASHED and self.status:
            what += f" (exit status {self.status})" if self.status > 0 else f" (signal {-self.status})"
        return what

    def evidence(self) -> str:
        last = f'Its last line: "{self.output.splitlines()[-1][-200:]}". ' if self.output else ""
        return f"{last}Log: {self.log}"


async def attempt(agent: Agent, briefing: Briefing, seconds: float) -> Attempt:
    invocation = agent.invoke(briefing)
    log = briefing.folder / LOG_NAME
    settings = {briefing.folder / name: text for name, text in invocation.files.items()}
    briefing.folder.mkdir(parents=True, exist_ok=True)
    try:
        for path, text in settings.items():
            _write_private(path, text)
        command = [agent.program, *invocation.arguments]
        async with running(command, briefing.environment, briefing.folder, log) as child:
            status = await child.wait(seconds)
        return Attempt(status, child.last_output(), log)
    finally:
        # They hold the token.
        for path in settings:
            path.unlink(missing_ok=True)


def _write_private(path: Path, text: str) -> None:
    path.parent.mkdir(exist_ok=True)
    path.unlink(missing_ok=True)
    with open(path, "x", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(text)
