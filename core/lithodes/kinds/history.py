"""What was set and caught in past seasons. Any stock may have this, and no model fits it."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, TypeAlias

from pydantic import Field, NonNegativeInt

from lithodes.kinds.settings import NotNegative
from lithodes.kinds.validation import Row

Concern: TypeAlias = Literal["assessment", "population_dynamics", "ecosystem", "fishery"]

AMOUNTS = {
    "msst": "MSST",
    "mmb": "MMB",
    "tac": "TAC",
    "retained_catch": "Retained catch",
    "total_catch": "Total catch",
    "ofl": "OFL",
    "abc": "ABC",
}
"""The columns of the Council's status table, in its order."""
CATCHES = ("retained_catch", "total_catch")

_Season = Annotated[int, Field(ge=1900, le=2999)]


def in_a_sentence(amount: str) -> str:
    """As "OFL" or "retained catch"."""
    return label if (label := AMOUNTS[amount]).isupper() else label.lower()


class PastSeason(Row):
    """One season, as it was set and as it turned out. Any cell but the season may be blank.

    Each amount has its unit in its heading, as in `ofl_t` or `TAC (million lb)`, or in the column
    `unit`. Once read, amounts are in the stock's unit of biomass.
    """

    table: ClassVar[str] = "history"
    key: ClassVar[tuple[str, ...]] = ("season",)

    season: _Season
    """As 2023/24, or the year in which it opened. The column may be headed `year`."""
    msst: NotNegative | None = None
    """The minimum stock size threshold that this season was judged against."""
    mmb: NotNegative | None = None
    """The mature male biomass at mating that was reported for this season."""
    tac: NotNegative | None = None
    """The total allowable catch or guideline harvest level that was set, or `closed`."""
    retained_catch: NotNegative | None = None
    """The catch that was landed, or `confidential`."""
    total_catch: NotNegative | None = None
    """Retained catch, dead discards and dead bycatch, or `confidential`."""
    ofl: NotNegative | None = None
    """The overfishing limit that was set."""
    abc: NotNegative | None = None
    """The acceptable biological catch that was set."""
    buffer: Annotated[float, Field(ge=0, lt=1)] | None = None
    """The share of the OFL that was taken off, as 0.25 or 25%. By default, 1 - ABC / OFL."""
    buffer_reason: str = ""
    """Why that buffer was chosen."""
    vessels: NonNegativeInt | None = None
    """How many fished. With one or two, the season's catch is masked."""
    pot_lifts: NotNegative | None = None
    """The directed fishery's effort."""
    confidential: bool = False
    """Whether the season's catch is to be masked, whatever the number of vessels."""
    source: str = ""
    """Where the row comes from. The report cites it."""
    simulated: bool = False
    """Whether the row is invented. It is then used only with a stock that is simulated too."""


class Risk(Row):
    """One of the four concerns in the Council's risk table."""

    table: ClassVar[str] = "risk"
    key: ClassVar[tuple[str, ...]] = ("season", "concern")

    season: _Season
    """The season that the advice is for. Rows of other seasons are kept, and not shown."""
    concern: Concern
    """What the row is about."""
    level: Annotated[int, Field(ge=1, le=4)] | None = None
    """The level of concern, from 1 for none beyond the usual."""
    reason: str = ""
    """The evidence for that level."""
    simulated: bool = False
    """Whether the row is invented. It is then used only with a stock that is simulated too."""


HISTORY_TABLES: tuple[type[Row], ...] = (PastSeason, Risk)


@dataclass(frozen=True)
class ManagementHistory:
    seasons: tuple[PastSeason, ...] = ()
    risks: tuple[Risk, ...] = ()

    def by_year(self, column: str) -> dict[int, float]:
        cells = ((row.season, getattr(row, column)) for row in self.seasons)
        return {year: cell for year, cell in cells if cell is not None}

    def confidential_years(self, least_vessels: int) -> set[int]:
        """A count here only ever adds a mask, since a scenario may inherit it with other catch."""
        return {
            row.season
            for row in self.seasons
            if row.confidential or 0 < (row.vessels or 0) < least_vessels
        }
