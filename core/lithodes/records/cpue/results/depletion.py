"""Catchability from depletion within seasons."""

from collections.abc import Iterator
from dataclasses import dataclass

from lithodes.kinds.cpue.reported import Dropped, SeasonDepletion
from lithodes.records.cpue.results.cleaned import PERIOD, ROWS_READ, dropped_table
from lithodes.results import YEAR, Column, Result, Table

_PER_EFFORT = "per unit of effort"


@dataclass(frozen=True)
class PeriodCatchability:
    years: tuple[int, int]
    seasons_used: tuple[int, ...]
    catchability: float | None
    se: float | None


@dataclass(frozen=True)
class Catchabilities(Result):
    seasons: tuple[SeasonDepletion, ...]
    periods: tuple[PeriodCatchability, ...]
    ratio: float | None
    """The last period's mean catchability over that of the period before it."""
    log_ratio_se: float | None
    rows_read: int
    dropped: tuple[Dropped, ...]
    warnings: tuple[str, ...] = ()

    def tidy(self) -> Iterator[Table]:
        used = {year for period in self.periods for year in period.seasons_used}
        yield Table.of(
            "seasons",
            "Each season's regression. Abundance is in the unit of the catch.",
            self.seasons,
            year=YEAR,
            intervals=Column("Intervals"),
            catchability=Column("Catchability", _PER_EFFORT, ".4g"),
            catchability_se=Column("SE", _PER_EFFORT, ".4g"),
            initial_abundance=Column("Initial abundance"),
            adjusted_r2=Column("Adjusted R2", form=".3f"),
            p_value=Column("P", form=".3f"),
            used=Column("Used", of=lambda one: one.year in used),
        )
        yield Table.of(
            "periods",
            "Mean catchability over each period's seasons with a significant decline.",
            self.periods,
            **PERIOD,
            seasons_used=Column("Seasons used", of=lambda one: len(one.seasons_used)),
            catchability=Column("Mean catchability", _PER_EFFORT, ".4g"),
            catchability_se=Column("SE", _PER_EFFORT, ".4g", of="se"),
        )
        yield Table.of(
            "summary",
            "The last period's catchability over that of the period before it.",
            [self],
            ratio=Column("Ratio"),
            log_ratio_se=Column("SE of its log"),
            rows_read=ROWS_READ,
        )
        yield dropped_table(self.dropped)
