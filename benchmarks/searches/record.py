"""The record of all searches, by "problem/run".

A search has its settings, its hints, its counts, and `picks`. That holds `best` and, if some formula is short
enough, `short`, each `by_scores` and `by_validation`. A pick that is shipped names its `folder` in examples/.
"""

import json
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
_FILE = ROOT / "benchmarks/results/searches.json"
_MOST_NUMBERS, LONGEST = 12, 150
"""Of a short formula."""


def is_short(numbers: int, length: int) -> bool:
    return numbers <= _MOST_NUMBERS and length <= LONGEST


def read() -> dict[str, dict]:
    return json.loads(_FILE.read_text("utf-8"))


def write(searches: dict[str, dict]) -> None:
    """A list of plain values takes one line."""
    text = json.dumps(searches, indent=1, ensure_ascii=False)
    text = re.sub(r"(?m)\[\n([^][{}]*?)\n *\]", lambda found: f"[{' '.join(found[1].split())}]", text)
    _FILE.write_text(text + "\n", "utf-8")


def shipped(searches: dict[str, dict]) -> dict[str, tuple[dict, dict]]:
    """Each folder's search and pick."""
    picks = ((search, pair["by_scores"]) for search in searches.values() for pair in search["picks"].values())
    return {pick["folder"]: (search, pick) for search, pick in picks if "folder" in pick}
