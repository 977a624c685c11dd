"""A tool's arguments, from the forms in which models send them to the types that its schema states.

The schemas name one type for each argument, since some clients refuse `anyOf`. So what else is accepted is
settled here, before the SDK validates.
"""

import json
from collections.abc import Mapping
from typing import Any

from mcp.server.mcpserver import Context, MCPServer
from mcp.server.mcpserver.exceptions import ToolError
from mcp.types import CallToolResult, InputRequiredResult
from pydantic import TypeAdapter

_TAKES_OBJECT = "config_yaml"
_WANTED = {"string": "text", "integer": "a whole number", "boolean": "true or false"}
_READERS: dict[str, TypeAdapter[Any]] = {"integer": TypeAdapter(int), "boolean": TypeAdapter(bool)}
_SHOWN = 40


class LenientServer(MCPServer):
    async def call_tool(
        self, name: str, arguments: dict[str, Any], context: Context | None = None
    ) -> CallToolResult | InputRequiredResult:
        schemas = {tool.name: tool.input_schema for tool in await self.list_tools()}
        if name not in schemas:
            raise ToolError(f"There is no tool {name[:_SHOWN]!a}. The tools are: {', '.join(schemas)}.")
        return await super().call_tool(name, conform(arguments, schemas[name]), context)


def conform(arguments: Mapping[str, Any], schema: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out what is null or unknown, and convert the rest. One refusal names every mistake."""
    conformed, mistakes = {}, []
    for name, rules in schema["properties"].items():
        value, kind, required = arguments.get(name), rules["type"], name in schema.get("required", ())
        # Some clients send every value as text.
        if value is None or (kind != "string" and value in ("", "null")):
            if required:
                mistakes.append(f"The argument `{name}` is missing. {rules['description']}")
            continue
        try:
            conformed[name] = _converted(name, value, kind)
        except ValueError:
            wanted = _WANTED[kind] + " or an object" * (name == _TAKES_OBJECT)
            remedy = "Give it as that" if required else "Give it as that, or leave it out"
            mistakes.append(f"The argument `{name}` must be {wanted}, but is {_shown(value)}. {remedy}.")
    if mistakes:
        raise ToolError("\n".join(mistakes))
    return conformed


def _converted(name: str, value: Any, kind: str) -> Any:
    if kind != "string":
        return _READERS[kind].validate_python(value)
    if isinstance(value, str):
        return value
    if name == _TAKES_OBJECT and isinstance(value, dict):
        return _as_yaml(value) if value else ""
    if name == "worker" and type(value) is int:
        return str(value)
    raise ValueError(name)


def _as_yaml(config: dict[str, Any]) -> str:
    """JSON is YAML, and its quotes keep the text "1e-3" from becoming a number."""
    try:
        return json.dumps(config, ensure_ascii=False, allow_nan=False)
    except (ValueError, RecursionError):
        raise ToolError(
            f"The argument `{_TAKES_OBJECT}` holds a number that is not finite, or is nested too deeply. "
            "Keep it to a few plain settings."
        ) from None


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = json.dumps(value)
    return text if len(text) <= _SHOWN else f"{text[:_SHOWN]}..."
