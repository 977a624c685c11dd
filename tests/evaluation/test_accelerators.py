"""Fits where torch has a device, as it has on every recent Mac."""

from importlib.metadata import version

import numpy as np
import pytest

from asys_mcp.evaluation import sandboxed, sandboxes
from asys_mcp.evaluation.confined import trace_entry
from asys_mcp.evaluation.confined.accelerators import has_device_file
from asys_mcp.evaluation.fitting.messages import FitRequest
from asys_mcp.problem.family import scattered
from asys_mcp.sandbox import Sandbox
from asys_mcp.sandbox.start_method import VARIABLE
from tests.evaluation.fitting.fits import model
from tests.problem import made


@pytest.mark.skipif(version("torch").startswith("2.9."), reason="It cannot register a device from Python.")
def test_a_fit_succeeds_with_a_device_registered(monkeypatch, request):
    monkeypatch.delenv(VARIABLE, raising=False)
    sandbox = Sandbox("tests.evaluation.with_device", spares=0)
    request.addfinalizer(sandbox.close)
    monkeypatch.setitem(sandboxes._sandboxes, (False, True), sandbox)
    problem, source = made.problem(), model("b * exp(-a * t) * sin(pi * x)", a=5, b=0.5)
    points = scattered(problem, 256, 0).tolist()
    traced = trace_entry.run({"model_py": source, "config": {}, "points": points, "n_outputs": 1}, print)
    asked = FitRequest(
        problem=problem.source,
        formula=traced["formula"],
        loss_py="",
        optim_py="",
        config={},
        budget=60,
        engine="native",
        scoring="strict",
    )
    values, summary = sandboxed.Confined(unconfined=False).fit(asked, lambda _: None)
    assert (values, summary.engine) == (pytest.approx([np.pi**2, 1], rel=1e-5), "native")


def test_only_a_gpu_that_torch_was_built_for_counts(tmp_path):
    (tmp_path / "dri").mkdir()
    assert [has_device_file(kind, tmp_path) for kind in ("cuda", "xpu", "mps")] == [False, True, False]
    (tmp_path / "nvidiactl").touch()
    assert has_device_file("cuda", tmp_path)
