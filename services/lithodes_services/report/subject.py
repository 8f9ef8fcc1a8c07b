"""The assessment that a report is about, with whatever its stock can add to it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

from lithodes.assessment.details.fitted import details_of, fitted_at
from lithodes.assessment.details.results import Details
from lithodes.assessment.length_based import FittedStock
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.yearly_inputs import YearlyInput, yearly_inputs
from lithodes.results import Assessment
from lithodes.results import Table as Tidy
from lithodes.stocks.length_based.settings import LengthBasedSettings, LengthBasedStock
from lithodes_services.report.confidential import Confidential, confidential_years
from lithodes_services.report.parts import Table
from lithodes_services.report.scale import Scale, scale_of


def stamp_for(simulated: bool, converged: bool = True) -> str:
    marks = {"SIMULATED DATA: not advice.": simulated, "NOT A CONVERGED FIT.": not converged}
    return " ".join(mark for mark, applies in marks.items() if applies)


@dataclass(frozen=True)
class Subject:
    result: Assessment
    stock: Stock[AssessmentModel] | None
    """None if only the result is at hand."""
    confidential: Confidential
    unit_confirmed: bool = False
    """The user vouches for the unit of biomass, whatever the unit of numbers says."""
    is_fallback: bool = False

    @classmethod
    def of(
        cls,
        result: Assessment,
        stock: Stock[AssessmentModel] | None,
        masked: Iterable[int],
        unit_confirmed: bool,
    ) -> "Subject":
        years = {*masked, *(confidential_years(stock) if stock else ())}
        return cls(result, stock, Confidential(frozenset(years)), unit_confirmed)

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

    def table(self, tidy: Tidy, name: str = "", caption: str = "", on_page: bool = True) -> Table:
        """A tidy table of this stock's, with its units in the report's words."""
        return Table.of(tidy, name, caption, words=self.scale.words(self.result), on_page=on_page)

    @cached_property
    def parts(self) -> dict[str, "Subject"]:
        results = self.result.parts
        if self.stock is None or self.is_fallback:
            return {part.stock: replace(self, result=part) for part in results}
        if len(results) != len(self.stock.parts):
            raise self.stock.fault(
                "parts", f"this is not the stock that gave {self.result.stock!r}"
            )
        return {
            name: replace(self, result=result, stock=stock)
            for (name, stock), result in zip(self.stock.parts.items(), results, strict=True)
        }

    @cached_property
    def fallback(self) -> "Subject | None":
        result = self.result.fallback
        return replace(self, result=result, is_fallback=True) if result else None

    @property
    def settings(self) -> LengthBasedSettings | None:
        settings = self.stock.settings if self.stock and not self.is_fallback else None
        return settings if isinstance(settings, LengthBasedSettings) else None

    @cached_property
    def fitted(self) -> FittedStock | None:
        return fitted_at(cast(LengthBasedStock, self.stock), self.result) if self.settings else None

    @cached_property
    def details(self) -> Details | None:
        return details_of(self.fitted) if self.fitted else None

    @cached_property
    def inputs(self) -> tuple[YearlyInput, ...]:
        if self.stock is None:
            return ()
        settings = self.stock.settings
        return yearly_inputs(settings.fallback if self.is_fallback else settings, self.stock)

    def news(self, remarks: Iterable[str]) -> list[str]:
        """Those that the assessment itself has not made."""
        known = (*self.result.warnings, *self.result.notes)
        return self.confidential.remarks(one for one in remarks if one not in known)

    def catch_by_year(self, *kinds: str) -> dict[int, float]:
        """The model's "retained" or "dead_discards" of all fleets, in the years of every part."""
        if self.parts:
            each = [part.catch_by_year(*kinds) for part in self.parts.values()]
            shared = (year for year in each[0] if all(year in one for one in each))
            return {year: sum(one[year] for one in each) for year in shared}
        if self.details is None:
            return {}
        totals = dict.fromkeys(self.details.years, 0.0)
        for series in (one for kind in kinds for one in getattr(self.details, kind)):
            for estimate in series.values:
                totals[estimate.year] += estimate.value
        return totals
