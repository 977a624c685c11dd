"""Honest code traces to a formula that computes what torch does."""

# ruff: noqa: E501

import numpy as np
import pytest
import torch

from asys_mcp.expression.tracing import double_precision, trace
from tests.expression.tracing.models import POINTS, build

UNARY = """sin cos tan sinh cosh tanh asin acos atan asinh atanh exp exp2 expm1 log log2 log10 log1p sqrt rsqrt
    reciprocal square sigmoid neg abs angle sgn sinc conj_physical"""
REAL_UNARY = """erf erfc lgamma digamma sign floor ceil round trunc frac relu logit deg2rad nan_to_num special.erfcx
    special.ndtr special.log_ndtr special.expit special.entr special.spherical_bessel_j0"""
ACTIVATIONS = """softplus gelu silu mish elu selu celu leaky_relu logsigmoid softsign tanhshrink hardtanh relu6
    hardswish"""
BINARY = (
    "atan2 hypot logaddexp logaddexp2 minimum maximum fmin fmax copysign remainder fmod floor_divide xlogy"
)
POLYNOMIALS = """chebyshev_polynomial_t chebyshev_polynomial_u hermite_polynomial_h hermite_polynomial_he
    legendre_polynomial_p laguerre_polynomial_l"""
GRAD = "return torch.autograd.grad(({}).sum(), p, create_graph=True)[0][:, 0]"

