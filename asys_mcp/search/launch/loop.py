"""The paper's outer loop. All its state is in the population, so that starting it again resumes it."""

import asyncio
import fcntl
import re
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from urllib.parse import urlencode

from asys_mcp.errors import AsysError
from asys_mcp.home import Home
from asys_mcp.population import (
    Assignment,
    Entry,
    LiveFits,
    Run,
    RunSettings,
    Store,
    advances,
    best,
    is_doubted,
    round_off,
)
from asys_mcp.search.fits.rescoring import REPORT_SECONDS, describe
from asys_mcp.search.iterations import assign, end_iteration
from asys_mcp.search.launch.agents import Agent, Briefing
from asys_mcp.search.launch.attempts import attempt
from asys_mcp.search.launch.endings import LASTING, PASSING, Ending
from asys_mcp.search.launch.serving import Server, failure, serving
from asys_mcp.search.prompt import worker_prompt
from asys_mcp.search.runs import is_current
from asys_mcp.search.workspaces import workspace

Stop = Literal["iterations", "time", "stagnation", "interrupted"]

_PROGRESS = 0.99
"""An iteration makes progress if it takes the best physics loss below this share of what it was."""
_POLL_SECONDS = 0.5


@dataclass(frozen=True)
class Plan:
    agent: Agent
    problem: Path
    iterations: int
    """In the whole run, those of earlier launches included."""
    workers: int
    examples: int
    seconds: float | None
    patience: int | None
    agent_seconds: float
    retries: int
    retry_seconds: float
    serve_options: Sequence[str]


def stagnation(entries: Sequence[Entry], settings: RunSettings, iteration: int) -> int:
    """How many iterations in a row, up to this one, made no progress.

    A first trusted pick is progress, and under strict scoring so is any advance of the front.
    """

    def advanced(number: int) -> bool:
        earlier = [entry for entry in entries if entry.iteration < number]
        new = {"": [entry for entry in entries if entry.iteration == number]}
        return settings.scoring == "strict" and any(advances(earlier, new, settings).values())

    def standing(until: int, share: float = 1.0) -> tuple[bool, float]:
        pick = best([entry for entry in entries if entry.iteration <= until], settings)
        if pick is None:
            return True, float("inf")
        return is_doubted(pick, settings), share * max(pick.losses["physics"], round_off(pick))

    for last in range(iteration, 0, -1):
        if standing(last) < standing(last - 1, _PROGRESS) or advanced(last):
            return iteration - last
    return iteration


