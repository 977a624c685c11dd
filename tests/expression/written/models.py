"""The ways in which workers write sums, recurrences, functions, derivatives and complex numbers.

Each has the number of sums and the most definitions that it may print as, the field's own included.
"""

# ruff: noqa: E501

import textwrap
from functools import cache

import numpy as np

from asys_mcp.evaluation.confined.worker_code import load
from asys_mcp.expression.tracing import double_precision, trace

POINTS = np.random.default_rng(0).uniform(0.1, 0.9, (2, 24))
_TEMPLATE = """\
import functools, itertools, math
import numpy as np
import torch
import torch.nn.functional as F
from torch import nn
from asys_mcp import special
L, N = 2.5, 6
K = math.sqrt(2) / L
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)
def P(*shape):
    return nn.Parameter(torch.tensor(np.random.default_rng(shape).uniform(0.2, 1, shape).round(3)))
def horner(c, z):
    value = torch.zeros_like(z)
    for each in reversed(c):
        value = value * z + each
    return value
def chebyshev(z, count):
    T = [torch.ones_like(z), z]
    while len(T) < count:
        T.append(2 * z * T[-1] - T[-2])
    return torch.stack(T, -1)
class Candidate(nn.Module):
    def __init__(self):
        super().__init__()
        self.a, self.b, self.log_w, self.c, self.s = P(6), P(6) , P(6), P(4, 5), P()
        self.rows = nn.ParameterList([P(4), P(3), P(2), P(1)])
        self.register_buffer("modes", torch.arange(1, 7) * math.pi / L)
        self.register_buffer("nodes", torch.tensor(NODES))
        self.register_buffer("weights", torch.tensor(WEIGHTS))
        self.net = nn.Sequential(nn.Linear(2, 5), nn.Tanh(), nn.Linear(5, 1))
        self.z = nn.Parameter(torch.complex(P(5).data, P(5).data / 3))
    def bump(self, y, centre, width=0.3):
        d = (y - centre) / width
        return torch.exp(-d * d) * torch.cos(d)
    @property
    def rate(self):
        return 1 + self.s**2
    def forward(self, points):
        x, t = points[:, 0], points[:, 1]
        a, b, c, s, k, X, Y = self.a, self.b, self.c, self.s, torch.arange(6), points[:, :1], points[:, 1:]
{body}
"""

