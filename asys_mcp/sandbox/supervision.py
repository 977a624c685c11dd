"""The owner's watch over one child: its clock, its pipes and what it uses."""

import os
import selectors
import signal
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from io import FileIO
from pathlib import Path

import psutil

from asys_mcp.errors import AsysError
from asys_mcp.sandbox.allowance import announcing
from asys_mcp.sandbox.channel import Reader
from asys_mcp.sandbox.mounts import read_mounts
from asys_mcp.sandbox.records import MIB, Breach, Limits, Outcome, in_mib
from asys_mcp.sandbox.refusals import barred, refusal
from asys_mcp.sandbox.scratch import check_size, scratch_folder
from asys_mcp.sandbox.unlinked import unlinked_sizes
from asys_mcp.sandbox.wire import NUMBER, START_SECONDS, kill_group, receive
from asys_mcp.text import printable

MAX_OUTPUT_BYTES = 64 * MIB
KEPT_OUTPUT_BYTES = 8000
MAX_FAILURE_CHARACTERS = 4000
MAX_THREADS = 256
_INSPECTION_SECONDS = 0.05
_ANSWER_SECONDS = 60
_CHUNK = 2**16


class ParentLost(Exception):
    """The warm parent died or stopped answering."""


class ChildKilled(Exception):
    """The child met SIGKILL without a word, most likely from a person or for want of memory."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


def supervise(
    ask_for_child: Callable[[str, list[int]], None],
    order: bytes,
    limits: Limits,
    on_message: Callable[[dict], object] | None,
    cores: Callable[[], int] | None = None,
) -> Outcome:
    """See one child through. However this ends, the child is dead and its scratch folder gone."""
    with ExitStack() as stack:
        with setting_up():
            # The folder goes before the leash does, or the warm parent would be removing it as we do.
            leash, their_leash = map(stack.enter_context, socket.socketpair())
            folder = stack.enter_context(scratch_folder())
            announce = stack.enter_context(announcing(folder, cores))
            their_order, orders = _pipe(stack)
            channel, their_channel = _pipe(stack)
            output, their_output = _pipe(stack)
        theirs = (their_leash, their_order, their_channel, their_output)
        their_leash.setblocking(True)
        ask_for_child(folder, [end.fileno() for end in theirs])
        for end in theirs:
            end.close()
        pid = _hear(leash, START_SECONDS)
        watch = _Watch(pid, folder, limits, on_message, announce)
        try:
            outcome = watch.follow(order, orders, channel, output, leash)
        finally:
            exit_code = _kill(leash, pid)
        printed = watch.printed.finish(output)
    if outcome is None and exit_code == -signal.SIGKILL:
        raise ChildKilled(Outcome(None, _describe_exit(exit_code, limits), output=printed))
    if not watch.started and not (outcome and outcome.timed_out):
        raise AsysError(
            f"The sandbox's child ended before it ran anything (exit code {exit_code}). "
            f"Check that the machine has memory to spare. {printed}".strip()
        )
    return replace(outcome or Outcome(None, _describe_exit(exit_code, limits)), output=printed)


@contextmanager
def setting_up() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise AsysError(
            f"The sandbox cannot run: {error}. Check that the temporary folder (TMPDIR) is writable "
            "and has room, and that the limits on processes and open files are not used up."
        ) from error


def _pipe(stack: ExitStack) -> tuple[FileIO, FileIO]:
    reading, writing = os.pipe()
    return stack.enter_context(FileIO(reading, "r")), stack.enter_context(FileIO(writing, "w"))


def _hear(leash: socket.socket, seconds: float) -> int:
    leash.settimeout(seconds)
    with suppress(TimeoutError):
        if answer := receive(leash, NUMBER.size):
            return NUMBER.unpack(answer)[0]
    raise ParentLost


def _kill(leash: socket.socket, pid: int) -> int:
    try:
        with suppress(ConnectionError):
            leash.sendall(b"!")
        return _hear(leash, _ANSWER_SECONDS)
    except ParentLost:
        kill_group(pid)  # Linux has done so already; macOS has no signal at a parent's death.
        raise


def _describe_exit(code: int, limits: Limits) -> str:
    if code >= 0:
        return f"The code exited with status {code} before it gave a result. Do not end the process."
    return (
        f"The code was ended by signal {-code} ({signal.strsignal(-code)}) before it gave a result. Look "
        f"for very deep recursion, a crash in native code, or a need for over {in_mib(limits.memory_bytes)}."
    )


def _resident_bytes(pid: int) -> int:
    """Those of the child, or of its parent if that has more: a fork's pages count only once it uses them."""
    try:
        child = psutil.Process(pid)
        return max(each.memory_info().rss for each in (child, psutil.Process(child.ppid())))
    except psutil.Error:
        return 0


