"""Text from outside: reading it in whatever form it was saved, and showing it safely."""

import codecs
import re
from pathlib import Path

from asys_mcp.errors import AsysError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def read_text(path: Path, limit: int, *, lenient: bool = False) -> str:
    """Read at most `limit` bytes of UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ending.

    If `lenient`, bytes that are none of these spoil only the letters that they stand for.
    """
    try:
        with path.open("rb") as file:
            raw = file.read(limit + 1)
    except OSError as error:
        raise AsysError(
            f"Cannot read {path}: {error.strerror}. Check the path and its permissions."
        ) from None
    if len(raw) > limit:
        raise AsysError(f"{path} is larger than the limit of {limit:,} bytes. Shorten it.")
    if lenient:
        encoding = _encodings(raw)[0]
        text = raw.decode(encoding, "surrogateescape" if encoding == "utf-8" else "replace")
        return plain_lines(text if text.isascii() else text.translate(_STRAY_BYTES))
    for encoding in _encodings(raw):
        try:
            return plain_lines(raw.decode(encoding))
        except UnicodeDecodeError:
            continue
    raise AsysError(f"{path} is not text in a known encoding. Save it as UTF-8.")


def _encodings(raw: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return [encoding]
    if b"\0" in raw[:2]:
        return ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    return ["utf-8", "cp1252"]


def plain_lines(text: str) -> str:
    """Drop a byte-order mark and end every line with a line feed."""
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def quoted(text: object) -> str:
    shown = str(text)
    return f"`{shown if len(shown) <= 80 else shown[:77] + '...'}`"


def printable(text: str) -> str:
    """Spell out control and direction characters, so that a worker's text cannot drive a terminal."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)
