"""Starting an agent once."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from asys_mcp.search.launch.agents import Agent, Briefing
from asys_mcp.search.launch.children import running
from asys_mcp.search.launch.endings import Ending, Reading, read_ending

LOG_NAME = "agent.log"
_TAIL_BYTES = 200_000
"""Gemini CLI follows an error with a dump of the whole request."""


@dataclass(frozen=True)
class Attempt:
    status: int | None
    """The exit status, or None if the agent had to be stopped."""
    output: str
    log: Path
    agent: str = ""

    @cached_property
    def _reading(self) -> Reading:
        return read_ending(self.agent, self.status, self.output)

    @property
    def ending(self) -> Ending:
        return self._reading.ending

    def describe(self) -> str:
        """What happened, to follow the agent's name."""
        what = str(self.ending)
        if self.ending is Ending.CRASHED and self.status:
            what += f" (exit status {self.status})" if self.status > 0 else f" (signal {-self.status})"
        return what

    def evidence(self) -> str:
        said = f'It said: "{self._reading.words}". ' if self._reading.words else ""
        return f"{said}Log: {self.log}"


async def attempt(agent: Agent, briefing: Briefing, seconds: float) -> Attempt:
    invocation = agent.invoke(briefing)
    log = briefing.folder / LOG_NAME
    settings = {briefing.folder / name: text for name, text in invocation.files.items()}
    briefing.folder.mkdir(parents=True, exist_ok=True)
    try:
        for path, text in settings.items():
            _write_private(path, text)
        command = [agent.program, *invocation.arguments]
        environment = briefing.environment | invocation.environment
        async with running(command, environment, briefing.folder, log) as child:
            status = await child.wait(seconds)
        return Attempt(status, child.last_output(_TAIL_BYTES), log, agent.name)
    finally:
        # They hold the token.
        for path in settings:
            path.unlink(missing_ok=True)


def _write_private(path: Path, text: str) -> None:
    path.parent.mkdir(exist_ok=True)
    path.unlink(missing_ok=True)
    with open(path, "x", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(text)
