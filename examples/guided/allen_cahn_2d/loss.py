import math

import torch

GAP = math.hypot(0.33, 0.05)
NT, H, MODES = 16, 0.03, 12


def setup():
    f = torch.float64
    edges = 8 * torch.linspace(0, 1, NT + 1, dtype=f) ** 2
    t = 8 * ((torch.arange(NT, dtype=f) + 0.5) / NT) ** 2
    dt = edges[1:] - edges[:-1]
    T, X, Y = torch.meshgrid(
        t, -0.335 + H * torch.arange(33, dtype=f), H * (torch.arange(13, dtype=f) + 0.5), indexing="ij"
    )
    T, X, Y = T.reshape(NT, -1), X.reshape(NT, -1), Y.reshape(NT, -1)
    keep = (((X[0] - 0.145) / 0.53) ** 4 + (Y[0] / 0.37) ** 2) < 1
    T, X, Y = T[:, keep], X[:, keep], Y[:, keep]
    pts = torch.stack(
        [-0.15 + (0.33 * X + 0.05 * Y) / GAP, 0.02 + (0.33 * Y - 0.05 * X) / GAP, T], -1
    ).reshape(-1, 3)
    n = torch.arange(MODES, dtype=f)
    angle = torch.atan2(Y / 0.22, (X - 0.14 + 0.003 * T) / (0.33 - 0.008 * T))
    tests = torch.cos(n[:, None, None] * angle)
    rate = 0.024 * (n**2 - 1)
    lag = edges[1:, None] - t[None, :]
    memory = torch.exp(-rate[:, None, None] * lag.clamp(min=0)) * (lag > 0) * dt
    return pts, dt, tests, memory


def loss(fit):
    """Plain residual, plus its running moments against the slow modes of the interface."""
    pts, dt, tests, memory = fit.once("setup", setup)
    r = fit.residual(pts).reshape(NT, -1)
    u = fit.u(pts).reshape(NT, -1)
    mode = (1 - u**2) * tests
    m = (mode * r).sum(-1) / (mode**2).sum(-1).sqrt()
    drift = (memory * m[:, None, :]).sum(-1)
    w = H * (dt / 16).sqrt()
    return {"physics": (0.3 * r * w[:, None]).reshape(-1), "drift": (drift * w).reshape(-1)}
