"""The network of both baselines, and its derivatives."""

from collections.abc import Sequence
from itertools import pairwise

import torch
from torch import Tensor, nn


class Network(nn.Module):
    """Four hidden tanh layers, on inputs that are mapped to [-1, 1]."""

    def __init__(
        self, bounds: Sequence[tuple[float, float]], width: int, outputs: int, scale: float = 1.0
    ) -> None:
        super().__init__()
        self.low, self.high = torch.tensor(bounds).T
        self.scale = scale
        self.layers = nn.ModuleList(
            nn.Linear(*pair) for pair in pairwise([len(bounds), *[width] * 4, outputs])
        )
        for layer in self.layers:
            nn.init.xavier_normal_(layer.weight)
            nn.init.zeros_(layer.bias)

    def forward(self, points: Tensor) -> Tensor:
        z = 2 * (points - self.low) / (self.high - self.low) - 1
        for layer in self.layers[:-1]:
            z = torch.tanh(layer(z))
        return self.scale * self.layers[-1](z)

    def jet(self, points: Tensor, order: int) -> Tensor:
        """The value and the first one or two derivatives, a row each, for one input and one output.

        They are carried forward: h = tanh(z) has h' = (1 - h^2) z' and h'' = (1 - h^2) z'' - 2 h h' z'.
        """
        stretch = 2 / (self.high - self.low)
        rows = [stretch * (points - self.low) - 1, stretch.expand_as(points), torch.zeros_like(points)]
        for layer in self.layers:
            z = (torch.stack(rows[: order + 1]).reshape(order + 1, len(points), -1) @ layer.weight.T).unbind()
            if layer is not self.layers[-1]:
                h = torch.tanh(z[0] + layer.bias)
                gain = 1 - h * h
                rows = [h, gain * z[1]]
                if order == 2:
                    rows.append(torch.addcmul(gain * z[2], h * z[1], rows[1], value=-2))
        return self.scale * torch.stack([z[0] + layer.bias, *z[1:]])[..., 0]

    def autograd_jet(self, points: Tensor, order: int) -> Tensor:
        """The same by nested autograd, which is slower and serves as the check."""
        column = points[:, None].clone().requires_grad_()
        rows = [self(column)]
        for _ in range(order):
            rows.append(slope(rows[-1], column))
        return torch.stack(rows)[..., 0]


def slope(values: Tensor, points: Tensor) -> Tensor:
    return torch.autograd.grad(values.sum(), points, create_graph=True)[0]
