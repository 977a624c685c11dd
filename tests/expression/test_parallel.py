import threading
from functools import partial

import numpy as np
import pytest

from asys_mcp.expression.engines import in_parallel, thread_count, threads
from asys_mcp.expression.engines.parallel import in_background


def test_tasks_run_at_once_and_their_threads_end_with_the_context():
    before, meeting = threading.active_count(), threading.Barrier(3, timeout=30)

    def task(number):
        meeting.wait()
        return number, thread_count(), np.geterr()["divide"]

    with threads(lambda: 3), np.errstate(divide="ignore"):
        assert in_parallel(partial(task, k) for k in range(6)) == [(k, 1, "ignore") for k in range(6)]
        assert thread_count() == 3
    assert (threading.active_count(), thread_count()) == (before, 1)


def test_the_first_failure_is_raised():
    with threads(2), pytest.raises(ZeroDivisionError):
        in_parallel([lambda: 1, lambda: 1 / 0, lambda: [][0]])


def test_work_goes_on_where_the_system_refuses_threads(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    with threads(2):
        assert [in_parallel([lambda: 1, lambda: 2]) for _ in range(2)] == [[1, 2]] * 2


def test_a_background_task_runs_beside_its_caller_only_with_several_threads():
    assert in_background(threading.get_ident).result(0) == threading.get_ident()
    go = threading.Event()
    with threads(2):
        waiting = in_background(lambda: go.wait(60))
        assert not waiting.done()
        go.set()
    assert waiting.result(0)
