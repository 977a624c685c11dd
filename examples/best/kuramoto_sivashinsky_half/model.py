import math

import torch

J, K = 42, 44


class Candidate(torch.nn.Module):
    # Sine series about x = pi/2; cosine series in a clock that runs fast while the shock forms.
    def __init__(self):
        super().__init__()
        self.c = torch.nn.Parameter(torch.zeros(J, K))

    def forward(self, points):
        x = points[:, 0]
        t = points[:, 1]
        s = t * (2.5 + 4 * t) + (torch.atan(24 * t - 2) + 2) / 5
        j = torch.arange(J)
        k = torch.arange(1, K + 1)
        u = torch.cos(x) * (1 + torch.sin(x)) + torch.tanh(8 * t) * (
            (torch.cos(j * s[:, None]) @ self.c) * torch.sin(k * (x[:, None] - math.pi / 2))
        ).sum(-1)
        return u[:, None]
