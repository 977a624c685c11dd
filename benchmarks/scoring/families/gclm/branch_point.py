import torch


class Candidate(torch.nn.Module):
    """Powers of one complex singularity that nears the real axis."""

    def __init__(self, config):
        super().__init__()
        self.terms = 1 + (config["size"] + 1) // 2
        curves = torch.zeros(2 + config["size"], 1 + self.terms)
        curves[0, 0] = 1.0
        self.curves = torch.nn.Parameter(curves)

    def forward(self, points):
        theta, t = torch.pi * points[:, :1] / 8, points[:, 1:]
        s = 1 - (1 - t / 0.2409) ** 0.5
        values = s ** torch.arange(len(self.curves)) @ self.curves
        q = torch.tanh(2 * s * values[:, :1])
        z = torch.exp(1j * theta)
        base = 1 + q * z
        weights = s * values[:, 1:] + torch.eye(self.terms)[0]
        orders = (4 - torch.arange(self.terms)) / 3
        return 10 * (weights * (z * base**-orders).imag).sum(dim=1)
