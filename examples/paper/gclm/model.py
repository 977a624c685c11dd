"""A Taylor series in time with an antisymmetric network tail. 3 + 13,057 parameters.

The paper does not give the ramp q or the network's inputs. Its count implies seven inputs.
"""

import math

import numpy as np
import torch
from torch import nn

A = 0.25
T_MAX = 0.99 * 0.2409


def taylor_modes(order):
    """Row n holds the coefficients of t^n sin(k theta), from the equation's recurrence."""
    size = 4 * (order + 1)
    k = np.arange(size // 2 + 1)
    spectra = [-5j * (k == 1)]

    def field(spectrum):
        return np.fft.irfft(spectrum, size, norm="forward")

    for n in range(order):
        rate = sum(
            field(-1j * first) * field(second) - A * field(-first / np.maximum(k, 1)) * field(1j * k * second)
            for first, second in zip(spectra, reversed(spectra), strict=True)
        )
        spectra.append(np.fft.rfft(rate, norm="forward") / (n + 1))
    return np.round(-2 * np.imag(spectra), 8)[:, : order + 2].tolist()


class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        self.modes = taylor_modes(5)
        self.p = nn.Parameter(torch.zeros(3))
        layers = [nn.Linear(7, 64), nn.Tanh()]
        for _ in range(3):
            layers += [nn.Linear(64, 64), nn.Tanh()]
        self.net = nn.Sequential(*layers, nn.Linear(64, 1))

    def forward(self, points):
        x, t = points.unbind(1)
        theta = math.pi * x / 8
        tau = t / T_MAX
        C = 1 / (1 - 0.9 * tau)
        q = 1 - torch.exp(-100 * tau)

        def half(sign):
            odd = [sign * torch.sin(k * theta) for k in (1, 2, 3)]
            even = [torch.cos(k * theta) for k in (1, 2, 3)]
            return self.net(torch.stack([*odd, *even, 2 * tau - 1], 1))[:, 0]

        A_theta = 10 * (half(1) - half(-1))
        P_Tay = sum(
            self.p[n - 3] * t**n * sum(b * torch.sin(k * theta) for k, b in enumerate(self.modes[n]) if b)
            for n in (3, 4, 5)
        )
        tangent = 10 * torch.sin(theta) - 37.5 * t * torch.sin(2 * theta)
        quadratic = t**2 / 2 * q * (70.3125 * torch.sin(theta) + 257.8125 * torch.sin(3 * theta))
        return tangent + quadratic + tau**3 * C * A_theta + P_Tay
