"""The model as Lithodes sees it: its settings, its table, and what it can do."""

from dataclasses import replace
from functools import partial
from typing import ClassVar, Self

import numpy as np

from catch_survey.future import TwoStages, census
from catch_survey.population import Biology, Dynamics, History
from lithodes import Advice, Assessment, Finding
from lithodes.kinds import (
    Abundance,
    AdviceRules,
    Assessed,
    AssessmentModel,
    Future,
    Likelihood,
    Meaning,
    NotNegative,
    ParameterEstimate,
    Peeled,
    Positive,
    Row,
    SizeClasses,
    Starts,
    Stock,
    Year,
    YearEstimate,
)
from lithodes.maths import Array


class YearRow(Row):
    """Numbers of males: two stages as the survey estimates them, and the catch that follows."""

    table: ClassVar[str] = "years"
    key: ClassVar[tuple[str, ...]] = ("year",)

    year: Year
    """The year. None may be missing."""
    prerecruits: Positive
    """The survey's estimate of the males that will be legal next year, in the stock's unit of
    numbers."""
    legal: Positive
    """Its estimate of legal males, in the same unit."""
    cv: Positive
    """The coefficient of variation of each estimate, as a fraction."""
    catch: NotNegative
    """The legal males that were caught just after the survey, in the same unit."""


class CatchSurvey(AssessmentModel):
    """Prerecruit and legal males, fitted to a survey of both, with the catch taken as known."""

    name = "catch_survey"
    tables: ClassVar[tuple[type[Row], ...]] = (YearRow,)

    biology: Biology
    """The sizes, weights and natural mortality of the two stages."""
    advice: AdviceRules | None = None
    """How the OFL and ABC are set. Without it, the model is fitted and gives no advice."""

    def check(self, stock: Stock[Self]) -> None:
        years = [row.year for row in stock.rows(YearRow)]
        if len(years) < 2 or years != list(self.data_years(stock)):
            raise stock.fault("years", "give two or more years in order, with none missing")

    def assess(self, stock: Stock[Self], starts: Starts | None, fit: bool) -> Assessment:
        # Every command loads every plugin, and SciPy is slow to import.
        from catch_survey.fit import fit_surveys

        rows, years = stock.rows(YearRow), self.data_years(stock)
        start = {"first_legal": rows[0].legal}
        start |= {f"prerecruits[{row.year}]": row.prerecruits for row in rows}
        given = starts.by_name if starts else {}
        found = fit_surveys(
            partial(self._history, stock),
            surveys=np.array([(row.prerecruits, row.legal) for row in rows]),
            cv=np.array([row.cv for row in rows]),
            start=np.array([given.get(name, value) for name, value in start.items()]),
            fit=fit,
        )
        history, findings = self._history(stock, found.parameters), self.demonstration()
        if not (converged := found.max_gradient < 1e-4):
            findings.append(Finding("not_converged", "serious", "The fit is not at a minimum."))
        if (history.mating < 0).any():
            message = "In some year the catch is more than all the legal crab."
            findings.append(Finding("known_catch_not_taken", "serious", message, YearRow.table))
        values, errors = found.parameters.tolist(), found.parameter_se.tolist()
        return Assessment(
            stock=self.title,
            simulated=bool(self.simulated),
            biomass_unit=self.units.biomass,
            numbers_unit=self.units.numbers,
            fitted=fit,
            converged=converged,
            max_gradient=found.max_gradient,
            objective=found.objective,
            likelihood=Likelihood(index=found.objective),
            advice=self._advice(stock, history),
            mmb=tuple(map(YearEstimate, years, history.mmb.tolist(), found.mmb_se.tolist())),
            recruitment=tuple(map(YearEstimate, years, values[1:], errors[1:])),
            parameters=tuple(map(ParameterEstimate, start, values, errors)),
            findings=tuple(findings),
            notes=self.notes,
        )

    def _history(self, stock: Stock[Self], parameters: Array) -> History:
        weights = np.array(self.biology.weights) * self.units.weight_factor
        dynamics = Dynamics(self.biology.natural_mortality, self.biology.years_to_mating, weights)
        catch = np.array([row.catch for row in stock.rows(YearRow)])
        return History(dynamics, self.data_years(stock), catch, parameters)

    def _advice(self, stock: Stock[Self], history: History) -> Advice | None:
        if self.advice is None:
            return None
        try:
            return self.advice.advise(
                history.years.stop, history, lambda f: history.dynamics.fished(history.coming, f)[0]
            )
        except ValueError as failure:
            raise stock.fault("advice", str(failure)) from None

    def _fitted(self, assessed: Assessed) -> History:
        estimates = np.array([one.value for one in assessed.result.parameters])
        return self._history(assessed.stock, estimates)

    # The rest is optional. It labels parameters, and gives `lithodes tac`, `project` and `retro`.

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "first_legal": Meaning("legal males in the first year", "numbers"),
            "prerecruits": Meaning("prerecruits", "numbers"),
        }

    def advice_rules(self) -> AdviceRules | None:
        return self.advice

    def final_abundance(self, assessed: Assessed) -> Abundance:
        history = self._fitted(assessed)
        by_time = {"opening": history.opening, "mating": history.mating}
        return Abundance(
            sizes=SizeClasses(self.biology.size_breaks),
            units=self.units.scales,
            weight={"male": history.dynamics.weights},
            legal=np.array([0.0, 1.0]),
            opening=census(history.coming),
            mating=census(history.mating[-1]),
            mean=lambda years, when: census(history.mean(by_time[when], years)),
        )

    def future_paths(
        self, assessed: Assessed, paths: int, draws: int, random: np.random.Generator
    ) -> Future:
        assert self.advice
        assert assessed.result.advice
        history, now = self._fitted(assessed), self.final_abundance(assessed)
        return TwoStages(history, now, self.advice.rule, assessed.result.advice, paths)

    def peeled_stock(self, stock: Stock[Self], years: int) -> Peeled:
        return Peeled(replace(stock, tables={YearRow.table: stock.rows(YearRow)[:-years]}))
