"""How sampling and listing scale with the size of a run: python benchmarks/population.py [CANDIDATES]"""

import math
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from asys_mcp.evaluation.records import Result, Size, Sources
from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.problem import find_problem
from asys_mcp.search.fits import FitOptions, FitQueue
from asys_mcp.search.runs import open_run
from asys_mcp.server.handlers import Caller, Handlers, Terms


def fill(home: Home, count: int) -> None:
    """Made-up results, with sources and diagnostics of a usual length."""
    store, rng = Store(home), random.Random(0)
    run = open_run(store, find_problem("nls", home))
    with store.atomically():
        for index in range(len(store.entries(run)), count):
            store.add_candidate(
                run, Sources(model_py=f"# {index}\n" + "pass\n" * 300), worker="w", iteration=1
            )
        for candidate in store.pending():
            losses = {name: 10 ** rng.uniform(-9, 1) for name in ("physics", "ic", "bc", "compatibility")}
            # Accuracy costs size, so that the front has many members.
            numbers, length = (
                round(-math.log10(losses["physics"] / 20) * rng.uniform(n, 9 * n)) for n in (1, 9)
            )
            result = Result(
                status="scored",
                size=Size(parameters=numbers, numbers=numbers, operations=200, length=length),
                scores={"paper": losses, "strict": losses},
                diagnostics={"residual": "text " * 400},
            )
            store.add_result(candidate, result)


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def measure(home: Home) -> dict[str, float]:
    def new_handlers() -> Handlers:
        return Handlers(home, FitQueue(home, FitOptions(adopt=False)), Terms(wait=0, problem="nls"))

    handlers = new_handlers()
    command = [sys.executable, "-m", "asys_mcp", "population", "nls", "--home", str(home.root)]
    actions = {
        "sample_examples": lambda: handlers.sample_examples(Caller("", "w"), 4),
        "  a server's first": lambda: new_handlers().sample_examples(Caller("", "w"), 4),
        "asys-mcp population": lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL),
    }
    seconds = {}
    for name, action in actions.items():
        trials = []
        for _ in range(3):
            began = cpu_seconds()
            action()
            trials.append(cpu_seconds() - began)
        seconds[name] = min(trials)
    return seconds


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        fill(home, 100)
        small = measure(home)
        fill(home, count)
        large = measure(home)
    print(f"{'CPU seconds, best of 3':24}{100:>10,}{count:>10,}     ratio")
    for name in small:
        print(f"{name:24}{small[name]:10.3f}{large[name]:10.3f}{large[name] / small[name]:10.1f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
