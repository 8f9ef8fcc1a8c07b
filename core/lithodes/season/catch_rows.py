"""A season's estimated totals as rows of the stock's own catch series."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from lithodes.errors import InputError, Place
from lithodes.files.table import Record
from lithodes.management.abundance import Scales
from lithodes.management.strategy import Worksheet
from lithodes.season.settings import SeasonSettings
from lithodes.season.totals import Totals
from lithodes.spec.length_based import LengthBasedStock
from lithodes.spec.tables import CatchRow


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

    def _record(self, like: CatchRow, observed: float | None) -> Record:
        cells = {**like.model_dump(exclude={"place"}), "year": self._season.year}
        cells["observed"] = observed
        return Record({key: cell for key, cell in cells.items() if cell is not None}, self._place)

    def _unit(self, row: CatchRow) -> str:
        return self._units.numbers if row.measure == "numbers" else self._units.biomass

    def _amount(self, row: CatchRow, totals: Totals) -> float:
        """Crab or pounds, as the row measures."""
        measure = 0 if row.measure == "numbers" else 1
        sexes = list(self._stock.settings.sexes) if row.sex == "all" else [row.sex]
        retained = totals.retained[measure] if "male" in sexes else 0.0
        if row.component == "retained":
            return retained
        if missing := [sex for sex in sexes if sex not in totals.caught]:
            problem = f"{row.series} needs an observer table with {missing[0]}s, or its own row"
            raise InputError(f"{problem} in a catch table", self._place)
        caught = sum(totals.caught[sex][measure] for sex in sexes)
        if row.component == "discarded" and caught <= retained:
            problem = (
                f"the observers' catch rate gives {row.series} no discards, or fewer than none; "
                "give it a row in a catch table"
            )
            raise InputError(problem, self._place)
        return caught - retained if row.component == "discarded" else caught

    def directed(self, totals: Totals, given: Sequence[str], sheet: Worksheet) -> list[Record]:
        own = [row for row in self._rows if row.fleet == self._fleet]
        latest = max(row.year for row in own)
        rows = [row for row in own if row.year == latest and row.series not in given]
        if len({row.season for row in rows}) > 1:
            problem = f"{self._fleet} fishes in several seasons; give its rows in a catch table"
            raise InputError(problem, self._place)
        records = []
        for row in rows:
            size = self._units.crab() if row.measure == "numbers" else self._units.pounds()
            observed = sheet.add(row.series, self._amount(row, totals) / size, self._unit(row))
            records.append(self._record(row, observed))
        if "male" in totals.caught:
            discards = totals.caught["male"].pounds - totals.retained.pounds
            dying = self._stock.settings.fleets[self._fleet].handling_mortality
            how = f"{dying:g} x (total - retained)"
            sheet.add("Dead discards of males", dying * max(discards, 0.0), "lb", how)
            if discards < 0:
                sheet.notes.append("The observers' total catch is less than the retained catch.")
        return records

    def others(self, given: Sequence[str], sheet: Worksheet) -> list[Record]:
        """The mean of recent years, in which a year with no row had no catch."""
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
            mean = None
            if any(row.observed is not None for row in rows):
                how = f"the mean of {years[0]} to {years[-1]}"
                mean = sheet.add(like.series, fmean(known), self._unit(like), how)
            records.append(self._record(like, mean))
        return records
