"""Relative residual, plus its projection on the adjoint of the growing mode (a shift of the blow-up time)."""

import math

import torch

N, M, T = 768, 28, 0.2409


def prepare(fit):
    j = torch.arange(1, M, dtype=torch.float64)
    b = j / torch.sqrt(4 * j * j - 1)
    nodes, vectors = torch.linalg.eigh(torch.diag(b, 1) + torch.diag(b, -1))
    span = math.atanh(fit.end / T)
    times = T * torch.tanh(span * (nodes + 1) / 2)
    dt = vectors[0] ** 2 * span * T * (1 - (times / T) ** 2)
    grid = fit.grid(N, times=times.tolist())
    x = grid.x.reshape(M, N)[0]
    k = torch.arange(N // 2 + 1, dtype=torch.float64) * math.pi / 8
    keep = (k < k[-1]).double()
    inverse = torch.where(k > 0, 1 / k.clamp(min=1e-9), 0 * k)
    H, D = -1j * (k > 0) * keep, 1j * k * keep
    op = lambda m, v: torch.fft.irfft(m * torch.fft.rfft(v), N)
    at = lambda t: torch.stack([x, 0 * x + t], 1)

    def fields(t):
        w = fit.u(at(t)).detach()
        return w, op(D, w), op(H, w), op(-inverse, w)

    def adjoint(psi, F):
        w, wx, hw, u = F
        return op(D, u * psi) / 4 + hw * psi - op(H, w * psi) + op(inverse, wx * psi) / 4

    now = fit.end
    F = fields(now)
    psi = F[0] * F[2] - F[3] * F[1] / 4
    psi = psi / psi.norm() / F[0].norm()
    rows, sizes = [], []
    for t in times.flip(0).tolist():
        steps = int((now - t) / 0.001) + 2
        h = (now - t) / steps
        for _ in range(steps):
            mid, new = fields(now - h / 2), fields(now - h)
            k1 = adjoint(psi, F)
            k2 = adjoint(psi + h / 2 * k1, mid)
            k3 = adjoint(psi + h / 2 * k2, mid)
            k4 = adjoint(psi + h * k3, new)
            psi, F, now = psi + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4), new, now - h
        rows.append(psi)
        sizes.append(F[0].norm())
    psi, sizes = torch.stack(rows[::-1]), torch.stack(sizes[::-1])
    weight = (T - times + 0.01) / sizes * (dt / T).sqrt() * (T / (T - times)) ** 0.25
    return grid, psi * dt[:, None], weight[:, None], (T - fit.end) / (T - times) / M**0.5


def loss(fit):
    grid, psi, weight, growth = fit.once("adjoint", lambda: prepare(fit))
    r = fit.residual(grid).reshape(M, N)
    shift = (psi * r).sum(1).cumsum(0)
    return {
        "physics": (weight * r)[:, : N // 2].reshape(-1),
        "shift": 0.3 * growth * shift,
        "final_shift": shift[-1:],
    }
