import torch

P = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))


class Candidate(torch.nn.Module):
    """A polylogarithm whose 4/3 branch point nears the axis like eps^alpha; low modes are corrected."""

    def __init__(self):
        super().__init__()
        self.T = P(0.240884)
        self.alpha = P(0.6846)
        self.b = P(0.0192)
        self.gamma = P(0.37)
        self.g = P(-2.6)
        self.e = P(0.001)
        self.c0 = P(0.012)
        self.c4 = P(-0.004)
        self.c2 = P(-0.52)
        self.c3 = P(-0.6)
        self.p = P(0.356)
        self.lam = P(4.4)
        self.register_buffer("k", torch.arange(1, 321, dtype=torch.float64))

    def forward(self, points):
        x, t = points[:, :1], points[:, 1:]
        k = self.k
        theta = torch.pi * x / 8
        S = (t / self.T) ** 2
        eps = 1 - S
        width = eps**self.alpha
        drift = self.b * S / (1 + self.gamma * width)
        V = 0.8 * width * torch.exp(drift - torch.pi / 2)
        r = t / (V + torch.sqrt(V**2 + t**2))
        kappa = k * width
        G = (
            self.g * drift
            + self.c0 * ((width / kappa) ** (8 / 3) - 1)
            + S * (self.e + self.c4 / k + (self.c2 + self.c3 * eps) * torch.exp(-self.lam * kappa**self.p))
        )
        return (
            10
            * (1 - r**2)
            / eps
            * (kappa ** (1 / 3) * (-r) ** (k - 1) * torch.exp(G) * torch.sin(k * theta)).sum(-1, keepdim=True)
        )
