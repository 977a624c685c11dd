"""The child's side of the conversation: one strict JSON object a line, none of it trusted."""

import json
import math
import re
from collections.abc import Iterator
from itertools import accumulate

from asys_mcp.sandbox.records import Breach, in_mib

MAX_DEPTH = 64
MAX_DIGITS = 100
MAX_FRAMES = 100_000

_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_ESCAPED_SURROGATE = re.compile(rb"\\u[dD][89a-fA-F]")


def encode(frame: dict) -> bytes:
    text = json.dumps(frame, allow_nan=False, ensure_ascii=False, separators=(",", ":"))
    return text.encode("utf-8", "replace") + b"\n"


def decode(line: bytes) -> dict:
    """Parse one line into an object of finite numbers and valid Unicode, or raise Breach."""
    try:
        if _is_too_deep(line):
            raise ValueError(f"it is nested more than {MAX_DEPTH} deep")
        frame = json.loads(line.decode(), parse_float=_finite, parse_constant=_finite, parse_int=_integer)
        if not isinstance(frame, dict):
            raise ValueError("it is not an object")
        if _ESCAPED_SURROGATE.search(line):
            json.dumps(frame, ensure_ascii=False).encode()
    except ValueError as error:
        raise Breach(
            f"The code sent a result that is not strict JSON ({error}). Leave the sandbox's channel alone."
        ) from None
    return frame


def _is_too_deep(line: bytes) -> bool:
    # Checked before parsing, because the parser recurses on the C stack.
    unescaped = line.replace(b"\\\\", b"").replace(b'\\"', b"")
    brackets = b"".join(unescaped.split(b'"')[::2]).translate(None, _NOT_BRACKETS)
    return any(depth > MAX_DEPTH for depth in accumulate(1 if each in b"[{" else -1 for each in brackets))


def _finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError("it holds a number that is not finite")
    return value


def _integer(text: str) -> int:
    if len(text) > MAX_DIGITS:
        raise ValueError(f"it holds an integer of more than {MAX_DIGITS} digits")
    return int(text)


class Reader:
    """Cuts a stream into frames, and never holds much more than one frame's worth of it."""

    def __init__(self, frame_bytes: int) -> None:
        self._frame_bytes = frame_bytes
        self._pending = bytearray()
        self._count = 0

    def feed(self, chunk: bytes) -> Iterator[dict]:
        *ends, rest = chunk.split(b"\n")
        for end in ends:
            self._hold(end)
            line = bytes(self._pending)
            self._pending.clear()
            self._count += 1
            if self._count > MAX_FRAMES:
                raise Breach(f"The code sent more than {MAX_FRAMES:,} messages. Send fewer.")
            yield decode(line)
        self._hold(rest)

    def _hold(self, piece: bytes) -> None:
        if len(self._pending) + len(piece) > self._frame_bytes:
            raise Breach(f"The code sent a result larger than {in_mib(self._frame_bytes)}. Make it smaller.")
        self._pending += piece
