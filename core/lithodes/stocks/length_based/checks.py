"""Checks that a length-based stock's settings and tables agree with each other."""

from collections.abc import Iterator

import numpy as np

from lithodes.kinds.settings import Settings, walk
from lithodes.kinds.strategy import no_tac_until_mended
from lithodes.kinds.validation import Row
from lithodes.results import Finding
from lithodes.spelling import did_you_mean, not_among
from lithodes.stocks.length_based import tables
from lithodes.stocks.length_based.biology_checks import (
    check_curves,
    check_growth_data,
    check_mortality,
)
from lithodes.stocks.length_based.catch_checks import check_catches, check_two_seasons
from lithodes.stocks.length_based.fleet_checks import check_fleets
from lithodes.stocks.length_based.lookups import composition_samples, is_known, season_shares
from lithodes.stocks.length_based.settings import LengthBasedSettings, LengthBasedStock

_SHARES_TOLERANCE = 1e-5


def check_stock(stock: LengthBasedStock) -> None:
    _check_settings(stock)
    check_mortality(stock)
    check_fleets(stock)
    _check_advice(stock)
    for rows in stock.tables.values():
        for row in rows:
            _check_names(stock, row)
    check_curves(stock)
    check_growth_data(stock)
    check_catches(stock)
    check_two_seasons(stock)
    _check_sizes(stock)
    _check_seasons(stock)
    _check_observations(stock)
    _check_samples(stock)


def _check_settings(stock: LengthBasedStock) -> None:
    settings = stock.settings
    first, last = settings.population.years
    for sex in settings.sexes:
        try:
            settings.sizes_of(sex)
        except ValueError as failure:
            raise stock.fault(f"{sex}.largest_size", str(failure)) from None
    for path, node in walk(settings):
        if not path.startswith("management"):
            for setting, problem in _unsuited(settings, path, node):
                raise stock.fault(setting, problem)
    if settings.recruitment.sex_ratio and not settings.female:
        raise stock.fault("recruitment.sex_ratio", "the model has no females")
    if (settings.recruitment.last_is_mean_of or 0) > last - first:
        problem = f"the model has only {last - first} years before its last"
        raise stock.fault("recruitment.last_is_mean_of", problem)
    groups = [group.name for group in settings.groups]
    for name in settings.initial.log_numbers:
        if name not in groups:
            raise stock.fault("initial.log_numbers", not_among(name, groups))
    for sex, biology in settings.sexes.items():
        if not biology.maturing and (
            biology.immature_mortality or settings.population.terminal_molt
        ):
            raise stock.fault(sex, "immature_mortality and terminal_molt need a maturing curve")


def _unsuited(
    settings: LengthBasedSettings, path: str, node: Settings
) -> Iterator[tuple[str, str]]:
    """The settings of one node that do not suit the model's sizes or years, and why."""
    sex = next((one for one in settings.sexes if path == f"{one}.growth"), None)
    try:
        node.check_sizes(settings.sizes_of(sex or "all"))
    except ValueError as failure:
        yield path, str(failure)
    # Settings whose names end so choose years to average, all of which must have been fitted.
    for key, value in node.__dict__.items():
        if value is not None and key.endswith(("_years", "_year")):
            first, last = settings.population.years
            # B_MSY may also count the MMB that is projected for the year of the advice.
            last += key == "b_msy_years"
            if np.min(value) < first or np.max(value) > last:
                yield f"{path}.{key}", f"must lie within {first} to {last}"


def doubts_about_strategy(stock: LengthBasedStock) -> Iterator[Finding]:
    """What only a TAC needs does not stop an assessment."""
    settings = stock.settings
    for path, node in walk(settings.management.strategy, "management.strategy"):
        for setting, problem in _unsuited(settings, path, node):
            yield no_tac_until_mended(f"{setting}: {problem}")


def _check_advice(stock: LengthBasedStock) -> None:
    advice = stock.settings.advice
    fishing = dict.fromkeys(row.fleet for row in stock.rows(tables.CatchRow))
    for name in advice.directed_fleets if advice else ():
        if name not in fishing:
            problem = f"a directed fleet needs rows of catch: {not_among(name, fishing)}"
            raise stock.fault("advice.directed_fleets", problem)


def _check_names(stock: LengthBasedStock, row: Row) -> None:
    settings = stock.settings
    cells = row.__dict__
    if "fleet" in cells and cells["fleet"] not in settings.fleets:
        raise row.fault("fleet", not_among(cells["fleet"], settings.fleets))
    if "season" in cells and cells["season"] not in settings.calendar.names:
        raise row.fault("season", not_among(cells["season"], settings.calendar.names))
    if cells.get("sex") == "female" and not settings.female:
        raise row.fault("sex", "the model has no females")
    if cells.get("shell", "all") != "all" and not settings.population.shell_conditions:
        raise row.fault("shell", "the model does not keep shell conditions apart")
    for column in ("size", "from_size", "release_size", "recapture_size"):
        if cells.get(column) is not None:
            try:
                settings.sizes.holding(cells[column])
            except ValueError as failure:
                raise row.fault(column, str(failure)) from None
    if cells.get("catchability_of") not in (None, *settings.indices):
        raise row.fault("catchability_of", not_among(cells["catchability_of"], settings.indices))
    if (year := cells.get("year")) is not None and not isinstance(row, tables.CovariateRow):
        first, last = settings.population.years
        # The year after the last has starting numbers, and no fishing yet.
        if not first <= year <= last + (not isinstance(row, tables.CatchRow)):
            raise row.fault("year", f"{year} is outside the model's years, {first} to {last}")


