"""Replace the demo's steps by the ancestors of a candidate that a search found."""

import argparse
import shutil
from pathlib import Path

import yaml

from asys_mcp.console.demo import FOLDER, Script, Step
from asys_mcp.home import Home
from asys_mcp.population import Store
from asys_mcp.search.runs import SEED_WORKER
from asys_mcp.search.workspaces import files_of

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("id", help="the last step: an id, `short` or `best`")
parser.add_argument("--home", type=Path)
parser.add_argument("--origin", required=True, help="a sentence on where the candidates come from")
parser.add_argument("--reading", default="", help="what the last formula says, in words")
parser.add_argument("--budget", type=float, default=10, help="seconds for each fit")
parser.add_argument("--to", type=Path, default=FOLDER, help="a new folder, or one that holds demo.yaml")
given = parser.parse_args()
if given.to.exists() and not (given.to / "demo.yaml").is_file():
    parser.error(f"{given.to} exists and holds no demo.yaml, so it is not replaced.")

store = Store(Home.locate(given.home))
line = [store.candidate(given.id)]
while line[0].parent:
    line.insert(0, store.candidate(line[0].parent, line[0].run))
parent = "seed" if line[0].worker == SEED_WORKER else None
line = [candidate for candidate in line if candidate.losses and candidate.worker != SEED_WORKER]
if not line:
    parser.error(f"Neither {given.id} nor any ancestor is a worker's scored candidate.")

shutil.rmtree(given.to, ignore_errors=True)
steps = []
for number, candidate in enumerate(line, 1):
    steps.append(Step(folder=f"step-{number}", parent=parent, note=candidate.note))
    parent = steps[-1].folder
    (given.to / parent).mkdir(parents=True)
    for name, text in files_of(candidate.sources).items():
        (given.to / parent / name).write_text(text, encoding="utf-8")
script = Script(
    problem=line[0].run.problem, origin=given.origin, reading=given.reading, budget=given.budget, steps=steps
)
manifest = yaml.safe_dump(script.model_dump(exclude_none=True), sort_keys=False, allow_unicode=True)
(given.to / "demo.yaml").write_text(manifest, encoding="utf-8")
print(f"Wrote {len(steps)} steps to {given.to}")
