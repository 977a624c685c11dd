import torch


class Candidate(torch.nn.Module):
    """A short sine series with polynomial coefficients."""

    def __init__(self, config):
        super().__init__()
        self.coefficients = torch.nn.Parameter(torch.zeros(2, 3 + 4 * config["size"]))

    def forward(self, points):
        theta, s = torch.pi * points[:, :1] / 8, points[:, 1:] / 0.2409
        k = 1 + torch.arange(self.coefficients.shape[1])
        amplitudes = s ** (k - 1).clamp(min=1) * (self.coefficients[0] + s * self.coefficients[1])
        return 10 * (torch.sin(theta[:, 0]) + (amplitudes * torch.sin(k * theta)).sum(dim=1))
