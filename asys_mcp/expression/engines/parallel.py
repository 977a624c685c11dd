"""Threads for work that releases the interpreter's lock: machine code, BLAS, and NumPy on large arrays.

Callers cut their work into tasks by its size alone, and combine the results in the tasks' order. So the
number of threads shows in no result.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from typing import Any, NamedTuple, TypeVar

MOST_THREADS = 8

_T = TypeVar("_T")


class _Team(NamedTuple):
    allowed: Callable[[], int]
    pool: ThreadPoolExecutor
    process: int
    """A forked child has none of its parent's threads."""


_team: ContextVar[_Team | None] = ContextVar("team", default=None)


@contextmanager
def threads(count: int | Callable[[], int]) -> Iterator[None]:
    """Let `in_parallel`, and so the kernels, use this many threads, the calling one included.

    A function is asked at every use. Threads start when they are first needed, and end with the context.
    """
    with ThreadPoolExecutor(MOST_THREADS - 1, "asys") as pool:
        token = _team.set(_Team(count if callable(count) else lambda: count, pool, os.getpid()))
        try:
            yield
        finally:
            _team.reset(token)


def thread_count() -> int:
    """How many threads may be used now. It is 1 outside `threads`, and within a task that has company."""
    team = _team.get()
    return 1 if team is None or team.process != os.getpid() else max(1, min(team.allowed(), MOST_THREADS))


def in_background(task: Callable[[], _T]) -> Future[_T]:
    """With one thread, the task is done when this returns."""
    if (team := _team.get()) and thread_count() > 1:
        with suppress(RuntimeError):  # The system refuses a thread.
            return team.pool.submit(task)
    future: Future[_T] = Future()
    future.set_result(task())
    return future


def in_parallel(tasks: Iterable[Callable[[], _T]]) -> list[_T]:
    """The tasks' results, in order. If some fail, the first of them raises, once none is running."""
    listed, team = list(tasks), _team.get()
    if team is None or len(listed) < 2 or (count := min(thread_count(), len(listed))) < 2:
        return [task() for task in listed]
    results: list[Any] = [None] * len(listed)
    failures: dict[int, BaseException] = {}
    waiting = iter(range(len(listed)))

    def work() -> None:
        _team.set(None)
        while not failures and (index := next(waiting, None)) is not None:
            try:
                results[index] = listed[index]()
            except BaseException as error:
                failures[index] = error

    helpers = []
    try:
        for _ in range(count - 1):
            helpers.append(team.pool.submit(copy_context().run, work))
    except RuntimeError:  # The system refuses a thread. The others do its share, and none is asked for again.
        team.pool.shutdown(wait=False, cancel_futures=True)
    copy_context().run(work)
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    if failures:
        raise failures[min(failures)]
    return results
