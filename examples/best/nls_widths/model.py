import torch
from torch import nn


class Candidate(nn.Module):
    # Five Darboux steps (signed eigenvalues z) on the small linear radiation of the kink at x = L.
    def __init__(self):
        super().__init__()
        self.C = nn.Parameter(
            torch.tensor(
                [
                    [0.0, 0.0, 0.0, 0.0],
                    [-1.414, 1.9, -2.0, 0.0],
                    [0.0, -1.9, 1.4, 0.0],
                    [1.414, 1.9, 5.1, 0.0],
                    [-0.17, -1.0, 0.0, -18.0],
                ]
            )
        )
        self.b = nn.Parameter(torch.tensor([5.0, -17.0, -20.0]))
        self.g = nn.Parameter(torch.tensor([13.0, -1.1]))

    def forward(self, points):
        x, t, L = points[:, 0], points[:, 1], points[:, 2]
        h = 2 * torch.exp(-L / 2)
        n = torch.arange(3.0, 43.0)[:, None]
        N = torch.pi * n
        k = N / L - 8 / N + (self.b[0] * L + self.b[1] + self.b[2] / N) / N**2
        c = (
            -2
            * h**2
            * (-1) ** n
            * (1 / L + (self.g[0] + self.g[1] * L) / N**2)
            / (1 + k**2)
            * torch.exp(-0.5j * k**2 * t)
        )

        def r(z):
            return (c * ((k * torch.sin(k * x) - z * torch.cos(k * x)) / (k**2 + z**2))).sum(0)

        def M(a, b):
            return (a + b) / (1 - a * b.conj())

        psi = (c * torch.cos(k * x)).sum(0)
        base = torch.tensor([3.0, -1, 1, -1, 0])[:, None]
        z = base + sum(self.C[:, m, None] * h ** (m + 2) for m in range(4))
        E = torch.exp(z * x + 0.5j * z**2 * t)
        rho = []
        for j in range(5):
            p = (E[j] + r(z[j])) / (1 - E[j] * r(-z[j]).conj())
            for i in range(j):
                p = M((z[j] + z[i]) / (z[j] - z[i]) * M(p, -rho[i]), rho[i])
            rho.append(p)
            psi = psi + 2 * z[j] * p / (1 + p * p.conj())
        return torch.stack([psi.real, psi.imag], 1)
