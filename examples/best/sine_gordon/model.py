import torch


class Candidate(torch.nn.Module):
    """The standing breather, with k^2 + omega^2 = 1."""

    def __init__(self):
        super().__init__()
        self.omega = torch.nn.Parameter(torch.tensor(0.6, dtype=torch.float64))

    def forward(self, points):
        x, t = points[:, 0], points[:, 1]
        return 4 * torch.atan(0.8 / self.omega * torch.sin(self.omega * t) / torch.cosh(0.8 * x))[:, None]
