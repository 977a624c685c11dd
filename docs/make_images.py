"""Draw the README's picture from a run: `watch`, as console.svg."""

import argparse
import io
import re
from pathlib import Path

from rich.console import Console

from asys_mcp.api.lookup import find_run
from asys_mcp.console.watch import Snapshot, dashboard
from asys_mcp.home import Home
from asys_mcp.population import LiveFits, Store

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("problem")
parser.add_argument("--home", type=Path)
parser.add_argument("--run")
parser.add_argument("--to", type=Path, default=Path(__file__).parent / "images")
given = parser.parse_args()

home = Home.locate(given.home)
store = Store(home)
run = find_run(store, home, given.problem, given.run)
given.to.mkdir(parents=True, exist_ok=True)

console = Console(
    file=io.StringIO(), width=80, record=True, force_terminal=True, markup=False, highlight=False
)
console.print(dashboard(Snapshot.take(store, LiveFits(home), run), 80, 32))
svg = console.export_svg(title=f"asys-mcp watch {run.problem}")
svg = re.sub(r"\s*@font-face \{.*?\}", "", svg, flags=re.DOTALL)  # It would fetch a font from the web.
(given.to / "console.svg").write_text(svg, encoding="utf-8")
print(f"Wrote console.svg to {given.to}")
