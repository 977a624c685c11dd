"""The `asys-mcp` command. Each module of `commands` adds its commands in `register(app)`."""

import importlib
import os
import pkgutil
import sys

import typer

from asys_mcp.cli import commands
from asys_mcp.cli.options import HomeOption
from asys_mcp.errors import AsysError
from asys_mcp.text import printable


def main() -> None:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def asys_mcp(home: HomeOption = None) -> None:
        """Search for a formula that solves a PDE, with coding agents as workers."""
        if home is not None:
            os.environ["ASYS_HOME"] = str(home.expanduser().resolve())

    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    try:
        app(prog_name="asys-mcp")
    except AsysError as error:
        sys.exit(f"Error: {printable(str(error))}")
