"""Taking a candidate in. Once `submit` returns, it is on disk, and any server of the home will fit it."""

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Sources
from asys_mcp.evaluation.sources import clean
from asys_mcp.home import Home
from asys_mcp.population import Run, Store
from asys_mcp.search.iterations import standing
from asys_mcp.search.workspaces import files_of, workspace, write_copies

MAX_NOTE = 2000


def submit(
    store: Store,
    home: Home,
    run: Run,
    sources: Sources,
    *,
    worker: str,
    parent: str | None = None,
    note: str = "",
    iteration: int | None = None,
) -> tuple[str, bool]:
    """The candidate's id, and whether it is new. `parent` is an id, a unique prefix of one, or a pick."""
    sources = clean(sources)
    if len(note) > MAX_NOTE:
        raise AsysError(
            f"A note takes at most {MAX_NOTE:,} characters, and this has {len(note):,}. Shorten it."
        )
    parent = store.candidate(parent, run).id if parent else None
    with store.atomically():
        assignment, iteration = standing(store, run, worker, iteration)
        candidate_id, is_new = store.add_candidate(
            run,
            sources,
            worker=worker,
            iteration=iteration,
            parent=parent,
            assignment=assignment.id if assignment else None,
            note=note.strip(),
        )
    if is_new:
        write_copies(workspace(home, run, assignment) / candidate_id, files_of(sources))
    return candidate_id, is_new
