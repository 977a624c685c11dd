import torch


def P(values):
    return torch.nn.Parameter(torch.tensor(values, dtype=torch.float64))


def chebyshev(z, count):
    T = [1, z]
    while len(T) < count:
        T.append(2 * z * T[-1] - T[-2])
    return T


class Candidate(torch.nn.Module):
    """u = 1/(1 + exp(2x - rho t - 4 D t S)). S runs from -1 to 1, which makes both tails exact.

    S is a moving, widening tanh, which is tanh(x) at t = 0, plus a short Chebyshev series about the front.
    """

    def __init__(self):
        super().__init__()
        self.D, self.rho = P(0.39), P(1.42)
        self.tau = P(2.0)
        self.step = P([0.4, 1.2])
        self.front = P([0.0, 0.6])
        self.span = P([2.0, 1.0, 0.0])
        self.series = torch.nn.Parameter(torch.zeros(8, 5, dtype=torch.float64))

    def forward(self, points):
        x, t = points[:, 0], points[:, 1]
        s = t / (t + self.tau) * (1 + self.tau / 5)
        z = torch.tanh(
            (x - self.front[0] - self.front[1] * t) / (self.span[0] + self.span[1] * t + self.span[2] * s)
        )
        Tz, Ts = chebyshev(z, 8), chebyshev(2 * s - 1, 5)
        series = sum(Tz[i] * sum(self.series[i, j] * Ts[j] for j in range(5)) for i in range(8))
        S = torch.tanh((x - self.step[0] * t) / (1 + self.step[1] * t)) + s * (1 - z**2) * series
        return torch.sigmoid(self.rho * t + 4 * self.D * t * S - 2 * x)[:, None]
