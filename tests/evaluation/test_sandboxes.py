from asys_mcp.evaluation import sandboxes
from asys_mcp.evaluation.sandboxed import Confined
from asys_mcp.sandbox import Sandbox
from tests.problem import made

MODEL = """
import sys, torch
class Candidate(torch.nn.Module):
    @torch.compile(mode="reduce-overhead")
    def forward(self, points):
        u = torch.compile(torch.nn.functional.hardswish)(points[:, :1])
        print(sorted({"torch._dynamo", "scipy", "llvmlite"} & set(sys.modules)))
        return u
"""


def test_a_sandbox_that_only_traces_loads_neither_a_compiler_nor_what_a_fit_needs(monkeypatch):
    monkeypatch.setattr(sandboxes, "_sandboxes", {})
    sandboxes.warm_up(fits=False)
    confined = Confined(unconfined=False)
    try:
        formula = confined.trace(made.problem(), MODEL, {})
    finally:
        sandboxes.shut_down()
    assert formula.graph.leaves(formula.outputs, "input") == {0}
    assert set(confined.output.split()) == {"[]"}


def test_a_trace_never_starts_a_second_sandbox_and_a_fit_never_takes_the_light_one(monkeypatch):
    monkeypatch.setattr(sandboxes, "_sandboxes", {})
    monkeypatch.setattr(Sandbox, "start", lambda _: None)
    sandboxes.warm_up(fits=False)
    light = sandboxes.for_traces(False)
    full = sandboxes.for_fits(False)
    sandboxes.warm_up(fits=False)
    assert light is not full is sandboxes.for_traces(False)
    assert sandboxes.for_traces(True) is sandboxes.for_fits(True) is not full
