import torch


class Candidate(torch.nn.Module):
    """The breather, and dispersing waves that enter from both ends."""

    def __init__(self, config):
        super().__init__()
        count = 1 + config["size"]
        self.real = torch.nn.Parameter(torch.zeros(count))
        self.imaginary = torch.nn.Parameter(torch.zeros(count))
        self.log_width = torch.nn.Parameter(torch.linspace(0.0, -2.0, count))

    def forward(self, points):
        x, t = points[:, :1], points[:, 1:]
        top = torch.cosh(3 * x) + 3 * torch.exp(4j * t) * torch.cosh(x)
        bottom = torch.cosh(4 * x) + 4 * torch.cosh(2 * x) + 3 * torch.cos(4 * t)
        core = 4 * torch.exp(0.5j * t) * top / bottom
        width = torch.exp(self.log_width)

        def packets(variance):
            return sum(torch.exp(-((x + end) ** 2) / (2 * variance)) for end in (-5, 5)) / variance.sqrt()

        waves = (torch.complex(self.real, self.imaginary) * (packets(width + 1j * t) - packets(width))).sum(1)
        images = 4 * (torch.exp(x - 10) + torch.exp(-x - 10)) * (torch.exp(0.5j * t) - 1)
        return (core + images)[:, 0] + 0.02 * waves