POLYNOMIALS = {
    "horner by a loop": "p = 0\nfor j in range(5, -1, -1):\n    p = p * x + a[j]\nreturn t * p",
    "horner from the last": "p = a[-1]\nfor j in reversed(range(5)):\n    p = a[j] + x * p\nreturn t * p",
    "horner from the first": "p = a[0]\nfor each in a[1:]:\n    p = p * x + each\nreturn t * p",
    "horner flipped": "p = torch.zeros_like(x)\nfor each in a.flip(0):\n    p = each + (1 - x) * p\nreturn t * p",
    "horner by a helper": "horner(a, x * t)",
    "horner by reduce": "functools.reduce(lambda p, each: p * x + each, a)",
    "horner written out": "a[0] + x * (a[1] + x * (a[2] + x * (a[3] + x * (a[4] + x * a[5]))))",
    "horner written out leftwards": "(((a[4] * x + a[3]) * x + a[2]) * x + a[1]) * x + a[0]",
    "horner in a square": "z = x**2\nreturn 1 + z * (a[0] + z * (a[1] + z * (a[2] + z * a[3])))",
    "horner in place": "p = torch.zeros_like(x)\nfor j in range(6):\n    p *= x\n    p += a[5 - j]\nreturn p",
    "powers written out": "a[0] + a[1] * x + a[2] * x**2 + a[3] * x * x * x + x**4 * a[4]",
    "running power": "p, power = 0, 1\nfor each in a:\n    p = p + each * power\n    power = power * x\nreturn p",
    "powers by broadcasting": "X**k @ a",
    "vandermonde": "torch.vander(x, 6, increasing=True) @ a",
    "stacked powers": "torch.stack([x**j for j in range(N)], 1) @ a",
    "joined powers": "torch.cat([X**j for j in range(N)], dim=1).matmul(a)",
    "taylor": "sum((-1)**j * (s * x)**(2 * j) / math.factorial(2 * j) for j in range(8))",
}
DOUBLE_SERIES = {
    "two loops": "u = 0\nfor i in range(4):\n    for j in range(5):\n        u = u + c[i, j] * x**i * t**j\nreturn u",
    "two generators": "sum(c[i, j] * torch.sin((i + 1) * x) * t**j for i in range(4) for j in range(5))",
    "sum within a sum": "sum(torch.cos(i * x) * sum(c[i][j] * t**j for j in range(5)) for i in range(4))",
    "einsum": "torch.einsum('ni,ij,nj->n', X**k[:4], c, torch.cos(k[:5] * Y))",
    "two products": "((X**k[:4] @ c) * Y**k[:5]).sum(-1)",
    "three axes": "(c * (X**k[:4])[:, :, None] * (Y**k[:5])[:, None, :]).sum((1, 2))",
    "flattened": "((X**k[:4])[:, :, None] * (Y**k[:5])[:, None]).reshape(len(x), -1) @ c.flatten()",
    "triangle": "sum(c[i, j] * x**i * t**j for i in range(4) for j in range(4 - i))",
    "triangle by a test": "sum(c[i, j] * x**i * t**j for i in range(4) for j in range(4) if i + j <= 3)",
    "triangle by continue": "u = 0\nfor i in range(4):\n    for j in range(4):\n        if i + j > 3:\n            continue\n        u += c[i, j] * x**i * t**j\nreturn u",
    "ragged": "sum(row[j] * x**i * t**j for i, row in enumerate(self.rows) for j in range(len(row)))",
    "horner twice": "u = 0\nfor i in reversed(range(4)):\n    row = 0\n    for j in reversed(range(5)):\n        row = row * t + c[i, j]\n    u = u * x + row\nreturn u",
    "pairs of indices": "sum(c[i, j] * x**i * t**j for i, j in itertools.product(range(4), range(5)))",
    "a counter": "u, n = 0, 0\nfor i in range(2):\n    for j in range(3):\n        u = u + a[n] * x**i * t**j\n        n += 1\nreturn u",
    "appended": "terms = []\nfor i in range(4):\n    for j in range(5):\n        terms.append(c[i, j] * x**i * t**j)\nreturn sum(terms)",
}
CHEBYSHEV = {
    "a list": "T = [torch.ones_like(x), x]\nfor j in range(2, 6):\n    T.append(2 * x * T[j - 1] - T[j - 2])\nreturn sum(a[j] * T[j] for j in range(6))",
    "two variables": "T0, T1 = torch.ones_like(x), x\nu = a[0] * T0 + a[1] * T1\nfor j in range(2, 6):\n    T0, T1 = T1, 2 * x * T1 - T0\n    u = u + a[j] * T1\nreturn u",
    "sum first": "prev, cur, u = 1, x, 0\nfor each in a:\n    u = u + each * prev\n    prev, cur = cur, 2 * x * cur - prev\nreturn u",
    "a third variable": "p, q = 1, x\nu = a[0] + a[1] * x\nfor j in range(2, 6):\n    r = 2 * x * q - p\n    u += a[j] * r\n    p = q\n    q = r\nreturn u",
    "a helper": "chebyshev(2 * x - 1, 6) @ a",
    "clenshaw": "b1 = b2 = 0\nfor j in range(5, 0, -1):\n    b1, b2 = a[j] + 2 * x * b1 - b2, b1\nreturn a[0] + x * b1 - b2",
    "clenshaw to the end": "b1 = b2 = torch.zeros_like(x)\nfor each in reversed(a):\n    b1, b2 = 2 * x * b1 - b2 + each, b1\nreturn b1 - x * b2",
    "torch's own": "torch.special.chebyshev_polynomial_t(X, k) @ a",
    "legendre": "P = [1, x]\nfor n in range(1, 5):\n    P += [((2 * n + 1) * x * P[-1] - n * P[-2]) / (n + 1)]\nreturn sum(p * each for p, each in zip(P, a))",
    "filled in": "T = [None] * 6\nT[0], T[1] = 1, x\nfor j in range(2, 6):\n    T[j] = 2 * x * T[j - 1] - T[j - 2]\nreturn sum(a[j] * T[j] for j in range(6))",
    "columns filled in": "T = torch.ones(len(x), 6)\nT[:, 1] = x\nfor j in range(2, 6):\n    T[:, j] = 2 * x * T[:, j - 1].clone() - T[:, j - 2]\nreturn T @ a",
}
QUADRATURES = {
    "buffers": "y = X - s * self.nodes\nreturn (self.weights * torch.exp(-y**2 / Y)).sum(1)",
    "a loop over nodes": "u = 0\nfor z, w in zip(NODES, WEIGHTS):\n    u = u + w * torch.exp(-(x - s * z)**2 / t)\nreturn u",
    "made in forward": "z, w = np.polynomial.hermite.hermgauss(10)\nz, w = torch.tensor(z), torch.tensor(w)\nreturn torch.sin(X + s * Y.sqrt() * z) @ w",
    "midpoints": "z = (torch.arange(32) + 0.5) / 32\nreturn torch.cos(s * X * torch.sin(math.pi * z)).mean(1)",
    "trapezoid": "z = torch.linspace(0, 1, 21)\nreturn torch.trapezoid(torch.exp(-s * X * z**2), z, dim=1)",
}
MODES = {
    "broadcast": "(a * torch.sin(self.modes * X) * torch.exp(-self.modes**2 * Y)).sum(1)",
    "a loop": "u = x\nfor n in range(1, N + 1):\n    w = n * math.pi / L\n    u = u + a[n - 1] * torch.sin(w * x) * torch.exp(-K * w**2 * t)\nreturn u",
    "odd": "sum(a[n // 2] * torch.sin(n * x) / n for n in range(1, 12, 2))",
    "by parity": "sum(a[n] * (torch.sin(n * x) if n % 2 else torch.cos(n * x)) for n in range(6))",
    "by a tuple": "sum(each * torch.cos(n * x) for n, each in zip((1, 3, 5, 7, 9, 11), a))",
    "written out": "a[0] * torch.sin(x) + a[1] * torch.sin(2 * x) + a[2] * torch.sin(3 * x) + a[3] * torch.sin(4 * x)",
    "alternating": "sign, u = 1.0, 0\nfor n in range(1, 9):\n    u += sign * torch.sin(n * s * x) / n\n    sign = -sign\nreturn u",
    "bessel": "z = special.besseljzero(0, range(1, 7))\nreturn (special.besselj(0, z * X) * torch.exp(-z**2 * Y)) @ a",
    "the first are special": "waves = []\nfor n in range(12):\n    w = n * s\n    if n < 2:\n        waves.append((a[n], w + t))\n        continue\n    waves.append((1 / n**2, w))\nreturn sum(size * torch.cos(w * x) for size, w in waves[2:]) + waves[1][0] * waves[0][1]",
    "by a dictionary": "size = {n: 0 for n in range(6)}\nfor n in range(6):\n    size[n] += a[n]\nreturn sum(each * torch.cos(n * x) for n, each in size.items())",
    "by cosines": "torch.cos(k * torch.acos(X)) @ a",
    "images": "sum(torch.exp(-(x - 2 * n * L)**2 / (4 * s * t)) for n in range(-3, 4))",
    "fourier": "(self.z * torch.exp(1j * (k[:5] * X - Y))).sum(1).real",
}
OTHERS = {
    "complex": (
        "z = torch.exp(1j * x)\nf = z * (1 + s * t * z)**(-4 / 3) + torch.log(2 + z.conj())\nreturn f.imag + f.abs() * f.angle()",
        0,
        3,
    ),
    "complex root": ("(torch.sqrt((x - 0.5).to(torch.complex128) * s) + torch.polar(t, x)).real", 0, 1),
    "a helper twice": ("self.bump(x, a[0]) + self.bump(t, a[1], s)", 0, 3),
    "a helper in a sum": ("sum(b[j] * self.bump(x, a[j]) for j in range(6))", 1, 3),
    "a helper of vectors": ("horner(a, x) / horner(b, t) + horner(c[0], x * t)", 1, 2),
    "a lambda": (
        "sech = lambda z: 2 / (torch.exp(z) + torch.exp(-z))\nreturn sech(x - s * t) * sech(sech(x))",
        0,
        2,
    ),
    "two results": (
        "def both(z):\n    e = torch.exp(s * z)\n    return e / (1 + e), torch.log(1 + e)\n(f, g), (h, m) = both(x), both(t)\nreturn f * m + g * h",
        0,
        4,
    ),
    "a property": ("torch.sin(self.rate * x) * self.rate", 0, 2),
    "newton": (
        "y = x\nfor _ in range(4):\n    y = y - (y - s * t * torch.sin(y) - x) / (1 - s * t * torch.cos(y))\nreturn y",
        0,
        2,
    ),
    "a start from the first member": (
        "h = [torch.exp(s * x) * torch.cos(t)]\nh.append((x + torch.sin(t + s) * torch.cos(x - 2 * t) * torch.exp(-x * t / 3) * torch.tanh(a[0] * x + a[1] * t + a[2])) * h[0])\nfor n in range(2, 6):\n    h.append(x * h[-1] / n + t * h[-2] * h[1] * torch.sin(x + t * h[0] + a[3] * x * t + a[4] * x**2))\nreturn h[-1] * torch.sin(x + t * h[0] + a[3] * x * t + a[4] * x**2)",
        0,
        3,
    ),
    "continued fraction": ("f = 0\nfor j in range(5, -1, -1):\n    f = a[j] * x / (1 + f)\nreturn f", 0, 2),
    "a product": ("u = 1\nfor j in range(6):\n    u = u * (1 + a[j] * x)**b[j]\nreturn u", 0, 1),
    "mixture": (
        "weight = torch.softmax(a + b * Y, 1)\nwidth = torch.exp(self.log_w) * (1 + Y)\nreturn (weight * torch.exp(-((X / width) ** 2)) / width).sum(1)",
        2,
        3,
    ),
    "logsumexp": ("torch.logsumexp(a * X + b, 1)", 1, 1),
    "a small network": ("self.net(points)", 1, 2),
    "masks": (
        "u = torch.zeros_like(x)\ninside = x < 0.5\nu[inside] = s * x[inside]**2\nreturn u + torch.where((t > 0.3) & ~inside, t, 0.0) + F.softplus(x)",
        0,
        1,
    ),
    "running sum": ("(torch.cumsum(a, 0) * X**k).sum(1)", 2, 1),
}
DERIVATIVES = {
    "by the points": "phi = torch.log(1 + (a * torch.exp(k * (X - Y))).sum(1))\nreturn torch.autograd.grad(phi.sum(), points, create_graph=True)[0][:, 0]",
    "twice": "phi = torch.log(1 + s * torch.exp(x - t) + x**2)\nslope = torch.autograd.grad(phi, x, torch.ones_like(phi), create_graph=True)[0]\nreturn 2 * torch.autograd.grad(slope.sum(), x, create_graph=True)[0]",
    "by a variable": "z = x / t.sqrt()\nf = horner(a, z) * torch.exp(-z**2)\n(slope,) = torch.autograd.grad(f.sum(), z, create_graph=True)\nreturn slope / t",
    "of a recurrence": "phi = chebyshev(x, 6) @ a\nreturn torch.autograd.grad(phi.sum(), x, create_graph=True)[0] * t",
    "by a helper": "def d(f, by):\n    return torch.autograd.grad(f.sum(), by, create_graph=True)[0]\nphi = torch.tanh(s * x - t)\nreturn d(d(phi, x), x) + d(phi, t)",
    "jvp": "f = lambda z: self.bump(z, s * t)\nreturn torch.func.jvp(f, (x,), (torch.ones_like(x),))[1]",
    "vmap": "torch.vmap(torch.func.grad(lambda z: torch.sin(s * z) * torch.exp(z)))(x) * t",
    "complex": "f = torch.log(2 + s * torch.exp(1j * x) * t).imag\nreturn torch.autograd.grad(f.sum(), x, create_graph=True)[0]",
}

WRITTEN = {
    **{name: (body, 1, 2) for name, body in (POLYNOMIALS | DOUBLE_SERIES).items()},
    **{f"chebyshev, {name}": (body, 1, 3) for name, body in CHEBYSHEV.items()},
    **{f"quadrature, {name}": (body, 1, 3) for name, body in QUADRATURES.items()},
    **{f"modes, {name}": (body, 1, 3) for name, body in MODES.items()},
    **OTHERS,
}
BODIES = {name: body for name, (body, _, _) in WRITTEN.items()}
BODIES |= {f"derivative {name}": body for name, body in DERIVATIVES.items()}


def build(body):
    body = body if "return" in body.splitlines()[-1] else f"return {body}"
    with double_precision():
        return load(_TEMPLATE.format(body=textwrap.indent(body, " " * 8)), "model.py").Candidate()


@cache
def traced(name):
    return trace(build(BODIES[name]), POINTS, 1)
