"""A Taylor anchor, a self-similar focusing profile and a network correction. 12 + 13,121 parameters.

The paper does not give h_1, h_2, the gate g or the network's inputs z. Its count implies eight inputs.
"""

import math

import torch
from torch import nn

T_F = 0.6200901157


def anchor_terms(r):
    """The initial pressure, and its first two time derivatives according to the equation."""
    rho = torch.clamp(r, min=1.0)
    xi = (rho - 1) / 0.6
    E = 1.6 * torch.exp(-(xi**2))
    v = 1.6 - E
    v_1 = 2 * xi * E / 0.6  # v_n is the n-th derivative by r.
    v_2 = (2 - 4 * xi**2) * E / 0.6**2
    v_3 = (8 * xi**3 - 12 * xi) * E / 0.6**3
    v_4 = (48 * xi**2 - 16 * xi**4 - 12) * E / 0.6**4
    L = v_2 + v_1 / rho
    L_r = v_3 + v_2 / rho - v_1 / rho**2
    L_rr = v_4 + v_3 / rho - 2 * v_2 / rho**2 + 2 * v_1 / rho**3
    F_1 = v * L + v_1**2
    F_r = v_1 * L + v * L_r + 2 * v_1 * v_2
    F_rr = v_2 * L + 2 * v_1 * L_r + v * L_rr + 2 * v_2**2 + 2 * v_1 * v_3
    F_2 = F_1 * L + v * (F_rr + F_r / rho) + 2 * v_1 * F_r
    return v, F_1, F_2


class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        self.log_d_1 = nn.Parameter(torch.tensor(math.log(10.0)))
        self.log_d_2 = nn.Parameter(torch.tensor(math.log(30.0)))
        self.b_2 = nn.Parameter(torch.tensor(0.5))
        self.A = nn.Parameter(torch.tensor(1 / T_F))  # The front's speed equals the pressure's slope.
        self.beta = nn.Parameter(torch.tensor(0.9))
        self.c = nn.Parameter(torch.zeros(3))
        self.p_raw = nn.Parameter(torch.tensor(0.0))
        self.log_t_g = nn.Parameter(torch.tensor(math.log(0.1)))
        self.log_n = nn.Parameter(torch.tensor(0.0))
        self.sigma_c = nn.Parameter(torch.tensor(1.0))
        layers = [nn.Linear(8, 64), nn.Tanh()]
        for _ in range(3):
            layers += [nn.Linear(64, 64), nn.Tanh()]
        self.net = nn.Sequential(*layers, nn.Linear(64, 1))

    def forward(self, points):
        r, t = points.unbind(1)
        v_0, F_1, F_2 = anchor_terms(r)
        h_1 = t / (1 + torch.exp(self.log_d_1) * t)
        h_2 = t**2 / 2 * torch.exp(-torch.exp(self.log_d_2) * t)
        v_anchor = v_0 + h_1 * F_1 + self.b_2 * h_2 * F_2

        tau = (T_F - t) / T_F
        R = tau**self.beta
        s = torch.relu(r / R - 1)
        y = s / (1 + s)
        shape = torch.exp(self.c[0] * y + self.c[1] * y**2 + self.c[2] * y**3)
        F = self.beta * s * (1 + s) ** (1 - 1 / self.beta) * shape
        v_sim = self.A * tau ** (2 * self.beta - 1) * F

        g = 1 - (1 + (t / torch.exp(self.log_t_g)) ** 2) ** -torch.exp(self.log_n)
        phi = (1 - (r / 6) ** 2) ** 2
        p_m = torch.sigmoid(self.p_raw)
        z = torch.stack([r / 3 - 1, 2 * tau - 1, g, y, torch.tanh(2 * (r - R)), v_0, h_1 * F_1, v_sim / 4], 1)
        N = self.net(z)[:, 0]
        return v_anchor + g * phi * (p_m * (v_sim - v_anchor) + self.sigma_c * N)
