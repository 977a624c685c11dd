"""The forward rules that carry Jacobians through a loss, against torch's own derivatives."""

import numpy as np
import pytest
import torch

from asys_mcp.evaluation.fitting import rows
from asys_mcp.evaluation.fitting.tangents import _POINTWISE, carried
from asys_mcp.evaluation.fitting.tape import Tape
from asys_mcp.expression.engines import threads

COUNT = 30
RANDOM = np.random.default_rng(0)
U, V = RANDOM.uniform(0.1, 0.9, (2, 3, 4))
A = torch.from_numpy(RANDOM.normal(size=(5, 3, 4)))


def in_a_loop(u, v):
    total, kept = 0 * u[0], []
    for n in range(300):
        total = torch.tanh(A[n % 5].T @ (A[0] @ total)) / 9 + u[n % 3] * v[-1]
        kept.append(total)
    return torch.stack(kept[::50])


def in_place(u, v):
    w = u * v
    w += u
    return w.exp_()


RULED = {
    "leaf": lambda u, v: u,
    "constant": lambda u, v: A,
    "empty": lambda u, v: torch.cat([u[:0], v])[:, :0],
    "arithmetic": lambda u, v: (1 - u) * v / (u + A) - torch.add(u, v, alpha=3) ** v + 2**-u + u * u,
    "scalars": lambda u, v: u[0, 0] * v.sum() / u.mean() + v[1, 2].sum(),
    "branches": lambda u, v: torch.where(u > v, u, A) + u.clamp(0.3, 0.6) + u.clamp(min=v) + u.maximum(v),
    "masks": lambda u, v: u.masked_fill(v > 0.5, 2) + u.addcmul(u, v) + u.addcdiv(v, u) + u.minimum(v),
    "pairs": lambda u, v: u.atan2(v) + u.hypot(v[0]) + u.logaddexp(v) + u.clamp_min(0.4) + v.clamp_max(u),
    "unary": lambda u, v: (
        sum(
            getattr(u + (name == "Acosh"), name.lower())()
            for name in sorted(_POINTWISE)
            if name[:3]
            not in ("Add", "Cla", "Div", "Hyp", "Mas", "Max", "Min", "Mul", "Nan", "Pow", "Sof", "Sub")
            and name not in ("Atan2", "Logaddexp", "Rsub", "Where")
        )
        + torch.nn.functional.softplus(u.nan_to_num())
    ),
    "broadcast sums": lambda u, v: ((1 - u**2) * A * v[0]).sum(-1) / (A * u[:, :1]).sum((0, 2)),
    "sums of what is only broadcast": lambda u, v: (u + A).sum(0, keepdim=True) + v[0].expand(3, 4).sum(0),
    "reductions": lambda u, v: u.norm(dim=0) + v.amax(0) * u.amin() + v.logsumexp(0) + u.mean(-2) + u.norm(),
    "matrices": lambda u, v: (
        u @ v.T + A[0] @ v.t() + u @ A[1].T + u @ v[0] + u[1] @ v[2] + u[:, 0] @ v[:, :3]
    ),
    "batches": lambda u, v: A @ u.T + (A * u) @ (A * v).transpose(-1, 1) + (A[:3] @ u[:, :, None]).squeeze(),
    "a kernel with subnormal tails": lambda u, v: (
        (-((torch.arange(99.0).double()[:, None] - A[0, 0]) ** 2) / 2.7).exp() @ u[0]
    ),
    "einsum": lambda u, v: torch.einsum("kij,ij,lj->lk", A, u, v),
    "slices": lambda u, v: u[-2:, ::2] * v[:-1, 1:3] + u.diff(dim=0)[..., -1, None] + v.narrow(1, 1, 1)[1],
    "orders": lambda u, v: (
        (A * u).permute(2, 0, -2).flip(0, -1).roll((1, -2), (0, 1)).reshape(6, 10).cumsum(-1)
    ),
    "indices": lambda u, v: u[v > 0.5].sum() + u[:, [0, 0, -1]] + v.index_select(1, torch.tensor([3, 1, 1])),
    "separate indices": lambda u, v: (A * u)[[0, 4], :, [1, 2]],
    "parts": lambda u, v: (
        sum(u.unbind(1)) * v.split(3, 1)[1].T + v.split([1, 2, 1], -1)[2] + u.chunk(3)[1].T[1:]
    ),
    "joins": lambda u, v: (
        torch.cat([A[0], u, A[1, :, :1], v], -1)[:, 3:7] + torch.stack([u, A[0], v], 1)[:, 2]
    ),
    "detached": lambda u, v: u * v.detach() + torch.ones(4, dtype=torch.float64, requires_grad=True),
    "loop": in_a_loop,
    "in place": in_place,
}


def assigned(u, v):
    w = u * v
    w[0] = v[1]
    return w


UNRULED = {
    "fourier": lambda u, v: torch.fft.irfft(torch.fft.rfft(u) * 1j) * v,
    "single precision": lambda u, v: (u.float() * 2).double(),
    "solve": lambda u, v: torch.linalg.solve(u[:, :3], v),
    "assignment": assigned,
    "hidden NaN": lambda u, v: torch.where(u > 0.5, torch.where(u > 0.5, u - 0.5, -1.0).sqrt(), v),
}


class Linear:
    def __init__(self, start, seed):
        self.start, self.slopes = start, np.random.default_rng(seed).normal(size=(COUNT, *start.shape))

    def jacobian(self, theta):
        return self.start.copy(), self.slopes


def both_ways(function):
    """The tape, its outputs, what the rules give, and reverse mode's answer."""
    tape, readings = Tape(np.zeros(COUNT), "jacobian"), [Linear(U, 1), Linear(V, 2)]
    leaves = [tape.read(reading) for reading in readings]
    outputs = [function(*leaves).reshape(-1), leaves[1][0]]
    flat = torch.cat(outputs)
    slopes = torch.autograd.grad(
        flat, leaves, torch.eye(len(flat)).double(), True, is_grads_batched=True, allow_unused=True
    )
    expected = sum(
        np.tensordot(reading.slopes, slope.numpy(), ([1, 2], [1, 2]))
        for reading, slope in zip(readings, slopes, strict=True)
        if slope is not None
    )
    return tape, outputs, carried(outputs, leaves, [reading.slopes for reading in readings]), expected


@pytest.mark.parametrize("name", RULED)
def test_the_rules_agree_with_autograd(name):
    *_, found, expected = both_ways(RULED[name])
    np.testing.assert_allclose(found, expected, atol=1e-12 * np.abs(expected).max())


@pytest.mark.parametrize("name", UNRULED)
def test_what_has_no_rule_is_left_to_autograd(name):
    tape, outputs, found, expected = both_ways(UNRULED[name])
    assert found is None
    np.testing.assert_allclose(tape.jacobian(outputs), expected, atol=1e-6 * np.abs(expected).max())


def test_chunks_give_the_same_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(rows, "_CHUNK", 1)
    monkeypatch.setattr(rows, "_EACH", 0)
    *_, alone, expected = both_ways(RULED["batches"])
    with threads(3):
        np.testing.assert_array_equal(both_ways(RULED["batches"])[2], alone)
    np.testing.assert_allclose(alone, expected, atol=1e-12 * np.abs(expected).max())