REAL = [
    *(f"torch.{name}(a * t)" for name in (UNARY + " " + REAL_UNARY).split()),
    *(f"F.{name}(3 * a * x)" for name in ACTIVATIONS.split()),
    *(GRAD.format(f"F.{name}(3 * a * x)") for name in ACTIVATIONS.split()),
    *(f"torch.{name}(a * x, t)" for name in BINARY.split()),
    *(f"torch.special.{name}(X / 2, k + 2) @ v" for name in POLYNOMIALS.split()),
    "2 / (1 + x**2) - (3 - t) ** a + 2**x + torch.lerp(x, t, a) + torch.addcmul(x, t, a, value=2)",
    "F.softplus(x, beta=3, threshold=2) + F.gelu(x, approximate='tanh') + torch.polygamma(2, t)",
    "torch.special.erfcx(40 * t) + torch.special.log_ndtr(30 * x) + torch.acosh(1 + t)",
    "(v * torch.sin(k * X)).sum(-1, keepdim=True)",
    "torch.einsum('ni,ij,nj->n', X**k, m, torch.cos(k * t[:, None]))",
    "(torch.stack([x, t, x * t], 1) @ m.T @ v) + torch.outer(x, v).mean(1) + v.dot(v) + m.trace()",
    "torch.cat([p, X], dim=1).flip(1).roll(1, 1).repeat(1, 2)[:, [0, 2, 4]].index_select(1, k) @ v",
    "(torch.softmax(v * X, 1) * k).sum(1) + torch.logsumexp(v * X, 1) + torch.log_softmax(v, 0)[1]",
    "p.norm(dim=1) + torch.linalg.norm(p, 1, dim=1) + m.norm() + v.norm(p=3) + F.normalize(p)[:, 0]",
    "(v * X).cumsum(1).cumprod(1).prod(1) + (v * X).logcumsumexp(1)[:, 1] + (v * X).var(1) + v.std()",
    "(v * X).max(1).values + (v * X).amin(1) + (v * X).sort(1).values[:, 1] + v.max() + torch.max(x, t)",
    "torch.trapezoid(torch.exp(v * X), dx=0.1) + torch.diff(v * X)[:, 0] + F.pad(v, (1, 1), value=2.0)[0]",
    "torch.cdist(p, m[:, :2]).sum(1) + torch.linalg.cross(v, m[0])[0] + torch.kron(v, v)[4]",
    "(m.tril() + torch.diag(v) + m.diagonal().diag_embed() + torch.block_diag(a, m[1:, 1:])).sum() * x",
    "torch.linalg.vander(x, N=3) @ v + torch.linalg.matrix_power(m, 3)[0, 1] + torch.tensordot(m, m)",
    "torch.where((x > 0) & ~(t >= 0.5) | (x < -1), x.sqrt().nan_to_num(), 0.0) + (x > a).float() + (x > 0).long()",
    "x.clamp(-1, 1) + x.clamp(min=a) + x.clamp_min(0) ** 1.5 + torch.heaviside(x, t) + x.masked_fill(x > 0, 2)",
    "torch.where(torch.isfinite(x.log()), x, t) + torch.logical_and(x > 0, t > 0.5) + ((x > 0) + (t > 0.5))",
    "torch.ones_like(x) * a + torch.full_like(x, 2) + x.new_tensor(3.0) + x.new_zeros(len(x)) + a.expand_as(x)",
    "x.detach() * a.data + x.clone().float().to(torch.float32).contiguous() + torch.tensor([1.0, 2.0])[1].item()",
    "torch.tensor([a, 2 * a, 1.0])[1] * x + torch.as_tensor([[a], [v[0]]]).sum() + torch.as_tensor(a)",
    "torch.linalg.solve(m, v)[0] * x + torch.linalg.inv(m)[1, 2] + torch.det(m) + torch.logdet(m @ m.T)",
    "torch.linalg.solve(m + torch.diag_embed(X**2 * v**2), (X * v))[:, 1]",
    "b = torch.block_diag(m, m.T).flip(0) + 0.1\nreturn torch.linalg.solve(b, v.repeat(2))[4] * x + b.det()",
    "torch.linalg.solve(torch.eye(3) + 1, (v * X).T)[0]",
    "out = torch.zeros(len(x), 2)\nout[:, 0] = a * x\nout[:, 1] += t\nout[:, 1].mul_(out[:, 0]).exp_()\nreturn out.sum(1)",
    "c = torch.ones(4)\nc[1:] = v\nc[2] = 5.0\nc[[0, 1]] = c[[1, 0]]\nreturn (c * X ** torch.arange(4)).sum(1)",
    "c = torch.zeros(2).index_add(0, k % 2, v).scatter_add(0, k % 2, v * v)\nreturn c[0] * x + c[1]",
    "p[:, 0] *= a\nq = p.detach()\nu = torch.empty(len(p))\ntorch.add(q[:, 0], q[:, 1], out=u)\nreturn u",
    "out = torch.zeros_like(x)\nmask = x > 0\nout[mask] = a * x[mask].log()\nout[~mask] += t[~mask]\nreturn out",
    "out = X.clone()\nout[X > 1] = 1.0\nout[x < 0, 0] = p[x < 0][:, 1]\nreturn out",
    "out = x * 1\nfar = x > 1.9\nif far.any():\n    out[far] = a * t[far]\nreturn out",
    "if (t < 0).any():\n    raise ValueError\nassert torch.isfinite(x).all()\nassert a > 0\nreturn a * x",
    "print(x, a.item(), f'{x.mean():.2f}')\nunused = x.max() + torch.rand(1)\nreturn a * x",
    "u, w = torch.ones_like(x), x\nfor c in v:\n    u, w = w, 2 * x * w - c * u\nreturn w",
    "with torch.no_grad():\n    w = a.exp()\nreturn w * x",
    GRAD.format("torch.tanh(a * x) * torch.sigmoid(x * t) * x.abs() ** a / (2 + x.clamp(min=0)).sqrt()"),
    GRAD.format("torch.logsumexp(v * X, 1) + (v * X).softmax(1)[:, 0] + p.norm(dim=1) + torch.atan2(x, t)"),
    GRAD.format("torch.sinc(x) + torch.erf(x) + (v * X).prod(1) + (v * X).cumsum(1)[:, 1] + z.exp().abs()"),
    GRAD.format("p[:, [0, 0, 1]] @ v * torch.maximum(x, t) + (v * X).amax(1)"),
    "q = p.detach().requires_grad_()\nu = (a * q[:, 0] * q[:, 1]).sin()\nfor _ in range(3):\n"
    "    u = torch.autograd.grad(u, q, torch.ones_like(u), create_graph=True)[0][:, 0]\nreturn u",
    "p.requires_grad_(True)\n" + GRAD.format("a * x**3"),
    "torch.func.vmap(torch.func.grad(lambda q: (a * q[0] * q[1]).sin()))(p)[:, 0]",
    "torch.func.jvp(lambda y: (a * y).tanh() * t + 1, (x,), (torch.ones_like(x),))[1]",
    "torch.func.vmap(torch.func.hessian(lambda q: (a * q[0] * q[1]).sin()))(p)[:, 0, 0]",
    "torch.autograd.functional.jvp(lambda y: (a * y).sin(), x, torch.ones_like(x), create_graph=True)[1]",
]
COMPLEX = [
    *(f"torch.{name}(z) + 0j" for name in UNARY.split()),
    "z**2 + z**-3 + z**a + z**0.5 + 2**z + t**z + (z[:, None] ** k) @ (v + 0j) + (1 - 2j) / z",
    "torch.polar(t, a * x) * torch.exp(1j * t) + z.conj() * z.real - z.conj().imag + z.abs() ** 2",
    "torch.view_as_real(torch.where(x > 0, z, 1j).conj().resolve_conj())",
    "torch.view_as_complex(p * a).conj()",
    "torch.stack([z, x + 0j], 1).prod(1) + torch.cat([z[:, None], X], 1).sum(1) + x.to(torch.complex64)",
    "out = torch.zeros(len(x), dtype=torch.cfloat)\nout.real = x\nout[x > 0] = z[x > 0]\nout += 1j\nreturn out",
    "torch.linalg.solve(m + z[:, None, None] * torch.eye(3), (v * z[:, None])[..., None])[:, 0, 0]",
    "torch.fft.fft(v)[1] * x + torch.fft.ifft(v * z[:, None])[:, 2] + torch.fft.rfft(v)[1]",
]
WITH_SETUP = [
    ("self.c = nn.Parameter(torch.tensor([1 + 2j, 3j], dtype=torch.cfloat))", "(self.c * X).sum(1).abs()"),
    (
        "self.c = nn.ParameterList([nn.Parameter(torch.rand(())) for _ in range(2)])",
        "sum(c * x for c in self.c)",
    ),
    ("self.c = nn.ParameterDict({'a b': nn.Parameter(torch.ones(1))})", "self.c['a b'] * x"),
    ("self.register_buffer('c', torch.from_numpy(np.float32([1, 2, 3])))", "(v * X) @ self.c"),
    ("self.c = nn.Parameter(torch.FloatTensor([1, 2, 3]))", "(v * X) @ self.c"),
    ("self.c = np.polynomial.hermite.hermgauss(5)", "sum(w * (a * x + n).cos() for n, w in zip(*self.c))"),
    ("self.c = nn.Parameter(torch.tensor(2.0), requires_grad=False)", "x * math.exp(float(self.c))"),
    ("self.c = nn.Sequential(nn.Linear(2, 5), nn.LayerNorm(5), nn.PReLU(), nn.Linear(5, 1))", "self.c(p)"),
    ("self.c = nn.Sequential(nn.Linear(2, 40), nn.Tanh(), nn.Linear(40, 40), nn.SiLU())", "self.c(p).sum(1)"),
    (
        "self.c = nn.Sequential(nn.Linear(2, 40), nn.Tanh(), nn.Linear(40, 40), nn.Tanh()).float()",
        GRAD.format("self.c(p.float())"),
    ),
]


