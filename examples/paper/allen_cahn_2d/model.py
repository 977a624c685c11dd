"""Two merging lobes that relax to an oval, as a signed distance inside a tanh. 23 parameters.

The paper names the role of each parameter, but not the time laws. Those below are ours: squared radii fall
linearly, as under curvature flow, where d(R^2)/dt = -2 epsilon^2.
"""

import math

import torch
from torch import nn

EPSILON = 0.04
WIDTH = math.sqrt(2) * EPSILON
DISKS = ((-0.15, 0.02, 0.22), (0.18, -0.03, 0.18))  # Centre and radius.
GUARD = 1e-6  # Rounds the tip of each distance cone.

# The merged centre weighs the disks by area, and the oval's long axis joins their centres.
SHARE = DISKS[0][2] ** 2 / (DISKS[0][2] ** 2 + DISKS[1][2] ** 2)
MERGED = [SHARE * DISKS[0][i] + (1 - SHARE) * DISKS[1][i] for i in (0, 1)]
ANGLE = math.atan2(DISKS[1][1] - DISKS[0][1], DISKS[1][0] - DISKS[0][0])

STARTS = {
    "k_1": 2 * EPSILON**2,  # The lobes' shrink rates.
    "k_2": 2 * EPSILON**2,
    "t_g": 0.5,  # When the geometry starts to move.
    "tau_c": 8.0,  # The time and the extent of the centres' relaxation.
    "f_c": 0.3,
    "w": 0.02,  # The softness of the union.
    "t_b": 4.0,  # The time and the length of the blend to the oval.
    "tau_b": 2.0,
    "A_0": 0.4,  # The oval's axes, and their shrink rates.
    "B_0": 0.2,
    "k_A": 4 * EPSILON**2,
    "k_B": EPSILON**2 / 2,
    "a_min": 0.2,
    "n": 0.02,  # The neck's amplitude, rise time, length and breadth.
    "tau_n": 2.0,
    "l_x": 0.1,
    "l_y": 0.2,
    "mu": 30.0,  # The decay of the initial shape's memory.
    "eta": 1.0,  # The strength and the life of the initial tangent.
    "tau_j": 1.0,
}


def disk(x, y, x_c, y_c, radius):
    """A diffuse disk's phase, its gradient and its Laplacian."""
    rho = torch.sqrt((x - x_c) ** 2 + (y - y_c) ** 2 + 1e-20)
    p = torch.tanh((radius - rho) / WIDTH)
    slope = (p**2 - 1) / WIDTH
    return p, slope * (x - x_c) / rho, slope * (y - y_c) / rho, slope * (2 * p / WIDTH + 1 / rho)


def positive(square):
    return torch.sqrt(nn.functional.softplus(1000 * square) / 1000)


class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        for name, start in STARTS.items():  # All are positive, so their logarithms are fitted.
            setattr(self, f"log_{name}", nn.Parameter(torch.tensor(math.log(start))))
        self.x_o = nn.Parameter(torch.tensor(0.0))  # The oval's offset, and its turn.
        self.phi = nn.Parameter(torch.tensor(0.0))
        self.x_n = nn.Parameter(torch.tensor(0.06))  # The neck's place on the long axis.

    def distance(self, x, y, t):
        k_1, k_2, t_g, tau_c, f_c, w, t_b, tau_b, A_0, B_0, k_A, k_B, a_min, n, tau_n, l_x, l_y = (
            torch.exp(getattr(self, f"log_{name}")) for name in list(STARTS)[:17]
        )
        s = t**2 / (t + t_g)
        pull = f_c * (1 - torch.exp(-s / tau_c))

        def lobe(x_c, y_c, radius, rate):
            dx = x - x_c - pull * (MERGED[0] - x_c)
            dy = y - y_c - pull * (MERGED[1] - y_c)
            return positive(radius**2 - rate * s) - torch.sqrt(dx**2 + dy**2 + GUARD)

        d_1 = lobe(*DISKS[0], k_1)
        d_2 = lobe(*DISKS[1], k_2)
        S_union = d_1 + w * nn.functional.softplus((d_2 - d_1) / w)

        angle = ANGLE + self.phi * s / 8
        x_r = (x - MERGED[0]) * torch.cos(angle) + (y - MERGED[1]) * torch.sin(angle)
        y_r = (y - MERGED[1]) * torch.cos(angle) - (x - MERGED[0]) * torch.sin(angle)
        bump = torch.exp(-(((x_r - self.x_n) / l_x) ** 2) - (y_r / l_y) ** 2)
        S_neck = n * (1 - torch.exp(-s / tau_n)) * bump

        A = positive(A_0**2 - k_A * s)
        B = positive(B_0**2 - k_B * s)
        S_oval = a_min * (1 - torch.sqrt(((x_r - self.x_o) / A) ** 2 + (y_r / B) ** 2 + GUARD))
        b = torch.sigmoid((s - t_b) / tau_b)
        return (1 - b) * (S_union + S_neck) + b * S_oval

    def forward(self, points):
        x, y, t = points.unbind(1)
        p_1, p_1x, p_1y, L_1 = disk(x, y, *DISKS[0])
        p_2, p_2x, p_2y, L_2 = disk(x, y, *DISKS[1])
        u_0 = (p_1 + p_2 + 1 - p_1 * p_2) / 2
        laplacian = ((1 - p_2) * L_1 + (1 - p_1) * L_2) / 2 - p_1x * p_2x - p_1y * p_2y
        F = EPSILON**2 * laplacian + u_0 - u_0**3

        S = self.distance(x, y, t)
        S_0 = self.distance(x, y, torch.zeros_like(t))
        M = torch.exp(-torch.exp(self.log_mu) * (t / 8) ** 2)
        J = torch.exp(self.log_eta) * t * torch.exp(-((t / torch.exp(self.log_tau_j)) ** 2))
        return torch.tanh(S / WIDTH) + M * (u_0 - torch.tanh(S_0 / WIDTH)) + J * F
