"""The yearly data behind an assessment that has no numbers at size."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from lithodes.kinds.model import Stock
from lithodes.results import YEAR, Column, Table, YearEstimate


@dataclass(frozen=True)
class YearlyInput:
    """A series that a simple assessment averages or smooths."""

    name: str
    is_biomass: bool
    is_catch: bool
    values: tuple[YearEstimate, ...]


@runtime_checkable
class HasYearlyInputs(Protocol):
    """An assessment model or a fallback with this method gives the table `yearly_inputs`."""

    def yearly_inputs(self, stock: Stock[Any]) -> tuple[YearlyInput, ...]:
        """In the stock's unit of biomass, with standard errors where the data have them."""


def input_tables(method: object, stock: Stock[Any]) -> Iterator[Table]:
    if isinstance(method, HasYearlyInputs):
        biomass = stock.settings.units.biomass
        yield Table.of(
            "yearly_inputs",
            "The catches that the assessment averages, or the surveys that it smooths.",
            (
                vars(series) | vars(one)
                for series in method.yearly_inputs(stock)
                for one in series.values
            ),
            series=Column("Series", of="name"),
            kind=Column(
                "Kind",
                of=lambda row: "catch" if row["is_catch"] else "survey",
                type="text",
                about="catch or survey.",
            ),
            year=YEAR,
            value=Column("Value", about="That year's catch, biomass or ratio."),
            se=Column("SE", form=3),
            cv=Column(
                "CV",
                form=3,
                of=lambda row: row["se"] / row["value"] if row["se"] and row["value"] else None,
            ),
            unit=Column("Unit", of=lambda row: biomass if row["is_biomass"] else "ratio"),
        )
