import torch

EPS = 0.04
K = 2**0.5 / EPS
D = (0.33**2 + 0.05**2) ** 0.5  # distance between the two centres


def P(*values):
    return torch.nn.Parameter(torch.tensor(values, dtype=torch.float64))


class Candidate(torch.nn.Module):
    """u = tanh(K phi / 2). F is a softening maximum of two discs and a neck ellipse;
    phi is F, made a distance again by its own gradient and Hessian."""

    def __init__(self):
        super().__init__()
        self.rate = P(0.43)
        self.core = P(1.7, 1.3)
        self.soft = P(2.22, -0.37)
        self.radius1, self.radius2 = P(0.01, -0.02, -0.02), P(0.02, -0.04, -0.02)
        self.shift1, self.shift2 = P(-0.01), P(0.007)
        self.slope1, self.slope2 = P(0.13), P(0.1)
        self.neck = P(0.3, -0.6, 0.3)
        self.pull1, self.pull2 = P(-0.2, 0.3, 0.8), P(-0.2, -0.3, 1.3)
        self.flatten = P(1.0, -0.8)
        self.stretch = P(0.13, -0.7, 0.7)
        self.lift = P(0.05, -0.035)
        self.bend = P(0.5, -0.1)
        self.heat = P(0.0, 0.0)
        self.heat_slope = P(0.0, 0.0)
        self.normal = P(0.0, 0.0)
        self.normal_slope = P(0.0)
        self.normal_bend = P(0.0)
        self.defect_bend = P(-0.4)
        self.cubic = P(-0.8)
        self.pulse = P(0.03, 0.5, -0.06)
        self.second = P(-0.36, -1.0, 0.26)
        self.relax = P(0.4)

    def forward(self, points):
        x, y, t = points[:, 0], points[:, 1], points[:, 2]
        X = (0.33 * (x + 0.15) - 0.05 * (y - 0.02)) / D  # along the axis, from c1
        Y = (0.05 * (x + 0.15) + 0.33 * (y - 0.02)) / D
        s = torch.log(1 + self.rate[0] ** 2 * t) / torch.log(1 + self.rate[0] ** 2 * 8)  # clock, 0 to 1

        def path(c):
            return sum(a * s ** (n + 1) for n, a in enumerate(c))

        def cone(radius, slope, centre, oval, core):
            """slope * (radius - rounded distance), and its derivatives X, Y, XX, XY, YY."""
            rho = torch.sqrt((X - centre) ** 2 + oval * Y**2 + core**2 * EPS**2 * t + 1e-14)
            a, b = (X - centre) / rho, oval * Y / rho
            return [
                slope * v
                for v in (radius - rho, -a, -b, (a * a - 1) / rho, a * b / rho, (b * b - oval) / rho)
            ]

        c1, c2, oval = s * path(self.shift1), D + path(self.shift2), torch.exp(path(self.flatten))
        disc1 = cone(0.22 + path(self.radius1), 1 + path(self.slope1), c1, 1, self.core[0])
        disc2 = cone(0.18 + path(self.radius2), 1 + path(self.slope2), c2, 1, self.core[0])
        left = cone(0.22, 1 + path(self.pull1), c1, oval, self.core[1])
        right = cone(0.18, 1 + path(self.pull2), c2, oval, self.core[1])
        ellipse = [a + b for a, b in zip(left, right)]
        ellipse[0] = ellipse[0] + path(self.neck)
        shapes = (disc1, disc2, ellipse)

        m = K * torch.exp(-path(self.soft))
        q = [torch.exp(m * d[0]) for d in shapes]
        total = sum(q)

        def mean(f):
            return sum(w * f(d) for w, d in zip(q, shapes)) / total

        F, FX, FY = torch.log(total) / m, mean(lambda d: d[1]), mean(lambda d: d[2])
        FXX = mean(lambda d: d[3] + m * d[1] ** 2) - m * FX**2
        FXY = mean(lambda d: d[4] + m * d[1] * d[2]) - m * FX * FY
        FYY = mean(lambda d: d[5] + m * d[2] ** 2) - m * FY**2
        defect = 1 - FX**2 - FY**2  # zero for a true distance
        laplace = EPS * (FXX + FYY)
        Fnn = EPS * (FX**2 * FXX + 2 * FX * FY * FXY + FY**2 * FYY)

        near = torch.tanh(2 * F) / 2
        offset = defect * path(self.lift) + EPS * (path(self.heat) * laplace + path(self.normal) * Fnn)
        linear = path(self.stretch) * defect + path(self.heat_slope) * laplace + path(self.normal_slope) * Fnn
        a, b, d = self.pulse  # the fast transient at the neck
        waist = q[0] * q[1] / total**2
        offset = offset + t * torch.exp(-3 * t / 2) * (waist * (a + b * near) + d * EPS * Fnn)
        square = path(self.bend) + path(self.defect_bend) * defect + path(self.normal_bend) * Fnn / EPS
        e, f, g = self.second  # second order in the curvature
        offset = offset + s * EPS * (e * laplace**2 + f * laplace * defect + g * defect**3)
        fast = (
            (1 + 8 * self.relax[0] ** 2)
            / (1 + t * self.relax[0] ** 2)
            * (1 + t * self.rate[0] ** 2)
            / (1 + 8 * self.rate[0] ** 2)
        )  # the profile settles sooner than the shape
        phi = F + offset + fast * (linear * near + square * near**2 + path(self.cubic) * near**3)
        return torch.tanh(K * phi / 2)[:, None]
