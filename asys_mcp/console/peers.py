"""The candidates with which an explanation is compared, and which of them are independent."""

from collections.abc import Callable, Sequence

from asys_mcp.evaluation.explain import Explanation, Peer, explain
from asys_mcp.expression import Formula
from asys_mcp.population import ROUND_OFF, Candidate, Entry, Store, contenders
from asys_mcp.problem import build_problem
from asys_mcp.search.runs import SEED_WORKER

COMPARABLE = 10.0
"""A peer's estimated error is at most this multiple of the explained candidate's."""
_READ, _INDEPENDENT, _RELATIVES = 40, 8, 4
"""The most candidates of each kind that are read, and that are kept."""


def explain_candidate(
    store: Store, candidate: Candidate, seconds: float, say: Callable[[str], None] = lambda _: None
) -> Explanation:
    """Of a candidate that was scored."""
    result, run = candidate.result, candidate.run
    assert result and result.formula
    return explain(
        build_problem(run.source),
        Formula.from_data(result.formula),
        run.held_out_seed,
        peers=peers_of(store, candidate),
        is_flagged=bool(result.flags),
        seconds=seconds,
        say=say,
    )


def peers_of(store: Store, candidate: Candidate) -> list[Peer]:
    """The most accurate of each other lineage, and a few relatives. A copy of the formula is a relative."""
    result, run = candidate.result, candidate.run
    if not (result and result.formula and result.estimate):
        return []
    entries, digests = store.entries(run), {Formula.from_data(result.formula).digest()}
    founders, limit = _founders(entries), COMPARABLE * max(result.estimate.relative, ROUND_OFF)
    others = [entry for entry in contenders(entries, run.settings) if entry.id != candidate.id]
    others.sort(key=lambda entry: entry.losses["physics"])
    leaders = {founders[entry.id]: entry for entry in reversed(others)}
    first = [entry for entry in others if leaders[founders[entry.id]] is entry][:_READ]
    heard, kept = {founders[candidate.id]}, {True: _INDEPENDENT, False: _RELATIVES}
    peers = []
    for entry in first + [entry for entry in others[:_READ] if entry not in first]:
        found = store.candidate(entry.id, run).result
        if found and found.formula and found.estimate and found.trusted and found.estimate.relative <= limit:
            formula = Formula.from_data(found.formula)
            is_independent = founders[entry.id] not in heard and formula.digest() not in digests
            if kept[is_independent]:
                kept[is_independent] -= 1
                heard.add(founders[entry.id])
                digests.add(formula.digest())
                peers.append(Peer(entry.id, formula, is_independent))
    return sorted(peers, key=lambda peer: not peer.is_independent)


def _founders(entries: Sequence[Entry]) -> dict[str, str]:
    """Each one's oldest ancestor. The seed founds no lineage, since any candidate may start from it."""
    founders: dict[str, str] = {}
    seeds = {entry.id for entry in entries if entry.worker == SEED_WORKER}
    for entry in entries:
        parent = entry.parent or entry.id
        founders[entry.id] = entry.id if parent in seeds else founders.get(parent, parent)
    return founders
