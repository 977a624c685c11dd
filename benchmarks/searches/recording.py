"""From a run that has ended to its entry in the record. The scores pick before anything is validated."""

from asys_mcp.home import Home
from asys_mcp.population import Entry, Run, Store
from asys_mcp.population.ranking import best_of, contenders
from asys_mcp.search.runs import SEED_WORKER
from asys_mcp.validation import Pick, Validation, validate_run
from benchmarks.searches.record import is_short


def errors(validation: Validation) -> dict:
    return validation.model_dump(exclude={"slices", "below"}, exclude_defaults=True)


def _is_short(formula: Entry | Pick) -> bool:
    return is_short(formula.numbers, formula.length)


def _row(entry: Entry, pick: Pick | None) -> list:
    if pick is None:
        return [entry.iteration, "not scored", entry.numbers, entry.length, None, None, False]
    state = "excluded" if not pick.clean else "trusted" if pick.trusted else "not trusted"
    figures = (x and float(f"{x:.3g}") for x in (entry.losses["physics"], pick.validation.rel_l2))
    return [entry.iteration, state, entry.numbers, entry.length, *figures, bool(pick.validation.below)]


def recorded(run: Run, home: Home) -> dict:
    store = Store(home)
    entries = [entry for entry in store.entries(run) if entry.worker != SEED_WORKER]
    eligible = contenders(entries, run.settings)
    chosen = {
        kind: best_of(among)
        for kind, among in (("best", eligible), ("short", list(filter(_is_short, eligible))))
        if among
    }

    found = validate_run(run, home)
    validated = {pick.id: pick for pick in found.candidates}
    clean = [pick for pick in found.candidates if pick.clean and pick.validation.rel_l2 is not None]

    def figures(pick: Pick) -> dict:
        return pick.model_dump(include={"id", "iteration", "numbers", "length"}) | {
            "own_loss": bool(store.candidate(pick.id, run).sources.loss_py),
            "estimate": {"relative": pick.losses["physics"], "trusted": pick.trusted, "why": pick.why},
            "validation": errors(pick.validation),
        }

    def pair(kind: str) -> dict:
        among = filter(_is_short, clean) if kind == "short" else clean
        nearest = min(among, key=lambda pick: pick.validation.rel_l2, default=None)
        return {
            "by_scores": figures(validated[chosen[kind].id]),
            "by_validation": nearest and figures(nearest),
        }

    return {
        "problem": run.problem,
        "run": run.name,
        "settings": run.settings.model_dump(),
        "hints": [hint.text for hint in store.hints(run)],
        "workers": len({entry.worker for entry in entries}),
        "iterations": max((entry.iteration for entry in entries), default=0),
        "submissions": len(entries),
        "not_scored": sum(entry.status != "scored" for entry in entries),
        "flagged": sum(entry.flagged for entry in entries),
        "seed": figures(found.initial),
        "picks": {kind: pair(kind) for kind in chosen},
        "columns": ["iteration", "state", "numbers", "length", "physics", "rel_l2", "is_bound"],
        "course": [_row(entry, validated.get(entry.id)) for entry in entries],
    }