class Launcher:
    """`say` receives a line for each event, and `on_result` each candidate once it is evaluated."""

    def __init__(
        self, home: Home, run: Run, plan: Plan, say: Callable[[str], None], on_result: Callable[[Entry], None]
    ) -> None:
        self._home, self._run, self._plan, self._say, self._on_result = home, run, plan, say, on_result
        self._store = Store(home)
        self._folder = workspace(home, run, None).parent
        self._reported = {entry.id for entry in self._store.entries(run) if entry.status != "pending"}

    def search(self) -> Stop:
        with _sole_launcher(self._folder, self._run):
            if is_current(self._store, self._run) and (stop := self._limit_reached()):
                return stop
            return asyncio.run(self._until_stopped())

    def _last_iteration(self) -> int:
        return max(self._store.ended_iterations(self._run), default=0)

    def _limit_reached(self) -> Stop | None:
        done, patience = self._last_iteration(), self._plan.patience
        if done >= self._plan.iterations:
            return "iterations"
        if patience and stagnation(self._store.entries(self._run), self._run.settings, done) >= patience:
            return "stagnation"
        return None

    async def _until_stopped(self) -> Stop:
        searching = asyncio.create_task(self._serve_and_iterate())
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number == signal.SIGINT or signal.getsignal(number) is not signal.SIG_IGN:  # As under nohup.
                asyncio.get_running_loop().add_signal_handler(number, searching.cancel)
        try:
            return await asyncio.wait_for(searching, self._plan.seconds)
        except TimeoutError:
            return "time"
        except asyncio.CancelledError:
            return "interrupted"
        except ExceptionGroup as group:
            cause: Exception = group
            while isinstance(cause, ExceptionGroup):
                cause = cause.exceptions[0]
            raise cause from None

    async def _serve_and_iterate(self) -> Stop:
        arguments = [str(self._plan.problem), "--run", self._run.name, "--home", str(self._home.root)]
        async with (
            serving([*arguments, *self._plan.serve_options], self._folder) as server,
            asyncio.TaskGroup() as group,
        ):
            following = group.create_task(self._follow(server))
            await self._await_rescoring(server)
            await self._await_fits(server)
            while not (stop := self._limit_reached()):
                await self._iterate(server, self._last_iteration() + 1)
            following.cancel()
        return stop

    async def _follow(self, server: Server) -> None:
        while await server.child.wait(2 * _POLL_SECONDS) is None:
            self._report()
        raise failure(server.child, "has died, and the same command resumes the run")

    def _report(self) -> None:
        for entry in self._store.entries(self._run):
            if entry.status != "pending" and entry.id not in self._reported:
                self._reported.add(entry.id)
                self._on_result(entry)

    async def _await_fits(self, server: Server) -> None:
        waiting = set(self._store.pending(self._run))
        while waiting := waiting & set(self._store.pending(self._run)):
            await self._wait_on(server, waiting, "cannot fit")
        self._report()

    async def _await_rescoring(self, server: Server) -> None:
        report_at = 0.0
        while not is_current(self._store, self._run):
            if time.monotonic() >= report_at:
                report_at = time.monotonic() + REPORT_SECONDS
                self._say(describe(self._store, self._run))
            await self._wait_on(server, set(self._store.to_rescore(self._run, 1)), "cannot rescore")

    async def _wait_on(self, server: Server, waiting: set[str], complaint: str) -> None:
        idle = waiting - {fit.candidate for fit in LiveFits(self._home).running()}
        # The server names a candidate in its log only when the environment keeps it from being evaluated.
        if any(candidate in server.child.last_output() for candidate in idle):
            raise failure(server.child, complaint)
        await asyncio.sleep(_POLL_SECONDS)

    async def _iterate(self, server: Server, iteration: int) -> None:
        plan, store, run = self._plan, self._store, self._run
        stem = re.sub(r"[^A-Za-z0-9_.-]", "_", plan.agent.name)[:32]
        assignments = [
            assign(store, run, f"{stem}-{number}", plan.examples, iteration)
            for number in range(1, plan.workers + 1)
        ]
        self._say(f"Iteration {iteration} of {plan.iterations}")
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(self._work(server, assignment)) for assignment in assignments]
        troubles = [task.result() for task in tasks]
        if all(troubles):
            raise AsysError(
                f"No worker got through iteration {iteration}. {troubles[0]}\nThe same command resumes."
            )
        await self._await_fits(server)
        end_iteration(store, run, iteration)
        ratings = {strategy.id: strategy.rating for strategy in store.strategies(run)}
        rated = dict.fromkeys(f"{one.strategy} {ratings[one.strategy]:.0f}" for one in assignments)
        self._say(f"  Ratings: {', '.join(rated)}")

    async def _work(self, server: Server, assignment: Assignment) -> str | None:
        """Run one assignment's agent, again if need be. Returns what kept it from working, if anything."""
        plan, worker = self._plan, assignment.worker
        if self._submitted(assignment) and self._left_strategy(assignment):
            self._say(f"  {worker} had finished")
            return None
        briefing = Briefing(
            problem=self._run.problem,
            worker=worker,
            prompt=worker_prompt(self._run.problem, worker),
            url=f"{server.url}?{urlencode({'worker': worker, 'iteration': assignment.iteration})}",
            token=server.token,
            folder=workspace(self._home, self._run, assignment),
        )
        self._say(f"  {worker} starts, with strategy {assignment.strategy}")
        for retry in range(plan.retries + 1):
            before, had_left = self._submitted(assignment), self._left_strategy(assignment)
            ended = await attempt(plan.agent, briefing, plan.agent_seconds)
            total = self._submitted(assignment)
            took_part = total or (briefing.folder / "packet.md").exists()
            completed = ended.status == 0 and not had_left and self._left_strategy(assignment)
            if total > before or completed or (took_part and ended.ending is Ending.FINISHED):
                how = "finished" if completed else ended.describe()
                self._say(f"  {worker} {how}, with {total} new candidate{'s' * (total != 1)}")
                return None
            what = "ended without using the tools" if ended.ending is Ending.FINISHED else ended.describe()
            trouble = f"{worker} {what}. {ended.evidence()}"
            if ended.ending in LASTING:
                remedy = LASTING[ended.ending].format(login=plan.agent.login)
                raise AsysError(f"{trouble}\n{remedy}. Then the same command resumes.")
            if retry < plan.retries:
                pause = plan.retry_seconds * 2**retry if ended.ending in PASSING else 0
                when = f" in {pause:g} s" if pause else ""
                self._say(f"  {worker} {what}. Retry {retry + 1} of {plan.retries}{when}")
                await asyncio.sleep(pause)
        self._say(f"  Giving up: {trouble}")
        if ended.ending in PASSING:
            trouble += f"\n{PASSING[ended.ending]}."
        return None if total else trouble

    def _submitted(self, assignment: Assignment) -> int:
        return sum(entry.assignment == assignment.id for entry in self._store.entries(self._run))

    def _left_strategy(self, assignment: Assignment) -> bool:
        authors = {(one.worker, one.iteration) for one in self._store.strategies(self._run)}
        return (assignment.worker, assignment.iteration) in authors


@contextmanager
def _sole_launcher(folder: Path, run: Run) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / "launcher.lock").open("w")
    except OSError as error:
        raise AsysError(f"Cannot write to {folder}: {error.strerror}. Choose another --home.") from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise AsysError(
                f"Another `asys-mcp run` is driving run {run.name} of {run.problem}. Follow it with "
                "`asys-mcp watch`, or start another run with --run and a new name."
            ) from None
        yield
