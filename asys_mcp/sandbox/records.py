"""What a run may use, and how it ended."""

from dataclasses import dataclass

MIB = 2**20


@dataclass(frozen=True)
class Limits:
    """`seconds` is wall-clock time from the fork; `memory_bytes` is on top of the warm parent's."""

    seconds: float
    memory_bytes: int = 2048 * MIB
    scratch_bytes: int = 64 * MIB
    message_bytes: int = 16 * MIB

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
