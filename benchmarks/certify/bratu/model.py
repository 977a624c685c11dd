import torch


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.c = torch.nn.Parameter(torch.tensor([2.0, 0.0, 0.0, 0.0]))

    def forward(self, points):
        x = points[:, 0]
        return sum(self.c[k] * (x * (1 - x)) ** (k + 1) for k in range(4))
