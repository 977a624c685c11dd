"""Read `problem.yaml` into plain data, and remember the line of each entry."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from asys_mcp.errors import AsysError
from asys_mcp.problem.mistakes import Key
from asys_mcp.problem.spec import STATEMENT_ENTRIES, item_of_statement
from asys_mcp.text import quoted, read_text

MAX_BYTES = 100_000
_MAX_DEPTH = 12
_WORDS = {"": None, "~": None, "null": None, "true": True, "yes": True, "false": False, "no": False}


@dataclass(frozen=True)
class Document:
    path: Path
    entries: dict[str, Any]
    lines: dict[Key, int]

    def line(self, key: Key) -> int | None:
        """The line of an entry, or of the nearest one around it."""
        if len(key) == 2 and key[0] in STATEMENT_ENTRIES and isinstance(key[1], int):
            key = (key[0], item_of_statement(self.entries.get(str(key[0])), key[1]))
        return next((self.lines[key[:n]] for n in range(len(key), 0, -1) if key[:n] in self.lines), None)


class LocatedError(AsysError):
    """A mistake with its file and, if it has one, its line."""

    def __init__(self, path: Path, line: int | None, cause: str) -> None:
        super().__init__(f"{path}{f', line {line}' if line else ''}: {cause}")
        self.line = line
        self.cause = cause


def read_document(path: Path) -> Document:
    """Plain scalars mean what they do in YAML 1.2: `1e-3` is a number, and a date or `on` is text."""
    text = read_text(path, MAX_BYTES).replace("\u00a0", " ").expandtabs(2)
    text = re.sub(r"(?m)^```\w*$", "", text)  # The fence around a pasted file.
    try:
        _check_events(path, text)
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "context_mark", None) or getattr(error, "problem_mark", None)
        if getattr(error, "context", "") == "while parsing a block mapping":
            mark = getattr(error, "problem_mark", mark)
        raise LocatedError(
            path,
            mark.line + 1 if mark else None,
            f"This is not valid YAML: {getattr(error, 'problem', None) or 'it holds a control character'}. "
            "Check the indentation and brackets, and put quotes around a value that starts with `|`, `[` or "
            "`*` or holds `: `.",
        ) from None
    if not isinstance(root, yaml.MappingNode):
        raise LocatedError(path, 1, "The file has no entries. Write lines such as `equation: u_t = u_xx`.")
    lines: dict[Key, int] = {}
    for name, value in root.value:
        if name.value in (*STATEMENT_ENTRIES, "constants", "unknowns", "definitions"):
            _keep_line_breaks(value, text)
    return Document(path, _plain(path, root, (), lines), lines)


def _keep_line_breaks(node: yaml.Node, text: str) -> None:
    """YAML would join the plain lines `u(0, t) = 1` and `u(1, t) = 0` into one equation, with a product."""
    if isinstance(node, yaml.ScalarNode) and not node.style:
        written = text[node.start_mark.index : node.end_mark.index]
        node.value = (
            "\n".join(line.strip() for line in written.split("\n")) if "\n" in written else node.value
        )


def _check_events(path: Path, text: str) -> None:
    depth = 0
    for event in yaml.parse(text, yaml.BaseLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        line = event.start_mark.line + 1 if event.start_mark else None
        if isinstance(event, yaml.AliasEvent):
            cause = "YAML aliases are not read. Name what is repeated under `constants` or `definitions`."
            raise LocatedError(path, line, cause)
        if isinstance(event, yaml.ScalarEvent) and re.search("[\ud800-\udfff]", event.value):
            raise LocatedError(path, line, "An escape names no character. Remove it.")
        if depth > _MAX_DEPTH:
            cause = f"The entries are nested more than {_MAX_DEPTH} deep. Check the brackets."
            raise LocatedError(path, line, cause)


def _plain(path: Path, node: yaml.Node, key: Key, lines: dict[Key, int]) -> Any:
    if isinstance(node, yaml.SequenceNode):
        lines.update({(*key, k): item.start_mark.line + 1 for k, item in enumerate(node.value)})
        return [_plain(path, item, (*key, k), lines) for k, item in enumerate(node.value)]
    if isinstance(node, yaml.ScalarNode):
        if node.style in (None, "|"):  # Each line is a statement.
            first = node.start_mark.line + 1 + bool(node.style)
            filled = [n for n, text in enumerate(node.value.split("\n")) if text.strip()]
            lines.update({(*key, k): first + n for k, n in enumerate(filled)})
        return node.value if node.style else _scalar(node.value)
    entries: dict[str, Any] = {}
    for name, value in node.value:
        line = name.start_mark.line + 1
        if not isinstance(name, yaml.ScalarNode):
            raise LocatedError(path, line, "A list or mapping stands before a colon. Put a name there.")
        if name.value in entries:
            raise LocatedError(
                path, line, f"{quoted(name.value)} is given twice. Merge the two, or remove one."
            )
        lines[*key, name.value] = lines[*key, len(entries)] = line
        entries[name.value] = _plain(path, value, (*key, name.value), lines)
    return entries


def _scalar(text: str) -> Any:
    if re.fullmatch(r"[-+]?[0-9]{1,15}", text):
        return int(text)
    if re.fullmatch(r"[-+]?([0-9]{1,99}(\.[0-9]*)?|\.[0-9]+)([eE][-+]?0?[0-9]{1,2})?", text):
        return float(text)
    return _WORDS.get(text.lower(), text)
