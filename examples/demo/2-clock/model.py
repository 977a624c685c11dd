import torch
from torch import nn

T_STAR = 0.2409


class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        self.beta = nn.Parameter(torch.tensor(0.7))
        self.bend = nn.Parameter(torch.tensor(0.0))
        self.gamma = nn.Parameter(torch.tensor(0.0))
        self.growth = nn.Parameter(torch.tensor(0.0))

    def forward(self, points):
        x, t = points.unbind(1)
        theta = torch.pi * x / 8
        left = 1 - t / T_STAR
        width = left**self.beta * torch.exp(self.bend * (1 - left))
        height = left**self.gamma * torch.exp(self.growth * (1 - left))
        D = torch.cos(theta / 2) ** 2 + width**2 * torch.sin(theta / 2) ** 2
        return 10 * height * torch.sin(theta) / D
