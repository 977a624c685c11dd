import math

import torch

BLOWUP = 0.9628


def nodes(n):
    """Chebyshev nodes on [0, 1], their running-integral matrix and their weights."""
    angle = math.pi * (n - 0.5 - torch.arange(n, dtype=torch.float64)) / n
    k = torch.arange(n, dtype=torch.float64)
    analysis = 2 / n * torch.cos(k[:, None] * angle)
    analysis[0] = analysis[0] / 2
    below = torch.where(k == 1, torch.zeros_like(k), 1 / (k - 1 + (k == 1) * 1.0))

    def primitive(a):
        return (torch.cos((k + 1) * a[:, None]) / (k + 1) - torch.cos((k - 1) * a[:, None]) * below) / 4

    start = primitive(torch.full((1,), math.pi, dtype=torch.float64))
    stop = primitive(torch.zeros(1, dtype=torch.float64))
    return (1 + torch.cos(angle)) / 2, (primitive(angle) - start) @ analysis, ((stop - start) @ analysis)[0]


def build(fit):
    y, run_y, w_y = nodes(fit.config["ns"])
    z, run_z, w_z = nodes(fit.config["nt"])
    span = math.log((1 + 8 * fit.end) / (1 - fit.end / BLOWUP))
    e = torch.exp(span * z)
    t = ((e - 1) / (8 + e / BLOWUP))[:, None]
    dt = span / (8 / (1 + 8 * t) + 1 / (BLOWUP - t))
    core = (1 - t / BLOWUP) ** 1.16 / (1 + 4 * t) ** 1.1
    top = torch.log(1 + 45 * (1 + 4 * t) / (core))
    s = core * torch.expm1(top * y)
    ds = (s + core) * top
    p = torch.stack([s.sqrt().reshape(-1), t.expand_as(s).reshape(-1)], 1)
    return p, s, ds, t, dt, core, run_y, w_y, run_z, w_z[:, None]


def loss(fit):
    p, s, ds, t, dt, core, run_y, w_y, run_z, w_z = fit.once("grid", lambda: build(fit))
    c = fit.config
    u, u_r, u_rr, u_t = [v.reshape(s.shape) for v in (fit.u(p), fit.u(p, "r"), fit.u(p, "rr"), fit.u(p, "t"))]
    r = s.sqrt()
    mass = (u * ds / 2) @ run_y.T
    res = u_t - u_rr - u_r / r - u * u - u_r * mass / r
    flux = (u_t * ds / 2) @ run_y.T - r * u_r - u * mass
    plain = (
        res
        * (ds * w_y / 2 * dt * w_z * core).sqrt()
        / 10
        * (1 + s / 4 + 1e-6 * torch.exp(s / (1 + 4 * t)) / (1 + s).sqrt())
    )
    weak = flux * (ds * w_y / (s + core) * dt * w_z).sqrt()
    widths = torch.tensor([0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0], dtype=torch.float64)
    scale = (widths * (BLOWUP - t))[:, None, :]
    test = torch.exp(-s[:, :, None] / scale) / scale
    moments = ((flux * ds * w_y)[:, :, None] * test).sum(1)
    drift = run_z @ (moments * dt) * w_z.sqrt()
    g = c["gain"]
    n = w_z.shape[0]
    angle = math.pi * (n - 0.5 - torch.arange(n, dtype=torch.float64)) / n
    slow = torch.cos(torch.arange(8, dtype=torch.float64)[:, None] * angle) @ (moments * dt * w_z)
    return {
        "plain": g * plain,
        "flux": g * c["flux"] * weak,
        "drift": g * c["drift"] * drift,
        "slow": g * c["slow"] * slow,
    }
