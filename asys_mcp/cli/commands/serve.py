"""`asys-mcp serve`: the MCP server."""

import math
import signal
from typing import Annotated, Literal

import typer

from asys_mcp.cli.options import HomeOption, NoLandlockOption, RunOption, UnconfinedOption, left_unconfined
from asys_mcp.errors import AsysError
from asys_mcp.garbage import importing_for_good
from asys_mcp.home import Home

_NEW_RUN = "Fixed when a run is created"
_FITS = "Fits"
_HTTP = "HTTP"


def serve(
    problem: Annotated[str, typer.Argument(help="A name or a folder. Without it, workers choose.")] = "",
    run: RunOption = None,
    scoring: Annotated[
        Literal["paper", "strict"] | None,
        typer.Option(help="The losses that rank candidates.", rich_help_panel=_NEW_RUN),
    ] = None,
    guidance: Annotated[
        Literal["minimal", "full"] | None,
        typer.Option(help="minimal withholds the literature.", rich_help_panel=_NEW_RUN),
    ] = None,
    max_numbers: Annotated[
        int | None,
        typer.Option(min=1, help="The most fitted numbers in a candidate.", rich_help_panel=_NEW_RUN),
    ] = None,
    budget: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", help="For each fit. Default: the problem's.", rich_help_panel=_NEW_RUN
        ),
    ] = None,
    engine: Annotated[
        Literal["native", "torch"], typer.Option(help="What computes a fit.", rich_help_panel=_FITS)
    ] = "native",
    fits: Annotated[
        int | None,
        typer.Option(min=1, help="Fits at once in the home. Default: one a core.", rich_help_panel=_FITS),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Fit on this Dask cluster.", rich_help_panel=_FITS)
    ] = None,
    wait: Annotated[
        float,
        typer.Option(
            min=0, metavar="SECONDS", help="How long a call waits for a fit.", rich_help_panel=_FITS
        ),
    ] = 44,
    http: Annotated[
        bool, typer.Option("--http", help="Serve streamable HTTP, and print the URL.", rich_help_panel=_HTTP)
    ] = False,
    host: Annotated[
        str, typer.Option(help="Any but loopback needs a token.", rich_help_panel=_HTTP)
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="0 takes a free one.", rich_help_panel=_HTTP)
    ] = 8765,
    token: Annotated[
        str | None,
        typer.Option(envvar="ASYS_TOKEN", help="The bearer token to require.", rich_help_panel=_HTTP),
    ] = None,
    worker: Annotated[str, typer.Option(help="Take every call as this worker's.")] = "",
    iteration: Annotated[
        int | None, typer.Option(min=1, max=10**9, help="Keep workers in this iteration.")
    ] = None,
    one_call: Annotated[bool, typer.Option("--one-call", hidden=True)] = False,
    unconfined: UnconfinedOption = False,
    no_landlock: NoLandlockOption = False,
    home: HomeOption = None,
) -> None:
    """Serve the five tools to MCP clients, on stdio unless --http is given."""
    with importing_for_good():
        from asys_mcp.search.fits import FitOptions, FitQueue
        from asys_mcp.server.handlers import Handlers, Terms
        from asys_mcp.server.tools import build_server
        from asys_mcp.server.web import listen, serve_http

    if math.isnan(wait):
        raise AsysError("--wait must be a number of seconds, or inf.")
    listener = listen(host, port, token) if http else None
    located = Home.locate(home)
    settings = {"scoring": scoring, "guidance": guidance, "max_numbers": max_numbers, "budget": budget}
    terms = Terms(math.inf if one_call else wait, problem, run, settings, paths=not http, one_call=one_call)
    options = FitOptions(
        engine, fits, scheduler, left_unconfined(unconfined, no_landlock), adopt=not one_call
    )
    queue = FitQueue(located, options)
    server = build_server(Handlers(located, queue, terms), worker, iteration)
    # Dying at once is safe at any moment, and a thread that reads stdin would hold up a gentler exit.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with queue:
        if listener:
            serve_http(server, listener, token)
        else:
            server.run()


def register(app: typer.Typer) -> None:
    app.command()(serve)
