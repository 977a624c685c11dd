import math

import torch


class Candidate(torch.nn.Module):
    # A tanh shock on cos^3, a damped ripple with its harmonic, four sines, and the seed of the second shock.
    def __init__(self):
        super().__init__()
        P = lambda v: torch.nn.Parameter(torch.tensor(v))
        self.a = torch.nn.Parameter(torch.zeros(9, 5))
        self.b = torch.nn.Parameter(torch.zeros(3, 5))
        self.b0 = P([3.0, 22.0, 12.0])
        self.t0 = P(0.09)
        self.rate = P(70.0)
        self.relax = P(14.0)
        self.seed = P(0.02)
        self.growth = P(16.0)
        self.narrow = P(60.0)

    def forward(self, points):
        x = points[:, 0]
        t = points[:, 1]
        y = x - math.pi / 2
        s = torch.sin(y / 2)
        c = torch.cos(y / 2)
        g = torch.sigmoid(self.rate * (t - self.t0))
        f = torch.stack([t, torch.tanh(self.relax * t), g, g * (1 - g), t * t], 1)
        A = f @ self.a.T
        B = self.b0 + f @ self.b.T
        H = torch.tanh(B[:, 0] * s)
        S = torch.sin(B[:, 1] * s) / torch.cosh(B[:, 2] * s)
        C = torch.cos(B[:, 1] * s) / torch.cosh(B[:, 2] * s)
        u = (
            torch.cos(x) * (1 + torch.sin(x))
            - c**3 * (A[:, 0] * H + A[:, 1] * S + C * (A[:, 6] * H + A[:, 7] * S + A[:, 8] * s))
            + sum(A[:, k + 1] * torch.sin(k * y) for k in range(1, 5))
            + self.seed * t * torch.exp(self.growth * t - self.narrow * c * c) * torch.sin(y)
        )
        return u[:, None]
