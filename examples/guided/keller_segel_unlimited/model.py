import math

import torch

MASS, BLOWUP = 4.75, 0.9628
END = 0.9 * BLOWUP


class Candidate(torch.nn.Module):
    """Missing mass = m * spreading Gaussian * (bubble + Chebyshev series in log radius and log time)."""

    def __init__(self, config):
        super().__init__()
        self.blocks = config["blocks"]
        self.collapse = torch.nn.Parameter(torch.tensor([1.16, 1.1]))
        for name, j0, j1, k0, k1 in self.blocks:
            setattr(self, name, torch.nn.Parameter(torch.zeros(j1 - j0, k1 - k0)))

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        s = r * r
        halo = 1 + 4 * t
        left = 1 - t / BLOWUP
        core = torch.exp(self.collapse[0] * torch.log(left) - self.collapse[1] * torch.log(halo))
        inner, outer = core, 6 + 12 * t
        span = torch.log(outer / inner)
        x = 2 * torch.log((1 + s / inner) / (1 + s / outer)) / span - 1
        x_s = 2 * (1 / (inner + s) - 1 / (outer + s)) / span
        tau = 2 * torch.log((1 + 8 * t) / left) / math.log((1 + 8 * END) * 10) - 1
        nj = max(b[2] for b in self.blocks)
        nk = max(b[4] for b in self.blocks)
        one = torch.ones_like(t)
        T, U, C = [one, x], [one, 2 * x], [one, tau]
        for _ in range(nj - 1):
            T.append(2 * x * T[-1] - T[-2])
            U.append(2 * x * U[-1] - U[-2])
        for _ in range(nk - 1):
            C.append(2 * tau * C[-1] - C[-2])
        shape = [(T[j + 1] + (-1) ** j) / halo - (j + 1) * U[j] * x_s for j in range(nj)]
        clock = [C[k + 1] + (-1) ** k for k in range(nk)]
        share = 1 - halo ** (-MASS / 2)
        total = (1 - share * s / (core + s)) / halo + share * core / (core + s) ** 2
        for name, j0, j1, k0, k1 in self.blocks:
            amplitude = torch.stack(clock[k0:k1], 1) @ getattr(self, name).T
            total = total + (amplitude * torch.stack(shape[j0:j1], 1)).sum(1)
        return (2 * MASS * torch.exp(-s / halo) * total)[:, None]
