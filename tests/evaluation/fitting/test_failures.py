"""Whom the message of a failed fit blames."""

import pytest

from asys_mcp.evaluation.confined import fit_entry
from asys_mcp.evaluation.fitting import driver
from asys_mcp.evaluation.fitting.messages import FitRequest
from asys_mcp.evaluation.scoring.strict.splines import error_map
from tests.evaluation.fitting.fits import bound
from tests.problem import made

OURS = "in the code of asys-mcp, and not in the candidate's files"


def failure(loss_py="", optim_py=""):
    start = bound(made.problem(), "exp(-a * t) * sin(pi * x)", a=9)
    request = FitRequest(
        problem=start.problem.source,
        formula=start.formula.to_data(),
        loss_py=loss_py,
        optim_py=optim_py,
        config={},
        budget=20,
        engine="native",
    )
    return fit_entry.run(request.model_dump(mode="json"), lambda _: None)["failed"]


def raising(error):
    def broken(*_, **__):
        raise error

    return broken


@pytest.mark.parametrize("loss_py", ["", "def loss(fit):\n    return {'error': fit.error()}"])
def test_a_fault_in_the_error_map_is_ours(monkeypatch, loss_py):
    monkeypatch.setattr(error_map, "passes", raising(IndexError("no such row")))
    message = failure(loss_py)
    assert OURS in message
    assert "IndexError: no such row (asys_mcp/evaluation/scoring/strict/splines/error_map.py, line" in message
    assert "fit.plain_loss()" in message


def test_any_fault_under_the_default_loss_is_ours(monkeypatch):
    monkeypatch.setattr(driver, "Descent", raising(MemoryError()))
    assert f"{OURS}. It ran out of memory (asys_mcp/evaluation/fitting/driver.py" in failure()


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"loss_py": "def loss(fit):\n    return [][1]"}, "loss.py, line 2"),
        ({"loss_py": "def loss(fit):\n    return fit.residual(3)"}, "loss.py, line 2"),
        ({"loss_py": "def loss():\n    pass"}, "TypeError"),
        ({"optim_py": "def stages():\n    pass"}, "TypeError"),
        ({"optim_py": "stages = ["}, "optim.py, line 1"),
        ({"optim_py": "stages = [{'freeze': ['b']}]"}, "optim.py freezes"),
    ],
)
def test_a_mistake_in_a_file_is_not(files, expected):
    message = failure(**files)
    assert expected in message
    assert OURS not in message
