"""The assessment that a report is about, with whatever its stock can add to it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from lithodes.assessment.details.fitted import Details, details_of
from lithodes.assessment.details.parameters.table import NATURAL_PARAMETERS
from lithodes.assessment.details.tables import of_fallback, of_model
from lithodes.assessment.length_based import FittedStock
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.yearly_inputs import input_tables
from lithodes.results import Assessment, Table
from lithodes.results.stacking import by_title
from lithodes.results.tables import Row
from lithodes.stocks.history.as_set import has_calendar_years, season_name, summed_by_year
from lithodes.stocks.length_based.settings import (
    LengthBasedSettings,
    as_length_based,
    is_length_based,
)
from lithodes_services.report.confidential import Confidential, Remark, with_years_of
from lithodes_services.report.parts import Exhibit
from lithodes_services.report.scale import Scale, scale_of


def stamp_for(simulated: bool, converged: bool = True) -> str:
    marks = {"SIMULATED DATA: not advice.": simulated, "NOT A CONVERGED FIT.": not converged}
    return " ".join(mark for mark, applies in marks.items() if applies)


def _times(key: str, factor: float, row: Row) -> float | None:
    return None if row[key] is None else row[key] * factor


@dataclass(frozen=True)
class Subject:
    result: Assessment
    stock: Stock[AssessmentModel] | None
    """None if only the result is at hand."""
    confidential: Confidential
    unit_confirmed: bool = False
    """The user vouches for the unit of biomass, whatever the unit of numbers says."""
    is_fallback: bool = False
    is_part: bool = False

    @classmethod
    def of(
        cls,
        result: Assessment,
        stock: Stock[AssessmentModel] | None,
        masked: Iterable[int],
        unit_confirmed: bool,
    ) -> "Subject":
        years = with_years_of(masked, [stock])
        return cls(result, stock, Confidential.of(years, stock), unit_confirmed)

    def require_its_own_stock(self) -> None:
        """Another stock's data beside this result would look right and be wrong."""
        if self.stock and not self.fitted and self.stock.settings.title != self.result.stock:
            raise self.stock.fault(
                "title", f"this is not the stock that gave {self.result.stock!r}"
            )
        for part in self.parts.values():
            part.require_its_own_stock()

    @property
    def stamp(self) -> str:
        return stamp_for(self.result.simulated, self.result.converged)

    @cached_property
    def scale(self) -> Scale:
        result = self.result
        return scale_of(
            result.biomass_unit,
            result.numbers_unit,
            result.findings,
            self.stock,
            self.unit_confirmed,
        )

    def table(self, tidy: Table, name: str = "", caption: str = "", **how: Any) -> Exhibit:
        """A table of this stock's, with its units in the report's words."""
        return Exhibit(tidy.with_units(self.scale.words(self.result)), name, caption, **how)

    @cached_property
    def _has_calendar_years(self) -> bool:
        """Only its stock says how seasons are written, and a bare year is never wrong."""
        return self.stock is None or has_calendar_years(self.stock)

    def season(self, year: int) -> str:
        return season_name(year, self._has_calendar_years)

    def by_season(self, exhibit: Exhibit, in_file: bool = False) -> Exhibit:
        return replace(exhibit, by_season=not self._has_calendar_years, season_in_file=in_file)

    def converted(
        self, tidy: Table, name: str, caption: str, *biomasses: str, mixed: bool = False
    ) -> Exhibit:
        """With these columns in each of the units that advice is given in."""
        columns = {}
        for key, column in tidy.columns.items():
            if key not in biomasses:
                columns[key] = column
                continue
            for unit, factor in self.scale.units.items():
                own = partial(_times, key, factor)
                columns[f"{key} in {unit}"] = replace(
                    column, label=f"{column.label} ({unit})", unit="", of=own
                )
        table = Table.of(name, caption, tidy.rows, **columns)
        return self.table(table, mixed=mixed, remark=self.scale.basis)

    @cached_property
    def parts(self) -> dict[str, "Subject"]:
        results = self.result.parts
        if self.stock is None or self.is_fallback:
            return {
                name: replace(self, result=part, is_part=True)
                for name, part in by_title(results).items()
            }
        if len(results) != len(self.stock.parts):
            raise self.stock.fault(
                "parts", f"this is not the stock that gave {self.result.stock!r}"
            )
        years = self.confidential.years
        return {
            name: replace(
                self,
                result=result,
                stock=stock,
                confidential=Confidential.of(years, stock),
                is_part=True,
            )
            for (name, stock), result in zip(self.stock.parts.items(), results, strict=True)
        }

    @cached_property
    def fallback(self) -> "Subject | None":
        result = self.result.fallback
        return replace(self, result=result, is_fallback=True) if result else None

    @property
    def settings(self) -> LengthBasedSettings | None:
        settings = self.stock.settings if self.stock and not self.is_fallback else None
        return settings if settings and is_length_based(settings) else None

    @cached_property
    def _evaluated(self) -> Details | None:
        stock = as_length_based(self.stock) if self.stock and self.settings else None
        return details_of(stock, self.result) if stock else None

    @property
    def fitted(self) -> FittedStock | None:
        return self._evaluated.fitted if self._evaluated else None

    @property
    def details(self) -> dict[str, Table]:
        """A length-based stock's further tables, from the fit that its residuals use too."""
        return self._evaluated.tables if self._evaluated else {}

    @cached_property
    def natural_parameters(self) -> Table | None:
        if self.stock is None or self.details:
            return self.details.get(NATURAL_PARAMETERS)
        tables = (of_fallback if self.is_fallback else of_model)(self.stock, self.result)
        return next((one for one in tables if one.name == NATURAL_PARAMETERS), None)

    @cached_property
    def inputs(self) -> dict[str, Table]:
        """The yearly inputs of a simple assessment, by series."""
        if self.stock is None:
            return {}
        settings = self.stock.settings
        found = input_tables(settings.fallback if self.is_fallback else settings, self.stock)
        return {name: one for table in found for name, one in table.groups("series").items()}

    def news(self, remarks: Iterable[Remark]) -> list[Remark]:
        """Those that the assessment itself has not made."""
        known = (*self.result.warnings, *self.result.notes)
        return [self.confidential.masked(one) for one in remarks if str(one) not in known]

    @cached_property
    def _fishing_fleets(self) -> set[str] | None:
        return set(self.details["f"].cells("fleet")) if self.details else None

    def hides(self, table: str, fleet: str, year: int) -> bool:
        """A survey is never confidential. An index from a fleet that fishes is."""
        fishing = self._fishing_fleets
        is_survey = table == "indices" and fishing is not None and fleet not in fishing
        return year in self.confidential.years and not is_survey

    def catch_by_year(self, *fates: str) -> dict[int, float]:
        """The model's "retained" or "dead discards" of all fleets, in the years of every part."""
        if self.parts:
            return summed_by_year([part.catch_by_year(*fates) for part in self.parts.values()])
        if not self.settings:
            return {}
        removed = self.details["removals"].where(lambda row: row["fate"] in fates)
        return {y: sum(removed.where(year=y).cells("value"), 0.0) for y in self.settings.years}
