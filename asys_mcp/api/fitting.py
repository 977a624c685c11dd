"""From a candidate's folder to its fitted formula. Nothing is stored."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import ValidationError

from asys_mcp.api import HELD_OUT_SEED
from asys_mcp.api.candidates import Candidate, Say, listener
from asys_mcp.api.problems import PathLike, Problem, as_path, load_problem
from asys_mcp.console.result import describe_progress
from asys_mcp.errors import AsysError
from asys_mcp.evaluation import pipeline
from asys_mcp.evaluation.records import DEFAULT_SCORING, Job, Progress, Scoring
from asys_mcp.evaluation.sandboxes import shut_down, warm_up
from asys_mcp.evaluation.sources import read_sources
from asys_mcp.expression import Formula
from asys_mcp.expression.engines.kernel import Engine
from asys_mcp.sandbox import Unconfined

_Found = TypeVar("_Found")


def evaluate(
    problem: PathLike | Problem,
    folder: PathLike,
    *,
    fit: bool = True,
    budget: float | None = None,
    scoring: Scoring = DEFAULT_SCORING,
    engine: Engine = "native",
    max_numbers: int | None = None,
    seed: int = HELD_OUT_SEED,
    unconfined: Unconfined = False,
    home: PathLike | None = None,
    progress: Say | bool | None = None,
) -> Candidate:
    """Fit and score the candidate in a folder, which holds its `model.py`. Its code runs in the sandbox.

    `problem` is a name, a path or a loaded problem. `fit=False` scores the initial values. `budget` is in
    seconds, and defaults to the problem's. `seed` chooses the scored points. `unconfined="reading"` lets the
    code read your files, and `True` gives it all of your rights. `progress` hears a line now and then.

    A candidate that breaks a rule or crashes raises `NotScored`, with the reason.
    """
    job = _job(
        loaded := load_problem(problem, home),
        folder,
        fit=fit,
        budget=budget,
        scoring=scoring,
        engine=engine,
        max_numbers=max_numbers,
        held_out_seed=seed,
        unconfined=unconfined,
    )
    found = Candidate(str(folder), loaded, scoring, job.sources, _run(pipeline.evaluate, job, progress))
    found.scored()
    return found


def formula_in(
    problem: Problem, folder: PathLike, fit: bool, unconfined: Unconfined, progress: Say
) -> Formula:
    """Without scores, and without the rules of a search unless it is fitted."""
    job = _job(problem, folder, fit=fit, held_out_seed=HELD_OUT_SEED, unconfined=unconfined)
    return _run(pipeline.formula_of, job, progress)


def _job(problem: Problem, folder: PathLike, **options: Any) -> Job:
    sources = read_sources(as_path(folder, "folder"))
    try:
        job = Job(problem=problem.source, sources=sources, **options)
    except ValidationError as error:
        first = error.errors()[0]
        name = str(first["loc"][0]).removeprefix("held_out_")
        raise AsysError(f"`{name}` cannot be {first['input']!r}. {first['msg']}.") from None
    if job.budget is not None and not 0 < job.budget < math.inf:
        raise AsysError(f"`budget` cannot be {job.budget:g}. Give a positive number of seconds.")
    if not 0 <= job.held_out_seed < 2**63:
        raise AsysError(f"`seed` cannot be {job.held_out_seed}. Give a whole number from 0 to 2**63 - 1.")
    return job


def _run(
    work: Callable[[Job, Callable[[Progress], None]], _Found], job: Job, progress: Say | bool | None
) -> _Found:
    say = listener(progress)
    try:
        warm_up(job.unconfined, fits=job.fit)
        return work(job, lambda step: say(describe_progress(step)))
    except KeyboardInterrupt:
        shut_down()  # A notebook's kernel lives on, and would keep the warm processes.
        raise
