import math

import torch

K = math.pi / 10


def zeros(n):
    return torch.nn.Parameter(torch.zeros(n, dtype=torch.float64))


def dot(coefficients, terms):
    return sum(a * f for a, f in zip(coefficients, terms))


class Candidate(torch.nn.Module):
    """u = 5 C / sqrt(1 - 50 t C^2 + E): the flow of u' = u^3 applied to the heat flow 5 C of the data.

    E is the exact first correction for weak diffusion, plus a fitted second one.
    """

    def __init__(self):
        super().__init__()
        self.advance = torch.nn.Parameter(torch.tensor(0.5))
        self.wall, self.flat, self.steep, self.steeper = zeros(4), zeros(7), zeros(7), zeros(6)

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        tau, x, s = 50 * t, (K * r) ** 2, torch.sin(K * r) ** 2
        # Spherical Bessel functions j0(Kr) and j1(Kr)/(Kr), by series, to be regular at r = 0.
        j0 = 1 - x / 6 * (1 - x / 20 * (1 - x / 42 * (1 - x / 72 * (1 - x / 110))))
        j1 = (1 - x / 10 * (1 - x / 28 * (1 - x / 54))) / 3
        heat = K**2 * t
        y = 5 - r
        eta = y / (2 * torch.sqrt(t + 1e-14))
        bump = eta * torch.exp(-(eta**2))
        layer = (1 + 2 * eta**2) * torch.erfc(eta) - 2 * bump / math.sqrt(math.pi)
        layer = layer + bump * dot(self.wall, (t, t * eta, t * tau, t * tau * eta))
        layer = 4 * K / 5 * t * (1 - t / 25) * torch.exp(2 * y / 5 + y**2 / 25) * layer
        C = torch.exp(-heat) * (torch.cos(K * r) - 4 * heat * j0 + 4 * heat**2 * j1 + layer)
        G = tau * x * (torch.exp(-heat) * (j0 - 4 * heat * j1)) ** 2  # tau (C_r / K)^2

        delta = K**2 / 25
        A = 1 - tau * C**2 - 10 * delta**2 * self.advance * tau**3
        B = A * (1 - 1 / 1000)  # keeps z away from 0
        z = 1 - B
        h = (torch.log(B) + z) / z**2
        second = (
            tau * dot(self.flat, (1, s, s**2, B, B * h, s * B * h, B * z))
            + G
            * dot(
                self.steep, (tau, tau * h, tau * h**2, tau * z, tau * s * h, tau * z * h, delta * tau * h**3)
            )
            + G**2 * dot(self.steeper, (1, h, h**2, 1 / B, h / B, delta * h**2 / B))
        )
        W = A + 3 * delta * tau * G * h + 10 * delta**2 * tau**2 * second
        return (5 * C / torch.sqrt(W))[:, None]
