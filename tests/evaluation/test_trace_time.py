"""Tracing is limited by the time that it computes, and only later by the clock."""

import pytest

from asys_mcp.evaluation import sandboxed
from tests.evaluation.fitting.fits import model
from tests.problem import made


def trace(preamble):
    return sandboxed.Confined(unconfined=False).trace(
        made.problem(), f"{preamble}\n{model('a * x', a=5)}", {}
    )


def test_an_endless_loop_is_interrupted_though_it_catches_errors(monkeypatch):
    monkeypatch.setattr(sandboxed, "TRACE_SECONDS", 0.1)
    with pytest.raises(sandboxed.Failed, match=r"within 0\.1 s of processor time"):
        trace("while True:\n    try:\n        sum(range(1000))\n    except Exception:\n        pass")


def test_waiting_for_the_processor_does_not_count(monkeypatch):
    monkeypatch.setattr(sandboxed, "TRACE_SECONDS", 1.0)
    assert trace("import time; time.sleep(1.2)").named_values() == {"a": 5}


def test_the_clock_ends_code_that_only_waits(monkeypatch):
    monkeypatch.setattr(sandboxed, "TRACE_CLOCK_SECONDS", 0.5)
    with pytest.raises(sandboxed.Failed, match=r"within 0\.5 s\. Look"):
        trace("import time; time.sleep(100)")
