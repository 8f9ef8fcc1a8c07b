"""A stock's tables arranged the way that the model asks for them."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import median
from typing import Literal, TypeVar

import numpy as np

from lithodes.maths import Array
from lithodes.stocks.length_based import tables
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.vocabulary import Sex

ObservationT = TypeVar("ObservationT", bound=tables.Observation)


def by_series(rows: Iterable[ObservationT]) -> dict[str, list[ObservationT]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.series].append(row)
    return dict(grouped)


def composition_samples(stock: LengthBasedStock) -> dict[str, list[list[tables.CompositionRow]]]:
    """For each series, its samples, each as the rows that it joins."""
    samples: dict[str, dict[tuple[int, int], list[tables.CompositionRow]]] = defaultdict(dict)
    for row in stock.rows(tables.CompositionRow):
        samples[row.series].setdefault((row.year, row.sample), []).append(row)
    return {series: list(by_year.values()) for series, by_year in samples.items()}


def season_shares(stock: LengthBasedStock) -> dict[int, list[float]]:
    """For each year, each season's share of natural mortality."""
    tabled = {(row.year, row.season): row.share_of_m for row in stock.rows(tables.SeasonRow)}
    seasons = stock.settings.calendar.seasons
    return {
        year: [tabled.get((year, season.name), season.share_of_m) for season in seasons]
        for year in stock.settings.years
    }


def is_known(stock: LengthBasedStock, row: tables.Observation) -> bool:
    """Whether the catch of the row's season is taken as known."""
    calendar = stock.settings.calendar
    return calendar.seasons[calendar.names.index(row.season)].removals.catch_is_known


def fishing_seasons(
    stock: LengthBasedStock, sex: Sex | None = None
) -> dict[str, list[tuple[int, int]]]:
    """For each fleet with catch, the years and season positions in which it fished, in order.

    With a sex, those in which it has a row for that sex alone.
    """
    names = stock.settings.calendar.names
    fished = defaultdict(set)
    for row in stock.rows(tables.CatchRow):
        if sex in (None, row.sex):
            fished[row.fleet].add((row.year, names.index(row.season)))
    return {fleet: sorted(fished[fleet]) for fleet in stock.settings.fleets if fleet in fished}


def shares_of_usual_catch(
    stock: LengthBasedStock, fleet: str, times: Iterable[tuple[int, int]], sex: Sex | None = None
) -> list[float]:
    """In each year and season, the largest of the fleet's rows over its series' median."""
    rows = [row for row in stock.rows(tables.CatchRow) if row.fleet == fleet and row.observed]
    alike, names = defaultdict(list), stock.settings.calendar.names
    for row in rows:
        if sex in (None, row.sex):
            alike[row.series, row.sex, row.measure].append(row)
    shares: dict[tuple[int, int], float] = defaultdict(float)
    for own in alike.values():
        usual = median(row.observed or 0.0 for row in own)
        for row in own:
            when = row.year, names.index(row.season)
            shares[when] = max(shares[when], (row.observed or 0.0) / usual)
    return [shares[when] or 1.0 for when in times]


def at_size(
    stock: LengthBasedStock, sex: Sex, column: Literal["weight", "mature", "legal"]
) -> Array:
    rows = sorted(
        (row for row in stock.rows(tables.SizeRow) if row.sex == sex), key=lambda r: r.size
    )
    return np.array([getattr(row, column) for row in rows])


def weights(stock: LengthBasedStock, stage: Group) -> dict[int, Array]:
    """Biomass per unit of numbers, by size, for each year and the one after the last."""
    settings = stock.settings
    first, last = settings.population.years
    by_year = np.tile(at_size(stock, stage.sex, "weight"), (last - first + 2, 1))
    own = [row for row in stock.rows(tables.WeightRow) if stage.is_among(row.sex, row.maturity)]
    sizes = settings.sizes
    # The more specific row comes later and wins.
    for row in sorted(own, key=lambda row: (row.year is not None, row.maturity != "all")):
        years = slice(None) if row.year is None else row.year - first
        by_year[years, sizes.holding(row.size)] = row.weight
    return dict(enumerate(by_year * settings.units.weight_factor, start=first))


def given_curves(stock: LengthBasedStock) -> dict[tuple[str, int], Array]:
    """By curve and year: a vector, or for growth a matrix with a row for each class before."""
    grouped: dict[tuple[str, int], list[tables.CurveRow]] = defaultdict(list)
    for row in sorted(stock.rows(tables.CurveRow), key=lambda row: row.from_size or 0.0):
        grouped[row.curve, row.year].append(row)
    return {
        key: np.array(rows[0].by_size)
        if rows[0].from_size is None
        else np.array([row.by_size[: len(rows)] for row in rows])
        for key, rows in grouped.items()
    }
