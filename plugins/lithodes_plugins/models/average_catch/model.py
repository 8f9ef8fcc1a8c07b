"""OFL = (1 + discard ratio) x retained catch + dead bycatch, and its bootstrap distribution."""

import math
from collections.abc import Iterator, Sequence
from statistics import stdev
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field

from lithodes import Advice, Assessment, Finding, InputError
from lithodes.kinds import (
    AbcRule,
    AssessmentModel,
    Name,
    Quantile,
    Record,
    Row,
    Settings,
    Starts,
    Step,
    Stock,
    TableAccount,
    Year,
    YearEstimate,
    YearlyInput,
    did_you_mean,
)
from lithodes.maths import Array, Value
from lithodes_plugins.abc_rules.rules import Buffer
from lithodes_plugins.models.average_catch import slips
from lithodes_plugins.models.average_catch.terms import (
    Average,
    Bycatch,
    BycatchRow,
    DirectedCatchRow,
    Discards,
    Retained,
)

_PROBABILITIES = (0.025, 0.05, 0.1, 0.25, 0.49, 0.5, 0.75, 0.9, 0.95, 0.975)
_MAX_BYCATCH_TERMS = 20
_RETAINED, _RATIO = "Retained catch", "Dead discards / retained"
_MAX_ABC_NOTE = (
    "That the maximum ABC in Tier 5 is 0.9 x OFL is unconfirmed; advice.max_abc sets it."
)


class Bootstrap(Settings):
    draws: Annotated[int, Field(ge=100, le=100_000)] = 1000
    """How many times each term's years are drawn again, with replacement."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The seed of the random draws."""


class Tier5Advice(Settings):
    year: Year
    """The year that the advice is for."""
    abc: AbcRule
    """How the ABC is set below the OFL."""
    max_abc: AbcRule = Field(default_factory=lambda: Buffer(buffer=0.1))
    """The highest ABC that is allowed. The default, 0.9 x OFL, is unconfirmed, and the result says
    so."""


def _ofl(retained: Value, ratio: Value = 0.0, *bycatch: Value) -> Value:
    return (1 + ratio) * retained + sum(bycatch)


