import torch
from torch import exp, sqrt, tanh

T = 0.6200901157


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.t0 = torch.nn.Parameter(torch.tensor(0.05, dtype=torch.float64))
        self.c = torch.nn.Parameter(torch.tensor(1.28, dtype=torch.float64))
        self.e0 = torch.nn.Parameter(torch.tensor(1.1, dtype=torch.float64))
        self.e1 = torch.nn.Parameter(torch.tensor(2.3, dtype=torch.float64))
        self.kap = torch.nn.Parameter(torch.tensor(4.0, dtype=torch.float64))
        self.q = torch.nn.Parameter(torch.tensor(3.7, dtype=torch.float64))
        self.D = torch.nn.Parameter(torch.tensor(16.0, dtype=torch.float64))
        self.D2 = torch.nn.Parameter(torch.tensor(-11.5, dtype=torch.float64))
        self.n1 = torch.nn.Parameter(torch.tensor(0.16, dtype=torch.float64))
        self.n2 = torch.nn.Parameter(torch.tensor(0.03, dtype=torch.float64))
        self.j = torch.nn.Parameter(torch.tensor(0.33, dtype=torch.float64))
        self.Tc = torch.nn.Parameter(torch.tensor(0.6215, dtype=torch.float64))

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        p = tanh(t / self.t0)
        m = t - self.t0 * p
        h = (0.36 / (0.36 + 6.4 * t)) ** self.e1
        d = (r - r ** (-t / T / 6) / (1 + self.c * m / (self.Tc - t))) / r ** (self.n1 * t + self.n2 * p)
        y = d / (0.36 + t * (self.D + self.D2 * t))
        a = y - self.e0 * h / (d + self.kap * m)
        w = d * (a + sqrt(a**2 + 4 * self.e0 * exp(self.j * (1 - h) * d * y) / (0.36 + self.q * m))) / 2
        return torch.where(d > 0, 1.6 * (1 - exp(-w)), 0.0)[:, None]
