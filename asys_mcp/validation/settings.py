"""The `validation:` section of `problem.yaml`."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, FiniteFloat, ValidationError, WithJsonSchema, field_validator

from asys_mcp.datafiles import DataFile
from asys_mcp.errors import AsysError
from asys_mcp.problem import ProblemFolder, parse_expression
from asys_mcp.problem.language.tokens import spelled
from asys_mcp.problem.spec import telling_faults

Kind = Literal[
    "spectral",
    "lines",
    "free_boundary",
    "collocation",
    "least_squares",
    "characteristics",
    "finite_volume",
    "legendre",
    "ode",
]
_Count = Annotated[int, Field(ge=8, le=16_384)]
_Positive = Annotated[FiniteFloat, Field(gt=0)]
_Number = Annotated[FiniteFloat, WithJsonSchema({"type": ["number", "string"]})]
"""In a file it may be an expression."""


class Front(BaseModel, frozen=True, extra="forbid"):
    """A front on the one space axis: the lowest point at which the first field crosses a level."""

    level: FiniteFloat = Field(description="The field's value at the front.")
    width: _Positive = Field(description="The error near the front is taken within this distance of it.")
    fit_from: FiniteFloat | None = Field(
        None, description="Fit the front's position to C (T - t)^beta from this time to the horizon."
    )


class Settings(BaseModel, frozen=True, extra="forbid", coerce_numbers_to_str=True):
    """How candidates are validated offline. No worker, fit or score reads it."""

    exact: str | dict[str, str] | None = Field(None, description="The exact solution, or one for each field.")
    definitions: dict[str, str] = Field({}, description="Named expressions that only `exact` may use.")
    data: str | DataFile | None = Field(None, description="A file of the solution's values.")
    solver: Kind | None = Field(None, description="By default the solver follows from the problem's kind.")
    times: Annotated[int, Field(ge=2, le=4001)] | None = Field(None, description="Stored times.")
    grid: _Count | list[_Count] | None = Field(None, description="Stored points along each axis.")
    tolerance: Annotated[float, Field(ge=1e-10, le=0.01)] = Field(
        1e-5, description="Grids are refined until two in a row differ by this relative L2."
    )
    seconds: Annotated[float, Field(gt=0, le=86_400)] = Field(
        60, description="Processor time to make the reference. Refining it may take half as much again."
    )
    band: tuple[FiniteFloat, FiniteFloat] | None = Field(
        None, description="The interface is where the first field lies between these values."
    )
    front: Front | None = None
    unknowns: dict[str, _Number] = Field({}, description="The true values of unknown constants.")

    @property
    def data_file(self) -> DataFile | None:
        """That of the reference. An exact solution comes before it."""
        if self.exact is not None:
            return None
        return DataFile(file=self.data) if isinstance(self.data, str) else self.data

    @field_validator("exact", "unknowns")
    @classmethod
    def _spell_names(cls, value: object) -> object:
        return {spelled(name): item for name, item in value.items()} if isinstance(value, dict) else value


def read_settings(folder: ProblemFolder) -> Settings:
    """The folder's settings, checked against its problem."""
    place = f"In the `validation` section of {folder.path / 'problem.yaml'}"
    try:
        settings = Settings.model_validate(_with_numbers(folder, place))
    except ValidationError as error:
        fault = min(telling_faults(error), key=lambda fault: fault["type"] == "missing")
        path = [str(part) for part in fault["loc"] if part != DataFile.__name__]
        if fault["type"] == "extra_forbidden":
            keys = ", ".join(
                (Settings if len(path) < 2 else Front if path[0] == "front" else DataFile).model_fields
            )
            raise AsysError(f"{place}, `{path[-1]}` is not a key. Use one of: {keys}.") from None
        is_inner = path[:1] in (["front"], ["unknowns"]) or DataFile.__name__ in fault["loc"]
        key = ".".join(path[: 1 + is_inner]) or "validation"
        raise AsysError(f"{place}, `{key}` cannot be {fault['input']!r}: {fault['msg']}.") from None
    if mismatch := _mismatch(settings, folder):
        raise AsysError(f"{place}, {mismatch}.")
    return settings


def _with_numbers(folder: ProblemFolder, place: str) -> Any:
    """The section, with the expressions under `unknowns` worked out. Each may use those before it."""
    section = folder.validation or {}
    if not isinstance(section, dict) or not isinstance(section.get("unknowns"), dict):
        return section
    truths: dict[str, Any] = {}
    definitions = section["definitions"] if isinstance(section.get("definitions"), dict) else {}
    for name, stated in section["unknowns"].items():
        if isinstance(stated, str):
            earlier = {str(key): value for key, value in truths.items() if isinstance(value, int | float)}
            try:
                graph, (real, imaginary) = parse_expression(folder.problem, stated, earlier, definitions)
            except AsysError as error:
                raise AsysError(f"{place}, `unknowns.{name}` cannot be read: {error}") from None
            if graph.value(real) is None or imaginary != graph.zero:
                raise AsysError(
                    f"{place}, `unknowns.{name}` is not a real number. Write it with numbers and constants."
                )
            stated = graph.value(real)
        truths[name] = stated
    return section | {"unknowns": truths}


def _mismatch(settings: Settings, folder: ProblemFolder) -> str:
    problem = folder.problem
    fields = [name for name, _ in problem.fields]
    stated = fields[:1] if isinstance(settings.exact, str) else list(settings.exact or fields)
    if sorted(stated) != sorted(fields):
        return f"`exact` must give one expression for each field. Write {{{': ..., '.join(fields)}: ...}}"
    if problem.is_family and settings.data_file:
        return (
            "`data` cannot serve a family. Give `exact`, which may use the parameters, or remove it to have "
            "each member solved"
        )
    if isinstance(settings.grid, list) and len(settings.grid) != len(problem.axes):
        return f"`grid` has {len(settings.grid)} numbers. Give one, or one for each of the space axes"
    if strangers := sorted(settings.unknowns.keys() - problem.unknowns.keys()):
        known = ", ".join(problem.unknowns) or "none"
        return f"`unknowns` names {strangers[0]}, but the problem's unknown constants are: {known}"
    if settings.band and settings.band[0] >= settings.band[1]:
        return f"`band` is {list(settings.band)}. Give the lower value first"
    if settings.band and settings.front:
        return "both `band` and `front` say where the interface is. Keep one"
    if settings.front and len(problem.axes) != 1:
        return "`front` needs one space axis. Use `band` instead"
    time = problem.domain.time
    start = settings.front.fit_from if settings.front else None
    if start is not None and time and time.backward:
        return "`front.fit_from` needs time that runs forward. Remove it"
    if start is not None and (time is None or not 0 <= time.share(start) < 1):
        return f"`front.fit_from` is {start:g}. Give a time of the run before the horizon, or remove it"
    return ""
