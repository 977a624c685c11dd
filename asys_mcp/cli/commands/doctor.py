"""`asys-mcp doctor`: try what a search needs. It imports no library that it checks."""

import shutil
import textwrap
from dataclasses import asdict
from typing import Annotated

import typer

from asys_mcp.cli.options import (
    HomeOption,
    JsonOption,
    NoLandlockOption,
    UnconfinedOption,
    left_unconfined,
    print_json,
)
from asys_mcp.cli.run_options import seconds
from asys_mcp.doctor import CHECKS, Finding, Subject, examine
from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.text import printable

_MARGIN = 21


def doctor(
    checks: Annotated[
        list[str] | None, typer.Argument(metavar="CHECK", help=f"Only these, of {', '.join(CHECKS)}.")
    ] = None,
    time_limit: Annotated[
        float, typer.Option(parser=seconds, metavar="DURATION", help="Seconds for each check.")
    ] = 120,
    unconfined: UnconfinedOption = False,
    no_landlock: NoLandlockOption = False,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Try whether this machine can run a search. Exits 1 if something that a search needs fails."""
    if unknown := [name for name in checks or [] if name not in CHECKS]:
        raise AsysError(f"There is no check {unknown[0]!r}. The checks are: {', '.join(CHECKS)}.")
    subject = Subject(str(Home.locate(home).root), left_unconfined(unconfined, no_landlock))
    findings = {}
    for name, finding in examine(
        [name for name in CHECKS if name in (checks or CHECKS)], subject, time_limit
    ):
        findings[name] = finding
        if not as_json:
            typer.echo(_paragraph(name, finding))
    failed = [name for name, finding in findings.items() if finding.status == "failed"]
    if as_json:
        print_json(
            {"ok": not failed, "checks": [{"name": name, **asdict(one)} for name, one in findings.items()]}
        )
    else:
        typer.echo(f"\nFailed: {', '.join(failed)}." if failed else "\nNothing failed.")
    if failed:
        raise typer.Exit(1)


def _paragraph(name: str, finding: Finding) -> str:
    width = max(shutil.get_terminal_size((160, 24)).columns - _MARGIN, 30)
    texts = [finding.detail, *[f"Remedy: {finding.remedy}"] * bool(finding.remedy)]
    lines = [
        line
        for text in texts
        for line in textwrap.wrap(printable(text), width, break_long_words=False, break_on_hyphens=False)
    ]
    status = finding.status.upper() if finding.status == "failed" else finding.status
    return f"{status:<8}{name}".ljust(_MARGIN) + ("\n" + " " * _MARGIN).join(lines)


def register(app: typer.Typer) -> None:
    app.command()(doctor)
