import torch


class Candidate(torch.nn.Module):
    """omega = 10 Im f,  f = z (1 + q z)^(-4/3) (1 + p z)^(-delta) exp P,  z = exp(i pi x / 8).

    The branch point -1/q reaches the circle as (T_c - t)^mu, and a weak one, -1/p, follows it.
    """

    def __init__(self):
        super().__init__()
        number = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))
        self.T_c, self.mu = number(0.2409), number(0.72)
        self.r, self.delta = number(0.03), number(0.09)
        self.a, self.b = number([-0.5, 0.1]), number([0.4, 0.4])

    def forward(self, points):
        z, s = torch.exp(1j * torch.pi * points[:, 0] / 8), points[:, 1] / self.T_c
        Y = (1 - s**2) ** (3 / 8) - 1
        q = torch.tanh((self.mu + self.r * Y) * torch.atanh(s))
        p = q / (6 - 5 * q**2)
        X = (1 + q * z) ** (1 / 4) - 1
        P = Y * (self.a[0] + self.a[1] * Y) + X * (self.b[0] + self.b[1] * X)
        f = z * (1 + q * z) ** (-4 / 3) * (1 + p * z) ** -self.delta * torch.exp(P)
        return 10 * f.imag[:, None]
