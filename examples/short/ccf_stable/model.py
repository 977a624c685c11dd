import torch

P = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.beta = P(2.18077766)
        self.b = P(2.1455)
        self.d = P(1.4)
        self.p = P(0.46)
        self.c = P([0.93] + [0.0] * 7)

    def forward(self, points):
        y = points[:, 0]
        tau = torch.sqrt(1 - 1j * self.b * y)
        f = (sum(self.c[k] * (self.d + tau) ** (1 - 2 / self.beta - self.p * k) for k in range(8)) / tau).imag
        return f[:, None]