def _check_sizes(stock: LengthBasedStock) -> None:
    sizes = stock.settings.sizes
    for sex in stock.settings.sexes:
        rows = [row for row in stock.rows(tables.SizeRow) if row.sex == sex]
        if sorted(sizes.holding(row.size) for row in rows) != list(range(len(sizes))):
            problem = f"needs exactly one {sex} row for each of the {len(sizes)} size classes"
            raise rows[-1].fault("size", problem) if rows else stock.fault("sizes table", problem)
    for row in stock.rows(tables.WeightRow):
        if row.maturity != "all" and not stock.settings.sexes[row.sex].maturing:
            raise row.fault("maturity", "the model does not keep immature crab apart")


def _check_seasons(stock: LengthBasedStock) -> None:
    calendar = stock.settings.calendar
    shares = season_shares(stock)
    tabled = {row.year: row for row in stock.rows(tables.SeasonRow)}
    for year in stock.settings.years:
        if abs(sum(shares[year]) - 1) > _SHARES_TOLERANCE:
            problem = f"the shares of M add up to {sum(shares[year]):.6g} in {year}, not to 1"
            if year in tabled:
                raise tabled[year].fault("share_of_m", problem)
            raise stock.fault("calendar.seasons", problem)
    for row in stock.rows(tables.CatchRow):
        season = calendar.names.index(row.season)
        if shares[row.year][season] > 0 and not calendar.seasons[season].removals.takes_time:
            problem = f"{row.season} is instantaneous, so its share of M in {row.year} must be 0"
            raise row.fault("season", problem)


def _check_observations(stock: LengthBasedStock) -> None:
    settings = stock.settings
    for table in (tables.CatchRow, tables.IndexRow, tables.CompositionRow):
        observed = {row.series for row in stock.rows(table)}
        for name in getattr(settings, table.table):
            if name not in observed:
                problem = f"has no rows in {table.table}.csv"
                hint = "" if observed else ", which is empty or has been saved under another name"
                hint += did_you_mean(name, sorted(observed))
                raise stock.fault(f"{table.table}.{name}", problem + hint)
        for row in stock.rows(table):
            fleet = settings.fleets[row.fleet]
            retains = any(fleet.curve("retention", sex) for sex in settings.sexes)
            first, last = fleet.keeps_all_legal or (row.year + 1, row.year)
            if row.component == "retained" and not (retains or first <= row.year <= last):
                raise row.fault("component", f"fleet {row.fleet} has no retention curve")
            if isinstance(row, tables.Sighting):
                _check_timing(stock, row)
            if row.year not in settings.years and not is_as_year_opens(stock, row):
                raise row.fault("year", "after the last year, only its very start can be observed")


def _check_timing(stock: LengthBasedStock, row: tables.Sighting) -> None:
    if row.timing > 1 and is_known(stock, row):
        raise row.fault("timing", f"is a share of the catch in {row.season}, so at most 1")
    is_timed_sample = isinstance(row, tables.CompositionRow) and (row.timing or row.delay)
    if is_timed_sample and stock.settings.compositions[row.series].taken != "at_start":
        problem = f'needs taken = "at_start" in compositions.{row.series}'
        raise row.fault("timing" if row.timing else "delay", problem)


def is_as_year_opens(stock: LengthBasedStock, row: tables.Observation) -> bool:
    is_timed = isinstance(row, tables.Sighting) and row.timing > 0
    if row.season != stock.settings.calendar.names[0] or is_timed:
        return False
    if isinstance(row, tables.IndexRow):
        return not stock.settings.indices[row.series].less_catch
    return stock.settings.compositions[row.series].taken == "at_start"


def _classes(stock: LengthBasedStock, sample: list[tables.CompositionRow]) -> int:
    return sum(len(stock.settings.sizes_of(row.sex)) for row in sample)


def _check_samples(stock: LengthBasedStock) -> None:
    for samples in composition_samples(stock).values():
        usual = _classes(stock, samples[0])
        for sample in samples:
            row = sample[0]
            if len(sample) != len(samples[0]):
                problem = f"{row.year} has {len(sample)} rows, and other years {len(samples[0])}"
                raise row.fault("series", problem)
            if _classes(stock, sample) != usual:
                problem = f"{row.year} and {samples[0][0].year} differ in their size classes"
                raise row.fault("sex", f"{problem}; give each sex its own series")
            for part in sample:
                if any(part.by_size[len(stock.settings.sizes_of(part.sex)) :]):
                    raise part.fault("size classes", f"has crab above {part.sex}.largest_size")
            if not any(any(part.by_size) for part in sample):
                raise row.fault("size classes", "every one is zero")
            if not any(part.sample_size for part in sample):
                raise row.fault(
                    "sample_size", "must be above zero; leave out a year with no sample"
                )
