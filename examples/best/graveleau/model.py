import torch
from torch import exp, sqrt

T = 0.6200901157


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.t0 = torch.nn.Parameter(torch.tensor(0.05, dtype=torch.float64))
        self.N = torch.nn.Parameter(torch.tensor(4.5, dtype=torch.float64))
        self.c = torch.nn.Parameter(torch.tensor(1.3, dtype=torch.float64))
        self.c1 = torch.nn.Parameter(torch.tensor(0.0, dtype=torch.float64))
        self.c2 = torch.nn.Parameter(torch.tensor(0.0, dtype=torch.float64))
        self.c3 = torch.nn.Parameter(torch.tensor(0.0, dtype=torch.float64))
        self.gam = torch.nn.Parameter(torch.tensor(0.13, dtype=torch.float64))
        self.pg = torch.nn.Parameter(torch.tensor(0.5, dtype=torch.float64))
        self.e0 = torch.nn.Parameter(torch.tensor(1.0, dtype=torch.float64))
        self.e1 = torch.nn.Parameter(torch.tensor(2.2, dtype=torch.float64))
        self.lk = torch.nn.Parameter(torch.tensor(1.4, dtype=torch.float64))
        self.q = torch.nn.Parameter(torch.tensor(3.4, dtype=torch.float64))
        self.D = torch.nn.Parameter(torch.tensor(15.0, dtype=torch.float64))
        self.D2 = torch.nn.Parameter(torch.tensor(-10.0, dtype=torch.float64))
        self.n1 = torch.nn.Parameter(torch.tensor(0.2, dtype=torch.float64))
        self.Tc = torch.nn.Parameter(torch.tensor(0.6232, dtype=torch.float64))
        self.t1 = torch.nn.Parameter(torch.tensor(0.1, dtype=torch.float64))
        self.A = torch.nn.Parameter(torch.tensor([[0.0] * 5] * 5, dtype=torch.float64))
        self.K = torch.nn.Parameter(torch.tensor([0.0] * 3, dtype=torch.float64))
        self.B = torch.nn.Parameter(torch.tensor([0.0] * 3, dtype=torch.float64))
        self.G = torch.nn.Parameter(torch.tensor([0.0] * 4, dtype=torch.float64))
        self.ys = torch.nn.Parameter(torch.tensor(1.0, dtype=torch.float64))
        self.ke = torch.nn.Parameter(torch.tensor(5.0, dtype=torch.float64))
        self.H = torch.nn.Parameter(torch.tensor(0.0, dtype=torch.float64))
        self.H1 = torch.nn.Parameter(torch.tensor(0.0, dtype=torch.float64))
        self.H2 = torch.nn.Parameter(torch.tensor(0.0, dtype=torch.float64))
        self.pn = torch.nn.Parameter(torch.tensor(0.0, dtype=torch.float64))

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        m = (t**self.N + self.t0**self.N) ** (1 / self.N) - self.t0
        s = t / (t + self.t1)
        S = 1 / (1 + (self.c + self.c1 * s + self.c2 * t + self.c3 * t**2) * m / (self.Tc - t))
        p = (t - m) / self.t0
        h = (0.36 / (0.36 + 6.4 * t)) ** self.e1
        x = torch.clamp(r - S / r ** (self.gam * t / T * exp(self.pg * (t - T))), min=0) / r ** (
            self.n1 * t + self.pn * s
        )
        y = 2 * x / (x + self.ys * sqrt(0.36 + 6.4 * t)) - 1
        P = sum(self.A[i, k] * y**i * (2 * s - 1) ** k for i in range(5) for k in range(5)) + y**5 * (
            self.B[0] + self.B[1] * s + self.B[2] * y + h * y * (self.H + self.H1 * y)
        )
        d = x * exp(s * P + p * sum(self.G[i] * y**i for i in range(4)))
        a = d / (0.36 + t * (self.D + self.D2 * t)) - self.e0 * h * exp(
            exp(-self.ke * x) * p * (self.K[0] + self.K[1] * p + x * (self.K[2] + self.H2 * p))
        ) / (d + exp(self.lk) * m)
        u = exp(-d * (a + sqrt(a**2 + 4 * self.e0 / (0.36 + self.q * m))) / 2)
        return torch.where(x > 0, 1.6 * (1 - u) * (1 - u * exp(20 * (r - 6) / (0.36 + 6.4 * t))), 0.0)[
            :, None
        ]
