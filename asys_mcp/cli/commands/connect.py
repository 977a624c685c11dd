"""`asys-mcp connect`: print the registration for an MCP client."""

from typing import Annotated

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, print_json
from asys_mcp.console.clients import Client, own_command, registration
from asys_mcp.home import Home


def connect(
    client: Annotated[Client, typer.Argument(help="The MCP client.")],
    problem: Annotated[
        str | None, typer.Argument(help="Serve this problem alone. Default: the agent chooses.")
    ] = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Print what registers this server with an MCP client. Nothing is changed."""
    from asys_mcp.console.style import terminal

    located = Home.locate(home)
    server = [*own_command(), "serve"]
    if problem is not None:
        from asys_mcp.problem import find_problem, list_problems

        folder = find_problem(problem, located)
        known_by_name = any(known.path == folder.path for known in list_problems(located))
        server.append(folder.name if known_by_name else str(folder.path.resolve()))
    server += ["--home", str(located.root)]
    found = registration(client, server)
    if as_json:
        print_json({"client": client, "command": server[0], "args": server[1:], "registration": found.text})
        return
    aside = terminal(stderr=True)
    aside.print(found.instruction, end="\n\n")
    print(found.text, flush=True)
    aside.print(
        f'\nThen ask the agent: "Search for a formula for {problem or "nls"} with the asys tools. '
        'Call read_guidance first, and follow it."',
    )


def register(app: typer.Typer) -> None:
    app.command()(connect)
