import torch


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.c = torch.nn.Parameter(torch.tensor([0.3, 0.05, 0.05, 0.0]))

    def forward(self, points):
        a, b = (points**2).unbind(1)
        c = self.c
        return (1 - a) * (1 - b) * (c[0] + c[1] * (a + b) + c[2] * a * b + c[3] * (a * b) ** 2)
