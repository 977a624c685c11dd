import math

import torch


def make():
    f = dict(dtype=torch.float64)
    x = (
        torch.cat(
            [
                0.501 + 0.01 * torch.sinh(torch.linspace(-4.3, 4.3, 150, **f)),
                torch.linspace(0.001, 0.25, 56, **f),
                torch.linspace(0.26, 0.93, 56, **f),
                1 - 0.002 * torch.sinh(torch.linspace(0.05, 4.2, 36, **f)),
            ]
        )
        .sort()
        .values
    )
    edges = torch.cat([torch.zeros(1, **f), (x[1:] + x[:-1]) / 2, torch.ones(1, **f)])
    dx = edges[1:] - edges[:-1]
    th = (torch.arange(34, **f) + 0.5) * math.pi / 34
    t = (1 - torch.cos(th)) / 2
    dt = torch.sin(th) * math.pi / 68
    T, X = torch.meshgrid(t, x, indexing="ij")
    # weight: how much the reaction term amplifies a residual before the end
    g2 = (X**2 * torch.cos(math.pi * X)) ** 2 + 1e-4
    J = lambda s: torch.exp(5 * s) / (1 + torch.expm1(10 * s) * g2) ** 1.5
    amp2 = sum((J(T + (1 - T) * (k + 0.5) / 20) / J(T)) ** 2 for k in range(20)) * (1 - T) / 20 + 0.01
    w = (amp2 * dt[:, None] * dx[None, :]).sqrt()
    return torch.stack([X.reshape(-1), T.reshape(-1)], 1), w.reshape(-1)


P, W = make()


def loss(fit):
    return {"residual": fit.residual(P) * W}
