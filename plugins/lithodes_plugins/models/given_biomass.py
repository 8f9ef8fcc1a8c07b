"""Tier 4 on the MMB that another model has estimated, as for Pribilof Islands red king crab."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Annotated, ClassVar, Self

from pydantic import Field

from lithodes import Assessment, Finding, InputError
from lithodes.kinds import (
    AdviceRules,
    AssessmentModel,
    Outcome,
    Record,
    Row,
    Share,
    Starts,
    Step,
    Stock,
    TableAccount,
    Year,
    YearEstimate,
    YearlyInput,
    each_span,
    each_year,
    listed,
)

_Amount = Annotated[float, Field(gt=0, le=1e15)]


class MmbRow(Row):
    """Another model's mature male biomass, as `lithodes assess --tables` writes it."""

    table: ClassVar[str] = "mmb"
    key: ClassVar[tuple[str, ...]] = ("year",)

    year: Year
    """The year."""
    value: _Amount
    """MMB, in the unit of biomass. The column may also be headed `mmb` or `biomass`."""
    se: Annotated[float, Field(ge=0, le=1e15)] | None = None
    """Its standard error, which is shown and does not enter the advice."""


class GivenAdvice(AdviceRules):
    natural_mortality: Annotated[float, Field(gt=0, le=5)]
    """M per year. In Tier 4, F_MSY is gamma times this."""
    years_to_fishery: Share = 0.0
    """The time for which M acts on the last MMB before the OFL is taken from it, in years."""
    year: Year | None = None
    """The year that the advice is for. The default is that of the last MMB."""


@dataclass(frozen=True)
class _Outlook:
    mmb: Mapping[int, float]
    m: float

    def natural_mortality(self) -> float:
        return self.m

    def mean_mmb(self, years: tuple[int, int]) -> float:
        if missing := [year for year in each_year(years) if year not in self.mmb]:
            raise ValueError(f"B_MSY needs the MMB of {listed(missing)}")
        return fmean(self.mmb[year] for year in each_year(years))

    def unfished_mmb(self) -> float:
        raise ValueError("a series of MMB gives no equilibrium; use a Tier 4 rule")

    def equilibrium_mmb(self, f: float) -> float:
        return self.unfished_mmb()


class GivenBiomass(AssessmentModel):
    """Tier 4 from a table of MMB, taken as it is: OFL = MMB x (1 - exp(-F_OFL))."""

    name = "given_biomass"
    tables: ClassVar[tuple[type[Row], ...]] = (MmbRow,)

    advice: GivenAdvice
    """How the OFL and ABC are set. The rule's `b_msy_years` stop at the last MMB, so `[2000, 2100]`
    means from 2000 on."""

    def understood(
        self, table: type[Row], records: Sequence[Record]
    ) -> tuple[Sequence[Record], Sequence[Finding]]:
        account = TableAccount.of_records(records, table.table)
        account.take_as("value", "mmb", "biomass")
        account.leave_out_summaries("year")
        account.blank_codes("value", "se")
        return account.records(), account.findings

    def check(self, stock: Stock[Self]) -> None:
        if not stock.rows(MmbRow):
            raise stock.fault("mmb", "this needs a table of that name, with year and value")
        last = max(row.year for row in stock.rows(MmbRow))
        if self.advice.year is not None and self.advice.year < last:
            raise stock.fault("advice.year", f"this is before the last MMB, of {last}")

    def yearly_inputs(self, stock: Stock[Self]) -> tuple[YearlyInput, ...]:
        rows = sorted(stock.rows(MmbRow), key=lambda row: row.year)
        values = tuple(YearEstimate(row.year, row.value, row.se) for row in rows)
        return (YearlyInput("MMB", is_biomass=True, is_catch=False, values=values),)

    def _rules(self, last: int) -> GivenAdvice:
        """The years of B_MSY stop at the last MMB, so that 2100 means to the present."""
        if not (years := getattr(self.advice.rule, "b_msy_years", None)):
            return self.advice
        *earlier, (first, end) = each_span(years)
        spans = (*earlier, (first, max(min(end, last), first)))
        rule = self.advice.rule.model_copy(update={"b_msy_years": spans})
        return self.advice.model_copy(update={"rule": rule})

    def assess(self, stock: Stock[Self], starts: Starts | None, fit: bool) -> Assessment:
        if starts or not fit:
            problem = "a given MMB has no parameters, so --start and --no-fit do not apply"
            raise InputError(problem, starts.place if starts else stock.place)
        series, unit = self.yearly_inputs(stock)[0].values, self.units.biomass
        last = series[-1]
        rules = self._rules(last.year)
        m, elapsed = rules.natural_mortality, rules.years_to_fishery
        mmb = last.value * math.exp(-elapsed * m)

        def fished(f: float) -> Outcome:
            catch = mmb * abs(math.expm1(-f))
            return Outcome(mmb, catch, catch, 0.0)  # type: ignore[arg-type]

        outlook = _Outlook({one.year: one.value for one in series}, m)
        try:
            advice = rules.advise(rules.year or last.year, outlook, fished)
        except ValueError as failure:
            raise stock.fault("advice", str(failure)) from None
        spans = " and ".join("{}-{}".format(*one) for one in getattr(rules.rule, "b_msy_years", ()))
        share = getattr(rules.rule, "b_msy_share", 1)
        steps = (
            Step("B_MSY", advice.b_msy or 0.0, unit, spans and f"{share:g} x mean MMB, {spans}"),
            Step("MMB", mmb, unit, f"that of {last.year} x exp(-{elapsed:.4g} x {m:g})"),
            Step("F_OFL", advice.f_ofl or 0.0, "per year", f"Tier {advice.tier}"),
            Step("OFL", advice.ofl, unit, "MMB x (1 - exp(-F_OFL)), for all dead catch"),
        )
        return Assessment(
            stock=self.title,
            simulated=bool(self.simulated),
            biomass_unit=unit,
            numbers_unit=self.units.numbers,
            fitted=True,
            converged=True,
            max_gradient=0.0,
            objective=0.0,
            advice=replace(advice, retained_ofl=None, fleets=(), steps=steps),
            mmb=series,
            findings=tuple(self.demonstration()),
            notes=self.notes,
        )


METHODS = (GivenBiomass,)
