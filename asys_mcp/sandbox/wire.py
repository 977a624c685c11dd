"""What the sandbox's trusted processes do to each other: pass numbers and descriptors, and kill."""

import os
import signal
import socket
import struct
from contextlib import suppress

NUMBER = struct.Struct("=i")
START_SECONDS = 300
"""How long a process may take to import its preload."""
_MAX_PATH = 4096
_MAX_DESCRIPTORS = 4


def receive(connection: socket.socket, size: int) -> bytes:
    """Empty when the other end has gone, in whichever way."""
    try:
        return connection.recv(size)
    except ConnectionError:
        return b""


def receive_until(connection: socket.socket, ending: bytes) -> bytes:
    heard = b""
    while not heard.endswith(ending):
        if not (more := receive(connection, _MAX_PATH)):
            raise ConnectionResetError
        heard += more
    return heard


def hand_over(connection: socket.socket, folder: str, descriptors: list[int]) -> None:
    """Pass on a run, and wait for the acknowledgement: macOS can lose a descriptor that is closed earlier.

    The acknowledgement repeats the folder, so one for an interrupted run is not taken for this one's.
    """
    socket.send_fds(connection, [os.fsencode(folder)], descriptors)
    receive_until(connection, os.fsencode(folder))


def take_over(connection: socket.socket) -> tuple[str, list[int]]:
    """The other side of `hand_over`. Both raise ConnectionError when the other end has gone."""
    folder, descriptors, _, _ = socket.recv_fds(connection, _MAX_PATH, _MAX_DESCRIPTORS)
    if not descriptors:
        raise ConnectionResetError
    connection.sendall(folder)
    return os.fsdecode(folder), descriptors


def kill_group(pid: int) -> None:
    for kill in (os.kill, os.killpg):  # A child that has just started does not lead its group yet.
        with suppress(ProcessLookupError, PermissionError):
            kill(pid, signal.SIGKILL)
