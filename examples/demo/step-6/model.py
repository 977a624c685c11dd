import torch
from torch import cos, pi, sin


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.T = torch.nn.Parameter(torch.tensor(0.24088, dtype=torch.float64))
        self.alpha = torch.nn.Parameter(torch.tensor(0.685, dtype=torch.float64))
        self.b = torch.nn.Parameter(torch.tensor(6.0, dtype=torch.float64))
        self.c = torch.nn.Parameter(torch.tensor(0.34, dtype=torch.float64))
        self.m = torch.nn.Parameter(torch.tensor(0.27, dtype=torch.float64))
        self.d = torch.nn.Parameter(torch.tensor(0.38, dtype=torch.float64))

    def forward(self, points):
        x, t = points[:, :1], points[:, 1:]
        theta = pi * x / 8
        w = (1 - t / self.T) ** (2 * self.alpha) / (1 + self.c * t)
        y = self.b * t * (1 + cos(theta))
        return (
            (10 + self.d * y)
            * sin(theta)
            * (w + self.m * y) ** (5 / 6 - 0.5 / self.alpha)
            / (w + y) ** (4 / 3)
        )
