"""The append-only store of runs, candidates and strategies, and what is derived from it."""

from asys_mcp.population.live import LiveFit, LiveFits
from asys_mcp.population.ranking import (
    ROUND_OFF,
    Ranking,
    best,
    contenders,
    is_clean,
    is_doubted,
    rank,
    round_off,
)
from asys_mcp.population.ratings import FIRST_RATING
from asys_mcp.population.records import (
    Assignment,
    Candidate,
    Entry,
    Game,
    Guidance,
    Hint,
    Run,
    RunSettings,
    Strategy,
)
from asys_mcp.population.shortlist import shortlist
from asys_mcp.population.store import Store

__all__ = [
    "FIRST_RATING",
    "ROUND_OFF",
    "Assignment",
    "Candidate",
    "Entry",
    "Game",
    "Guidance",
    "Hint",
    "LiveFit",
    "LiveFits",
    "Ranking",
    "Run",
    "RunSettings",
    "Store",
    "Strategy",
    "best",
    "contenders",
    "is_clean",
    "is_doubted",
    "rank",
    "round_off",
    "shortlist",
]
