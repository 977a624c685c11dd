import torch
from torch import cosh, exp, sin

N = 224


def par(v):
    return torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))


def d(f, x):
    return torch.autograd.grad(f.sum(), x, create_graph=True)[0]


class Candidate(torch.nn.Module):
    """Two-soliton breather G/D plus its linear modes (squared eigenfunctions) on the ring."""

    def __init__(self):
        super().__init__()
        self.r = par([-0.394784, 3.2, -9.75969, 86.322233, -927.34395, 5056.8783, -6948.753])
        self.p = par([779.169, -2337.507, 1743.855, -185.5164])
        self.b = par(1.0)
        self.register_buffer("n", torch.arange(-N, N + 1, dtype=torch.float64))

    def forward(self, points):
        x, t = points[:, :1], points[:, 1:]
        if not x.requires_grad:
            x = x.clone().requires_grad_(True)
            t = t.clone().requires_grad_(True)
        D = 2 * cosh(x) ** 4 - 1.5 * sin(2 * t) ** 2
        G, Gx = torch.func.jvp(
            lambda x: exp(0.5j * t) * cosh(3 * x) + 3 * exp(4.5j * t) * cosh(x), (x,), (torch.ones_like(x),)
        )
        n = self.n
        z = n * torch.sqrt(
            sum(self.r[j] / ((self.b * abs(n)) ** 2 + 1) ** j for j in range(7)).to(torch.complex128)
        )
        u = (z**2).real
        W = exp(z * x + 0.5j * u * t)
        return (
            G
            + (
                (
                    (Gx + z * G) ** 2 / W
                    - W * ((u - 5) * D + d(d(D, x), x) / 2 + 1j * d(D, t) - z * d(D, x)) ** 2
                )
                * ((-1) ** (n + N) / sum(self.p[j] * u**j for j in range(4)))
            ).sum(-1, keepdim=True)
            / D
        ) / D
