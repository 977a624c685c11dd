"""The residual of the mass equation, carried forward by its linearization (Chebyshev collocation in s and t)."""

import math

import torch

NS, NT, T = 52, 28, 0.9628


def chebyshev(n):
    j = torch.arange(n + 1, dtype=torch.float64)
    x = (1 - torch.cos(math.pi * j / n)) / 2
    c = (-1.0) ** j
    c[0], c[-1] = 2 * c[0], 2 * c[-1]
    D = c[:, None] / c[None, :] / (x[:, None] - x[None, :] + torch.eye(n + 1))
    return x, D - torch.diag(D.sum(1))


def integrator(D):
    J = torch.zeros_like(D)
    J[1:, 1:] = torch.linalg.inv(D[1:, 1:])
    return J


def prepare(fit):
    y, D = chebyshev(NS)
    s = 0.02 * (torch.exp(8 * y) - 1)
    D = D / (8 * (s + 0.02))[:, None]
    x, Dt = chebyshev(NT)
    span = math.log((1 + fit.end / 0.2) / (1 - fit.end / T))
    E = torch.exp(span * x)
    t = ((E - 1) / (5 + E / T)).clamp(0, fit.end)
    Dt = Dt * ((1 / (t + 0.2) + 1 / (T - t)) / span)[:, None]
    J = integrator(D)
    r = s.sqrt()
    p = torch.stack([r.repeat(NT + 1), t.repeat_interleave(NS + 1)], 1)
    u = fit.u(p).detach().reshape(NT + 1, NS + 1)
    M = u @ J.T / 2
    blocks = [
        (4 * s[:, None] * (D @ D) + 2 * M[i][:, None] * D + torch.diag(u[i]))[1:-1, 1:-1]
        for i in range(1, NT + 1)
    ]
    L = torch.kron(Dt[1:, 1:].contiguous(), torch.eye(NS - 1, dtype=torch.float64)) - torch.block_diag(
        *blocks
    )
    ws, wt = J[-1].abs(), integrator(Dt)[-1].abs()
    weight = (wt[:, None] * ws[None, :]).sqrt()
    size = (u**2 * ws).sum(1, keepdim=True).sqrt()
    plain = weight / size / (5 + u[:, :1] / 4)
    # The adjoint of a shift of the clock: its product with the residual should be small at each time.
    mode = fit.u(p, "t").detach().reshape(NT + 1, NS + 1)[-1]
    psi = [0.4 * (ws * mode) @ D[:, 1:-1] / (ws * mode**2).sum().sqrt() / (weight * u).norm()]
    for i in range(NT, 0, -1):
        psi.append(
            psi[-1] @ torch.linalg.matrix_exp((t[i] - t[i - 1]) * (blocks[i - 1] + blocks[max(i - 2, 0)]) / 2)
        )
    psi = torch.stack(psi[::-1]) * wt[:, None].sqrt()
    return p, r, D, J, torch.linalg.inv(L), weight / (weight * u).norm(), plain, psi


def loss(fit):
    p, r, D, J, G, weight, plain, psi = fit.once("propagator", lambda: prepare(fit))
    u, u_r, u_t = (v.reshape(NT + 1, NS + 1) for v in (fit.u(p), fit.u(p, "r"), fit.u(p, "t")))
    R = u_t @ J.T / 2 - r * u_r - u * (u @ J.T) / 2
    e = (G @ R[1:, 1:-1].reshape(-1)).reshape(NT, NS - 1)
    return {
        "error": (weight[1:] * (2 * e @ D[:, 1:-1].T)).reshape(-1),
        "plain": (0.02 * plain * (2 * R @ D.T)).reshape(-1),
        "clock": 0.03 * (psi * R[:, 1:-1]).sum(1),
    }
