"""Size compositions from dockside and observer samples."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import lithodes
from lithodes.kinds import Columns, Prepared
from lithodes_plugins.raw_data.catches import catch_rows
from lithodes_plugins.raw_data.options import Calculated

if TYPE_CHECKING:
    from lithodes import LengthBasedModel


class CatchAtSize(Calculated):
    """Compositions in the model's size classes, as `lithodes catch-at-size` gives them.

    Its tables are `samples`, and optionally `catches`, `pots` and `effort`. Its `options` are those
    of `lithodes.estimate_catch_at_size`.

    Example: tables = { samples = "raw/dockside.csv", catches = "raw/catches.csv" }
    """

    name = "catch_at_size"
    makes = "compositions"
    needs = ("samples",)
    may_have = ("catches", "pots", "effort")

    catch_series: str | None = None
    """A series of catch that also gets the number of crab in those classes: the total catch if
    `pots` are given, or else the retained."""

    def prepare(
        self, series: str, tables: Mapping[str, Columns], model: "LengthBasedModel"
    ) -> Prepared:

        if "size_breaks" in self.options:
            raise ValueError("size_breaks are the model's own")
        options = {**self.options, "size_breaks": model.population.size_breaks}
        result = lithodes.estimate_catch_at_size(**tables, **options)
        rows = {"compositions": result.composition_rows(series)}
        if self.catch_series:
            crab = {one.year: sum(one.numbers) for one in result.years if one.numbers}
            if not crab:
                raise ValueError("catch_series needs the catches, or the pots and the effort")
            component = "total" if "pots" in tables else "retained"
            rows["catch"] = catch_rows(model, self.catch_series, component, "numbers", crab)
        measured = sum(one.crab_measured for one in result.years)
        return Prepared(rows, f"{measured:,.0f} crab measured", result.findings)
