"""The manual's parts that come from the record, between `<!-- NAME [ARGUMENT] -->` and `<!-- end -->`."""

import re

from benchmarks.paper_table import PAPER
from benchmarks.searches.record import ROOT, is_short, shipped

PAGES = [ROOT / "README.md", ROOT / "docs/results.md", ROOT / "docs/gallery.md"]
_ELSEWHERE = {
    "gclm_profile": "2.5e-10 (15)",
    "ccf_stable": "",
    "ccf_unstable": "",
    "fujita_stationary": "2.7e-11 (38)",
    "nls_widths": "2.5e-04",
    "hamilton_jacobi": "",
    "allen_cahn_1d": "2.2e-05, a network",
    "kdv_cosine": "4.3e-04, a network",
}
_ROUND_OFF = 1e-14
"""A smaller difference from an exact solution depends on the order of the arithmetic."""


def _table(head: list[str], rows: list[list[object]]) -> str:
    lines = [head, ["---", *["--:"] * (len(head) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _error(pick: dict) -> str:
    found = pick["validation"]
    if "rel_l2" not in found:
        return "no reference"
    if "rel_l2" in found.get("bounded", ()):
        return f"below {found['rel_l2']:.1e}"
    return "round-off" if found["rel_l2"] < _ROUND_OFF else f"{found['rel_l2']:.1e}"


def _cell(pick: dict | None) -> str:
    return f"{_error(pick)} ({pick['numbers']:,}){'†' * pick.get('own_loss', False)}" if pick else "–"


def _physics(pick: dict) -> str:
    return f"{pick['estimate']['relative']:.1e}" + ("" if pick["estimate"]["trusted"] else " (not trusted)")


def _both(pair: dict | None) -> list[str]:
    if pair is None:
        return ["–", "–"]
    own, other = pair["by_scores"], pair["by_validation"]
    return [_cell(own), "the same" if other and other["id"] == own["id"] else _cell(other)]


def _pair(searches: dict, kind: str, problem: str) -> dict | None:
    """That of the search whose pick is shipped. A short one that is also the best is shipped once."""
    picks = shipped(searches)
    search, _ = picks.get(f"{kind}/{problem}") or picks[f"best/{problem}"]
    return search["picks"].get(kind)


def _compared(searches: dict, head: str, known: dict[str, str]) -> str:
    rows = [
        [
            f"`{name}`",
            text or "–",
            *_both(_pair(searches, "short", name)),
            *_both(_pair(searches, "best", name)),
        ]
        for name, text in known.items()
    ]
    return _table(
        ["Problem", head, "Up to 12 numbers", "By validation", "Most accurate", "By validation"], rows
    )


def five(searches: dict) -> str:
    return _compared(searches, "The paper", {name: f"{error:.2e}" for name, (error, _) in PAPER.items()})


def further(searches: dict) -> str:
    return _compared(searches, "Elsewhere", _ELSEWHERE)


def efforts(searches: dict, guidance: str) -> str:
    def row(name: str, search: dict) -> list[object]:
        pair = search["picks"].get("best")
        counts = [search[key] for key in ("workers", "iterations", "submissions")]
        judged = _physics(pair["by_scores"]) if pair else "–"
        faulty = search["not_scored"] + search["flagged"]
        return [f"`{name}`", *counts, faulty, _error(search["seed"]), judged, *_both(pair)]

    head = ["Search", "Workers", "Iterations", "Submissions", "Faulty", "Seed", "Estimate"]
    rows = [row(name, s) for name, s in sorted(searches.items()) if s["settings"]["guidance"] == guidance]
    return _table([*head, "Pick by scores", "By validation"], rows)


def together(searches: dict, problem: str) -> str:
    """The errors of the picks by scores so far, for a population and for a lone worker."""

    def leader(search: dict, count: int, only_short: bool) -> str:
        rows = [dict(zip(search["columns"], row, strict=True)) for row in search["course"][:count]]
        rows = [row for row in rows if row["state"] == "trusted"]
        rows = [r for r in rows if not only_short or is_short(r["numbers"], r["length"])]
        pick = min(rows, key=lambda row: row["physics"], default=None)
        return f"{'below ' * pick['is_bound']}{pick['rel_l2']:.1e}" if pick else "–"

    pair = [searches[f"{problem}/{run}"] for run in ("blind", "lone")]
    total, iterations = pair[0]["submissions"], pair[0]["iterations"]
    rows = [
        [count, *(leader(search, count, only_short) for only_short in (True, False) for search in pair)]
        for count in (total * k // iterations for k in range(1, iterations + 1))
    ]
    head = [
        "Submissions",
        "Up to 12 numbers: population",
        "lone worker",
        "Most accurate: population",
        "lone worker",
    ]
    return _table(head, rows)


def figures(searches: dict, problem: str) -> str:
    picks = shipped(searches)
    rows = [
        [
            f"[`{name}`](../examples/{name})",
            _error(pick),
            _physics(pick),
            *(f"{pick[key]:,}" for key in ("numbers", "length")),
        ]
        for name in (f"short/{problem}", f"best/{problem}")
        if name in picks and (pick := picks[name][1])
    ]
    return _table(["Formula", "Error", "Its estimate", "Fitted numbers", "Length"], rows)


def formula(searches: dict, problem: str) -> str:
    picks = shipped(searches)
    _, pick = picks.get(f"short/{problem}") or picks[f"best/{problem}"]
    return f"```math\n{pick['latex'].strip()}\n```"


_PARTS = {part.__name__: part for part in (five, further, efforts, together, figures, formula)}


def filled(page: str, searches: dict) -> str:
    def part(found: re.Match) -> str:
        name, *arguments = found[1].split()
        return f"<!-- {found[1]} -->\n\n{_PARTS[name](searches, *arguments)}\n\n<!-- end -->"

    return re.sub(r"(?s)<!-- ([\w ]+) -->.*?<!-- end -->", part, page)