class _Printed:
    """The beginning and the end of what the child prints."""

    def __init__(self) -> None:
        self.size = 0
        self._kept = b""

    def add(self, chunk: bytes) -> None:
        self.size += len(chunk)
        self._kept += chunk
        if len(self._kept) > KEPT_OUTPUT_BYTES:
            self._kept = self._kept[: KEPT_OUTPUT_BYTES // 2] + self._kept[-KEPT_OUTPUT_BYTES // 2 :]

    def finish(self, pipe: FileIO) -> str:
        self.add(pipe.read(MIB) or b"")
        kept, half = self._kept, KEPT_OUTPUT_BYTES // 2
        if self.size > len(kept):
            kept = kept[:half] + f"\n[{self.size - len(kept):,} bytes left out]\n".encode() + kept[half:]
        return printable(kept.decode(errors="replace"))


class _Watch:
    def __init__(
        self,
        pid: int,
        folder: str,
        limits: Limits,
        on_message: Callable[[dict], object] | None,
        announce: Callable[[], None],
    ) -> None:
        self.started = False
        self.printed = _Printed()
        self._pid = pid
        self._folder = folder
        self._warm_bytes = _resident_bytes(pid) if psutil.MACOS else 0
        self._limits = limits
        self._on_message = on_message
        self._announce = announce
        self._reader = Reader(limits.message_bytes)
        self._deadline = time.monotonic() + limits.seconds
        self._next_inspection = time.monotonic() + _INSPECTION_SECONDS

    def follow(
        self, order: bytes, orders: FileIO, channel: FileIO, output: FileIO, leash: socket.socket
    ) -> Outcome | None:
        """Serve the pipes until the run is decided. None means that the child went without a word."""
        unsent = memoryview(order)
        selector = selectors.PollSelector()
        for end in (orders, channel, output):
            os.set_blocking(end.fileno(), False)
        selector.register(orders, selectors.EVENT_WRITE)
        for source in (channel, output, leash):
            selector.register(source, selectors.EVENT_READ)
        try:
            while (left := self._deadline - time.monotonic()) > 0:
                for key, _ in selector.select(min(left, _INSPECTION_SECONDS)):
                    if key.fileobj is orders:
                        with suppress(BrokenPipeError):  # The channel's end tells of the child's death.
                            unsent = unsent[orders.write(unsent) or 0 :]
                        if not unsent:
                            selector.unregister(orders)
                            orders.close()
                    elif key.fileobj is leash:
                        return None
                    elif chunk := os.read(key.fd, _CHUNK):
                        if key.fileobj is output:
                            self.printed.add(chunk)
                        elif outcome := self._read(chunk):
                            return outcome
                    elif key.fileobj is output:
                        selector.unregister(output)
                    else:
                        return None
                self._inspect()
        except Breach as breach:
            return Outcome(None, str(breach))
        failure = f"The code did not finish within {self._limits.seconds:g} s. Look for an endless loop."
        return Outcome(None, failure, timed_out=True)

    def _read(self, chunk: bytes) -> Outcome | None:
        for frame in self._reader.feed(chunk):
            match frame:
                case {"unavailable": cause, "needs_landlock": needs_landlock} if not self.started:
                    raise AsysError(refusal(cause, needs_landlock))
                case {"barred": path} if not self.started:
                    raise AsysError(barred(Path(path), path == self._folder, read_mounts()))
                case {"started": True} if not self.started:
                    self.started = True
                case {"message": dict(message)}:
                    # A slow listener must not stretch the deadline by a whole pipe of messages.
                    if self._on_message is not None and time.monotonic() < self._deadline:
                        self._on_message(message)
                case {"reply": dict(reply)}:
                    return Outcome(reply)
                case {"failure": str(failure)} if failure:
                    return Outcome(None, printable(failure[:MAX_FAILURE_CHARACTERS]))
                case _:
                    raise Breach("The code sent something other than a result. Leave the channel alone.")
        return None

    def _inspect(self) -> None:
        """Keep the limits that the kernel cannot keep for a process without privileges."""
        if self.printed.size > MAX_OUTPUT_BYTES:
            raise Breach(f"The code printed more than {in_mib(MAX_OUTPUT_BYTES)}. Print less.")
        if time.monotonic() < self._next_inspection:
            return
        self._announce()
        if self.started:
            room = self._limits.scratch_bytes
            check_size(self._folder, room, unlinked_sizes(self._pid, self._folder, largest=room))
        with suppress(psutil.Error):
            if psutil.Process(self._pid).num_threads() > MAX_THREADS:
                raise Breach(f"The code started more than {MAX_THREADS} threads. Use one.")
        if psutil.MACOS and _resident_bytes(self._pid) > self._warm_bytes + self._limits.memory_bytes:
            raise Breach(self._limits.out_of_memory)
        self._next_inspection = time.monotonic() + _INSPECTION_SECONDS
