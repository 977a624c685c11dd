"""Validate stored candidates. The results are kept under `references/`, never in the population."""

from collections.abc import Sequence

from pydantic import BaseModel, ValidationError

from asys_mcp.errors import AsysError
from asys_mcp.expression import Formula
from asys_mcp.files import write_atomically
from asys_mcp.home import Home
from asys_mcp.population import Candidate, Entry, Run, Store, front_of, is_clean, rank
from asys_mcp.population.remarks import folder_of, reasons, run_warnings
from asys_mcp.problem import ProblemFolder
from asys_mcp.validation.cache import cache_folder
from asys_mcp.validation.measures import measure
from asys_mcp.validation.records import Validation
from asys_mcp.validation.references import OnProgress, References


class Pick(BaseModel, frozen=True):
    """A validated candidate. It is `clean` if it has no flag and is within the run's size limit."""

    id: str
    iteration: int
    n_params: int
    numbers: int
    length: int = 0
    clean: bool
    losses: dict[str, float]
    trusted: bool | None = None
    """Whether the estimate vouches for the physics loss. None if that is the paper's, or of version 1."""
    why: str = ""
    validation: Validation


class RunValidation(BaseModel, frozen=True):
    problem: str
    run: str
    initial: Pick
    """The run's first scored candidate, which is usually the seed."""
    short: Pick | None = None
    """The knee of the front, picked without the reference."""
    front: list[str] = []
    """The ids of its members, the shortest first."""
    by_scores: Pick | None
    """The population's `best`, also picked without the reference."""
    by_physics: Pick
    by_validation: Pick | None
    """The lowest `rel_l2`, or bound on it. The reference picks it, so it is no result of the search."""
    candidates: list[Pick]
    """All that were scored, the oldest first."""
    warnings: list[str] = []
    """What must be said beside the physics losses of the picks above."""


def validate_candidate(candidate: Candidate, home: Home, on_progress: OnProgress | None = None) -> Validation:
    return Results(candidate.run, home, on_progress).of(candidate.id)


def validate_run(run: Run, home: Home, on_progress: OnProgress | None = None) -> RunValidation:
    results = Results(run, home, on_progress)
    ranking = rank(results.store.entries(run), run.settings)
    if not ranking.entries:
        raise AsysError(f"Run {run.name} of {run.problem} has no scored candidate yet. Submit one first.")
    picks = {}
    for done, entry in enumerate(ranking.entries):
        picks[entry.id] = _pick(entry, run, results.of(entry.id))
        if on_progress:
            on_progress(f"Validating {len(ranking.entries):,} candidates", (done + 1) / len(ranking.entries))
    front = front_of(ranking.entries, run.settings)
    chosen = front.best
    first, lowest = ranking.entries[0], ranking.ordered("physics")[0]
    accurate = _most_accurate(list(picks.values()))
    shown = {first.id, lowest.id, accurate and accurate.id, *front.ids}
    others = (entry for entry in ranking.entries if entry.id in shown and entry is not chosen)
    return RunValidation(
        problem=run.problem,
        run=run.name,
        initial=picks[first.id],
        short=picks[front.short.id] if front.short else None,
        front=[entry.id for entry in front.members],
        by_scores=picks[chosen.id] if chosen else None,
        by_physics=picks[lowest.id],
        by_validation=accurate,
        candidates=list(picks.values()),
        warnings=run_warnings(ranking.entries, run.settings, chosen) + reasons(others, run.settings),
    )


def _pick(entry: Entry, run: Run, validation: Validation) -> Pick:
    checked = run.settings.scoring == "strict" and entry.estimate_version > 1
    return Pick(
        id=entry.id,
        iteration=entry.iteration,
        n_params=entry.parameters,
        numbers=entry.numbers,
        length=entry.length,
        clean=is_clean(entry, run.settings),
        losses=entry.losses,
        trusted=entry.trusted if checked else None,
        why=entry.why if checked else "",
        validation=validation,
    )


def _most_accurate(picks: Sequence[Pick]) -> Pick | None:
    measured = [pick for pick in picks if pick.validation.rel_l2 is not None]
    return min(measured, key=lambda pick: pick.validation.rel_l2 or 0.0, default=None)


def _unchanged_folder(run: Run, home: Home) -> ProblemFolder:
    """The folder of a run's problem, if the problem is still the same."""
    folder = folder_of(run, home)
    if folder.source.observations != run.source.observations:
        raise AsysError(
            f"The observations of {folder.name} are not those that run {run.name} was fitted to: their file "
            "was edited, or an earlier release read it in another way. See `asys-mcp problem check`, and "
            "start a new run."
        )
    if folder.digest != run.digest:
        raise AsysError(
            f"{folder.path / 'problem.yaml'} was edited outside `validation` after run {run.name} began, so "
            "its reference may not be that run's. Undo the edit, or validate a newer run."
        )
    return folder


class Results:
    """The validations of a run's candidates, each of which is measured once."""

    def __init__(self, run: Run, home: Home, on_progress: OnProgress | None) -> None:
        self.run, self.store = run, Store(home)
        folder = _unchanged_folder(run, home)
        self.references = References(folder, home, on_progress)
        self.directory = cache_folder(folder, self.references.settings, home) / "results"

    def of(self, candidate_id: str) -> Validation:
        path = self.directory / f"{candidate_id}.json"
        try:
            return Validation.model_validate_json(path.read_bytes())
        except (OSError, ValidationError):
            pass
        result = self.store.candidate(candidate_id, self.run).result
        if result is None or result.status != "scored" or result.formula is None:
            status = result.status if result else "pending"
            raise AsysError(
                f"Candidate {candidate_id} is {status}, so it has no fitted formula. Give a scored one."
            )
        validation = measure(Formula.from_data(result.formula), self.references)
        if validation.method:
            write_atomically(path, lambda file: file.write(validation.model_dump_json().encode()))
        return validation
