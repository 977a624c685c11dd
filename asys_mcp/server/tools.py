"""The five tools and the prompt, as MCP clients see them."""

from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated, TypeVar

import anyio
from mcp.server.mcpserver import Context, Image, MCPServer
from mcp.server.mcpserver.exceptions import ToolError
from mcp.types import ToolAnnotations
from pydantic import Field

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Sources
from asys_mcp.search.iterations import EXAMPLES
from asys_mcp.search.prompt import worker_prompt
from asys_mcp.server.arguments import LenientServer
from asys_mcp.server.handlers import Caller, Handlers
from asys_mcp.server.pages import LIMIT, clip
from asys_mcp.text import printable

_INSTRUCTIONS = (
    "Search for a formula that solves a partial differential equation. Call read_guidance first, and follow "
    "what it returns. Then sample_examples gives you a strategy and earlier candidates; submit_candidate "
    "fits and scores your PyTorch formula, or with dry_run only checks it; get_diagnostics says what to "
    "change; record_strategy hands on what you learned. Lower losses are better, and so are shorter "
    "formulas."
)
_MAX_CALLS = 256
_MAX_WORKER = 48

_T = TypeVar("_T")
_Problem = Annotated[
    str, Field(description="The problem's name. Optional if the server was started for one.")
]
_Worker = Annotated[
    str, Field(description="Your name, the same in every call. Needed if several workers search.")
]
_Page = Annotated[int, Field(description="Which page, if a reply says that it has several.")]


