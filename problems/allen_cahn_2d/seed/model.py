import torch

WIDTH = 2**0.5 * 0.04


class Candidate(torch.nn.Module):
    """The two initial discs, shrinking at one speed."""

    def __init__(self):
        super().__init__()
        self.speed = torch.nn.Parameter(torch.tensor(0.001))

    def forward(self, points):
        x, y, t = points[:, 0], points[:, 1], points[:, 2]
        p1 = torch.tanh((0.22 - self.speed * t - torch.sqrt((x + 0.15) ** 2 + (y - 0.02) ** 2)) / WIDTH)
        p2 = torch.tanh((0.18 - self.speed * t - torch.sqrt((x - 0.18) ** 2 + (y + 0.03) ** 2)) / WIDTH)
        return ((p1 + p2 + 1 - p1 * p2) / 2)[:, None]
