import torch

P = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.beta = P(2.1807776629)
        self.b = P(2.1455)
        self.c = P([1.0] + [0.0] * 19)

    def forward(self, points):
        y = points[:, 0]
        r = (1 - 1j * self.b * y) ** (-0.5 / self.beta)
        f = (r**2 * sum(self.c[k] * (r - 0.5) ** k for k in range(20))).imag
        return f[:, None]
