"""Size compositions from dockside and observer samples."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field

from lithodes.errors import Place
from lithodes.files.columns import Columns
from lithodes.kinds import Prepared, RawData
from lithodes.kinds.validation import validate
from lithodes.stocks.length_based.settings import LengthBasedSettings
from lithodes_plugins.raw_data.catches import catch_rows


class CatchAtSize(RawData):
    """Compositions in the model's size classes, as `lithodes catch-at-size` gives them."""

    name = "catch_at_size"
    makes = "compositions"
    needs = ("samples",)
    may_have = ("catches", "pots", "effort")

    catch_series: str | None = None
    """Also give this series the number of crab in those classes."""
    options: dict[str, Any] = Field(default_factory=dict)

    def prepare(
        self, series: str, tables: Mapping[str, Columns], model: LengthBasedSettings
    ) -> Prepared:
        from lithodes.records.catch_at_size.estimation import catch_at_size_from
        from lithodes.records.catch_at_size.settings import CatchAtSizeSettings
        from lithodes.records.catch_at_size.tables import CatchAtSizeTables

        if "size_breaks" in self.options:
            raise ValueError("size_breaks are the model's own")
        options = {**self.options, "size_breaks": model.population.size_breaks}
        settings = validate(CatchAtSizeSettings, options, Place("options"))
        result = catch_at_size_from(CatchAtSizeTables(**tables), settings)
        rows = {"compositions": result.composition_rows(series)}
        if self.catch_series:
            crab = {one.year: sum(one.numbers) for one in result.years if one.numbers}
            if not crab:
                raise ValueError("catch_series needs the catches, or the pots and the effort")
            component = "total" if "pots" in tables else "retained"
            rows["catch"] = catch_rows(model, self.catch_series, component, "numbers", crab)
        measured = sum(one.crab_measured for one in result.years)
        return Prepared(rows, f"{measured:,.0f} crab measured", result.warnings)
