import math

import torch

J, K, M = 42, 44, 67


def clock(t):
    return t * (2.5 + 4 * t) + (torch.atan(24 * t - 2) + 2) / 5


def loss(fit):
    def make():
        D = torch.float64
        tt = torch.linspace(0, float(fit.end), 40001, dtype=D)
        s = clock(tt)
        n = int(1.7 * J / math.pi * float(s[-1] - s[0])) + 4
        z = (torch.arange(n, dtype=D) + 0.5) / n
        z = z - 0.5 * torch.sin(2 * math.pi * z) / (2 * math.pi)
        t = tt[torch.searchsorted(s, s[0] + (s[-1] - s[0]) * z)]
        dt = torch.gradient(t)[0]
        y = (torch.arange(M, dtype=D) + 0.5) * math.pi / M
        p = torch.stack([(y + math.pi / 2).repeat(n), t.repeat_interleave(M)], 1)
        k = torch.arange(1, K + 1, dtype=D)
        S = torch.sin(y[:, None] * k) / (1 + (k / 20) ** 4) * 2 / M
        w = torch.exp(-8 * (t - t[-1])) * dt.sqrt() / 10
        j = torch.arange(J, dtype=D)
        late = torch.linspace(float(s[-1]), math.pi, J, dtype=D)
        R = torch.sin(late[:, None] * j) * j / J
        z = (torch.arange(30, dtype=D) + 0.5) * math.pi / 30
        F = (torch.sin(y[:, None] * k) * torch.exp(-((k / 13) ** 2)) * 2 / M) @ torch.sin(k[:, None] * z) / 4
        W = w[:, None] * torch.exp(10 * (t[-1] - t[:, None]) * (1 - torch.exp(-(z**2) / 1.2)))
        return p, S, w[:, None], n, R, F, W

    p, S, w, n, R, F, W = fit.once("mesh", make)
    r = fit.residual(p).reshape(n, M)
    out = {"res": (w * (r @ S)).reshape(-1), "quiet": (W * (r @ F)).reshape(-1)}
    if fit.end < 0.499:
        out["calm"] = 1e-4 * (R @ fit.params["c"]).reshape(-1)
    return out
