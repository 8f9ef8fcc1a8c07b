"""What a closed loop is asked to do."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from lithodes.errors import InputError
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.recruitment import FutureRecruitment
from lithodes.kinds.settings import Seed
from lithodes.management.choice import choose_strategy
from lithodes.management.projection.settings import (
    MAX_DRAWS,
    MAX_YEARS,
    ProjectionSettings,
    projection_settings,
)
from lithodes.management.projection.summary import require_projection
from lithodes.stocks.strategy import known_strategy

MAX_STRATEGIES = 12
MAX_REPLICATES = 10_000
MAX_YEARS_IN_ALL = 200_000
OWN, OFL = "own", "ofl"


class ClosedLoopSettings(BatchSettings):
    strategies: Annotated[tuple[dict[str, Any], ...], Field(max_length=MAX_STRATEGIES)]
    replicates: Annotated[int, Field(ge=1, le=MAX_REPLICATES)]
    years: Annotated[int, Field(ge=1, le=MAX_YEARS)]
    seed: Seed
    refit: bool
    recruitment: FutureRecruitment
    draws: Annotated[int, Field(ge=0, le=MAX_DRAWS)]
    centre_draws: bool

    @model_validator(mode="after")
    def _can_be_kept(self) -> Self:
        if max(len(self.strategies), 1) * self.replicates * self.years > MAX_YEARS_IN_ALL:
            raise ValueError(f"strategies x replicates x years is at most {MAX_YEARS_IN_ALL:,}")
        return self


@dataclass(frozen=True)
class Candidate:
    """A strategy to test, as the projection that it would be with no error of assessment."""

    label: str
    projection: ProjectionSettings


def candidates(stock: Stock[AssessmentModel], settings: ClosedLoopSettings) -> list[Candidate]:
    """By default the stock's own strategy or, if it has none, the OFL rule."""
    asked = settings.strategies or ({"type": OWN if _has_strategy(stock) else OFL},)
    found = [_candidate(stock, one, settings) for one in asked]
    labels = [one.label for one in found]
    if twice := next((one for one in labels if labels.count(one) > 1), None):
        raise InputError(f"{twice} is given twice", field="strategies")
    return found


def _has_strategy(stock: Stock[AssessmentModel]) -> bool:
    if stock.parts:
        return all(map(_has_strategy, stock.parts.values()))
    return bool(stock.settings.management.strategy or known_strategy(stock))


def _candidate(
    stock: Stock[AssessmentModel], asked: Mapping[str, Any], settings: ClosedLoopSettings
) -> Candidate:
    options = {key: one for key, one in asked.items() if (key, one) != ("type", OWN)}
    changes = " ".join(f"{key}={_written(one)}" for key, one in options.items() if key != "type")
    policy: dict[str, Any] = {"policy": "strategy", "f": None, "catch": None, "strategy": {}}
    if options.get("type") == OFL:
        if changes:
            raise InputError(f"the OFL rule has no settings, such as {changes}", field="strategies")
        policy["policy"] = OFL
    elif len(options) == 1 and options.keys() <= {"f", "catch"}:
        policy |= {"policy": next(iter(options)), **options}
    else:
        policy["strategy"] = options
    shared = ("recruitment", "years", "draws", "centre_draws", "seed")
    projection = projection_settings(
        **policy, **{name: getattr(settings, name) for name in shared}, paths=settings.replicates
    )
    require_projection(stock, projection)
    name = options.get("type") or ("" if changes else _own_name(stock))
    return Candidate(f"{name} {changes}".strip(), projection)


def _written(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, default=str)


def _own_name(stock: Stock[AssessmentModel]) -> str:
    if stock.parts:
        return " + ".join(dict.fromkeys(map(_own_name, stock.parts.values())))
    return str(choose_strategy(stock, {})[0].name)
