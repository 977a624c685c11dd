"""Measure speed and memory, and rewrite docs/speed.md: python -m benchmarks.speed [ROW ...]"""

import argparse
from contextlib import nullcontext
from functools import partial

from threadpoolctl import threadpool_limits

import asys_mcp.evaluation.confined.preload  # noqa: F401  The state in which a fit starts.
from benchmarks.speed import engine, fits, kernels
from benchmarks.speed.evaluations import evaluations
from benchmarks.speed.figures import one_core, record
from benchmarks.speed.submissions import submissions, warm
from benchmarks.speed.tracing import tracing

ROWS = {
    "cold": evaluations,
    "warm": warm,
    "submit": submissions,
    "tracing": tracing,
    "symbolic": partial(kernels.gradients, ("allen_cahn_2d", "nls", "keller_segel")),
    "networks": partial(kernels.gradients, ("graveleau", "gclm")),
    "jax": kernels.against_jax,
    "grid": engine.grids,
    "compile": kernels.compilation,
    "large": engine.large,
    "fits": fits.against_earlier,
    "cores": fits.on_two_cores,
    "mixture": kernels.mixture,
    "optimizers": kernels.optimizers,
    "scaling": kernels.scaling,
    "memory": kernels.memory,
}
ON_ALL_CORES = ("cold", "warm", "cores")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.speed", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)}; by default all")
    parser.add_argument("--no-save", action="store_true", help="only print the figures")
    options = parser.parse_args()
    if unknown := set(options.rows) - set(ROWS):
        parser.error(f"there is no row {min(unknown)!r}; choose from {', '.join(ROWS)}")
    with threadpool_limits(1):
        for row in options.rows or ROWS:
            with nullcontext() if row in ON_ALL_CORES else one_core():
                figures = list(ROWS[row]())
            for measure, measured in figures:
                print(f"{measure}: {measured}", flush=True)
            if not options.no_save:
                record(row, figures, list(ROWS))


if __name__ == "__main__":
    main()
