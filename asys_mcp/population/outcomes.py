"""The queries that give each candidate's outcome under one version of the error estimate.

`outcomes` holds the first, and `rescorings` those of later versions. A run is ranked by the highest of its
`versions`, which is appended only once every scored candidate has an outcome under it. So a ranking never
mixes versions, wherever a rescoring was cut short.
"""

from collections.abc import Container

from asys_mcp.evaluation.records import DIMENSIONS

_RESCORED = "LEFT JOIN rescorings r ON r.candidate = c.key AND r.version = :version"
_MEASURED = "LEFT JOIN lengths l ON l.key = c.key"
_CANDIDATES = f"candidates c LEFT JOIN outcomes o ON o.key = c.key {_RESCORED} {_MEASURED}"
_STATUS = "coalesce(r.status, o.status, 'pending')"
_NUMBERS = "coalesce(recounted, numbers, 0)"
_ENTRY = (
    f"id, parent, worker, iteration, assignment, submitted, {_STATUS}, ifnull(r.flagged, o.flagged), "
    f"ifnull(parameters, 0), {_NUMBERS}, ifnull(operations, 0), coalesce(r.losses, o.losses, '{{}}'), "
    "coalesce(r.trusted, o.trusted, 1), coalesce(r.why, o.why, ''), ifnull(length, 0)"
)
_SCORED_EARLIER = f"{_CANDIDATES} WHERE run = :run AND o.status = 'scored' AND o.version < :version"

VERSION = "ifnull(max(version), 1) FROM versions WHERE run = ?"
HELD_BACK = (
    "id FROM pending CROSS JOIN candidates c USING (key) "
    "WHERE (SELECT ifnull(max(version), 1) FROM versions v WHERE v.run = c.run) != ?"
)
ENTRIES = f"{_ENTRY} FROM {_CANDIDATES} WHERE run = :run AND c.key > :after ORDER BY c.key"
BY_KEYS = f"{_ENTRY} FROM {_CANDIDATES} WHERE c.key IN (SELECT value FROM json_each(:keys)) ORDER BY c.key"
TALLY = f"{_STATUS}, count(*) FROM {_CANDIDATES} WHERE run = :run GROUP BY 1"
UNMEASURED = (
    f"{_ENTRY} FROM {_CANDIDATES} WHERE run = :run AND {_STATUS} = 'scored' AND length IS NULL ORDER BY c.key"
)
TO_RESCORE = f"id FROM {_SCORED_EARLIER} AND r.key IS NULL ORDER BY c.key LIMIT :count"
RESCORED = f"count(r.key), count(*) FROM {_SCORED_EARLIER}"


def contending(limited: Container[str]) -> str:
    """Key, physics, length, numbers and operations. The limits come as JSON, to be rounded as losses are."""
    losses = "ifnull(r.losses, o.losses)"
    within = "".join(
        f"AND ifnull(json_extract({losses}, '$.{name}'), 0) <= json_extract(:limits, '$.{name}') "
        for name in DIMENSIONS
        if name in limited
    )
    return (
        f"c.key, json_extract({losses}, '$.physics'), ifnull(length, 0), {_NUMBERS}, operations "
        f"FROM {_CANDIDATES} WHERE run = :run AND {_STATUS} = 'scored' AND NOT ifnull(r.flagged, o.flagged) "
        f"AND ifnull(r.trusted, o.trusted) >= :trusted AND {_NUMBERS} <= ifnull(:most, numbers) {within}"
        "ORDER BY c.key"
    )


def lowest(loss: str) -> list[str]:
    """A query for each table, which follows that table's index on the loss. Rows begin with value and key."""
    name = DIMENSIONS[DIMENSIONS.index(loss)]
    tables = {
        "o": f"outcomes o CROSS JOIN candidates c ON c.key = o.key {_RESCORED}",
        "r": "rescorings r CROSS JOIN candidates c ON c.key = r.candidate JOIN outcomes o ON o.key = c.key",
    }
    return [
        f"json_extract({own}.losses, '$.{name}') AS loss, c.key, {_ENTRY} FROM {joined} {_MEASURED} "
        f"WHERE run = :run AND {own}.version = :version AND {own}.trusted >= :trusted AND loss >= 0 "
        "ORDER BY loss LIMIT :count"
        for own, joined in tables.items()
    ]
