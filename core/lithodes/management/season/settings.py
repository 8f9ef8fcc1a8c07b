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
    """The year in which the season opens: the stock's last, whose catch it replaces, or the one
    after."""
    tac_lb: Positive
    """The season's TAC in pounds. Where several fleets share a TAC, this fleet's part of it."""
    ofl_lb: Positive | None = None
    """The OFL that was set for this season, in pounds. The overfishing test needs it."""
    fleet: str | None = None
    """The fleet whose landings these are, if the stock has several directed fleets."""
    mean_weight: Literal["landings", "observer"] = "landings"
    """Where the mean weight of a retained crab comes from: the `landings`, or the legal males that
    an `observer` sampled."""
    as_of: _Date | None = None
    """The day to which the landings are complete; later ones are refused. The default is that of
    the last landing."""
    opens: _Date | None = None
    """The first day of fishing, from which a young season's pace is counted."""
    closes: _Date | None = None
    """The last day of fishing. There is a finding if the TAC will not be taken by then at the
    recent pace."""
    pace_days: Annotated[int, Field(ge=1, le=366)] = 14
    """The finishing date assumes the mean daily catch of this many recent days."""
    bycatch_years: Annotated[int, Field(ge=1, le=50)] = 3
    """Every other fleet is given its mean catch of this many years before the season."""
    simulated: bool = False
    """The season's data are simulated, which labels the results as a demonstration."""
