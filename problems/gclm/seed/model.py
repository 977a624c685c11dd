import torch


class Candidate(torch.nn.Module):
    """The initial sine, with a second mode that grows linearly."""

    def __init__(self):
        super().__init__()
        self.growth = torch.nn.Parameter(torch.tensor(-10.0))

    def forward(self, points):
        theta, t = torch.pi * points[:, 0] / 8, points[:, 1]
        return (10 * torch.sin(theta) + self.growth * t * torch.sin(2 * theta))[:, None]
