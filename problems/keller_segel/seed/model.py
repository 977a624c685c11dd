import torch


class Candidate(torch.nn.Module):
    """A Gaussian of fixed mass that narrows at one rate."""

    def __init__(self):
        super().__init__()
        self.rate = torch.nn.Parameter(torch.tensor(0.5))

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        sharpness = torch.exp(self.rate * t)
        return (9.5 * sharpness * torch.exp(-sharpness * r**2))[:, None]
