"""Retained catch from fish tickets, and discards from observers."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pydantic import Field

import lithodes
from lithodes.kinds import Columns, Prepared, RawData, TableAccount, crab_in, kilograms_in
from lithodes_plugins.raw_data.options import Calculated

if TYPE_CHECKING:
    from lithodes import LengthBasedModel


def catch_rows(
    model: "LengthBasedModel",
    series: str,
    component: str,
    measure: str,
    by_year: Mapping[int, float],
) -> list[dict[str, Any]]:
    """Pounds or crab, as rows in the stock's units."""
    if series not in model.catch or model.catch[series].component != component:
        raise ValueError(f'it needs [catch.{series}] with component = "{component}"')
    if model.units.unchecked:
        raise ValueError("the stock's units are unchecked labels; confirm them in [units]")
    fleet = model.fleets.get(model.catch[series].fleet or "")
    if model.catch[series].cv is None and fleet and fleet.fishing:
        raise ValueError(f"its rows take their CV from cv in [catch.{series}], which is not set")
    size = (
        crab_in(model.units.numbers)
        if measure == "numbers"
        else kilograms_in(model.units.biomass) / kilograms_in("lb")
    )
    return [
        {"series": series, "year": year, "measure": measure, "observed": amount / size}
        for year, amount in by_year.items()
    ]


def _measure(model: "LengthBasedModel", series: str) -> str:
    return (model.catch[series].measure if series in model.catch else None) or "biomass"


class Landings(RawData):
    """Each year's retained catch: the sum of every line of its fish tickets.

    Its one table is `tickets`, with a year and the column that the series measures. The sums are
    converted to the stock's units, and take the series' `cv`.

    Example: tables.tickets = "raw/tickets.csv"
    """

    name = "landings"
    makes = "catch"
    needs = ("tickets",)

    crab: str = "retained"
    """The column of crab landed, for a series of numbers."""
    pounds: str = "retained_lb"
    """The column of pounds landed, for a series of biomass."""
    columns: dict[str, str] = Field(default_factory=dict)
    """The table's own name for any other column, by ours, as in `{ year = "opening" }`."""

    def prepare(
        self, series: str, tables: Mapping[str, Columns], model: "LengthBasedModel"
    ) -> Prepared:
        measure = _measure(model, series)
        column = self.crab if measure == "numbers" else self.pounds
        account = TableAccount(tables["tickets"].named(self.columns).with_counts([self.crab]))
        account.take_as("year", "season")
        account.leave_out_summaries("year")
        for part in ("ticket", "vessel", "stat_area", "area", "month", "week"):
            account.leave_out_totals(part, column if part == "vessel" else "")
        account.doubt_codes(column)
        tickets = account.table
        tickets.require_rows()
        tickets.require_columns("year", column)
        years, amounts = tickets.years(), tickets.amounts(column)
        sums = {year: float(amounts[years == year].sum()) for year in sorted({*years.tolist()})}
        rows = catch_rows(model, series, "retained", measure, sums)
        if model.catch[series].sex == "female":
            raise ValueError(f"landings are of males, and catch.{series} is of females")
        how = f"the yearly sums of {column}, in {len(tickets):,} of {account.rows_read:,} rows"
        return Prepared({"catch": rows}, how, account.closed())


class Discards(Calculated):
    """Discards before handling mortality, by one of the methods of `lithodes discards`.

    Its tables are `observer` and `tickets`, and optionally `unobserved`, `discard_sizes`,
    `trawl_sizes` and `size_classes`. Its `options` are those of `lithodes.estimate_discards`.

    Example: method = "LNR2.lb", tables = { observer = "raw/observer.csv", tickets =
    "raw/tickets.csv" }
    """

    name = "discards"
    makes = "catch"
    needs = ("observer", "tickets")
    may_have = ("unobserved", "discard_sizes", "trawl_sizes", "size_classes")

    method: str
    """The name of a discard estimator, such as `LNR2.lb`."""
    approach: str | None = None
    """The name of a discard predictor, such as `average`, for years without observers. Without it,
    those years get no row."""

    def prepare(
        self, series: str, tables: Mapping[str, Columns], model: "LengthBasedModel"
    ) -> Prepared:

        if "handling_mortality" in self.options:
            raise ValueError("the model applies its fleet's own handling_mortality")
        # Years without observers are predicted from the method's twin in pounds.
        twins = {self.method, self.method.removesuffix(".lb") + ".lb"} if self.approach else ()
        options: dict[str, Any] = {
            "methods": sorted(twins or [self.method]),
            "approaches": [self.approach] if self.approach else [],
        }
        result = lithodes.estimate_discards(**tables, **(options | self.options))
        measure, amounts = _measure(model, series), {}
        for one in result.for_model(self.method, self.approach):
            amount = one.discards_number if measure == "numbers" else one.discards_lb
            if amount is None:
                raise ValueError(f"{one.method} gives no numbers in {one.year}; measure biomass")
            amounts[one.year] = amount
        rows = catch_rows(model, series, "discarded", measure, amounts)
        if model.female and model.catch[series].sex != "male":
            raise ValueError(f'these methods count males, so catch.{series} needs sex = "male"')
        how = self.method + (f", and {self.approach} without observers" if self.approach else "")
        return Prepared({"catch": rows}, how, result.findings)
