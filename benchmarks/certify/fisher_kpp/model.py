import torch


class Candidate(torch.nn.Module):
    """A logistic front that speeds up, widens and becomes lopsided."""

    def __init__(self):
        super().__init__()
        self.speed = torch.nn.Parameter(torch.tensor([0.7, 0.6, 1.0]))
        self.shape = torch.nn.Parameter(torch.tensor([0.3, 0.3, 1.0]))

    def forward(self, points):
        x, t = points.unbind(1)
        early, late = t / (self.shape[2].exp() + t), t / (self.speed[2].exp() + t)
        z = (x - t * (self.speed[0] + self.speed[1] * late)) * (2 - self.shape[0] * early)
        return torch.exp(-(1 + self.shape[1] * early) * torch.nn.functional.softplus(z))
