import math

import torch


def loss(fit):
    if fit.end > 0.2499:
        return {"error": fit.error()}

    def make():
        D, M, n = torch.float64, 72, 40
        t = (torch.arange(n, dtype=D) + 0.5) / n * float(fit.end)
        y = (torch.arange(M, dtype=D) + 0.5) * math.pi / M
        k = torch.arange(1, 61, dtype=D)
        S = torch.sin(y[:, None] * k) / (25 + 3 * k + 100 * (k / 17) ** 4) * 2 / M / 6
        return torch.stack([(y + math.pi / 2).repeat(n), t.repeat_interleave(M)], 1), S

    p, S = fit.once("mesh", make)
    return {"res": (fit.residual(p).reshape(40, 72) @ S).reshape(-1), "ic": fit.initial_error()}
