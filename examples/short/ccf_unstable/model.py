import torch

P = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))


class Candidate(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.beta = P(1.6065)
        self.a = P(0.275442)
        self.b = P(0.1503)
        self.c = P([-10.9, 5.126178, 0.0576511, -7.19865, 0.675893, 0.229525, -1.059645, 2.364916])

    def forward(self, points):
        y = points[:, 0]
        u = torch.asinh(self.b - 1j * y / self.a)
        t = torch.exp(-u / self.beta)
        r = t
        for k in range(8):
            r = t / (self.c[k] + r)
        return ((1 + torch.tanh(u)) * r).imag[:, None]
