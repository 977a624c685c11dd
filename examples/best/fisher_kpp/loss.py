import torch

NT, NX = 36, 90


def setup():
    f = torch.float64
    edges = 5 * torch.linspace(0, 1, NT + 1, dtype=f) ** 1.5
    t = 5 * ((torch.arange(NT, dtype=f) + 0.5) / NT) ** 1.5
    x = -6 + 20 * (torch.arange(NX, dtype=f) + 0.5) / NX
    T, X = torch.meshgrid(t, x, indexing="ij")
    dt = edges[1:] - edges[:-1]
    return (
        torch.stack([X, T], -1).reshape(-1, 2),
        dt,
        torch.exp(-((x[:, None] - x) ** 2) / (1.5 * dt[:, None, None] + 1e-9)),
    )


def loss(fit):
    """The residual, and its running sum, blurred by diffusion and amplified by the local growth rate."""
    p, dt, blur = fit.once("setup", setup)
    r, u = fit.residual(p).reshape(NT, NX), fit.u(p).reshape(NT, NX)
    blur = blur / blur.sum(-1, keepdim=True)
    gain = torch.exp(0.72 * (1 - 2 * u) * dt[:, None])
    total, rows = 0 * r[0], []
    for n in range(NT):
        total = gain[n] * (blur[n] @ (gain[n] * total + dt[n] * r[n]))
        rows.append(total)
    w = (dt[:, None] / 5 / NX).sqrt()
    return {
        "physics": (15 * r * w).reshape(-1),
        "drift": (200 * torch.stack(rows) * w).reshape(-1),
        "data": fit.data_error(),
    }
