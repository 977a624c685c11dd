"""A Taylor branch blended into a contracting critical core with two Gaussian halos. 9 parameters.

The paper does not give q(t) and alpha(t). Ours keep the initial value and the initial tangent exact.
"""

import math

import torch
from torch import nn

A_IC = 9.5
T_STAR = 0.9628


class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        self.q_raw = nn.Parameter(torch.tensor(0.0))
        self.log_t_b = nn.Parameter(torch.tensor(math.log(0.2)))
        self.log_n = nn.Parameter(torch.tensor(0.0))
        self.M_c = nn.Parameter(torch.tensor(8.0))  # The critical mass.
        self.f_raw = nn.Parameter(torch.tensor(-4.0))
        self.gamma = nn.Parameter(torch.tensor(1.0))
        self.split = nn.Parameter(torch.tensor(0.0))
        self.log_sigma_h = nn.Parameter(torch.tensor(math.log(0.5)))
        self.log_sigma_o = nn.Parameter(torch.tensor(math.log(1.5)))

    def forward(self, points):
        r, t = points.unbind(1)
        q_max = torch.sigmoid(self.q_raw) / 4  # Beyond 1/4 the Taylor branch would grow with r.
        q = q_max * torch.tanh(t / q_max)
        u_T = A_IC * torch.exp(-(r**2) + q * (4 * r**2 - 4 - A_IC + 2 * A_IC * torch.exp(-(r**2))))

        f_c = torch.sigmoid(self.f_raw)
        lambda_ = f_c + (1 - f_c) * ((T_STAR - t) / T_STAR) ** self.gamma
        sigma_h = torch.exp(self.log_sigma_h)
        sigma_o = torch.exp(self.log_sigma_o)
        M_in = (A_IC - self.M_c) * torch.sigmoid(self.split)
        M_out = A_IC - self.M_c - M_in
        u_B = (
            self.M_c / (lambda_**2 * (1 + (r / lambda_) ** 2) ** 2)
            + M_in / sigma_h**2 * torch.exp(-((r / sigma_h) ** 2))
            + M_out / sigma_o**2 * torch.exp(-((r / sigma_o) ** 2))
        )

        alpha = 1 - (1 + (t / torch.exp(self.log_t_b)) ** 2) ** -torch.exp(self.log_n)
        return (1 - alpha) * u_T + alpha * u_B
