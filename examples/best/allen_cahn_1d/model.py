import math

import torch

pi = math.pi
NX, NT = 72, 17


def cheb(z, n):
    T = [torch.ones_like(z), z]
    for k in range(2, n):
        T.append(2 * z * T[-1] - T[-2])
    return torch.stack(T, dim=1)


class Candidate(torch.nn.Module):
    # Heat flow v of the data, put through the logistic flow with its first diffusive
    # correction in closed form; a Chebyshev series and a corner layer for the rest.
    def __init__(self):
        super().__init__()
        self.C = torch.nn.Parameter(torch.zeros(NX, NT))
        self.B = torch.nn.Parameter(torch.zeros(5, 4))

    def forward(self, points):
        x = points[:, 0]
        t = points[:, 1]
        tau = 1e-4 * t
        c = torch.cos(pi * x)
        s = torch.sin(pi * torch.abs(x))
        y = 1 - torch.abs(x)
        width = 2 * torch.sqrt(tau + 1e-30)
        eta = y / width
        G = torch.exp(-(eta**2))
        v = (
            torch.exp(-(pi**2) * tau)
            * (
                (x**2 + 2 * tau - (2 * pi * tau) ** 2) * c
                - 4 * pi * tau * (1 - y) * s
                + 2 * (y * c + 2 * pi * tau * s) * torch.erfc(eta)
            )
            + width / math.sqrt(pi) * (2 - pi**2 * (y**2 + 4 * tau)) * G
        )
        S = 3e-5 * ((2 * x * c - pi * x**2 * torch.sin(pi * x)) * torch.erf(eta)) ** 2
        a = torch.exp(-10 * t)
        V = (v**2 + S + 1e-9) / (1 + 2e-4)
        D = a + (1 - a) * v**2 + 2 * S * a * (torch.log1p((1 / a - 1) * V) / V - 10 * t) / (1 - V)
        z = (torch.asinh(40 * c) - torch.log(21 - 20 * c) + math.log(41) / 2) / (
            math.asinh(40) + math.log(41) / 2
        )
        series = ((cheb(z, NX) @ self.C) * cheb(2 * torch.expm1(1.5 * t) / math.expm1(1.5) - 1, NT)).sum(-1)
        layer = sum(
            torch.exp(-0.8 * 1.5**k * eta**2) * sum(self.B[k, j] * (50 * width) ** j for j in range(4))
            for k in range(5)
        )
        u = (v + tau * a * series / D) / torch.sqrt(D) + tau * a * (1 - a) * layer
        return u[:, None]
