"""`asys-mcp call`: one tool call over real MCP."""

import base64
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, RunOption, UnconfinedOption, print_json
from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.text import printable, read_text

if TYPE_CHECKING:
    from mcp.types import CallToolResult

_MAX_FILE = 1_000_000


def call(
    tool: Annotated[
        str,
        typer.Argument(
            help="read_guidance, sample_examples, submit_candidate, get_diagnostics or record_strategy."
        ),
    ],
    arguments: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME=VALUE | NAME=@FILE]...", help="The tool's arguments. @@ is a plain @."),
    ] = None,
    folder: Annotated[
        Path | None, typer.Option("--from", help="Read model.py, loss.py, optim.py and config.yaml here.")
    ] = None,
    url: Annotated[
        str | None,
        typer.Option(envvar="ASYS_URL", help="A running server. Default: start one for this call."),
    ] = None,
    token: Annotated[str | None, typer.Option(envvar="ASYS_TOKEN", help="That server's token.")] = None,
    out: Annotated[
        Path | None, typer.Option(help="Where to save a returned picture. Default: a new temporary file.")
    ] = None,
    run: RunOption = None,
    unconfined: UnconfinedOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Call one tool as a worker would, and print its reply. Exits 1 if the tool refuses."""
    import anyio

    if url and (run or unconfined):
        raise AsysError(
            "A running server has its own run and sandbox. Give those options to `asys-mcp serve`."
        )
    values = {**(_files(folder) if folder else {}), **dict(map(_argument, arguments or []))}
    serve_args = [f"--home={Home.locate(home).root}", "--one-call"]
    serve_args += ([f"--run={run}"] if run else []) + (["--unsafe-no-sandbox"] if unconfined else [])
    reply = anyio.run(_ask, url, token, serve_args, tool, values)
    text = "\n".join(part.text for part in reply.content if part.type == "text")
    picture = next((_save(part.data, out) for part in reply.content if part.type == "image"), None)
    if as_json:
        print_json({"is_error": reply.is_error, "text": text, "picture": picture})
    else:
        typer.echo(
            printable(text) + (f"\n\nThe picture is saved as {picture}" if picture else ""),
            err=reply.is_error,
        )
    if reply.is_error:
        raise typer.Exit(1)


async def _ask(
    url: str | None, token: str | None, serve_args: list[str], tool: str, values: dict[str, str]
) -> "CallToolResult":
    from asys_mcp.server.client import connect

    async with connect(url, token, serve_args) as client:
        known = {each.name: each.input_schema for each in (await client.list_tools()).tools}
        if tool not in known:
            raise AsysError(f"There is no tool {tool!r}. The tools are: {', '.join(known)}.")
        names = known[tool]["properties"]
        if unknown := [name for name in values if name not in names]:
            raise AsysError(f"{tool} has no argument {unknown[0]!r}. It takes: {', '.join(names)}.")
        if missing := [name for name in known[tool].get("required", []) if name not in values]:
            raise AsysError(f"{tool} needs {missing[0]}=TEXT or {missing[0]}=@FILE.")
        return await client.call_tool(tool, values)


def _argument(given: str) -> tuple[str, str]:
    name, equals, value = given.encode(errors="replace").decode().partition("=")
    if not equals:
        raise AsysError(f"{given!r} is not an argument. Write NAME=VALUE or NAME=@FILE, such as problem=nls.")
    if value.startswith("@") and not value.startswith("@@"):
        return name, read_text(Path(given.partition("=@")[2]).expanduser(), _MAX_FILE)
    return name, value.removeprefix("@")


def _files(folder: Path) -> dict[str, str]:
    from asys_mcp.evaluation.sources import read_sources

    return read_sources(folder).model_dump()


def _save(png_base64: str, out: Path | None) -> str:
    try:
        with (
            out.open("wb")
            if out
            else tempfile.NamedTemporaryFile(prefix="asys-", suffix=".png", delete=False) as file
        ):
            file.write(base64.b64decode(png_base64))
    except OSError as error:
        raise AsysError(f"Cannot save the picture: {error}. Choose another file with --out.") from None
    return str(Path(file.name).absolute())


def register(app: typer.Typer) -> None:
    app.command()(call)
