"""What the five tools do, as blocking calls that know nothing of MCP."""

import os
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import ESTIMATE_VERSION, Job, Sources
from asys_mcp.evaluation.sources import clean
from asys_mcp.expression import Formula
from asys_mcp.home import Home
from asys_mcp.population import PICKS, Candidate, LiveFits, Run, RunSettings, Store
from asys_mcp.problem import ProblemFolder, build_problem, find_problem, list_problems
from asys_mcp.search import iterations
from asys_mcp.search.fits import FitQueue
from asys_mcp.search.fits.rescoring import describe
from asys_mcp.search.runs import check_unedited, open_run
from asys_mcp.search.submissions import submit
from asys_mcp.search.workspaces import workspace, write_copies
from asys_mcp.server import guidance, reports
from asys_mcp.server.dry_runs import DryRuns
from asys_mcp.server.pages import join, page_of
from asys_mcp.server.standings import Standings
from asys_mcp.server.trial_report import UNFINISHED, trial_report

_DRY_RUN_WAIT = 44.0
"""Seconds that a call waits for a dry run, however briefly it waits for a fit."""


@dataclass(frozen=True)
class Caller:
    problem: str
    worker: str
    iteration: int | None = None
    """Set by whoever launched the worker, to keep it in one iteration."""
    run: str | None = None
    """An existing run, if not the server's own."""


@dataclass(frozen=True)
class Terms:
    """How the server was started."""

    wait: float
    """Seconds that a call waits for a fit."""
    problem: str = ""
    run: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    paths: bool = True
    """Whether a caller may name a problem by its folder. Remote callers may not."""
    one_call: bool = False
    """Whether the server ends with its first call, and so must leave no fit half done."""


