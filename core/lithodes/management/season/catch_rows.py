"""A season's estimated totals as rows of the stock's own catch series."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

from lithodes.errors import InputError, Place
from lithodes.files.table import Record
from lithodes.kinds.abundance import Scales
from lithodes.kinds.strategy import Worksheet
from lithodes.management.season.settings import SeasonSettings
from lithodes.management.season.totals import Totals
from lithodes.results import Finding
from lithodes.stocks.length_based.lookups import at_size
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow
from lithodes.stocks.strategy import legal_males

_WEIGHT_SLACK = 0.85


class CatchRows:
    """Each new row is like its series' latest, CV included."""

    def __init__(
        self, stock: LengthBasedStock, season: SeasonSettings, units: Scales, place: Place
    ) -> None:
        self._stock, self._season, self._units, self._place = stock, season, units, place
        self._rows = [row for row in stock.rows(CatchRow) if row.year <= season.year]
        self._fleet = self._directed_fleet()

    def _directed_fleet(self) -> str:
        advice, asked = self._stock.settings.advice, self._season.fleet
        landing = {row.fleet for row in self._rows if row.component == "retained"}
        fleets = [one for one in (advice.directed_fleets if advice else ()) if one in landing]
        if asked in fleets or (asked is None and len(fleets) == 1):
            return asked or fleets[0]
        problem = f"name one of the directed fleets with retained catch: {', '.join(fleets)}"
        raise InputError(problem, self._place, "fleet")

    def _record(
        self, like: CatchRow, observed: float | None, effort: float | None = None
    ) -> Record:
        """An earlier year's effort beside this year's catch would shift F per unit of effort."""
        cells = {**like.model_dump(exclude={"place"}), "year": self._season.year}
        cells |= {"observed": observed, "effort": effort}
        return Record({key: cell for key, cell in cells.items() if cell is not None}, self._place)

    def _unit(self, row: CatchRow) -> str:
        return self._units.numbers if row.measure == "numbers" else self._units.biomass

    def _amount(self, row: CatchRow, totals: Totals, sampled: Place) -> float:
        """Crab or pounds, as the row measures."""
        measure = 0 if row.measure == "numbers" else 1
        sexes = list(self._stock.settings.sexes) if row.sex == "all" else [row.sex]
        retained = totals.retained[measure] if "male" in sexes else 0.0
        if row.component == "retained":
            return retained
        if missing := [sex for sex in sexes if sex not in totals.caught]:
            problem = f"{row.series} needs an observer table with {missing[0]}s, or its own row"
            raise InputError(f"{problem} in a catch table", sampled)
        caught = sum(totals.caught[sex][measure] for sex in sexes)
        if caught < retained or (caught == retained and row.component == "discarded"):
            problem = (
                f"the observers' catch rate gives {row.series} no discards, or fewer than none; "
                "check their pot_lifts, or give it a row in a catch table"
            )
            raise InputError(problem, sampled)
        return caught - retained if row.component == "discarded" else caught

    def _current_rows(self) -> list[CatchRow]:
        """The latest for each kind of catch. One that has not been recorded lately is retired."""
        own = [row for row in self._rows if row.fleet == self._fleet]
        since, latest = max(row.year for row in own) - self._season.bycatch_years, {}
        for row in sorted(own, key=lambda row: row.year):
            latest[row.component, row.sex] = row.year
        return [row for row in own if since <= row.year == latest[row.component, row.sex]]

    def doubts(self, totals: Totals) -> Iterator[Finding]:
        settings = self._stock.settings
        assert settings.advice
        sharing = settings.management.tac_fleets(settings.advice.directed_fleets)
        if others := ", ".join(fleet for fleet in sharing if fleet != self._fleet):
            message = (
                f"tac_lb is taken as the share of {self._fleet} alone. The catch of {others} is "
                "added to it."
            )
            yield Finding("tac_shared", "doubt", message)
        in_pounds = settings.units.weight_factor * self._units.pounds() / self._units.crab()
        weights = at_size(self._stock, "male", "weight") * in_pounds
        legal = weights[legal_males(self._stock) >= 0.5].tolist()
        weight = totals.retained.pounds / totals.retained.crab
        if legal and not _WEIGHT_SLACK * min(legal) <= weight <= max(legal) / _WEIGHT_SLACK:
            message = (
                f"The season's crab weigh {weight:.3g} lb, and the model's legal males "
                f"{min(legal):.3g} to {max(legal):.3g}. Are the weights in pounds?"
            )
            yield Finding("season_weight_implausible", "serious", message, "landings")
        if totals.caught and all(row.component == "retained" for row in self._current_rows()):
            message = (
                f"The observers' catch is not fitted: {self._fleet} has no such recent series."
            )
            yield Finding("observer_catch_unused", "doubt", message, "observer")

    def directed(
        self, totals: Totals, sampled: Place, given: Sequence[str], sheet: Worksheet
    ) -> list[Record]:
        """`sampled` is where the observers' table is, or would be."""
        rows = [row for row in self._current_rows() if row.series not in given]
        if len({row.season for row in rows}) > 1:
            problem = f"{self._fleet} fishes in several seasons; give its rows in a catch table"
            raise InputError(problem, self._place)
        records = []
        for row in rows:
            size = self._units.crab() if row.measure == "numbers" else self._units.pounds()
            amount = self._amount(row, totals, sampled) / size
            observed = sheet.add(row.series, amount, self._unit(row))
            records.append(self._record(row, observed))
        if "male" in totals.caught:
            discards = totals.caught["male"].pounds - totals.retained.pounds
            dying = self._stock.settings.fleets[self._fleet].handling_mortality
            how = f"{dying:g} x (total - retained)"
            sheet.add("Dead discards of males", dying * discards, "lb", how)
        return records

    def others(self, given: Sequence[str], sheet: Worksheet) -> list[Record]:
        """The mean of recent years, in which a year with no row had no catch.

        A series that the stock already has for this year keeps its rows.
        """
        given = [*given, *(row.series for row in self._rows if row.year == self._season.year)]
        years = range(self._season.year - self._season.bycatch_years, self._season.year)
        recent: dict[tuple[str, ...], list[CatchRow]] = defaultdict(list)
        for row in sorted(self._rows, key=lambda row: row.year):
            if row.fleet != self._fleet and row.year in years and row.series not in given:
                recent[row.series, row.fleet, row.season, row.sex, row.component].append(row)
        records = []
        for rows in recent.values():
            like = rows[-1]
            if len({row.measure for row in rows}) > 1:
                raise like.fault("measure", "differs among the years that are to be averaged")
            by_year = {row.year: row.observed for row in rows}
            known = [one for year in years if (one := by_year.get(year, 0.0)) is not None]
            mean = effort = None
            if any(row.observed is not None for row in rows):
                how = f"the mean of {years[0]} to {years[-1]}"
                mean = sheet.add(like.series, fmean(known), self._unit(like), how)
            elif efforts := {row.year: row.effort for row in rows if row.effort}:
                effort = fmean(efforts.get(year, 0.0) for year in years)
            records.append(self._record(like, mean, effort))
        return records
