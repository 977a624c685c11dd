import torch


class Candidate(torch.nn.Module):
    """The initial union of two disks, whose centres and radii move."""

    def __init__(self, config):
        super().__init__()
        self.curves = torch.nn.Parameter(torch.zeros(1 + config["size"], 2, 4))

    def forward(self, points):
        x, y, s = points[:, :1], points[:, 1:2], points[:, 2:] / 8
        powers = (1.3 * s / (s + 0.3)) ** (1 + torch.arange(len(self.curves)))
        along, across, growth, squeeze = 0.1 * torch.einsum("nk,kdc->cnd", powers, self.curves)
        dx, dy = x - torch.tensor([-0.15, 0.18]) - along, y - torch.tensor([0.02, -0.03]) - across
        distance = torch.sqrt(dx**2 + torch.exp(squeeze) * dy**2 + 1e-12)
        radii = torch.tensor([0.22, 0.18]) + growth
        first, second = torch.tanh((radii - distance) / (2**0.5 * 0.04)).unbind(1)
        return (first + second + 1 - first * second) / 2
