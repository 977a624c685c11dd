"""Read `optim.py`: which optimizers run, in what order, and on how much of the time interval."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, ValidationError

from asys_mcp.errors import AsysError

_Share = Annotated[float, Field(gt=0, le=1)]


class Stage(BaseModel, frozen=True, extra="forbid"):
    method: Literal["lbfgs", "bfgs", "lm", "adam"] = "lbfgs"
    steps: Annotated[int, Field(ge=0)] | None = None
    seconds: Annotated[float, Field(gt=0)] | None = None
    tolerance: Annotated[float, Field(ge=0)] = 1e-5
    learning_rate: Annotated[float, Field(gt=0)] = 1e-2
    history: Annotated[int, Field(ge=1, le=500)] = 50
    window: _Share | Annotated[list[_Share], Field(min_length=1, max_length=40)] = 1.0
    starts: Annotated[int, Field(ge=1, le=64)] = 1
    spread: Annotated[float, Field(gt=0)] = 0.3
    freeze: list[str] = []

    @property
    def windows(self) -> list[float]:
        return self.window if isinstance(self.window, list) else [self.window]


class Plan(BaseModel, frozen=True):
    stages: Annotated[list[Stage], Field(min_length=1, max_length=20)] = [Stage()]
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0


def read_plan(namespace: Mapping[str, Any], config: dict[str, Any]) -> Plan:
    """The plan in the globals of `optim.py`: `stages`, a list or a function of the config, and `seed`."""
    example = 'Example: stages = [{"method": "lm", "steps": 200}]'
    if "stages" not in namespace:
        raise AsysError(
            f"optim.py does not define `stages`. It chooses settings and takes no steps. {example}"
        )
    stages = namespace["stages"]
    stages = stages(config) if callable(stages) else stages
    try:
        listed = [stages] if isinstance(stages, dict) else stages
        return Plan.model_validate({"stages": listed, "seed": namespace.get("seed", 0)})
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"][:3]))
        raise AsysError(
            f"optim.py: {place}: {first['msg']} (got {first['input']!r:.80}). "
            f"A stage is a dict with any of the keys {', '.join(Stage.model_fields)}. {example}"
        ) from None
