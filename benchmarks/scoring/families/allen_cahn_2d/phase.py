import torch


class Candidate(torch.nn.Module):
    """The initial phase, plus a polynomial in space and time inside the tanh."""

    def __init__(self, config):
        super().__init__()
        self.shift = torch.nn.Parameter(torch.zeros(1 + config["size"], 8))

    def forward(self, points):
        x, y, s = points[:, 0], points[:, 1], points[:, 2:] / 8
        first = (0.22 - torch.hypot(x + 0.15, y - 0.02)) / (2**0.5 * 0.04)
        second = (0.18 - torch.hypot(x - 0.18, y + 0.03)) / (2**0.5 * 0.04)
        phase = torch.logsumexp(2 * torch.stack([first, second, first + second]), dim=0) / 2
        a, b = 3 * (x - 0.15 * y), 3 * (y + 0.15 * x)
        neck = torch.exp(-((first - second) ** 2) / 4)
        shapes = torch.stack([1 + 0 * a, a, a * a, b * b, a * b * b, neck, neck * b * b, a**3], dim=1)
        curves = (1.3 * s / (s + 0.3)) ** (1 + torch.arange(len(self.shift))) @ self.shift
        return torch.tanh(phase + (curves * shapes / (1 + (a**2 + b**2)[:, None] / 2) ** 1.5).sum(1))
