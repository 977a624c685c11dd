import torch
from torch import cos, pi, sin


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.T = torch.nn.Parameter(torch.tensor(0.24088, dtype=torch.float64))
        self.alpha = torch.nn.Parameter(torch.tensor(0.685, dtype=torch.float64))
        self.b = torch.nn.Parameter(torch.tensor(6.0, dtype=torch.float64))
        self.k = torch.nn.Parameter(torch.tensor(0.17, dtype=torch.float64))
        self.m = torch.nn.Parameter(torch.tensor(0.2, dtype=torch.float64))
        self.e = torch.nn.Parameter(torch.tensor(1.0, dtype=torch.float64))

    def forward(self, points):
        x, t = points[:, :1], points[:, 1:]
        theta = pi * x / 8
        w = (1 - t / self.T) ** self.alpha / (1 + self.k * t)
        y = self.b * t * (1 + cos(theta))
        return sin(theta) * (
            self.e * t
            + 10 * (w**2 + self.m * y * (1 + w)) ** (5 / 6 - 0.5 / self.alpha) / (w**2 + y) ** (4 / 3)
        )
