"""The tree of commands. Each module of `commands` adds its commands in `register(app)`."""

import importlib
import os
import pkgutil
from typing import Annotated

import typer

import asys_mcp
from asys_mcp.cli import commands
from asys_mcp.cli.help import adopt
from asys_mcp.cli.options import HomeOption


def _print_version(asked: bool) -> None:
    if asked:
        print(f"asys-mcp {asys_mcp.__version__}")
        raise typer.Exit


def build_app() -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    @app.callback()
    def root(
        home: HomeOption = None,
        version: Annotated[
            bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
        ] = False,
    ) -> None:
        """Search for a formula that solves a PDE, with coding agents as workers."""
        if home is not None:
            os.environ["ASYS_HOME"] = str(home.expanduser().resolve())

    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    adopt(app)
    return app
