import torch


class Candidate(torch.nn.Module):
    """The initial data plus a few moving Gaussians, with no front."""

    def __init__(self, config):
        super().__init__()
        count = 2 + config["size"]
        self.height = torch.nn.Parameter(torch.zeros(3, count))
        self.centre = torch.nn.Parameter(torch.linspace(0.8, 2.0, count))
        self.drift = torch.nn.Parameter(torch.zeros(count))
        self.log_width = torch.nn.Parameter(torch.full((count,), -1.0))

    def forward(self, points):
        r, s = points[:, :1], points[:, 1:] / 0.6200901157
        start = 1.6 * (1 - torch.exp(-(((r - 1).clamp(min=0) / 0.6) ** 2)))
        heights = (s / (s + 0.3)) ** torch.arange(1, 4) @ self.height
        bumps = torch.exp(-(((r - self.centre - self.drift * s) / torch.exp(self.log_width)) ** 2))
        return start[:, 0] + (heights * bumps).sum(1)
