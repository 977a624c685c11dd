"""Long Python loops over scalars, which take the tracer's short way."""

import pytest

from asys_mcp.evaluation.confined.worker_code import load
from asys_mcp.expression.tracing import TraceError, calls, double_precision, recorder, shadows, symbols, trace
from benchmarks.speed.loops import LOOPS, loop_model
from tests.expression.tracing.models import POINTS, build

LOOP = """c = v.exp()
u = x
for j in range(3):
    w = c[j]
    step = w * t - 1
    w = torch.where(u > 0, u.sin(), a) / (2 + step * 0)
    u = torch.add(w, step, alpha=2)
    u = u * (z * j).exp().real + (X * v).sum(1)
return u"""
EVERY_FUNCTION = """u = 2 - x
for w in (x, z, a * v[:, None]):
    for name in "neg abs sqrt exp expm1 log log1p sin cos tan sinh cosh tanh atan sigmoid".split():
        u = u + getattr(torch, name)(w + 3) / getattr(w + 4, name)()
    u = torch.sub(u, w.add(1j).pow(2)) * torch.div(w, 3).mul(t) + torch.pow(2, w) - w**3
return (u.real + x.erf()).sum(0)"""
CHANGED = """q = torch.stack([x, t], 1)
first, old = q[:, 0], q[:, 0] * a
q *= 2
q.data[:, 0] += t
q.t_()
q[torch.tensor([1, 1])] = torch.stack([old, first.sin()])
return first * old + q[1]"""
HOOKED = """with torch.autograd.graph.saved_tensors_hooks(torch.clone, lambda kept: kept):
    u = (x * a).sin() * x
return torch.autograd.grad(u.sum(), x, create_graph=True)[0]"""


@pytest.mark.parametrize(
    "body", [LOOP, EVERY_FUNCTION, CHANGED, HOOKED], ids=["loop", "functions", "in place", "hooks"]
)
def test_the_short_way_builds_what_the_general_one_does(monkeypatch, body):
    module = build(body)
    short = trace(module, POINTS, 1).to_data()
    monkeypatch.setattr(symbols, "_FEW", 0)
    monkeypatch.setattr(calls, "_ELEMENTWISE", {})
    monkeypatch.setattr(calls, "_INDEXING", None)
    assert trace(module, POINTS, 1).to_data() == short


@pytest.mark.parametrize(
    "body", ["x * x[0]", "x + x.flip(0)", "(x[0] - t[1]).expand(len(x))", "x * x.roll(1)"]
)
def test_it_sees_two_points_meet(body):
    with pytest.raises(TraceError, match="combines different points"):
        trace(build(body), POINTS, 1)


def test_a_variable_names_each_value_but_those_that_it_builds_on():
    body = "u = a + x\nfor j in range(1, 4):\n    w = (j * t).sin()\n    u = u.cos() + w\nreturn u"
    assert sorted(trace(build(body), POINTS, 1).names.values()) == ["u", "w_1", "w_2", "w_3"]


def counted(monkeypatch, owner, name):
    original, seen = getattr(owner, name), []
    monkeypatch.setattr(owner, name, lambda *args: seen.append(1) or original(*args))
    return seen


def test_a_loop_over_scalars_needs_neither_the_dispatcher_nor_arrays(monkeypatch):
    slow = [
        counted(monkeypatch, recorder.Recorder, "__torch_dispatch__"),
        counted(monkeypatch, symbols.Builder, "_apply_to_each"),
        counted(monkeypatch, shadows.Shadows, "_view"),
    ]
    counts = []
    for passes in (3, 30):
        body = f"for j in range({passes}):\n    x = (x * v[j % 3] - p[:, 1] * z).abs().sin() ** 2\nreturn x"
        trace(build(body), POINTS, 1, reading=False)
        counts.append([len(seen) for seen in slow])
    assert counts[1] == [2 * count for count in counts[0]]


@pytest.mark.parametrize("name", LOOPS)
def test_each_kind_of_loop_is_traced(name):
    with double_precision():
        module = load(loop_model(name, 0.003), "model.py").Candidate()
    assert 100 < len(trace(module, POINTS, 1, reading=False).graph.nodes) < 250


def test_shadows_go_with_their_tensors(monkeypatch):
    alive, write = [], shadows.Shadows.write
    monkeypatch.setattr(
        shadows.Shadows, "write", lambda self, *args: alive.append(len(self._storages)) or write(self, *args)
    )
    monkeypatch.setattr("asys_mcp.expression.tracing.names.MAX_ENTRIES", 1000)
    body = "q = X\nfor j in range(100):\n    q = torch.cat([q, X + j], 1)\nreturn q.sum(1)"
    trace(build(body), POINTS, 1, reading=False)
    assert max(alive) < 40


@pytest.mark.parametrize(("comment", "kept"), [("", False), ("# autograd", True)])
def test_autograd_keeps_the_steps_only_if_the_source_speaks_of_it(comment, kept):
    module = build(f"self.seen = a * x {comment}\nreturn self.seen")
    trace(module, POINTS, 1, reading=False)
    assert module.seen.requires_grad == kept