@pytest.mark.parametrize(
    ("setup", "body", "n_outputs"),
    [("pass", body, 1) for body in REAL]
    + [("pass", body, 2) for body in COMPLEX]
    + [(setup, body, 1) for setup, body in WITH_SETUP],
)
def test_the_formula_is_what_torch_computes(setup, body, n_outputs):
    torch.manual_seed(0)
    module = build(body, setup)
    formula = trace(module, POINTS, n_outputs)
    points = np.random.default_rng(2).uniform([[-2], [0.05]], [[2], [1]], (2, 300))
    with double_precision():
        output = module(torch.tensor(points.T.copy(), requires_grad=True).clone()).numpy(force=True)
    expected = np.stack([output.real, output.imag]) if np.iscomplexobj(output) else output.reshape(300, -1).T
    np.testing.assert_allclose(formula(points), expected, rtol=1e-10, atol=1e-11)


@pytest.mark.parametrize("name", ["asinh", "asin", "acos", "acosh", "atanh", "atan"])
def test_complex_inverse_functions_keep_their_digits_far_out_in_every_quadrant(name):
    formula = trace(build(f"torch.{name}(z)"), POINTS, 2)
    z = np.outer(np.geomspace(1, 1e15, 16), np.exp(1j * (0.3 + np.arange(8) * np.pi / 4))).ravel()
    re, im = formula(np.array([z.real / 0.7, z.imag]))
    np.testing.assert_allclose(re + 1j * im, getattr(np, f"arc{name[1:]}")(z), rtol=1e-13)
