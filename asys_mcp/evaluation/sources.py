"""A candidate's files, from the form in which agents and editors send them to clean text."""

import math
import re
import textwrap
from pathlib import Path
from typing import Any

import yaml

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Sources
from asys_mcp.text import plain_lines, read_text

MAX_BYTES = 200_000
FILES = {"model_py": "model.py", "loss_py": "loss.py", "optim_py": "optim.py", "config_yaml": "config.yaml"}

_MARKS = re.compile(r"""^[ \t]*(?P<fence>`{3,}|~{3,}).*$|^[ \t]*#.*|(?P<quote>"{3}|'{3})""", re.MULTILINE)
_MAX_CONFIG_VALUES = 20_000
_MAX_CONFIG_DEPTH = 20


def clean(sources: Sources) -> Sources:
    """Remove byte-order marks, carriage returns, Markdown fences and common indentation."""
    cleaned = Sources(**{field: _clean(getattr(sources, field), name) for field, name in FILES.items()})
    if not cleaned.model_py:
        raise AsysError("model.py is empty. It must define `class Candidate(torch.nn.Module)`.")
    return cleaned


def _clean(text: str, name: str) -> str:
    if len(text) > MAX_BYTES or len(text.encode(errors="replace")) > MAX_BYTES:
        raise AsysError(f"{name} is larger than the limit of {MAX_BYTES:,} bytes. Shorten it.")
    if found := re.search("[\0\ud800-\udfff]", text):
        raise AsysError(f"{name} holds the character {found[0]!a}, which is not text. Remove it.")
    text = _unfence(plain_lines(text))
    return textwrap.dedent(text) if text.strip() else ""


def _unfence(text: str) -> str:
    """The first fenced block, without the prose around it. A fence inside a docstring is part of the code."""
    fences, quote = [], None
    for found in _MARKS.finditer(text):
        if found["quote"] and quote in (None, found["quote"]):
            quote = None if quote else found["quote"]
        elif found["fence"] and quote is None:
            fences.append(found)
    if not fences:
        return text
    opening, *later = fences
    rest = text[opening.end() + 1 :]
    if not rest.strip():  # Only the closing fence came along.
        return text[: opening.start()]
    closing = next((found for found in later if found["fence"].startswith(opening["fence"])), None)
    if closing is None:
        return plain_lines(rest.rstrip().removesuffix(opening["fence"]) + "\n")
    return plain_lines(text[opening.end() + 1 : closing.start()])


def read_sources(folder: Path) -> Sources:
    """The candidate in a folder. Only model.py is required."""
    if not folder.is_dir():
        raise AsysError(f"{folder} is not a folder. Give the folder that holds the candidate's model.py.")
    if not (folder / "model.py").is_file():
        raise AsysError(f"{folder} has no model.py. Add one that defines `class Candidate(torch.nn.Module)`.")
    paths = {field: folder / name for field, name in FILES.items()}
    return clean(Sources(**{f: read_text(path, MAX_BYTES) for f, path in paths.items() if path.exists()}))


class _Loader(yaml.SafeLoader):
    """YAML in which `1e-3` is a number, a date is text, and no key comes twice."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        keys: set[str] = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in keys:
                    raise yaml.MarkedYAMLError(
                        None, None, f"the key {key.value!r} comes twice", key.start_mark
                    )
                keys.add(key.value)
        return super().construct_mapping(node, deep)


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"), list("-+.0123456789")
)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)


def parse_config(text: str) -> dict[str, Any]:
    """The mapping in config.yaml, as plain JSON data."""
    try:
        _check_size(text)
        config = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        place = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise AsysError(f"config.yaml{place}: {error.problem}. Write `name: value` lines.") from None
    except (yaml.YAMLError, ValueError, LookupError, AttributeError) as error:
        raise AsysError(f"config.yaml cannot be read: {error}. Write `name: value` lines.") from None
    if not isinstance(config, dict | None):
        raise AsysError(
            "config.yaml must be a mapping. Write `name: value` lines, with a space after the colon."
        )
    return _plain(config or {})


def _check_size(text: str) -> None:
    """Measure the document with its aliases expanded, before anything is built."""
    count = 0
    anchors: dict[str | None, tuple[int, int]] = {}  # The size and the height of each finished anchor.
    opened: list[list[Any]] = []  # The anchor, the count at the start, and the height so far.
    for event in yaml.parse(text, _Loader):
        size, height = 0, 0
        if isinstance(event, yaml.AliasEvent):
            if any(event.anchor == anchor for anchor, _, _ in opened):
                raise AsysError(
                    f"config.yaml: the alias *{event.anchor} contains itself. Write the value out."
                )
            size, height = anchors.get(event.anchor, (1, 0))
        elif isinstance(event, yaml.ScalarEvent):
            size = 1 + len(event.value) // 50
            anchors[event.anchor] = (size, 0)
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append([event.anchor, count, 0])
            size = 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start, inner = opened.pop()
            height = inner + 1
            anchors[anchor] = (count - start, height)
        count += size
        if opened:
            opened[-1][2] = max(opened[-1][2], height)
        if count > _MAX_CONFIG_VALUES or len(opened) + height > _MAX_CONFIG_DEPTH:
            raise AsysError(
                f"config.yaml has over {_MAX_CONFIG_VALUES:,} values or {_MAX_CONFIG_DEPTH} levels, "
                "with its aliases written out. Keep it to a few settings."
            )


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        raise AsysError(f"config.yaml holds the number {value}. Use a finite one.")
    if isinstance(value, int) and value.bit_length() > 64:
        raise AsysError("config.yaml holds an integer of more than 64 bits. Write it as a float, like 1e30.")
    if not isinstance(value, str | int | float | None):
        raise AsysError(
            f"config.yaml holds a {type(value).__name__} value. Use numbers, text, lists and mappings."
        )
    return value
