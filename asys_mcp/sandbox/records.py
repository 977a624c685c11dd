"""How a sandbox is set up, what a run may use, and how it ended."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

MIB = 2**20
MAX_OPEN_FILES = 64
NO_SANDBOX, NO_LANDLOCK = "--unsafe-no-sandbox", "--unsafe-no-landlock"

Start = Literal["fork", "spawn"]
Unconfined: TypeAlias = bool | Literal["reading"]
"""What the user has agreed to leave unconfined: nothing, everything, or on Linux the reading of files."""


def flags_for(unconfined: Unconfined) -> list[str]:
    """The arguments that pass this consent on to another command."""
    return {False: [], "reading": [NO_LANDLOCK], True: [NO_SANDBOX]}[unconfined]


@dataclass(frozen=True)
class Setup:
    """How children start here, a sentence on why, and a phrase for what confines them."""

    start: Start
    why: str
    confinement: str


@dataclass(frozen=True)
class Limits:
    """`seconds` is by the clock, once there is a warm child; `memory_bytes` is on top of the preload's."""

    seconds: float
    memory_bytes: int = 2048 * MIB
    scratch_bytes: int = 64 * MIB
    message_bytes: int = 16 * MIB
    cores: int = 1
    """The most that the child may be allowed to keep busy."""

    @property
    def out_of_memory(self) -> str:
        return f"The code ran out of its {in_mib(self.memory_bytes)} of memory. Use smaller arrays."


@dataclass(frozen=True)
class Outcome:
    """`reply` is None exactly when `failure`, a sentence for the worker, is set."""

    reply: dict | None
    failure: str = ""
    timed_out: bool = False
    output: str = ""


class Breach(Exception):
    """The child exceeded a limit or broke the protocol. The message is for the worker."""


def in_mib(size: int) -> str:
    return f"{size / MIB:,.4g} MiB"
