"""Small records for tests that need a population but no fit."""

from asys_mcp.evaluation.records import Estimate, Result, Size, Sources
from asys_mcp.population import Entry, RunSettings
from asys_mcp.problem.model import ProblemSource


def new_run(store, name=None, problem="toy", **settings):
    source = ProblemSource(name=problem, spec={})
    return store.add_run(source, digest="0", folder="", settings=RunSettings(**settings), name=name)


def scored(physics, flags=(), numbers=3, doubt="", length=0, **others):
    losses = {"physics": physics, "ic": 0.0, "bc": 0.0, "compatibility": 0.0, **others}
    size = Size(parameters=numbers, numbers=numbers, length=length)
    estimate = Estimate(relative=physics, trusted=not doubt, why=doubt)
    scores = {"paper": losses, "strict": losses}
    return Result(status="scored", flags=list(flags), size=size, scores=scores, estimate=estimate)


def add(store, run, result, **fields):
    """Store a candidate with files of its own, and its result unless that is None."""
    sources = Sources(model_py=f"# {len(store.entries(run))}")
    candidate_id, _ = store.add_candidate(run, sources, **{"worker": "w", **fields})
    if result:
        store.add_result(candidate_id, result)
    return candidate_id


def point(physics, length, numbers, name=None, **changes):
    """An entry with the three figures of a front. Other losses and fields go by name."""
    losses = {"physics": physics} | {loss: changes.pop(loss) for loss in ("ic", "bc") if loss in changes}
    name = name or f"{physics:g}/{length}/{numbers}"
    entry = Entry(name, None, "w", 1, None, 0.0, "scored", False, numbers, numbers, 9, losses, length=length)
    return entry._replace(**changes)
