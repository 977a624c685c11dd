import torch


class Candidate(torch.nn.Module):
    """Gaussians that share the mass, with polynomial time curves."""

    def __init__(self, config):
        super().__init__()
        count, self.degree = 2 + config["size"], 2 + config["size"] // 2
        widths = torch.zeros(self.degree, count)
        widths[0] = torch.linspace(-3.0, 1.0, count)
        self.widths = torch.nn.Parameter(widths)
        self.shares = torch.nn.Parameter(torch.zeros(self.degree, count))

    def forward(self, points):
        r, t = points[:, :1], points[:, 1:]
        clock = (torch.log1p(10 * t) - torch.log(1 - t / 0.9628)) / 4.5
        powers = clock ** torch.arange(self.degree)
        variance = torch.exp(clock * (powers @ self.widths))
        mass = 9.5 * torch.softmax(powers @ self.shares, dim=1)
        return (mass / variance * torch.exp(-(r**2) / variance)).sum(dim=1)
