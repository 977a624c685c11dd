import torch


class Candidate(torch.nn.Module):
    """A rotating wave whose squared amplitude is logistic, with growth 1 - D."""

    def __init__(self):
        super().__init__()
        self.growth = torch.nn.Parameter(torch.tensor(0.9, dtype=torch.float64))

    def forward(self, points):
        x, t = points[:, 0], points[:, 1]
        G = 1 + 0.1**2 * (torch.exp(2 * self.growth * t) - 1) / self.growth
        amplitude = 0.1 * torch.exp(self.growth * t) / torch.sqrt(G)
        phase = x - torch.log(G)
        return torch.stack([amplitude * torch.cos(phase), amplitude * torch.sin(phase)], dim=1)
