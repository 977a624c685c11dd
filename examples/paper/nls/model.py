"""The Satsuma-Yajima breather, with a tail that flattens its slope at the ends. 5 parameters."""

import torch
from torch import nn

L = 5.0


def breather(x, t):
    D = torch.cosh(4 * x) + 4 * torch.cosh(2 * x) + 3 * torch.cos(4 * t)
    N_R = torch.cosh(3 * x) + 3 * torch.cos(4 * t) * torch.cosh(x)
    N_I = 3 * torch.sin(4 * t) * torch.cosh(x)
    return 4 * N_R / D, 4 * N_I / D


def end_slope(t):
    """The x-derivative of `breather` at x = L."""
    x = torch.full_like(t, L)
    D_L = torch.cosh(4 * x) + 4 * torch.cosh(2 * x) + 3 * torch.cos(4 * t)
    decay = (4 * torch.sinh(4 * x) + 8 * torch.sinh(2 * x)) / D_L
    common = 3 * (torch.sinh(x) - decay * torch.cosh(x))
    s_R = 4 * (3 * torch.sinh(3 * x) - decay * torch.cosh(3 * x) + common * torch.cos(4 * t)) / D_L
    s_I = 4 * common * torch.sin(4 * t) / D_L
    return s_R, s_I


def tail(x, p, m):
    """Its slope is -1 at x = L, whatever the mix m."""
    return (x / L) ** (2 * p) * (-m * L / (2 * p) + (1 - m) * L / 2 * (1 - (x / L) ** 2))


class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        self.a_raw = nn.Parameter(torch.tensor(0.0))  # a = 1 cancels the slope exactly.
        self.m_3_raw = nn.Parameter(torch.tensor(0.0))
        self.m_5_raw = nn.Parameter(torch.tensor(0.0))
        self.r_raw = nn.Parameter(torch.tensor(0.0))
        self.c = nn.Parameter(torch.tensor(1.0))

    def forward(self, points):
        x, t = points.unbind(1)
        a = 2 * torch.sigmoid(self.a_raw)
        m_3 = torch.sigmoid(self.m_3_raw)
        m_5 = torch.sigmoid(self.m_5_raw)
        r = torch.exp(self.r_raw)
        T_3 = tail(x, 3, m_3)
        T_5 = tail(x, 5, m_5)
        T = a * (T_3 - self.c * (T_3 - T_5) * torch.exp(-r * t**2))
        core_R, core_I = breather(x, t)
        s_R, s_I = end_slope(t)
        P = core_R + s_R * T
        Q = core_I + s_I * T
        cos, sin = torch.cos(t / 2), torch.sin(t / 2)
        return torch.stack([P * cos - Q * sin, P * sin + Q * cos], dim=1)
