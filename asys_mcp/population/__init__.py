"""The append-only store of runs, candidates and strategies, and what is derived from it."""

from asys_mcp.population.advance import advances
from asys_mcp.population.front import PICKS, Front, front_of
from asys_mcp.population.live import LiveFit, LiveFits
from asys_mcp.population.placement import Placement, place_label, placement, trial_entry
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
    "PICKS",
    "ROUND_OFF",
    "Assignment",
    "Candidate",
    "Entry",
    "Front",
    "Game",
    "Guidance",
    "Hint",
    "LiveFit",
    "LiveFits",
    "Placement",
    "Ranking",
    "Run",
    "RunSettings",
    "Store",
    "Strategy",
    "advances",
    "best",
    "contenders",
    "front_of",
    "is_clean",
    "is_doubted",
    "place_label",
    "placement",
    "rank",
    "round_off",
    "shortlist",
    "trial_entry",
]
