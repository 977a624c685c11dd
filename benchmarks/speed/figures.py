"""Measured figures: how they are timed, saved, and written into the manual."""

import json
import os
import platform
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

SAVED = Path(__file__).with_name("figures.json")
PAGE = Path(__file__).parents[2] / "docs" / "speed.md"


class Figure(NamedTuple):
    measure: str
    measured: str


def cpu_seconds(function: Callable[[], Any]) -> float:
    began = time.process_time()
    function()
    return time.process_time() - began


@contextmanager
def one_core() -> Iterator[None]:
    """On Linux, for this thread and for the threads and processes that it starts."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def provenance() -> dict[str, str]:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("torch", "numpy", "llvmlite"))
    return {
        "date": date.today().isoformat(),
        "hardware": f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores",
        "software": f"{platform.system()}, Python {platform.python_version()}, {libraries}",
        "load": f"{os.getloadavg()[0]:.1f}",
    }


def record(row: str, figures: list[Figure], order: list[str]) -> None:
    """Replace one row's figures, and rewrite the page's table from all that are saved."""
    saved = json.loads(SAVED.read_text(encoding="utf-8")) if SAVED.exists() else {}
    saved[row] = provenance() | {"figures": [figure._asdict() for figure in figures]}
    saved = {name: saved[name] for name in order if name in saved}
    SAVED.write_text(json.dumps(saved, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")

    lines = ["| Row | What is measured | Result |", "|---|---|---|"]
    for name, entry in saved.items():
        lines += [f"| `{name}` | {figure['measure']} | {figure['measured']} |" for figure in entry["figures"]]
    runs = dict.fromkeys(f"{e['date']} on {e['hardware']} ({e['software']})" for e in saved.values())
    load = max(float(entry["load"]) for entry in saved.values())
    lines += ["", f"Measured {'; and '.join(runs)}. The load average was at most {load}."]
    before, mark, rest = PAGE.read_text(encoding="utf-8").partition("<!-- figures -->\n")
    after = rest[rest.index("<!-- end of figures -->") :]
    PAGE.write_text(before + mark + "\n".join(lines) + "\n" + after, encoding="utf-8")