class Handlers:
    def __init__(self, home: Home, queue: FitQueue, terms: Terms) -> None:
        self._home, self._queue, self._terms = home, queue, terms
        self._store, self._live = Store(home), LiveFits(home)
        self._runs: dict[str, Run] = {}
        self._dry_runs = DryRuns(queue.local)
        self._drawing = threading.Lock()
        self._store.runs()  # An unusable population is reported at the start.
        if terms.problem:
            self._open(Caller(problem="", worker=""))

    def read_guidance(self, caller: Caller, section: str, page: int) -> str:
        if not (caller.problem or self._terms.problem):
            return page_of(guidance.problem_list(list(self._problems().values())), page)
        folder, run = self._open(caller)
        assignment, _ = iterations.standing(self._store, run, caller.worker, caller.iteration)
        strategies = self._store.strategies(run) if assignment else []
        strategy = "".join(s.text for s in strategies if assignment and s.id == assignment.strategy)
        hints = self._store.hints(run)
        self._queue.warm()
        return page_of(guidance.section_text(section.strip().lower(), folder, run, hints, strategy), page)

    def sample_examples(self, caller: Caller, count: int) -> str:
        if count < 0:
            raise AsysError(f"Cannot draw {count} examples. Give a count from 0 to {iterations.EXAMPLES}.")
        deadline = time.monotonic() + self._terms.wait
        _, run = self._open(caller)
        if not self._queue.rescore(run, self._terms.wait):
            return f"{describe(self._store, run)} You have no assignment yet. Call sample_examples again."
        self._catch_up(run, deadline)
        self._queue.warm()
        standings = self._standings(run)
        count = min(count, iterations.EXAMPLES)
        assignment = iterations.assign(
            self._store, run, caller.worker, count, caller.iteration, standings.ranking
        )
        strategy = next(s for s in self._store.strategies(run) if s.id == assignment.strategy)
        examples = [self._store.candidate(example, run) for example in assignment.examples]
        if not all(standings.ranking.of(example.id) for example in examples):
            standings = self._standings(run)  # Another worker drew them a moment after we read.
        examples = [example for example in examples if example.losses]  # One may have failed its rescoring.
        text = reports.packet(assignment, strategy, examples, standings, self._store.hints(run))
        write_copies(workspace(self._home, run, assignment), {"packet.md": text})
        return text

    def submit_candidate(self, caller: Caller, sources: Sources, parent_id: str, note: str) -> str:
        deadline = time.monotonic() + self._terms.wait
        _, run = self._open(caller)
        if not self._queue.rescore(run, self._terms.wait) and parent_id.strip().lower() in PICKS:
            raise AsysError(
                f"{describe(self._store, run)} Its `best` and `short` are not known until then, so nothing "
                "was stored. Submit again, or name the parent by its id."
            )
        candidate_id, is_new = submit(
            self._store,
            self._home,
            run,
            sources,
            worker=caller.worker,
            parent=parent_id.strip(),
            note=note,
            iteration=caller.iteration,
        )
        candidate = self._await(candidate_id, run, deadline)
        if self._terms.one_call and candidate.result:  # Nobody else would fit the seed.
            self._catch_up(run, deadline)
        preface = (
            "" if is_new else "These files were submitted before, with this parent. This is that result."
        )
        return self._report(candidate, in_full=False, preface=preface)

    def dry_run(self, caller: Caller, sources: Sources, parent_id: str) -> str:
        sources, folder, parent_id = clean(sources), self._folder(caller.problem), parent_id.strip()
        # Which observations are held out is decided with the run, so those need one.
        run = self._open(caller)[1] if folder.source.observations else self._existing(caller, folder)
        chosen = {key: value for key, value in self._terms.settings.items() if value is not None}
        settings = run.settings if run else RunSettings(**chosen)
        job = Job(
            problem=run.source if run else folder.source,
            sources=sources,
            held_out_seed=run.held_out_seed if run else 0,
            warm_start=self._inherited(parent_id, run) if parent_id else {},
            dry_run=True,
            budget=settings.budget,
            engine=self._queue.options.engine,
            scoring=settings.scoring,
            max_numbers=settings.max_numbers,
            unconfined=self._queue.options.unconfined,
        )
        if (result := self._dry_runs.result(job, max(self._terms.wait, _DRY_RUN_WAIT))) is None:
            return UNFINISHED
        is_comparable = run and self._store.version(run) == ESTIMATE_VERSION
        return trial_report(job, result, self._standings(run) if run and is_comparable else None)

    def get_diagnostics(
        self, caller: Caller, candidate_id: str, plot: bool, section: str, page: int, zoom: str = ""
    ) -> tuple[str, bytes | None]:
        deadline = time.monotonic() + self._terms.wait
        section, reference = section.strip().lower(), candidate_id.strip().lower() or "best"
        if section and section not in reports.SECTIONS:
            choices = ", ".join(reports.SECTIONS)
            raise AsysError(f"There is no section {section[:40]!r}. Leave it out, or give one of: {choices}.")
        # An id is unique in the home, so it needs no problem.
        by_id = reference not in PICKS and not (caller.problem or self._terms.problem)
        run = None if by_id else self._open(caller)[1]
        if run and reference in PICKS and self._store.version(run) == ESTIMATE_VERSION:
            self._catch_up(run, deadline)
        candidate = self._store.candidate(reference, run)
        if section != "source":
            candidate = self._await(candidate.id, candidate.run, deadline)
        signed, picture = self._signed(candidate, zoom.strip(), plot)
        if section == "source" or (section and candidate.result):
            text = reports.section_text(section, candidate)
        elif signed:
            text = "Without `zoom`, get_diagnostics gives the rest."
        else:
            text = self._report(candidate, in_full=True)
        return page_of(join(signed and f"## Signed map of {candidate.id}\n{signed}", text), page), picture

    def record_strategy(self, caller: Caller, text: str) -> str:
        _, run = self._open(caller)
        rescored = self._queue.rescore(run, self._terms.wait)
        strategy = iterations.revise_strategy(self._store, run, caller.worker, text, caller.iteration)
        if caller.iteration is None and rescored:
            iterations.end_finished(self._store, run)
            strategy = next(rated for rated in self._store.strategies(run) if rated.id == strategy.id)
        lineage = f", a revision of {strategy.parent}," if strategy.parent else ""
        return (
            f"Strategy {strategy.id}{lineage} is recorded with rating {strategy.rating:.0f}. "
            f"Later workers may be assigned it. {guidance.ratings(run)}"
        )

    def _open(self, caller: Caller) -> tuple[ProblemFolder, Run]:
        """The problem as it is on disk now, and the caller's run or else the one that we keep to."""
        folder, own = self._folder(caller.problem), self._terms.run
        self._check_run(caller)
        if caller.run and not own:
            run = self._store.run(folder.name, caller.run)
        else:
            if folder.name not in self._runs:
                self._runs[folder.name] = open_run(self._store, folder, own, self._terms.settings)
            run = self._runs[folder.name]
        check_unedited(run, folder)
        self._queue.expect(run)
        return folder, run

    def _existing(self, caller: Caller, folder: ProblemFolder) -> Run | None:
        """The run that `_open` would give, unless it would have to create it."""
        own = self._terms.run
        self._check_run(caller)
        is_there = any(own in (None, run.name) for run in self._store.runs(folder.name))
        return self._open(caller)[1] if is_there or (caller.run and not own) else None

    def _check_run(self, caller: Caller) -> None:
        if caller.run and (own := self._terms.run) not in (None, caller.run):
            raise AsysError(f"This server works on run {own} alone. Name no other.")

    def _inherited(self, parent_id: str, run: Run | None) -> dict[str, Any]:
        """A parent's values, for a dry run."""
        if run is None:
            raise AsysError("This problem has no run yet, and so no candidate. Leave `parent_id` out.")
        parent = self._store.candidate(parent_id, run)
        if parent.result is None:
            raise AsysError(
                f"The parent {parent.id} is still fitting, and a dry run does not wait for fits. "
                f'get_diagnostics(candidate_id="{parent.id}") does. Then repeat this call.'
            )
        return Formula.from_data(parent.result.formula).named_values() if parent.result.formula else {}

    def _folder(self, asked: str) -> ProblemFolder:
        if own := self._terms.problem:
            folder = find_problem(own, self._home)
            if asked not in ("", own, folder.name, os.fspath(folder.path)):
                raise AsysError(
                    f"This server works on {folder.name} alone. Leave the argument `problem` out."
                )
            return folder
        known = self._problems()
        if asked in known:
            return known[asked]
        if asked and self._terms.paths:
            return find_problem(asked, self._home)
        mistake = f"There is no problem {asked[:80]!r}." if asked else "Say which problem."
        raise AsysError(f"{mistake} Give the argument `problem` one of: {', '.join(known)}.")

    def _problems(self) -> dict[str, ProblemFolder]:
        """The built-in ones, the home's, and any other folder that the home has a run of."""
        searched = {run.problem: ProblemFolder(Path(run.folder)) for run in self._store.runs()}
        listed = {folder.name: folder for folder in list_problems(self._home)}
        return listed | {name: f for name, f in searched.items() if name not in listed and f.path.is_dir()}

    def _catch_up(self, run: Run, deadline: float) -> None:
        """Wait for the seed. A server that lives for one call also finishes the fits that others left."""
        waiting = self._store.pending(run)
        if self._terms.one_call:
            running = {fit.candidate for fit in self._live.running()}
            for orphan in waiting:
                if orphan not in running:
                    self._queue.wait(orphan, self._terms.wait)
        if waiting and self._store.candidate(waiting[0], run).iteration == 0:
            self._queue.wait(waiting[0], deadline - time.monotonic())

    def _await(self, candidate_id: str, run: Run, deadline: float) -> Candidate:
        self._queue.wait(candidate_id, deadline - time.monotonic())
        return self._store.candidate(candidate_id, run)

    def _standings(self, run: Run) -> Standings:
        return Standings(run, self._store.entries(run))

    def _report(self, candidate: Candidate, in_full: bool, preface: str = "") -> str:
        run = candidate.run
        if not candidate.result:
            if self._store.version(run) < ESTIMATE_VERSION:
                return f"{reports.unfinished(candidate, None)} {describe(self._store, run)} Its fit follows."
            progress = next(
                (fit.progress for fit in self._live.running() if fit.candidate == candidate.id), None
            )
            return reports.unfinished(candidate, progress)
        with self._store.reading():  # A rescoring may end at any moment.
            candidate, standings = self._store.candidate(candidate.id, run), self._standings(run)
        return reports.outcome(candidate, standings, self._store.hints(run), in_full, preface)

    def _signed(self, candidate: Candidate, zoom: str, plot: bool) -> tuple[str, bytes | None]:
        """The signed map of a zoom, and the picture. Each is made only if it is asked for."""
        result = candidate.result
        if not ((zoom or plot) and result and result.status == "scored" and result.formula):
            return "", None
        problem, formula = build_problem(candidate.run.source), Formula.from_data(result.formula)
        view = (problem, formula, zoom, result.estimate, candidate.run.held_out_seed)
        with self._drawing:  # matplotlib is not thread-safe, and each view is as dear as a scoring.
            from asys_mcp.evaluation.diagnostics import signed_view

            text = signed_view(*view).text() if zoom else ""
            if not plot:
                return text, None
            from asys_mcp.evaluation.picture import residual_picture

            return text, residual_picture(*view)
