"""The paper's self-similar PINN: a network of one variable, trained on a stationary profile equation."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import torch
from torch import Tensor, nn

from asys_mcp.problem import Problem
from asys_mcp.validation import Reference
from benchmarks.pinn.network import Network
from benchmarks.pinn.panels import Panels
from benchmarks.pinn.training import Loss

POINTS = 10_000


class SelfSimilar(nn.Module):
    """profile(distance(x) / tau^beta) / tau, where tau is the time left."""

    def __init__(
        self, profile: Network, end: float, beta: float, distance: Callable[[Tensor], Tensor]
    ) -> None:
        super().__init__()
        self.profile, self.end, self.beta, self.distance = profile, end, beta, distance

    def forward(self, points: Tensor) -> Tensor:
        tau = self.end - points[:, 1:]
        return self.profile(self.distance(points[:, :1]) / tau**self.beta) / tau


@dataclass(frozen=True)
class ProfileEquation:
    """`misfit` gives the loss from the profile and its derivatives up to `order` at `points`."""

    solution: SelfSimilar
    points: Tensor
    order: int
    misfit: Callable[[Tensor], Tensor]

    def loss(self) -> Loss:
        jet = Panels(partial(self.solution.profile.jet, order=self.order), self.points)
        return lambda: self.misfit(jet())

    def deviations(self, loss: Loss) -> dict[str, float]:
        """How far a loss and its gradient are, relatively, from nested autograd at every point."""
        weights = list(self.solution.parameters())
        values = loss(), self.misfit(self.solution.profile.autograd_jet(self.points, self.order))
        found, plain = (nn.utils.parameters_to_vector(torch.autograd.grad(v, weights)) for v in values)
        return {
            "loss_deviation": abs(values[0].item() / values[1].item() - 1),
            "gradient_deviation": float((found - plain).norm() / plain.norm()),
        }


def keller_segel(problem: Problem, solved: Reference) -> ProfileEquation:
    """U'' + (1 + M) U' / eta - eta U' / 2 + U^2 - U = 0, with U(0) from the reference's last time."""
    tau = problem.singular_time - problem.horizon
    reach, peak = problem.axes[0].high / math.sqrt(tau), tau * solved.u[-1, 0]
    profile = Network([(0.0, reach)], 128, 1)
    eta = torch.linspace(1e-3, reach, POINTS)

    def misfit(jet: Tensor) -> Tensor:
        u, first, second = jet
        mass = torch.cat([torch.zeros(1), torch.cumulative_trapezoid(eta * u, eta)])
        residual = second + ((1 + mass) / eta - eta / 2) * first + u**2 - u
        ends = first[0] ** 2 + u[-POINTS // 20 :].square().mean()
        return residual.square().mean() + 1000 * ends + 100 * (u[0] - peak) ** 2 + (-u).relu().square().mean()

    return ProfileEquation(SelfSimilar(profile, problem.singular_time, 0.5, lambda r: r), eta, 2, misfit)


def gclm(problem: Problem, solved: Reference) -> ProfileEquation:
    """W + beta xi W' + a U W' - H[W] W = 0 with U' = H[W], and W(-1) from the reference's last time."""
    tau, beta, centre = problem.singular_time - problem.horizon, 0.75, problem.axes[0].high
    reach = centre / tau**beta
    anchor = tau * np.interp(centre - tau**beta, solved.axes[0], solved.u[-1])
    profile = Network([(-reach, reach)], 128, 1)
    xi = torch.linspace(-reach, reach, POINTS + 1)[:-1]
    k = 2 * math.pi * torch.fft.rfftfreq(POINTS, 2 * reach / POINTS)
    multipliers = torch.stack([-1j * k.sign(), -k.sign() / k.clamp(min=1e-30) + 0j])

    def misfit(jet: Tensor) -> Tensor:
        w, first = jet
        hilbert, velocity = torch.fft.irfft(multipliers * torch.fft.rfft(w))
        residual = w + (beta * xi + problem.constants["a"] * velocity) * first - hilbert * w
        middle, anchored = profile(torch.tensor([[0.0], [-1.0]]))[:, 0]
        tail = w[xi.abs() > 0.95 * reach].square().mean()
        return residual.square().mean() + 1000 * (middle**2 + tail + (anchored - anchor) ** 2)

    def distance(x: Tensor) -> Tensor:
        return torch.where(x >= 0, x - centre, x + centre)

    return ProfileEquation(SelfSimilar(profile, problem.singular_time, beta, distance), xi, 1, misfit)


EQUATIONS = {"keller_segel": keller_segel, "gclm": gclm}
