"""The `season.toml` of a folder of data to date."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, Strict

from lithodes.files.dates import season_start
from lithodes.kinds.settings import Positive, Settings

SEASON_FILE = "season.toml"


def _year(given: object) -> object:
    return season_start(given) or given if isinstance(given, str) else given


def _date(given: object) -> object:
    return date.fromisoformat(given) if isinstance(given, str) else given


_Date = Annotated[date, Strict(), BeforeValidator(_date)]


class SeasonSettings(Settings):
    year: Annotated[int, Field(ge=1900, le=9000), BeforeValidator(_year)]
    """The crab year: the stock's last, whose catch it replaces, or the one after."""
    tac_lb: Positive
    """Where several fleets share a TAC, this fleet's part of it."""
    ofl_lb: Positive | None = None
    """As it was set for this season. The overfishing test needs it."""
    fleet: str | None = None
    """Whose landings these are, if the stock has several directed fleets."""
    mean_weight: Literal["landings", "observer"] = "landings"
    """Of retained crab, or of the legal males that observers sampled."""
    as_of: _Date | None = None
    """The day to which the landings are complete. The default is that of the last one."""
    opens: _Date | None = None
    """The first day of fishing, from which a young season's pace is counted."""
    closes: _Date | None = None
    pace_days: Annotated[int, Field(ge=1, le=366)] = 14
    """The finishing date assumes the daily catch of this many recent days."""
    bycatch_years: Annotated[int, Field(ge=1, le=50)] = 3
    simulated: bool = False
