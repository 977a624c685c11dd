import math

import torch

NU = 0.01 / math.pi


class Candidate(torch.nn.Module):
    """Cole-Hopf: u is the mean of the initial data over y = x - sqrt(4 nu t) z, with the weight
    exp(-z^2 - cos(pi y) / (2 pi nu)). The trapezoid rule in z converges geometrically."""

    def __init__(self):
        super().__init__()
        self.amplitude = torch.nn.Parameter(torch.tensor(1.0, dtype=torch.float64))

    def forward(self, points):
        x, t = points[:, 0:1], points[:, 1:2]
        z = torch.linspace(-10, 10, 81, dtype=torch.float64)
        y = x - torch.sqrt(4 * NU * (t + 1e-12)) * z
        weight = torch.exp(-(z**2) - torch.cos(math.pi * y) / (2 * math.pi * NU))
        return (
            -self.amplitude
            * (weight * torch.sin(math.pi * y)).sum(1, keepdim=True)
            / weight.sum(1, keepdim=True)
        )
