import math

import torch

pi = math.pi
N = 400


def mode(n):
    # integral of x^2 cos(n pi x) over [0, 1]
    return 1 / 3 if n == 0 else 2 * (-1) ** n / (n * pi) ** 2


START = dict(kappa=1.96e-4, h=[0.37, -1.32, -0.45, 1.35, 0.05], c=[1.54, 0.49, 0.73, 2.2, 0.27, 0.89])


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.k = pi * torch.arange(N, dtype=torch.float64)
        self.g = torch.tensor(
            [mode(1)] + [mode(n - 1) + mode(n + 1) for n in range(1, N)], dtype=torch.float64
        )
        for n, val in START.items():
            setattr(self, n, torch.nn.Parameter(torch.tensor(val, dtype=torch.float64)))

    def forward(self, points):
        x = points[:, 0].requires_grad_(True)
        t = points[:, 1].requires_grad_(True)
        v = (self.g * torch.exp(-1e-4 * self.k**2 * t[:, None]) * torch.cos(self.k * x[:, None])).sum(-1)
        v_x = torch.autograd.grad(v.sum(), x, create_graph=True)[0]
        v_t = torch.autograd.grad(v.sum(), t, create_graph=True)[0]
        h, c = self.h, self.c
        m = torch.expm1(10 * t)
        V = v**2 + self.kappa * v_x**2
        L = torch.log1p(m * V)
        e = 6e-5 * v_x**2 * (L / V - 10 * t) / (1 - V)
        w = v + v_t * e * (L * (h[0] + h[4] * L) - 1 / 5 + e * (h[1] + h[2] * L + h[3] * e))
        u = (
            w
            * torch.exp(5 * t)
            / torch.sqrt(
                1
                + m * w**2
                + e
                + e**2 * (c[0] + c[1] * L + e * (c[2] + c[3] * L)) / (1 + c[4] * L + c[5] * e)
            )
        )
        return u[:, None]
