import torch

FOCUS = 0.6200901157


def mesh(end):
    line = lambda n: torch.linspace(0, 1, n, dtype=torch.float64)
    # Times: even in log((t + 0.006) / (FOCUS + 0.012 - t)).
    odds = lambda t: torch.log(torch.tensor((t + 0.006) / (FOCUS + 0.012 - t), dtype=torch.float64))
    times = torch.sigmoid(odds(0) + (odds(end) - odds(0)) * line(53)) * (FOCUS + 0.018) - 0.006
    t, dt = (times[1:] + times[:-1]) / 2, times.diff()
    low = (((FOCUS - t) / 0.56).clamp(max=1) ** 0.856 * (0.95 - 0.45 * t))[:, None]
    edges = low + (6 - low) * torch.expm1(4.5 * line(91)) / torch.expm1(torch.tensor(4.5))
    r, dr = (edges[:, 1:] + edges[:, :-1]) / 2, edges.diff(dim=1)
    points = torch.stack([r.flatten(), t.repeat_interleave(r.shape[1])], 1)
    rings = 6 * (0.3 * line(41) + 0.7 * line(41) ** 3)
    ring, width = (rings[1:] + rings[:-1]) / 2, rings.diff()
    inside = ((ring[None, :, None] - edges[:, None, :-1]) / dr[:, None, :]).clamp(0, 1) * (r * dr)[:, None, :]
    lag = times[1:, None] - t[None, :]
    memory = [(lag > 0) * torch.exp(-rate * lag.abs()) * dt for rate in (0, 15)]
    span = (dt * (1 + 0.01 / (FOCUS - t)))[:, None]
    return points, inside / (ring[:, None] + 0.15), memory, (span * dr / 8).sqrt(), (span * width / 8).sqrt()


def loss(fit):
    """Plain residual on a mesh that follows the front, and misplaced mass summed over time."""
    points, inside, memory, weight, ring_weight = fit.once("mesh", lambda: mesh(fit.end))
    residual = fit.residual(points).reshape(weight.shape)
    mass = (inside @ residual[:, :, None])[:, :, 0]
    return {
        "plain": (0.02 * residual * weight).flatten(),
        "tangent": 0.0001 * fit.tangent_error(),
        "lasting": (1.7 * (memory[0] @ mass) * ring_weight).flatten(),
        "recent": (7 * (memory[1] @ mass) * ring_weight).flatten(),
    }
