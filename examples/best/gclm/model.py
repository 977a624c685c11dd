import torch

P = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))


def poly(c, z):
    y = c[-1]
    for j in range(len(c) - 2, -1, -1):
        y = y * z + c[j]
    return y


class Candidate(torch.nn.Module):
    """Polylogarithm Li_{-1/3}; its modes get a self-similar profile, corrections in eps, and lattice terms."""

    def __init__(self):
        super().__init__()
        self.T = P(0.240886)
        self.alpha = P(0.6852)
        self.p = P(0.37)
        self.b0 = P(0.0205)
        self.u = P([-0.00726, 0.0001, 0.00007])
        self.gamma = P(0.41)
        self.g = P([0.07321, -0.00136, -0.0015, -0.0005])
        self.f = P([-0.453, -0.01, -0.0117, -0.004, 0.0, 0.0, 0.0])
        self.c0 = P([0.413, 0.04, 0.0, 0.0, 0.0])
        self.c1 = P([0.01, 0.0, 0.0, 0.0])
        self.c2 = P([0.0117, 0.0, 0.0, 0.0])
        self.c3 = P([0.004, 0.0, 0.0])
        self.c4 = P([0.0] * 3)
        self.c5 = P([0.0] * 2)
        self.l0 = P([0.0102, 0.0035, -0.0015, 0.0])
        self.l1 = P([0.0] * 4)
        self.l2 = P([0.0] * 2)
        self.register_buffer("k", torch.arange(1, 449, dtype=torch.float64))

    def shape(self, k, eps):
        y = 2 * torch.sqrt(eps) - 1
        width = eps**self.alpha
        kappa = k * width
        q = torch.exp(-(kappa**self.p))
        C = [
            self.f[i] + eps * poly(c, y)
            for i, c in enumerate((self.c0, self.c1, self.c2, self.c3, self.c4, self.c5))
        ] + [self.f[6]]
        L = poly(self.l0, y) + (poly(self.l1, y) + poly(self.l2, y) / k) / k
        return (
            eps * poly(self.g, y) / (1 + self.gamma * y)
            + q**4 * poly(C, 4 * q - 2)
            + L * width ** (8 / 3) / kappa ** (8 / 3)
        )

    def forward(self, points):
        x, t = points[:, :1], points[:, 1:]
        k = self.k
        theta = torch.pi * x / 8
        S = (t / self.T) ** 2
        eps = 1 - S
        y = 2 * torch.sqrt(eps) - 1
        V = (
            0.8
            * eps**self.alpha
            * torch.exp(self.b0 * S + eps * (1 - y) * poly(self.u, y) / (1 + self.gamma * y) - torch.pi / 2)
        )
        r = t / (V + torch.sqrt(V**2 + t**2))
        kappa = k * eps**self.alpha
        one = torch.ones(1, dtype=torch.float64)
        w = kappa ** (1 / 3) * (-r) ** (k - 1) * torch.exp(self.shape(k, eps))
        return (
            10
            * (1 - r**2)
            / eps
            * torch.exp(-self.shape(one, one))
            * (w * torch.sin(k * theta)).sum(-1, keepdim=True)
        )
