import math

import torch
from torch import atan, cos, cosh, exp, sin, sinh

M, F = 280, 14
pi = math.pi


def par(v):
    return torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))


def zeros(*s):
    return torch.nn.Parameter(torch.zeros(*s, dtype=torch.float64))


def grid(a, b):
    return torch.arange(a, b + 1, dtype=torch.float64)


def tot(v):
    return v.sum(-1, keepdim=True)


def cx(v):
    return torch.complex(v[0], v[1])


class Candidate(torch.nn.Module):
    """Breather + linear modes on the ring + fitted nonlinear response."""

    def __init__(self):
        super().__init__()
        self.L = par(pi / 5)
        self.A = par(0.0539036)
        self.kappa = par([1.024578, 0.969819])
        self.flux = zeros(2, 3)
        self.e = zeros(1)
        self.turn = zeros(1)
        self.register_buffer("n", grid(3, M))
        self.register_buffer("f", grid(0, F))

    def forward(self, points):
        x, t = points[:, :1], points[:, 1:]
        C, T = cosh(x), torch.tanh(x)
        D = 2 * C**4 - 1.5 * sin(2 * t) ** 2
        Dx = 8 * C**4 * T
        B = 16 * C**4 - 12 * C**2 - 5 * D - 3j * sin(4 * t)
        R = exp(0.5j * t)
        G = R * (cosh(3 * x) + 3 * exp(4j * t) * C)
        Gx = 3 * R * (sinh(3 * x) + exp(4j * t) * sinh(x))
        psi0 = G / D

        def weight(u):
            return self.A / ((1 + u) * (5 * u**2 + 42 * u + 21))

        # wavenumbers: 5k - 2 atan k - 2 atan(k/3) = pi (n - 2), to first order about q
        n = self.n
        q2 = (self.L * n) ** 2
        q = torch.sqrt(q2 - 16 / 5 + 24 / 5 / (q2 + 2))
        k = q - (((5 * q - 2 * atan(q) - 2 * atan(q / 3)) / pi - n + 2) * pi) / (
            5 - 2 / (1 + q**2) - 6 / (9 + q**2)
        )
        u = k**2
        w = (-1) ** n * weight(u)
        E = exp(-0.5j * t * u)
        ce, se = (w * cos(k * x)) * E, (w * k * sin(k * x)) * E
        ka = self.kappa
        v = ka**2
        wb = weight(-v) * torch.tensor([-1.0, 1.0], dtype=torch.float64)
        Eb = exp(0.5j * t * v)
        cb, sb = wb * cosh(ka * x) * Eb, wb * ka * sinh(ka * x) * Eb
        S0 = self.A / 42 + tot(ce) + tot(cb)
        S1 = tot(sb) - tot(se)
        S2 = tot(v * cb) - tot(u * ce)
        S3 = tot(v * sb) + tot(u * se)
        S4 = tot(v**2 * cb) + tot(u**2 * ce)
        delta = (
            Gx**2 * S0.conj()
            - 2 * G * Gx * S1.conj()
            + G**2 * S2.conj()
            - (D**2 * S4 - 2 * D * Dx * S3 + (Dx**2 + 2 * D * B) * S2 - 2 * Dx * B * S1 + B**2 * S0)
        ) / D**2

        X = pi * (x / 5 + 1)

        # response to the cubic terms at the edge
        f = self.f
        p = self.L * f
        lam = (p**2 + 1) / 2
        El = exp(-1j * lam * t)
        I = -1j * (1 - El) / lam
        flux = cx(self.flux)
        b = flux[0] * I + self.e * (exp(4j * t) - El) / (lam + 4)
        for j in range(1, 3):
            I = -1j * (t**j - j * I) / lam
            b = b + flux[j] * I
        edge = R * (tot(cos(f * X) * b) - b[:, :1] / 2)

        return psi0 + delta + 1e-6 * (edge + 1j * self.turn * psi0 * t**5)
