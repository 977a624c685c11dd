import torch


class Candidate(torch.nn.Module):
    """The flow of the reaction alone, from data that diffusion has lifted."""

    def __init__(self):
        super().__init__()
        self.lift = torch.nn.Parameter(torch.tensor(2.0))
        self.lag = torch.nn.Parameter(torch.tensor(1.0))

    def forward(self, points):
        x, t = points.unbind(1)
        data = x**2 * torch.cos(torch.pi * x) + 1e-4 * self.lift * t * torch.cos(torch.pi * x)
        growth = torch.exp(10 * t) / (1 + 1e-5 * self.lag * x**2 * torch.expm1(10 * t))
        return data * torch.sqrt(growth / (1 + data**2 * (growth - 1)))
