"""`asys-mcp show`: one candidate in full."""

from pathlib import Path
from typing import Annotated

import typer

from asys_mcp.cli.options import HomeOption, JsonOption, RunOption, print_json
from asys_mcp.errors import AsysError
from asys_mcp.home import Home


def show(
    target: Annotated[
        str | None, typer.Argument(help="An id or its beginning; `short` or `best`; or a problem.")
    ] = None,
    candidate: Annotated[str | None, typer.Argument(help="After a problem: one of its candidates.")] = None,
    run: RunOption = None,
    source: Annotated[bool, typer.Option("--source", help="Also print its files.")] = False,
    save: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write its files to a new or empty folder.")
    ] = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Show a candidate's formula, losses and diagnostics, and what changed from its parent.

    Without an id it shows `short`, but --json and --save take `best`.
    """
    from asys_mcp.api.runs import open_candidate
    from asys_mcp.console.candidate import candidate_view, difference
    from asys_mcp.console.front import picks_view
    from asys_mcp.console.listing import place_record
    from asys_mcp.console.result import formula_text
    from asys_mcp.console.style import plain, terminal
    from asys_mcp.expression import Formula
    from asys_mcp.population import Store, placement, rank
    from asys_mcp.proof.store import stored_certificate

    located = Home.locate(home)
    store = Store(located)
    default = "best" if as_json or save else "short"
    chosen = open_candidate(store, located, default if target is None else target, candidate, run, default)
    store.entries(chosen.record.run)  # Old results are measured now, and not while writers must wait.
    with store.reading():
        found = store.candidate(chosen.id, chosen.record.run)
        parent = store.candidate(found.parent, found.run) if found.parent else None
        entries = store.entries(found.run)
    ranks = rank(entries, found.run.settings).of(found.id)
    place = placement(next(entry for entry in entries if entry.id == found.id), entries, found.run.settings)
    if save:
        _save(save, chosen.files())
    result = found.result
    formula = Formula.from_data(result.formula) if result and result.formula else None
    certificate = stored_certificate(located, found.run.source, formula) if formula else None
    if as_json:
        extras = {
            **place_record(found.id, place.front),
            "beaten_by": [entry.id for entry in place.beaten_by],
            "ranks": ranks,
            "formula": formula_text(formula, chosen.problem.model) if formula else None,
            "values": formula.named_values() if formula else {},
            "diagnostics": result.diagnostics if result else {},
            "certificate": certificate and certificate.model_dump(mode="json"),
            "output": result.output if result else "",
            "files": chosen.files(),
            "parent_losses": parent.losses if parent else None,
            "parent_estimate": parent and parent.summary().get("estimate"),
            "earlier": [earlier.summary(found.run.settings.scoring) for earlier in found.earlier],
            "diff": difference(parent, found) if parent else None,
        }
        print_json({**found.summary(), **extras})
    elif save:
        terminal().print(plain(f"Wrote the files of {found.id} to {save}."), soft_wrap=True)
    else:
        picks = [picks_view(place.front), ""] if place.front.picks else []
        terminal().print(*picks, candidate_view(found, parent, ranks, place, source, certificate), sep="")


def _save(folder: Path, files: dict[str, str]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise AsysError(f"{folder} is not empty. Give a new or empty folder. Nothing was written.")
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise AsysError(f"Cannot write to {folder}: {error.strerror}. Choose another folder.") from None


def register(app: typer.Typer) -> None:
    app.command()(show)
