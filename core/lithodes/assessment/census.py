"""Counts a fitted stock's crab for a harvest strategy."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.engine.history import History
from lithodes.engine.tape import column
from lithodes.engine.year import Numbers
from lithodes.fitting.compiled import Compiled
from lithodes.kinds.abundance import Abundance, Census, Scales, SurveyView, When
from lithodes.kinds.settings import each_year
from lithodes.maths import Array, Value
from lithodes.results import Finding
from lithodes.spelling import not_among
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.surveys import survey_of_each_year
from lithodes.stocks.length_based.tables import IndexRow
from lithodes.stocks.length_based.vocabulary import Sex
from lithodes.stocks.slips.unit_labels import doubts_about_units, how_to_say, mends, remedy
from lithodes.stocks.strategy import legal_males
from lithodes.units import crab_in


def _relabelled(stock: LengthBasedStock) -> LengthBasedStock:
    """Mends an unchecked unit of numbers if it alone can be the wrong label."""
    units = stock.settings.units
    found = mends(stock) if units.unchecked and doubts_about_units(stock) else []
    if len(found) != 1 or "biomass" in found[0]:
        return stock
    units = units.model_copy(update={"numbers": found[0]["numbers"]})
    return replace(stock, settings=stock.settings.model_copy(update={"units": units}))


def scales_of(stock: LengthBasedStock) -> Scales:
    mended = _relabelled(stock)
    scales = mended.settings.units.scales

    def trusted(size: Callable[[], float]) -> Callable[[], float]:
        def checked() -> float:
            if doubts_about_units(mended):
                raise ValueError(
                    f"the units {scales.biomass!r} and {scales.numbers!r} do not agree with the "
                    f"weights of the crab. {remedy(stock).removesuffix('.')}"
                )
            return size()

        return cache(checked)

    doubts = tuple(_doubts_about_pounds(stock, scales.numbers))
    return replace(
        scales, pounds=trusted(scales.pounds), crab=trusted(scales.crab), findings=doubts
    )


def _doubts_about_pounds(stock: LengthBasedStock, numbers: str) -> list[Finding]:
    """Without a known unit of numbers, the weights of the crab cannot check the other label."""
    units = stock.settings.units
    unchecked = f"rest on the label {units.biomass!r}, which nothing has checked."
    if numbers != units.numbers:
        message = (
            f"Crab are counted in {numbers}, because {units.numbers!r} does not suit their "
            f"weights. That, pounds and any threshold {unchecked} To confirm it, "
            f"{how_to_say(stock, {'numbers': numbers})}."
        )
        return [Finding("pounds_unchecked", "doubt", message)]
    try:
        crab_in(units.numbers)
    except ValueError:
        message = f"Pounds, and any threshold in pounds, {unchecked} {remedy(stock)}"
        return [Finding("pounds_unchecked", "doubt", message)]
    return []


class CensusTaker:
    """For one set of parameters, or for a row of them for each projected path."""

    def __init__(self, history: History, evaluate: Callable[[Value], Array]) -> None:
        self._history, self._evaluate = history, evaluate
        self._settings = history.settings
        self._last_year = history.settings.years[-1]
        self.mean = cache(self._mean)
        self.seen_by = cache(self._seen_by)
        self.past_biomass = cache(self._past_biomass)
        self.survey = cache(self._survey)

    @classmethod
    def at(cls, history: History, x: Array) -> "CensusTaker":
        return cls(history, lambda value: Compiled([history.tape.symbols], value)(x))

    def tally(self, numbers: Numbers) -> Value:
        """One column, which `unpack` turns into a census once it has values."""
        rates, columns = self._history.rates, []
        for sex in self._settings.sexes:
            own = {group: column(count) for group, count in numbers.items() if group.sex == sex}
            mature = (count * rates.mature_share(group) for group, count in own.items())
            columns += [maths.add(own.values()), maths.add(mature)]
        return ca.vertcat(*columns)

    def unpack(self, values: Array) -> Census:
        sexes = self._settings.sexes
        pieces = np.split(values, 2 * len(sexes), axis=-1)
        return Census(
            dict(zip(sexes, pieces[::2], strict=True)), dict(zip(sexes, pieces[1::2], strict=True))
        )

    def _mean(self, years: tuple[int, int], when: When) -> Census:
        fitted, calendar = self._settings.years, self._settings.calendar
        if years[0] not in fitted or years[1] not in fitted:
            raise ValueError(
                f"the years {years[0]} to {years[1]} are not all among the model's, "
                f"{fitted[0]} to {fitted[-1]}; choose others, as with --set reference_years=[...]"
            )
        stepped = (self._history.years[year] for year in each_year(years))
        tallies = [
            self.tally(one.mating if when == "mating" else one.seasons[calendar.names[0]].numbers)
            for one in stepped
        ]
        return self.unpack(self._evaluate(maths.add(tallies) / len(tallies)))

    def _seen_by(self, series: str, sex: Sex) -> Array:
        history = self._history
        rows = [row for row in history.stock.rows(IndexRow) if row.series == series]
        if not rows:
            raise ValueError(not_among(series, self._settings.indices, "the stock's indices"))
        # The crab are those of the coming year's survey, if it has been made.
        year = max(self._last_year, *(row.year for row in rows))
        catchability = history.tape.value(self._settings.indices[series].catchability, year)
        return self._evaluate(catchability * history.rates.selectivity(rows[-1].fleet, sex, year))

    def _by_year(self, columns: Mapping[int, Value]) -> dict[int, Array]:
        values = self._evaluate(ca.vertcat(*columns.values()))
        return dict(zip(columns, np.split(values, len(columns), axis=-1), strict=True))

    def _past_biomass(self) -> dict[int, Census]:
        history, opening = self._history, self._settings.calendar.names[0]

        def biomass(year: int) -> Numbers:
            numbers = history.numbers(year, opening).items()
            return {group: count * history.rates.weight(group, year) for group, count in numbers}

        tallies = self._by_year({year: self.tally(biomass(year)) for year in self._settings.years})
        return {year: self.unpack(one) for year, one in tallies.items()}

    def _survey(self, sex: Sex, names: tuple[str, ...]) -> SurveyView:
        history, sees, observed = self._history, {}, {}
        by_year = survey_of_each_year(history.stock, sex, names)
        for year, rows in by_year.items():
            catchability = self._settings.indices[rows[0].series].catchability
            selectivity = history.rates.selectivity(rows[0].fleet, sex, year)
            sees[year] = column(history.tape.value(catchability, year) * selectivity)
            for row in rows:
                if (row.year, row.sex, row.maturity, row.measure) == (
                    year,
                    sex,
                    "mature",
                    "biomass",
                ):
                    observed[year] = row.observed
        series = tuple(dict.fromkeys(rows[0].series for rows in by_year.values()))
        return SurveyView(series, self._by_year(sees), observed)

    def abundance(self) -> Abundance:
        """After the last fitted year."""
        history, year = self._history, self._last_year
        # Where maturity is followed, the strategies weigh mature crab.
        weight: Mapping[str, Array] = {
            group.sex: history.rates.weight(group, year)
            for group in history.rates.groups
            if group.maturity != "immature"
        }
        return Abundance(
            sizes=self._settings.sizes,
            units=scales_of(history.stock),
            weight=weight,
            legal=legal_males(history.stock),
            opening=self.unpack(self._evaluate(self.tally(history.final_numbers))),
            mating=self.mean((year, year), "mating"),
            mean=self.mean,
            seen_by=self.seen_by,
            past_biomass=self.past_biomass,
            survey=self.survey,
        )
