import torch
from torch import cos, pi, sin


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.T = torch.nn.Parameter(torch.tensor(0.24088, dtype=torch.float64))
        self.alpha = torch.nn.Parameter(torch.tensor(0.685, dtype=torch.float64))
        self.b = torch.nn.Parameter(torch.tensor(6.0, dtype=torch.float64))
        self.c = torch.nn.Parameter(torch.tensor(0.3, dtype=torch.float64))
        self.m = torch.nn.Parameter(torch.tensor(0.3, dtype=torch.float64))
        self.e = torch.nn.Parameter(torch.tensor(0.29, dtype=torch.float64))

    def forward(self, points):
        x, t = points[:, :1], points[:, 1:]
        theta = pi * x / 8
        tau = 1 - t / self.T
        X = self.b * t * (1 + cos(theta)) / tau ** (2 * self.alpha)
        return sin(theta) * (
            self.e * (1 - tau**2)
            + 10 * (1 + self.m * X) ** 0.1 / (tau ** (1 + self.alpha) * (1 - self.c * t + X) ** (4 / 3))
        )
