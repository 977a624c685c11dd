"""Long Python loops over scalars, which take the tracer's short way."""

import pytest

from asys_mcp.expression.tracing import TraceError, symbols, trace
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


def test_the_short_way_builds_what_the_general_one_does(monkeypatch):
    module = build(LOOP)
    short = trace(module, POINTS, 1).to_data()
    monkeypatch.setattr(symbols, "_FEW", 0)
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
