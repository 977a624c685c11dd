"""Opening a run: an existing one on its own terms, or a new one with its seed and first strategy."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import ESTIMATE_VERSION, Sources
from asys_mcp.evaluation.sources import FILES, clean
from asys_mcp.population import Run, RunSettings, Store
from asys_mcp.problem import ProblemFolder
from asys_mcp.search.prompt import GENERAL_STRATEGIES

SEED_WORKER = "seed"


def open_run(
    store: Store,
    folder: ProblemFolder,
    name: str | None = None,
    settings: Mapping[str, Any] | None = None,
    origin: str | None = None,
    new: bool = False,
) -> Run:
    """Open the named run, or the problem's latest. Create one if there is none, or if `new`.

    `settings` are the fields of `RunSettings` that the user chose; None stands for no choice.
    A new run starts from the candidates and strategies of the run named `origin`, if there is one.
    """
    chosen = {key: value for key, value in (settings or {}).items() if value is not None}

    def existing() -> list[Run]:
        return [] if new else [run for run in store.runs(folder.name) if name in (None, run.name)]

    if not existing():  # Only then is the population written to.
        with store.atomically():
            if not existing():
                return _create(
                    store, folder, name, chosen, store.run(folder.name, origin) if origin else None
                )
    run = existing()[-1]
    check_unedited(run, folder)
    fixed = {**run.settings.model_dump(), "origin": run.origin}
    for key, value in {**chosen, "origin": origin or run.origin}.items():
        if value != fixed[key]:
            raise AsysError(
                f"Run {run.name} of {run.problem} has {key.replace('_', '-')} {fixed[key] or 'unset'}, not "
                f"{value}, and that is fixed when a run is created. Leave the option out, or start another "
                "run with --run and a new name."
            )
    return run


def check_unedited(run: Run, folder: ProblemFolder) -> None:
    if folder.digest != run.digest:
        raise AsysError(
            f"The problem {run.problem} differs from what it was when run {run.name} began, so new scores "
            "could not be compared with the old. Undo the edit, or start another run with --run and a new "
            "name. Nothing was changed."
        )


def is_current(store: Store, run: Run) -> bool:
    """Whether the run is ranked by this release's error estimate. One of a later release cannot go on."""
    if (version := store.version(run)) > ESTIMATE_VERSION:
        raise AsysError(
            f"Run {run.name} of {run.problem} is ranked by version {version} of the error estimate, and this "
            f"asys-mcp has version {ESTIMATE_VERSION}, so it can only read the run. Upgrade asys-mcp, or "
            "start another run with --run and a new name. Nothing was changed."
        )
    return version == ESTIMATE_VERSION


def _create(
    store: Store, folder: ProblemFolder, name: str | None, chosen: dict[str, Any], origin: Run | None
) -> Run:
    try:
        settings = RunSettings(**{**(origin.settings.model_dump() if origin else {}), **chosen})
    except ValidationError as error:
        first = error.errors()[0]
        raise AsysError(f"A run cannot have {first['loc'][0]} {first['input']}. {first['msg']}.") from None
    run = store.add_run(
        folder.source,
        digest=folder.digest,
        folder=str(folder.path),
        settings=settings,
        name=name,
        origin=origin,
    )
    if origin:
        _inherit(store, run, origin)
    else:
        strategy = folder.strategy if settings.guidance == "full" else GENERAL_STRATEGIES[0]
        store.add_strategy(run, strategy, worker=SEED_WORKER)
    files = {field: folder.seed.get(name, "") for field, name in FILES.items()}
    store.add_candidate(run, clean(Sources(**files)), worker=SEED_WORKER, note="The problem's seed.")
    return run


def _inherit(store: Store, run: Run, origin: Run) -> None:
    """Copy what was scored, under new ids. If the problem has changed since, it is fitted afresh."""
    copies: dict[str | None, str] = {}
    for entry in store.entries(origin):
        if entry.status == "scored":
            old = store.candidate(entry.id, origin)
            copies[old.id], _ = store.add_candidate(
                run, old.sources, worker=old.worker, parent=copies.get(old.parent), note=old.note
            )
            if old.result and run.digest == origin.digest:
                store.add_result(copies[old.id], old.result)
    for old_strategy in store.strategies(origin):
        copies[old_strategy.id] = store.add_strategy(
            run,
            old_strategy.text,
            worker=old_strategy.worker,
            parent=copies.get(old_strategy.parent),
            rating=old_strategy.rating,
        ).id
