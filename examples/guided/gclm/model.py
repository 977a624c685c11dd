import torch


class Candidate(torch.nn.Module):
    """omega = 10 Im f,  f = z (1 + q z)^(-4/3) prod_j (1 + p_j z)^(-d_j) exp P(X, Y),  z = exp(i pi x / 8).

    The branch point -1/q reaches the circle as (T - t)^alpha; two weak ones, -1/p_j, follow it.
    P is a small polynomial in X ~ (1 + q z)^beta - 1 and Y ~ (1 - t^2/T^2)^gamma - 1.
    """

    def __init__(self):
        super().__init__()
        number = lambda v: torch.nn.Parameter(torch.tensor(v, dtype=torch.float64))
        self.T, self.beta, self.gamma = number(0.240887), number(0.0811), number(0.1607)
        self.order, self.lags = number([0.0391, 0.001]), number([2.38, 0.7])
        self.alpha = number([0.72743, 0.01098, 0.000857, 0, 0, 0])
        self.P = torch.nn.ParameterList(
            number(row)
            for row in [
                [-0.204, -0.006785, 0.001713, -0.00018, -0.0000374, 0, 0],
                [0.1031, 0.01027, 0.000871, 0.000673, 0, 0],
                [0.02153, -0.00131, -0.00146, -0.000253, 0, 0],
                [0.0028, 0.00131, 0.0004, 0, 0],
                [-0.000726, -0.00026, 0, 0, 0],
                [0, 0, 0, 0],
                [0, 0, 0],
            ]
        )

    def forward(self, points):
        theta, s = torch.pi * points[:, 0] / 8, points[:, 1] / self.T
        z = torch.exp(1j * theta)
        Y = ((1 - s**2) ** self.gamma - 1) / self.gamma

        def series(c):
            return sum(c[k] * Y**k for k in range(len(c)))

        q = torch.tanh(series(self.alpha) * torch.atanh(s))
        near = torch.log(1 + q * z)
        far = sum(self.order[j] * torch.log(1 + q * z / (1 + self.lags[j] * (1 - q**2))) for j in range(2))
        X = (torch.exp(self.beta * near) - 1) / self.beta
        P = 0
        for n in range(6, 0, -1):
            P = X * (P + series(self.P[n]))
        f = z * torch.exp(Y * series(self.P[0]) + P - 4 / 3 * near - far)
        return 10 * f.imag[:, None]