def build_server(
    handlers: Handlers, pinned_worker: str = "", pinned_iteration: int | None = None
) -> MCPServer:
    """The query of a request's URL may pin `problem`, `run`, `worker` and `iteration`, over the arguments."""
    server = LenientServer(
        "asys", instructions=_INSTRUCTIONS, version=version("asys-mcp"), log_level="WARNING"
    )
    threads = anyio.CapacityLimiter(_MAX_CALLS)

    def tool(read_only: bool) -> Callable:
        hints = ToolAnnotations(read_only_hint=read_only, destructive_hint=False, open_world_hint=False)
        return server.tool(annotations=hints, structured_output=False)

    async def answer(ctx: Context, problem: str, worker: str, action: Callable[..., _T], *more: object) -> _T:
        query = getattr(ctx.request_context.request, "query_params", {})
        try:
            name = _worker_name(query.get("worker") or pinned_worker or worker)
            iteration = _iteration(query.get("iteration")) or pinned_iteration
            caller = Caller(
                _problem(problem, query.get("problem")), name, iteration, query.get("run") or None
            )
            return await anyio.to_thread.run_sync(
                action, caller, *more, abandon_on_cancel=True, limiter=threads
            )
        except AsysError as error:
            raise ToolError(clip(printable(str(error)), LIMIT - 100)) from None
        except UnicodeEncodeError:
            raise ToolError(
                "An argument holds half of a surrogate pair, which is not text. Remove it."
            ) from None

    @tool(read_only=True)
    async def read_guidance(
        ctx: Context,
        problem: _Problem = "",
        worker: _Worker = "",
        section: Annotated[
            str,
            Field(
                description=(
                    "Leave out at first. Then: task, interface, size, scores, references, strategy, hints."
                )
            ),
        ] = "",
        page: _Page = 1,
    ) -> str:
        """Start here: the task, the rules, the scores, and how to write a candidate, with a working example.

        With no problem chosen, it lists the problems."""
        return await answer(ctx, problem, worker, handlers.read_guidance, section, page)

    @tool(read_only=False)
    async def sample_examples(
        ctx: Context,
        problem: _Problem = "",
        worker: _Worker = "",
        count: Annotated[int, Field(description="How many examples, from 0 to 4.")] = EXAMPLES,
    ) -> str:
        """Begin a new assignment: a strategy, and earlier candidates with losses, size, source and values.

        Call it once, then submit as many candidates as you like."""
        return await answer(ctx, problem, worker, handlers.sample_examples, count)

    @tool(read_only=False)
    async def submit_candidate(
        ctx: Context,
        model_py: Annotated[
            str, Field(description="The text of model.py, which defines class Candidate(torch.nn.Module).")
        ],
        loss_py: Annotated[
            str, Field(description="The text of loss.py, if not the default training loss.")
        ] = "",
        optim_py: Annotated[
            str, Field(description="The text of optim.py, if not the default optimizer.")
        ] = "",
        config_yaml: Annotated[
            str, Field(description="The text of config.yaml, if your files read one. An object serves too.")
        ] = "",
        parent_id: Annotated[
            str,
            Field(
                description="The candidate that this builds on, or `best` or `short`. Parameters of the same "
                "name start from its fitted values. Its files are not inherited."
            ),
        ] = "",
        note: Annotated[str, Field(description="The idea, in a sentence or two, for later workers.")] = "",
        dry_run: Annotated[
            bool,
            Field(
                description="Fit and store nothing, and answer in seconds: check the files and the rules, "
                "count the size, score the starting values, and print the formula."
            ),
        ] = False,
        problem: _Problem = "",
        worker: _Worker = "",
    ) -> str:
        """Store a candidate formula, fit its parameters in a sandbox, and score it.

        Returns its id, losses, size, place on the front and fitted values. After 45 s it says instead that
        the fit goes on, and get_diagnostics waits for it. Try a new formula with dry_run=true first."""
        sources = Sources(model_py=model_py, loss_py=loss_py, optim_py=optim_py, config_yaml=config_yaml)
        if dry_run:
            return await answer(ctx, problem, worker, handlers.dry_run, sources, parent_id)
        return await answer(ctx, problem, worker, handlers.submit_candidate, sources, parent_id, note)

    @tool(read_only=True)
    async def get_diagnostics(
        ctx: Context,
        candidate_id: Annotated[
            str, Field(description="An id or its beginning, `short`, or `best` (the default).")
        ] = "",
        plot: Annotated[
            bool,
            Field(
                description=(
                    "Also return a picture of the fields, the signed residual and the signed estimated "
                    "error (formula minus solution), each with its own colour scale."
                )
            ),
        ] = False,
        section: Annotated[
            str,
            Field(
                description="Instead of the diagnostics, all of its: source, values, formula, size or output."
            ),
        ] = "",
        zoom: Annotated[
            str,
            Field(
                description='Ranges of coordinates to look at, as in "x=0:0.1, t=0.9:1", or one value, as in '
                '"t=0.5". The signed map and the picture are sampled afresh there, with their own scales.'
            ),
        ] = "",
        page: _Page = 1,
        problem: _Problem = "",
        worker: _Worker = "",
    ) -> list[str | Image]:
        """What to change in a candidate: where in space and time its error and residual sit, with their
        signs, why the fit stopped, and which parameters could go. Waits up to 45 s for a running fit."""
        text, png = await answer(
            ctx, problem, worker, handlers.get_diagnostics, candidate_id, plot, section, page, zoom
        )
        return [text, Image(data=png, format="png")] if png else [text]

    @tool(read_only=False)
    async def record_strategy(
        ctx: Context,
        text: Annotated[
            str, Field(description="What to try next, what to avoid, and why. At most 4,000 characters.")
        ],
        problem: _Problem = "",
        worker: _Worker = "",
    ) -> str:
        """End your assignment with a revised strategy, complete in itself, for a later worker to follow.

        Returns its id and rating."""
        return await answer(ctx, problem, worker, handlers.record_strategy, text)

    @server.prompt(name="worker")
    def start_worker(problem: _Problem = "", worker: _Worker = "") -> str:
        """Work on one assignment of the search for a formula."""
        return worker_prompt(problem, worker)

    return server


def _problem(given: str, pinned: str | None) -> str:
    if pinned and given.strip() not in ("", pinned):
        raise AsysError(f"Your URL is for {pinned[:80]} alone. Leave the argument `problem` out.")
    return pinned or given.strip()


def _worker_name(given: str) -> str:
    name = given.strip() or "worker"
    if len(name.encode()) > _MAX_WORKER or not name.isprintable():
        raise AsysError(f"A worker's name is one line of at most {_MAX_WORKER} bytes. Choose a plainer one.")
    return name


def _iteration(given: str | None) -> int | None:
    if given is not None and not (given.isdecimal() and len(given) < 10 and int(given) > 0):
        raise AsysError(f"The URL's iteration is {given[:20]!r}. Give a whole number from 1.")
    return int(given) if given else None
