"""Neural baselines: a plain PINN for the five problems, and the paper's self-similar PINN for two.

    python benchmarks/baselines.py            run the rows that are missing, then rewrite docs/baselines.md
    python benchmarks/baselines.py --table    only rewrite the table

Budgets are processor seconds on one thread, so other load does not change a result. Each row is saved as
soon as it is done.
"""

import argparse
import contextlib
import json
import math
import platform
import re
import time
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from asys_mcp.domain.points import Points, grid, on_faces, scatter
from asys_mcp.expression import interpret
from asys_mcp.expression.tracing import trace
from asys_mcp.files import write_atomically
from asys_mcp.home import Home
from asys_mcp.problem import Problem, find_problem
from asys_mcp.problem.binding import operate
from asys_mcp.problem.model import Coordinate, Jet
from asys_mcp.validation import Reference, reference, validate

ROOT = Path(__file__).resolve().parent.parent
ROWS = [
    *(f"pinn:{name}" for name in ("nls", "allen_cahn_2d", "keller_segel", "graveleau", "gclm")),
    "ss-pinn:keller_segel",
    "ss-pinn:gclm",
]
PAPER = {"ss-pinn:keller_segel": 0.258, "ss-pinn:gclm": 0.196}
SELF_SIMILAR_SECONDS = 600.0
PROFILE_POINTS = 10_000
ADAM_STEPS = 5000

Loss = Callable[[], Tensor]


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


def slope(values: Tensor, points: Tensor) -> Tensor:
    return torch.autograd.grad(values.sum(), points, create_graph=True)[0]


def expressions(
    problem: Problem, nodes: Sequence[int], where: Points, network: nn.Module
) -> Callable[[], Tensor]:
    """A function that gives nodes of the problem's graph for the network, by nested autograd."""
    points = torch.tensor(where.coordinates.T, requires_grad=True)
    symbols = [s for s in problem.symbols if not isinstance(s, Coordinate | Jet)] if where.lines else []
    line = (
        Points(where.coordinates[:, : where.shape[1]], where.weights[: where.shape[1]], where.lines)
        if symbols
        else None
    )
    matrices = {s: torch.tensor(operate(s, line, np.eye(where.shape[1]))) for s in symbols}

    def evaluate() -> Tensor:
        outputs, known, gradients = network(points), {}, {}

        def jet(component: int, orders: tuple[int, ...]) -> Tensor:
            if not any(orders):
                return outputs[:, component]
            axis = int(np.flatnonzero(orders)[0])
            lower = component, tuple(order - (i == axis) for i, order in enumerate(orders))
            if lower not in gradients:
                gradients[lower] = slope(jet(*lower), points)
            return gradients[lower][:, axis]

        def compute(node: int) -> Tensor:
            op, args, data = problem.graph.nodes[node]
            if op == "const":
                return torch.tensor(data)
            if op != "input":
                return getattr(torch, "mul" if op == "mul0" else op)(*map(value, args))
            symbol = problem.symbols[int(data)]
            if isinstance(symbol, Coordinate):
                return points[:, symbol.index]
            if isinstance(symbol, Jet):
                return jet(symbol.component, symbol.orders)
            return (value(symbol.operand).reshape(where.shape) @ matrices[symbol]).ravel()

        def value(node: int) -> Tensor:
            if node not in known:
                known[node] = compute(node)
            return known[node]

        result = torch.stack([value(node) for node in nodes])
        known.clear()  # The closures form a cycle, which would keep every step's tensors alive.
        gradients.clear()
        return result

    return evaluate


