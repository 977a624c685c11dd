"""CPU time of admission and the audit on the paper's candidates, against that of the paper's losses."""

import time
from collections.abc import Callable
from pathlib import Path

from asys_mcp.evaluation.admission import admit
from asys_mcp.evaluation.audit import audit
from asys_mcp.evaluation.sandboxed import Confined
from asys_mcp.evaluation.scoring.paper import paper_losses
from asys_mcp.evaluation.sources import parse_config, read_sources
from asys_mcp.problem import ProblemFolder
from asys_mcp.problem.binding import Bound
from asys_mcp.problem.folder import BUILT_IN


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def row(folder: Path) -> str:
    problem, sources = ProblemFolder(BUILT_IN / folder.name).problem, read_sources(folder)
    formula = Confined(unconfined=False).trace(problem, sources.model_py, parse_config(sources.config_yaml))
    admitting = seconds(lambda: admit(problem, formula))
    auditing = seconds(lambda: audit(problem, formula, 0))
    scoring = seconds(lambda: paper_losses(Bound(problem, formula), 0))
    return (
        f"| `{folder.name}` | {len(formula.values):,} | {admitting:.2f} s | {auditing:.2f} s "
        f"| {auditing / scoring:.1f}× |"
    )


if __name__ == "__main__":
    print("| Candidate | Parameters | Admission | Audit | Audit over scoring |\n|---|---|---|---|---|")
    for example in sorted((Path(__file__).parents[1] / "examples" / "paper").glob("*/")):
        print(row(example))
