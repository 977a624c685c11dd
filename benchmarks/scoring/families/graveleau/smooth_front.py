import torch


class Candidate(torch.nn.Module):
    """A stretched exponential behind a rounded front."""

    def __init__(self, config):
        super().__init__()
        curves = torch.zeros(1 + config["size"], 3)
        curves[0] = torch.tensor([-1.0, 1.0, -0.5])
        self.curves = torch.nn.Parameter(curves)

    def forward(self, points):
        r, s = points[:, 0], points[:, 1] / 0.6200901157
        clock = torch.log1p(5 * s) / 1.8
        front, width, power = (clock[:, None] ** torch.arange(len(self.curves)) @ self.curves).unbind(1)
        gap = r - 1 - clock * front
        depth = (gap + torch.sqrt(gap**2 + 1e-4)) / 2
        return 1.6 * (1 - torch.exp(-((depth / (0.6 + clock * width)) ** (2 + clock * power))))
