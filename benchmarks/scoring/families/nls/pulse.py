import torch


class Candidate(torch.nn.Module):
    """Chirped sech pulses with trigonometric time curves."""

    def __init__(self, config):
        super().__init__()
        self.shape = torch.nn.Parameter(torch.zeros(1 + config["size"], 2, 4))
        self.frequency = torch.nn.Parameter(torch.tensor([0.5, 4.5]))

    def forward(self, points):
        x, t = points[:, :1], points[:, 1:]
        k = 1 + torch.arange(len(self.shape))
        even = torch.einsum("nk,kpc->cnp", 1 - torch.cos(4 * k * t), self.shape)
        odd = torch.einsum("nk,kpc->cnp", torch.sin(4 * k * t), self.shape)
        envelope = torch.tensor([0.5, 1.5]) * torch.exp(even[0]) / torch.cosh(x * torch.exp(even[1]))
        return (envelope * torch.exp(1j * (self.frequency * t + odd[2] + odd[3] * torch.tanh(x) ** 2))).sum(1)
