"""Fifty solitons on a flat floor, each shifted by every other that it has passed. It has not been fitted."""

import torch

COUNT, DELTA = 50, 0.022


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.log_k = torch.nn.Parameter(torch.linspace(0.05, 0.55, COUNT).log())
        self.start = torch.nn.Parameter(6 * torch.sin(2.4 * torch.arange(COUNT)))
        self.floor = torch.nn.Parameter(torch.tensor(-0.4))

    def forward(self, points):
        x, t, k = points[:, :1], points[:, 1:], self.log_k.exp()
        phase = k / DELTA * (x - self.start - (self.floor + 4 * k**2) * t)
        shifts = torch.log((k[:, None] - k) ** 2 / (k[:, None] + k) ** 2 + torch.eye(COUNT)) / COUNT
        phase = phase + torch.tanh(phase) @ shifts
        return self.floor + (12 * k**2 * (1 - torch.tanh(phase) ** 2)).sum(dim=1, keepdim=True)