def plain(problem: Problem) -> tuple[nn.Module, Loss]:
    """The mean squares of the residual, the initial misfit and each condition, with equal weights."""
    flat = len(problem.axes) == 1
    start = grid(problem.domain, 256 if flat else 48, [0.0]).coordinates
    data = torch.tensor(interpret(problem.graph, [e.initial[0] for e in problem.evolution], start).T)
    network = Network(problem.bounds, 64, len(problem.components), float(data.abs().max()))
    inside = grid(problem.domain, 128, 32) if problem.is_nonlocal else scatter(problem.domain, 4096, seed=0)
    residual = expressions(problem, [equation.residual for equation in problem.equations], inside, network)
    conditions = [
        [
            expressions(problem, [condition.node], face, network)
            for face in on_faces(problem.domain, condition.axis, condition.at, 128, seed=0)
        ]
        for condition in problem.conditions
    ]

    def loss() -> Tensor:
        total = residual().square().mean() + (network(torch.tensor(start.T)) - data).square().mean()
        for one, *other in conditions:
            total = total + (one() - sum(face() for face in other)).square().mean()
        return total

    return network, loss


def keller_segel(problem: Problem, solved: Reference) -> tuple[nn.Module, Loss]:
    """U'' + (1 + M) U' / eta - eta U' / 2 + U^2 - U = 0, with U(0) from the reference's last time."""
    tau = problem.singular_time - problem.horizon
    reach, peak = problem.axes[0].high / math.sqrt(tau), tau * solved.u[-1, 0]
    profile = Network([(0.0, reach)], 128, 1)
    eta = torch.linspace(1e-3, reach, PROFILE_POINTS)[:, None].requires_grad_()

    def loss() -> Tensor:
        u = profile(eta)
        first = slope(u, eta)
        mass = torch.cat([torch.zeros(1, 1), torch.cumulative_trapezoid(eta * u, eta.detach(), dim=0)])
        residual = slope(first, eta) + ((1 + mass) / eta - eta / 2) * first + u**2 - u
        ends = first[0, 0] ** 2 + u[-PROFILE_POINTS // 20 :].square().mean()
        return (
            residual.square().mean() + 1000 * ends + 100 * (u[0, 0] - peak) ** 2 + (-u).relu().square().mean()
        )

    return SelfSimilar(profile, problem.singular_time, 0.5, lambda r: r), loss


def gclm(problem: Problem, solved: Reference) -> tuple[nn.Module, Loss]:
    """W + beta xi W' + a U W' - H[W] W = 0 with U' = H[W], and W(-1) from the reference's last time."""
    tau, beta, centre = problem.singular_time - problem.horizon, 0.75, problem.axes[0].high
    reach = centre / tau**beta
    anchor = tau * np.interp(centre - tau**beta, solved.axes[0], solved.u[-1])
    profile = Network([(-reach, reach)], 128, 1)
    xi = torch.linspace(-reach, reach, PROFILE_POINTS + 1)[:-1, None].requires_grad_()
    k = 2 * math.pi * torch.fft.rfftfreq(PROFILE_POINTS, 2 * reach / PROFILE_POINTS)
    multipliers = torch.stack([-1j * k.sign(), -k.sign() / k.clamp(min=1e-30) + 0j])

    def loss() -> Tensor:
        w = profile(xi)[:, 0]
        hilbert, velocity = torch.fft.irfft(multipliers * torch.fft.rfft(w))
        residual = (
            w + (beta * xi[:, 0] + problem.constants["a"] * velocity) * slope(w, xi)[:, 0] - hilbert * w
        )
        middle, anchored = profile(torch.tensor([[0.0], [-1.0]]))[:, 0]
        tail = w[xi[:, 0].abs() > 0.95 * reach].square().mean()
        return residual.square().mean() + 1000 * (middle**2 + tail + (anchored - anchor) ** 2)

    def distance(x: Tensor) -> Tensor:
        return torch.where(x >= 0, x - centre, x + centre)

    return SelfSimilar(profile, problem.singular_time, beta, distance), loss


def train(module: nn.Module, loss: Loss, seconds: float) -> dict[str, float]:
    """Adam for 5,000 steps or half the time, then L-BFGS. The weights of the lowest loss are kept."""
    parameters, started = list(module.parameters()), time.process_time()
    count, lowest, best = 0, math.inf, nn.utils.parameters_to_vector(parameters).detach()

    def closure() -> Tensor:
        nonlocal count, lowest, best
        if count and time.process_time() - started > seconds:
            raise TimeoutError
        module.zero_grad()
        value = loss()
        value.backward(inputs=parameters)
        count += 1
        if value.item() < lowest:
            lowest, best = value.item(), nn.utils.parameters_to_vector(parameters).detach()
        return value.detach()

    adam, steps = torch.optim.Adam(parameters, lr=1e-3), 0
    with contextlib.suppress(TimeoutError):
        while steps < ADAM_STEPS and time.process_time() - started < seconds / 2:
            closure()
            nn.utils.clip_grad_norm_(parameters, 1000.0)
            adam.step()
            steps += 1
        torch.optim.LBFGS(
            parameters,
            max_iter=10**9,
            history_size=100,
            line_search_fn="strong_wolfe",
            tolerance_grad=0,
            tolerance_change=0,
        ).step(closure)
    nn.utils.vector_to_parameters(best, parameters)
    return {
        "seconds": time.process_time() - started,
        "evaluations": count,
        "adam_steps": steps,
        "loss": lowest,
    }


def run(row: str, home: Home, share: float) -> dict[str, object]:
    method, name = row.split(":")
    folder = find_problem(name, home)
    problem = folder.problem
    torch.manual_seed(0)
    if method == "pinn":
        budget, (module, loss) = share * problem.budget, plain(problem)
    else:
        build = {"keller_segel": keller_segel, "gclm": gclm}[name]
        budget, (module, loss) = share * SELF_SIMILAR_SECONDS, build(problem, reference(folder, home))
    training = train(module, loss, budget)
    formula = trace(module, scatter(problem.domain, 64, seed=1).coordinates, len(problem.components))
    errors = validate(folder, formula, home).model_dump(include={"rel_l2", "worst_slice", "front_error"})
    machine = f"{platform.system()} {platform.machine()}, torch {torch.__version__}"
    return {"budget": budget, "parameters": len(formula.values), **training, **errors, "machine": machine}


def table(results: dict[str, dict]) -> str:
    lines = [
        "| Baseline | Problem | Weights | CPU seconds | Evaluations | Relative L2 | Worst slice | Paper |",
        "|---|---|--:|--:|--:|--:|--:|--:|",
    ]
    for row in ROWS:
        method, name = row.split(":")
        cells = ["", "", "", "not run", ""]
        if r := results.get(row):
            errors = (
                "not finite" if r[key] is None else f"{r[key]:.3g}" for key in ("rel_l2", "worst_slice")
            )
            cells = [f"{r['parameters']:,}", f"{r['seconds']:.0f}", f"{r['evaluations']:,}", *errors]
        lines.append(f"| {' | '.join([method.upper(), f'`{name}`', *cells, str(PAPER.get(row, ''))])} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--results", type=Path, default=ROOT / "benchmarks/results/baselines.json")
    parser.add_argument(
        "--docs", type=Path, default=ROOT / "docs/baselines.md", help="the page with the table"
    )
    parser.add_argument("--only", choices=ROWS, action="append", help="run this row, even if it has a result")
    parser.add_argument("--share", type=float, default=1.0, help="use this share of each budget, for a trial")
    parser.add_argument("--table", action="store_true", help="run nothing")
    parser.add_argument("--home", type=Path, help="where the references are cached")
    options = parser.parse_args()
    torch.set_default_dtype(torch.float64)
    torch.set_num_threads(1)

    results = json.loads(options.results.read_text()) if options.results.exists() else {}
    missing = [row for row in ROWS if results.get(row, {}).get("share") != options.share]
    for row in [] if options.table else options.only or missing:
        results[row] = {"share": options.share, **run(row, Home.locate(options.home), options.share)}
        write_atomically(
            options.results, lambda file: file.write(f"{json.dumps(results, indent=2)}\n".encode())
        )
        print(row, results[row], flush=True)
    page = options.docs.read_text("utf-8")
    options.docs.write_text(re.sub(r"(?m)^\| Baseline .*\n(\|.*\n)*", table(results), page, count=1), "utf-8")


if __name__ == "__main__":
    main()
