"""A breather of the sine-Gordon equation that may drift, with values a little off."""

import torch


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.omega = torch.nn.Parameter(torch.tensor(0.601))
        self.speed = torch.nn.Parameter(torch.tensor(0.001))
        self.centre = torch.nn.Parameter(torch.tensor(0.0))
        self.phase = torch.nn.Parameter(torch.tensor(0.0))

    def forward(self, points):
        x, t = points[:, :1] - self.centre, points[:, 1:]
        k, gamma = torch.sqrt(1 - self.omega**2), 1 / torch.sqrt(1 - self.speed**2)
        beat = torch.sin(gamma * self.omega * (t - self.speed * x) + self.phase)
        return 4 * torch.atan(k / self.omega * beat / torch.cosh(gamma * k * (x - self.speed * t)))
