import torch

P = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.p = P([0.2096, 0.2176, 0.95, 2.8, 7.8])
        self.w = P([214.3, -212.86, -0.19, -0.115, -0.015])

    def forward(self, points):
        eta = points
        return torch.sqrt((self.w / (self.p + eta**2)).sum(-1, keepdim=True))
