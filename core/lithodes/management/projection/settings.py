"""What a projection is asked to do."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from lithodes.errors import Place
from lithodes.kinds.recruitment import FutureRecruitment
from lithodes.kinds.settings import NotNegative, Settings
from lithodes.kinds.validation import validate

MAX_PATHS = 100_000
MAX_YEARS = 100
MAX_DRAWS = 5_000
MAX_F = 1000.0
"""Where most mature males are too small to be caught, as in snow crab, F35% can pass 100."""


class ProjectionSettings(Settings):
    policy: Literal["ofl", "f", "catch", "strategy"]
    f: Annotated[float, Field(ge=0, le=MAX_F)] | None = None
    """Of the directed fleets together. The others stay at their mean F under every policy."""
    catch: NotNegative | None = None
    """What the directed fleets retain each year, in the stock's unit of biomass."""
    strategy: dict[str, Any] = Field(default_factory=dict)
    """Changes to the stock's harvest strategy."""
    recruitment: FutureRecruitment
    years: Annotated[int, Field(ge=1, le=MAX_YEARS)]
    paths: Annotated[int, Field(ge=1, le=MAX_PATHS)]
    draws: Annotated[int, Field(ge=0, le=MAX_DRAWS)]
    """Sets of parameters that the paths share. With none, every path has the estimates."""
    centre_draws: bool = True
    """Move the draws together until their medians agree with the advice."""
    seed: Annotated[int, Field(ge=0)]

    @model_validator(mode="after")
    def _has_what_its_policy_needs(self) -> Self:
        given = {"f": self.f is not None, "catch": self.catch is not None}
        if not given.get(self.policy, True):
            raise ValueError(f"the policy {self.policy} needs a value of {self.policy}")
        for name, is_given in (given | {"strategy": bool(self.strategy)}).items():
            if is_given and name != self.policy:
                raise ValueError(f"{name} does not go with the policy {self.policy}")
        return self


def projection_settings(policy: str | None, **asked: Any) -> ProjectionSettings:
    """Without a policy, a value of `f`, `catch` or `strategy` implies its own."""
    given = (name for name in ("f", "catch", "strategy") if asked[name] not in (None, {}))
    asked["policy"] = policy or next(given, "ofl")
    return validate(ProjectionSettings, asked, Place("projection"))
