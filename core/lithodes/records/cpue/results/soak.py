"""CPUE at a standard soak time."""

from collections.abc import Iterator
from dataclasses import dataclass

from lithodes.kinds.cpue.reported import Dropped
from lithodes.records.cpue.results.cleaned import PERIOD, ROWS, ROWS_READ, dropped_table
from lithodes.results import YEAR, Column, ParameterEstimate, Result, Table


@dataclass(frozen=True)
class SoakPeriod:
    years: tuple[int, int]
    rows: int
    parameters: tuple[ParameterEstimate, ...]
    cpue_at_standard: float


@dataclass(frozen=True)
class SoakYear:
    """Mean CPUE, as observed and at the standard soak."""

    year: int
    rows: int
    nominal: float
    nominal_se: float | None
    value: float
    se: float | None


@dataclass(frozen=True)
class SoakStandardized(Result):
    standard_days: float
    periods: tuple[SoakPeriod, ...]
    cpue: tuple[SoakYear, ...]
    rows_read: int
    dropped: tuple[Dropped, ...]
    warnings: tuple[str, ...] = ()

    def tidy(self) -> Iterator[Table]:
        standard, unit = f"At {self.standard_days:g} days", "crab per unit of effort"
        yield Table.of(
            "cpue",
            "Mean CPUE by year.",
            self.cpue,
            year=YEAR,
            value=Column(standard, unit, ",.3f", about="The mean at the standard soak time."),
            se=Column("SE", unit, ",.3f"),
            nominal=Column("Nominal", unit, ",.3f", about="The mean as it was observed."),
            nominal_se=Column("SE", unit, ",.3f", about="Its standard error."),
            rows=ROWS,
        )
        yield Table.of(
            "parameters",
            "The parameters of each period's curve of CPUE against soak time.",
            ({**vars(one), "years": own.years} for own in self.periods for one in own.parameters),
            period=Column("Period", of=lambda row: "{}-{}".format(*row["years"])),
            parameter=Column("Parameter", of="name"),
            value=Column("Estimate", about="The parameter's estimate."),
            se=Column("SE", form=3),
        )
        yield Table.of(
            "periods",
            "Each period's curve at the standard soak.",
            self.periods,
            **PERIOD,
            rows=ROWS,
            cpue_at_standard=Column(standard, unit, about="The curve at the standard soak time."),
        )
        soak = Column("Standard soak", "days", about="The soak time that every pot was brought to.")
        about = "The soak time that catches were brought to."
        yield Table.of("summary", about, [self], standard_days=soak, rows_read=ROWS_READ)
        yield dropped_table(self.dropped)
