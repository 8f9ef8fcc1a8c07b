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
            intervals=Column(
                "Intervals", type="integer", about="How many points the regression has."
            ),
            catchability=Column(
                "Catchability",
                _PER_EFFORT,
                ".4g",
                about="The share of the stock that one unit of effort takes.",
            ),
            catchability_se=Column("SE", _PER_EFFORT, ".4g"),
            initial_abundance=Column("Initial abundance", about="The stock at the season's start."),
            adjusted_r2=Column(
                "Adjusted R2",
                form=".3f",
                about="The share of the variance in CPUE that the regression explains.",
            ),
            p_value=Column("P", form=".3f", about="The P value of its slope."),
            used=Column(
                "Used",
                of=lambda one: one.year in used,
                type="logical",
                about="The season is in its period's mean.",
            ),
        )
        yield Table.of(
            "periods",
            "Mean catchability over each period's seasons with a significant decline.",
            self.periods,
            **PERIOD,
            seasons_used=Column(
                "Seasons used",
                of=lambda one: len(one.seasons_used),
                type="integer",
                about="How many seasons are in the mean.",
            ),
            catchability=Column(
                "Mean catchability",
                _PER_EFFORT,
                ".4g",
                about="The share of the stock that one unit of effort takes.",
            ),
            catchability_se=Column("SE", _PER_EFFORT, ".4g", of="se"),
        )
        yield Table.of(
            "summary",
            "The last period's catchability over that of the period before it.",
            [self],
            ratio=Column("Ratio", about="Above 1 if catchability has risen."),
            log_ratio_se=Column(
                "SE of its log", about="The standard error of the ratio's logarithm."
            ),
            rows_read=ROWS_READ,
        )
        yield dropped_table(self.dropped)
