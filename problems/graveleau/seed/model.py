import torch


class Candidate(torch.nn.Module):
    """The initial shell, moving inward and widening at constant rates."""

    def __init__(self):
        super().__init__()
        self.speed = torch.nn.Parameter(torch.tensor(1.0))
        self.widening = torch.nn.Parameter(torch.tensor(1.0))

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        depth = torch.clamp(r - 1 + self.speed * t, min=0)
        width = 0.6 * torch.exp(self.widening * t)
        return (1.6 * (1 - torch.exp(-((depth / width) ** 2))))[:, None]
