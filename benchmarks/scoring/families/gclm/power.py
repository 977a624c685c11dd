import torch


class Candidate(torch.nn.Module):
    """The exact solutions' shape, with a free exponent."""

    def __init__(self, config):
        super().__init__()
        curves = torch.zeros(1 + config["size"], 3)
        curves[0] = torch.tensor([0.0, 2.0, 0.0])
        self.curves = torch.nn.Parameter(curves)

    def forward(self, points):
        theta, t = torch.pi * points[:, 0] / 8, points[:, 1]
        s = (t / 0.2409 - torch.log(1 - t / 0.2409) / 4.6) / 2
        height, reach, order = (s[:, None] ** torch.arange(len(self.curves)) @ self.curves).unbind(1)
        q = torch.tanh(2 * s * reach)
        return 10 * torch.exp(s * height) * torch.sin(theta) / (1 + q * torch.cos(theta)) ** (1.3 + order)
