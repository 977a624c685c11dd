"""A refusal names the line, the operation, and what to write instead."""

import pytest

from asys_mcp.expression.tracing import OutOfTime, TraceError, symbols, trace, tracer
from tests.expression.tracing.models import FIRST_LINE, POINTS, build


def refusal(body, setup="pass", n_outputs=1):
    with pytest.raises(TraceError) as caught:
        trace(build(body, setup), POINTS, n_outputs)
    return str(caught.value)


@pytest.mark.parametrize(
    ("line", "operation", "remedy"),
    [
        ("u = x - x.mean()", "mean", "Reduce over modes only"),
        ("u = x / x.abs().max()", "max", "scale by fixed numbers"),
        ("u = x.cumsum(0)", "cumsum", "weighted sum over fixed nodes"),
        ("u = x.softmax(0)", "softmax", "Reduce over modes only"),
        ("u = x + torch.rand_like(x)", "rand_like", "Draw them once in `__init__`"),
        ("u = F.dropout(x, 0.5)", "bernoulli", "leave out dropout"),
        ("u = v[(2 * t).long()]", "index", "smooth basis functions"),
        ("u = v[torch.searchsorted(torch.tensor([0.3, 0.6]), t.contiguous())]", "index", "torch.where"),
        ("u = x if a > 0 else t", "if", "torch.where(condition, a, b)"),
        ("u = max(a, v[0]) * x", "if", "torch.maximum"),
        ("u = math.exp(a.detach()) * x", "item", "`torch.exp(a)` for `math.exp(a)`"),
        ("u = a.item() * x", "item", "Keep it a tensor"),
        ("u = torch.tensor(np.sin(x.detach().numpy()))", "numpy", "Keep it a tensor"),
        ("u = torch.tensor(x.tolist())", "tolist", "`torch.stack` for a list"),
        ("u = torch.special.zeta(x + 3, t)", "special_zeta", "short series or a quadrature"),
        ("u = torch.linalg.eigvalsh(m)[0] * x", "linalg_eigh", "may be applied to constants"),
        ("u = torch.linalg.inv(torch.eye(40) + a)[0, 0] * x", "linalg_inv_ex", "Use a smaller system"),
    ],
)
def test_an_operation_without_a_formula(line, operation, remedy):
    message = refusal(f"w = a * t\n{line}\nreturn w + u")
    assert message.startswith(f"model.py, line {FIRST_LINE + 1}: `{operation}` ")
    assert remedy in message


@pytest.mark.parametrize(
    ("body", "told"),
    [
        ("x, t", "returned a tuple. Return one tensor of shape [N, 1]"),
        ("p", "shape [N, 2] for N points. Return a real one of shape [N, 1]"),
        ("x + X", "An [N] and an [N, 1] tensor broadcast to [N, N]"),
        ("z", "returned a complex tensor"),
        ("a * x.flip(0)", "reads another point's coordinates"),
        ("a * torch.arange(len(x))", "position in the batch"),
        ("a * x / len(x)", "must not depend on the batch's size"),
        ("x + t if (x > 5).any() else x", f"`any()` or `all()` on line {FIRST_LINE}"),
    ],
)
def test_a_result_that_is_no_field(body, told):
    assert told in refusal(body)


def test_a_parameter_must_start_finite():
    assert "`c` starts at NaN" in refusal("x", "self.c = nn.Parameter(torch.tensor(math.nan))")


def test_the_limit_on_parameters():
    assert "60,013 parameters, and the limit is 60,000" in refusal(
        "x", "self.c = nn.Parameter(torch.ones(60_000))"
    )


def test_the_limit_on_scalar_operations(monkeypatch):
    series = "torch.sin(X * torch.arange({})).sum(1)"
    assert "limit of 40,000 scalar operations" in refusal(series.format(200_000))
    monkeypatch.setattr(tracer, "MAX_NODES", 100)
    trace(build(series.format(20)), POINTS, 1)
    assert "scalar operations. Use fewer terms" in refusal(series.format(30))


def test_a_loop_that_outgrows_the_limit_is_not_followed_to_its_end(monkeypatch):
    monkeypatch.setattr(symbols, "MAX_NODES", 200)
    monkeypatch.setattr(symbols, "_STRIDE", 50)
    message = refusal("for j in range(400):\n    x = x.sin()\nraise KeyError('returned')")
    assert message.startswith(f"model.py, line {FIRST_LINE + 1}: `sin` makes the formula larger than")
    trace(build("unused = [(x * j).sin() for j in range(200)]\nreturn x"), POINTS, 1, reading=False)


def test_time_that_runs_out_past_the_limit_is_put_down_to_the_size(monkeypatch):
    body = "from asys_mcp.expression.tracing import OutOfTime\n"
    body += "terms = [x + j for j in range(60)]\nraise OutOfTime\nreturn x"
    with pytest.raises(OutOfTime):
        trace(build(body), POINTS, 1)
    monkeypatch.setattr(tracer, "MAX_NODES", 100)
    assert "makes the formula larger than the limit" in refusal(body)
