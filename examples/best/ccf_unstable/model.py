import torch

P = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.beta = P(1.6057337)
        self.a = P(0.275455)
        self.b = P(0.1505)
        self.p = P([0.0] * 12)
        self.q = P([0.0] * 11)
        self.e = P([0.0] * 4)

    def forward(self, points):
        y = points[:, 0]
        u = torch.asinh(self.b - 1j * y / self.a)
        t = torch.exp(-u / self.beta)
        w = torch.exp(-u)
        S = lambda c: sum(c[k] * t ** (k + 1) for k in range(len(c)))
        return (
            (1 + torch.tanh(u))
            * (S(self.p) + w * (self.e[0] * t + self.e[1] * w + self.e[2] * t**2 + self.e[3] * w * t))
            / (1 + S(self.q))
        ).imag[:, None]
