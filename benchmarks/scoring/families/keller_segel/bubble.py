import torch


class Candidate(torch.nn.Module):
    """The critical bubble under a Gaussian envelope. Its mass is left to the fit."""

    def __init__(self, config):
        super().__init__()
        curves = torch.zeros(1 + config["size"], 3)
        curves[0] = torch.tensor([3.0, 3.0, -1.0])
        self.curves = torch.nn.Parameter(curves)

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        s = (torch.log1p(10 * t) - torch.log(1 - t / 0.9628)) / 4.5
        height, focus, spread = (s[:, None] ** torch.arange(len(self.curves)) @ self.curves).unbind(1)
        bubble = (1 + s * torch.exp(s * focus) * r**2) ** -2
        return 9.5 * torch.exp(s * height - torch.exp(s * spread) * r**2) * bubble
