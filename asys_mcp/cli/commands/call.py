"""`asys-mcp call`: one tool call over real MCP."""

import base64
import tempfile
from pathlib import Path
from typing import Annotated, Any

import typer

from asys_mcp.cli.options import (
    HomeOption,
    JsonOption,
    NoLandlockOption,
    RunOption,
    UnconfinedOption,
    left_unconfined,
    print_json,
)
from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.text import printable, read_text

_MAX_FILE = 1_000_000
_CANDIDATE = ("model.py", "loss.py", "optim.py", "config.yaml")


def call(
    tool: Annotated[str, typer.Argument(help="One of the five above.")],
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="NAME=VALUE",
            help="A value @FILE is read from that file. @@ is a plain @. null means absent.",
        ),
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
    no_landlock: NoLandlockOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Call one tool as a worker would, and print its reply. Exits 1 if the tool refuses.

    asys-mcp call read_guidance
    asys-mcp call sample_examples
    asys-mcp call submit_candidate --from FOLDER parent_id=ID note=TEXT
    asys-mcp call submit_candidate --from FOLDER dry_run=true
    asys-mcp call get_diagnostics candidate_id=ID plot=true
    asys-mcp call record_strategy text=@FILE

    Each also takes problem=NAME and worker=NAME, unless the URL names them.
    """
    from asys_mcp.sandbox import flags_for
    from asys_mcp.server.wire import over_http, over_stdio

    consent = flags_for(left_unconfined(unconfined, no_landlock))
    if url and consent:
        raise AsysError("A running server has its own sandbox. Give that option to `asys-mcp serve`.")
    values = {**(_files(folder) if folder else {}), **dict(map(_argument, arguments or []))}
    serve_args = [f"--home={Home.locate(home).root}", "--one-call"]
    serve_args += ([f"--run={run}"] if run else []) + consent
    with over_http(url, token, run) if url else over_stdio(serve_args) as request:
        _check(tool, values, request("tools/list", {})["tools"])
        reply = request("tools/call", {"name": tool, "arguments": values})
    refused = reply.get("isError", False)
    text = "\n".join(part["text"] for part in reply["content"] if part["type"] == "text")
    picture = next((_save(part["data"], out) for part in reply["content"] if part["type"] == "image"), None)
    if as_json:
        print_json({"is_error": refused, "text": text, "picture": picture})
    else:
        saved = f"\n\nThe picture is saved as {picture}" if picture else ""
        typer.echo(printable(text) + saved, err=refused)
    if refused:
        raise typer.Exit(1)


def _check(tool: str, values: dict[str, str | None], tools: list[dict[str, Any]]) -> None:
    """The server ignores an unknown argument, but on a command line it is a slip of the pen."""
    known = {each["name"]: each["inputSchema"] for each in tools}
    if tool not in known:
        raise AsysError(f"There is no tool {tool!r}. The tools are: {', '.join(known)}.")
    names = known[tool]["properties"]
    if unknown := [name for name in values if name not in names]:
        raise AsysError(f"{tool} has no argument {unknown[0]!r}. It takes: {', '.join(names)}.")
    if missing := [name for name in known[tool].get("required", []) if values.get(name) is None]:
        raise AsysError(f"{tool} needs {missing[0]}=TEXT or {missing[0]}=@FILE.")


def _argument(given: str) -> tuple[str, str | None]:
    name, equals, value = given.encode(errors="replace").decode().partition("=")
    if not equals:
        raise AsysError(f"{given!r} is not an argument. Write NAME=VALUE or NAME=@FILE, such as problem=nls.")
    if value.startswith("@") and not value.startswith("@@"):
        return name, read_text(Path(given.partition("=@")[2]).expanduser(), _MAX_FILE)
    return name, None if value == "null" else value.removeprefix("@")


def _files(folder: Path) -> dict[str, str]:
    """As they are: the server cleans them, and so this command needs none of its imports."""
    if not (folder / "model.py").is_file():
        raise AsysError(f"There is no {folder / 'model.py'}. Give --from the folder that holds model.py.")
    present = [name for name in _CANDIDATE if (folder / name).exists()]
    return {name.replace(".", "_"): read_text(folder / name, _MAX_FILE) for name in present}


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
