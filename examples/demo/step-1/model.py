import torch


class Candidate(torch.nn.Module):
    """omega = 10 Im f,  f = z (1 + q z)^(-4/3) (1 + p z)^(-d) exp P(X, Y),  z = exp(i pi x / 8).

    The branch point -1/q reaches the circle as (T - t)^alpha, and a weak one, -1/p, follows it.
    P is a small polynomial in X ~ (1 + q z)^beta - 1 and Y ~ (1 - t^2/T^2)^gamma - 1.
    """

    def __init__(self):
        super().__init__()
        number = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))
        self.T, self.alpha = number(0.2409), number(0.7)
        self.d, self.lag = number(0.08), number(1.0)
        self.beta, self.gamma = number(0.4), number(0.4)
        self.rate = number([0.0] * 4)
        self.c0 = number([-0.2] + [0.0] * 4)
        self.c1, self.c2 = number([0.0] * 4), number([0.0] * 4)
        self.c3, self.c4 = number([0.0] * 3), number([0.0] * 2)

    def forward(self, points):
        theta, s = torch.pi * points[:, 0] / 8, points[:, 1] / self.T
        z = torch.exp(1j * theta)
        Y = ((1 - s**2) ** self.gamma - 1) / self.gamma

        def series(c):
            return sum(c[k] * Y**k for k in range(len(c)))

        q = torch.tanh((self.alpha + 0.1 * series(self.rate)) * torch.atanh(s))
        p = q / (1 + self.lag * (1 - q**2))
        near, far = torch.log(1 + q * z), torch.log(1 + p * z)
        X = (torch.exp(self.beta * near) - 1) / self.beta
        P = Y * series(self.c0) + X * (
            series(self.c1) + X * (series(self.c2) + X * (series(self.c3) + X * series(self.c4)))
        )
        f = z * torch.exp(P - 4 / 3 * near - self.d * far)
        return 10 * f.imag[:, None]
