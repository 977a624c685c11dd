import torch
from torch.nn import Parameter

V, WIDTH, WALL, FOCUS = 1.6, 0.6, 6.0, 0.6200901157


class Candidate(torch.nn.Module):
    """v = V (1 - exp(-Phi(r))) (1 - exp(-Phi(12 - r))): Phi = Darcy corner + heat Gaussian + polynomial.

    The front waits, then closes as (T - t)^beta. Darcy's law and the wall condition hold exactly.
    """

    def __init__(self):
        super().__init__()
        self.waiting = Parameter(torch.tensor(-3.2))
        self.beta = Parameter(torch.tensor(0.856))
        self.path = Parameter(torch.tensor([-0.4, 0.1, 0.0, 0.9, 0.0]))
        self.clock = Parameter(torch.tensor(-3.7))
        self.scale = Parameter(torch.tensor([-0.4, -0.4]))
        self.foot = Parameter(torch.tensor([-3.0, -0.5]))
        self.layer_size = Parameter(torch.tensor(-1.0))
        self.log_share = Parameter(torch.tensor(0.3))
        shape = torch.zeros(6, 6)
        shape[0, 0] = 2.0
        self.shape = Parameter(shape)

    def forward(self, points):
        r, t = points[:, 0], points[:, 1]
        wait, clock = self.waiting.exp(), self.clock.exp()

        # The front R and its speed, in a time u that starts after the wait.
        def ramp(time):
            return (time**4 + wait**4) ** 0.25 - wait

        span = ramp(FOCUS)
        u = ramp(t) / span
        rate = t**3 * (t**4 + wait**4) ** -0.75 / span
        a = self.path
        R = (1 - u) ** self.beta * torch.exp(
            a[0] * u
            + a[1] * u**2
            + a[2] * u / (1 + 4 * u)
            + a[3] * u / (1 + 16 * u)
            + a[4] * (torch.sqrt(1 - u) - 1)
        )
        speed = (
            R
            * rate
            * (
                self.beta / (1 - u)
                - a[0]
                - 2 * a[1] * u
                - a[2] / (1 + 4 * u) ** 2
                - a[3] / (1 + 16 * u) ** 2
                + a[4] / (2 * torch.sqrt(1 - u))
            )
        )

        W = torch.sqrt(WIDTH**2 + 4 * V * t)
        layer = self.layer_size.exp() * W
        foot = self.foot[0].exp() + self.foot[1].exp() * (1 - R)
        s = torch.log(1 + t / clock) / torch.log(1 + FOCUS / clock)
        T = [1, 2 * s - 1]
        for _ in range(2):
            T.append(2 * T[1] * T[-1] - T[-2])
        # Two clocks of the front itself let the outer profile ignore its sudden start.
        clocks = [s * Tj for Tj in T] + [1 - R, speed * (1 - u) ** (1 - self.beta)]
        c = [sum(self.shape[i, j] * clocks[j] for j in range(6)) for i in range(6)]
        power = 2 - 1 / self.beta
        scale = torch.exp(self.scale[0] + self.scale[1] * T[1])

        def profile(radius):
            z = torch.clamp(radius - R, min=0)
            log_eta = torch.log(1 + z / R)
            graveleau = R * (
                (1 - self.log_share) * (torch.exp(power * log_eta) - 1) / power + self.log_share * log_eta
            )
            y = z / W
            xi = y / (y + scale)
            x = 2 * xi - 1
            corner = speed / V * graveleau / (1 + z / layer)
            gaussian = y * (y - 2 * xi * (1 - R) / W)
            polynomial = xi**2 * (c[0] + c[5] * y + (1 - xi) * (c[1] + x * (c[2] + x * c[3])))
            waiting_layer = c[4] * y**2 / (y + foot) * (1 - xi) ** 4
            return 1 - torch.exp(-(corner + waiting_layer + gaussian + polynomial))

        return (V * profile(r) * profile(2 * WALL - r))[:, None]