class AverageCatch(AssessmentModel):
    """Tier 5: the mean retained catch of set years, with dead discards and bycatch.

    OFL = (1 + R) x mean retained catch + mean dead bycatch, where R is the ratio of dead discards
    to retained catch. There is no B_MSY, MSST or F_OFL.
    """

    name = "average_catch"
    tables: ClassVar[tuple[type[Row], ...]] = (DirectedCatchRow, BycatchRow)

    retained: Retained
    """The mean retained catch. Each of its years needs a value in the catch table; write 0 for a
    closed one."""
    discards: Discards | None = None
    """R, the mean of each year's dead discards over its retained catch. Negative discards count as
    zero, and years with no ratio are skipped. Without this section, R is zero."""
    bycatch: dict[Name, Bycatch] = Field(default_factory=dict, max_length=_MAX_BYCATCH_TERMS)
    """The mean dead bycatch of each group of fisheries, under a name of your choosing. A fishery or
    year with no row counts as zero."""
    bootstrap: Bootstrap = Field(default_factory=Bootstrap)
    """The resampling that gives the OFL's standard error and quantiles."""
    advice: Tier5Advice
    """The year of the advice, and its ABC."""

    def understood(
        self, table: type[Row], records: Sequence[Record]
    ) -> tuple[Sequence[Record], Sequence[Finding]]:
        account, terms = TableAccount.of_records(records, table.table), self.bycatch.values()
        account.take_as("year", "season")
        account.leave_out_summaries("year")
        account.blank_codes("retained", "bycatch")
        account.blank_codes("discarded", may_be_negative=True)
        account.respell("fishery", known=[name for term in terms for name in term.mortality])
        account.respell("area", known=[name for term in terms for name in term.areas])
        account.leave_out_totals("area", "bycatch", ("year", "fishery"))
        account.leave_out_totals("fishery", "bycatch")
        return account.records(), account.findings

    def doubts_about_data(self, stock: Stock[Self]) -> Iterator[Finding]:
        retained, ratio, bycatch = self._averages(stock)
        about_terms = _about_terms(stock, [retained, ratio, *bycatch.values()])
        # An assumed term is the author's choice, and no slip.
        yield from (one for one in about_terms if one.code != "term_assumed")
        yield from slips.out_of_scale(retained, bycatch)
        yield from slips.in_catch(stock.rows(DirectedCatchRow))
        yield from slips.not_averaged(stock.rows(DirectedCatchRow), retained)
        yield from slips.in_bycatch(stock.rows(BycatchRow), self.bycatch)

    def _averages(self, stock: Stock[Self]) -> tuple[Average, Average | None, dict[str, Average]]:
        """Retained catch, the discard ratio, and each bycatch."""
        return (
            self.retained.average(stock),
            self.discards.average(stock) if self.discards else None,
            {name: one.average(stock, f"bycatch.{name}") for name, one in self.bycatch.items()},
        )

    def check(self, stock: Stock[Self]) -> None:
        counted: dict[str, str] = {}
        for name, term in self.bycatch.items():
            for fishery in term.mortality:
                if counted.setdefault(fishery, name) != name:
                    problem = f"{fishery} is already counted in bycatch.{counted[fishery]}"
                    raise stock.fault(f"bycatch.{name}.mortality", problem)
        for row in stock.rows(BycatchRow):
            if row.fishery not in counted:
                problem = f"{row.fishery!r} is in no bycatch term: {', '.join(counted)}"
                raise row.fault("fishery", problem + did_you_mean(row.fishery, counted))

    def landed_catch(self, stock: Stock[Self]) -> dict[int, float]:
        rows = stock.rows(DirectedCatchRow)
        return {row.year: row.retained for row in rows if row.retained is not None}

    def yearly_inputs(self, stock: Stock[Self]) -> tuple[YearlyInput, ...]:
        retained, ratio, bycatch = self._averages(stock)
        terms = {_RETAINED: retained, _RATIO: ratio}
        terms |= {f"Dead bycatch, {name}": one for name, one in bycatch.items()}
        return tuple(
            YearlyInput(
                name,
                is_biomass=name != _RATIO,
                is_catch=True,
                values=tuple(YearEstimate(*year) for year in term.by_year.items()),
            )
            for name, term in terms.items()
            if term
        )

    def assess(self, stock: Stock[Self], starts: Starts | None, fit: bool) -> Assessment:
        if starts or not fit:
            problem = "an average catch has no parameters, so --start and --no-fit do not apply"
            raise InputError(problem, starts.place if starts else stock.place)
        retained, ratio, bycatch = self._averages(stock)
        terms = [retained, ratio, *bycatch.values()]
        findings = list(_about_terms(stock, terms))
        unit = self.units.biomass
        steps = [
            _step(_RETAINED, retained, unit),
            *([_step(_RATIO, ratio, "")] if ratio else []),
            *(_step(f"Dead bycatch, {name}", one, unit) for name, one in bycatch.items()),
        ]
        advice = self._advice(terms, steps)
        if advice.abc is not None and advice.max_abc is not None and advice.abc > advice.max_abc:
            findings.append(
                Finding("abc_above_maximum", "doubt", "The ABC is above the maximum ABC.")
            )
        is_set = "max_abc" in self.advice.model_fields_set
        return Assessment(
            stock=self.title,
            simulated=bool(self.simulated),
            biomass_unit=unit,
            numbers_unit=self.units.numbers,
            fitted=True,
            converged=True,
            max_gradient=0.0,
            objective=0.0,
            advice=advice,
            findings=(*self.demonstration(), *findings),
            notes=(*self.notes, *(() if is_set else (_MAX_ABC_NOTE,))),
        )

    def _advice(self, terms: Sequence[Average | None], steps: Sequence[Step]) -> Advice:
        """`terms` are retained catch, the discard ratio if there is one, and each bycatch."""
        means = [term.mean if term else 0.0 for term in terms]
        ofl, se, quantiles = _ofl(*means), None, []
        if any(term and len(term.values) > 1 for term in terms):
            random = np.random.default_rng(self.bootstrap.seed)
            draws = _ofl(*(self._resampled(term, random) if term else 0.0 for term in terms))
            se, quantiles = float(draws.std(ddof=1)), np.quantile(draws, _PROBABILITIES).tolist()
        how = "(1 + discard ratio) x retained" if self.discards else "retained"
        how += " + dead bycatch" if self.bycatch else ""
        return Advice(
            year=self.advice.year,
            tier="5",
            ofl=ofl,
            abc=self.advice.abc.abc(ofl, se),
            max_abc=self.advice.max_abc.abc(ofl, se),
            retained_ofl=means[0],
            ofl_se=se,
            steps=(*steps, Step("OFL", ofl, self.units.biomass, how)),
            ofl_quantiles=tuple(map(Quantile, _PROBABILITIES, quantiles)),
        )

    def _resampled(self, term: Average, random: np.random.Generator) -> Array:
        """The terms cover different years, so each is resampled on its own."""
        draws = self.bootstrap.draws
        if not term.values:
            return np.full(draws, term.mean)
        total = sum((random.choice(term.values, draws) for _ in term.values), np.zeros(draws))
        return total / len(term.values)


def _about_terms(stock: Stock[AverageCatch], terms: Sequence[Average | None]) -> Iterator[Finding]:
    for term in terms:
        yield from term.findings if term else ()
    if not stock.settings.discards and any(row.discarded for row in stock.rows(DirectedCatchRow)):
        message = "The catch table has discards, which count only with [discards]."
        yield Finding("discards_not_counted", "doubt", message, DirectedCatchRow.table)


def _step(name: str, average: Average, unit: str) -> Step:
    count, (first, last) = len(average.values), average.term.years
    how = f"mean of {count} in {first}-{last}" if count else f"assumed for {first}-{last}"
    if count > 1 and average.exact:
        se = stdev(average.values) / math.sqrt(count)
        how += f"; SE {se:.4g}, CV {se / average.exact:.2f}"
    return Step(name, average.mean, unit, how)


METHODS = (AverageCatch,)
