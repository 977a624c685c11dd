import torch
from torch import nn

T_STAR = 0.2409


class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        self.speed = nn.Parameter(torch.tensor(0.9))

    def forward(self, points):
        x, t = points.unbind(1)
        theta = torch.pi * x / 8
        width = 1 - torch.tanh(self.speed) * t / T_STAR
        D = torch.cos(theta / 2) ** 2 + width**2 * torch.sin(theta / 2) ** 2
        return 10 * torch.sin(theta) / D
