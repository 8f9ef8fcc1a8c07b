"""Data that are valid, and that a forgotten row or a cell in the wrong unit would also give."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from lithodes.results import Case, Finding, about_cases
from lithodes.stocks.length_based.lookups import by_series, fishing_seasons
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import (
    CatchRow,
    CompositionRow,
    HandlingRow,
    IndexRow,
    SizeRow,
)

# The usual slips, such as pounds for tonnes, are a thousandfold or more.
_TIMES_THE_REST = 200.0
_LEAST_TO_COMPARE = 4
_LARGEST_CV = 5.0
# Classes of whole millimetres are often named by their first or last.
_MM_FROM_LANDMARK = 1.0


def _far_from_the_rest(stock: LengthBasedStock) -> Iterator[Case]:
    alike = defaultdict(list)
    rows: list[CatchRow | IndexRow] = [*stock.rows(CatchRow), *stock.rows(IndexRow)]
    for row in rows:
        if row.observed:
            alike[row.table, row.series, row.sex, row.measure].append((row.observed, row.year))
    for (table, series, *_), values in alike.items():
        if len(values) < _LEAST_TO_COMPARE:
            continue
        values.sort()
        ends = [(values[-1], values[-1][0] / values[-2][0])]
        # Only a survey or CPUE cannot be tiny: a closed fishery still takes a test catch.
        if table == IndexRow.table:
            ends.append((values[0], values[1][0] / values[0][0]))
        for (value, year), times in ends:
            if times > _TIMES_THE_REST:
                yield Case(f"{table}.{series} in {year} ({value:,.6g})", table, series, year)


def _like_percentages(stock: LengthBasedStock) -> Iterator[Case]:
    for row in stock.rows(IndexRow):
        if row.cv >= _LARGEST_CV:
            yield Case(f"indices.{row.series}", row.table, row.series, row.year)
    # A year's few crab of bycatch can truly be that uncertain.
    for series, rows in by_series(stock.rows(CatchRow)).items():
        if all(row.cv and row.cv >= _LARGEST_CV for row in rows):
            yield Case(f"catch.{series}", CatchRow.table, series)


def _sampled_while_closed(stock: LengthBasedStock) -> Iterator[Case]:
    years = {name: {year for year, _ in when} for name, when in fishing_seasons(stock).items()}
    for row in stock.rows(CompositionRow):
        fished = years.get(row.fleet)
        # Records of sizes often begin before those of catch.
        if fished and row.sample_size and row.year > min(fished) and row.year not in fished:
            yield Case(f"{row.fleet} in {row.year}", row.table, row.series, row.year)


def _stopped_in_the_last_year(stock: LengthBasedStock) -> Iterator[Case]:
    last = stock.settings.years[-1]
    for name, when in fishing_seasons(stock).items():
        if when[-1][0] == last - 1:
            yield Case(name, CatchRow.table, year=last)


def _blank_in_the_last_year(stock: LengthBasedStock) -> Iterator[Case]:
    for row in stock.rows(CatchRow):
        is_landed = row.component == "retained" and row.year == stock.settings.years[-1]
        if is_landed and row.observed is None and not row.effort:
            yield Case(row.series, row.table, row.series, row.year)


def _without_handling_mortality(stock: LengthBasedStock) -> Iterator[Case]:
    tabled = {row.fleet for row in stock.rows(HandlingRow)}
    for name in fishing_seasons(stock):
        fleet = stock.settings.fleets[name]
        is_given = name in tabled or "handling_mortality" in fleet.model_fields_set
        if fleet.curve("retention", "male") and not is_given:
            yield Case(name)


def _out_of_step_with_the_classes(stock: LengthBasedStock) -> Iterator[Case]:
    sizes = stock.settings.sizes
    landmarks = np.append(sizes.breaks, sizes.midpoints)
    given = [row.size for row in stock.rows(SizeRow)]
    if all(np.abs(landmarks - size).min() > _MM_FROM_LANDMARK for size in given):
        yield from (Case(f"{size:g}", SizeRow.table) for size in given)


def doubts_about_data(stock: LengthBasedStock) -> list[Finding]:
    last = stock.settings.years[-1]
    doubts = {
        "far_from_series": (
            _far_from_the_rest,
            f"These differ over {_TIMES_THE_REST:g}-fold from the rest of their series, "
            "so check their units",
        ),
        "cv_like_percentage": (
            _like_percentages,
            f"A CV is a share, 0.1 for 10%, and these have one of {_LARGEST_CV:g} or more",
        ),
        "sampled_while_closed": (
            _sampled_while_closed,
            "These fleets have size samples but no row of catch, so they are taken as closed",
        ),
        "fleet_stops": (
            _stopped_in_the_last_year,
            f"These fleets fished in {last - 1} and have no row of catch in {last}, so they are "
            "taken as closed, in the advice too unless advice.f_years reaches back",
        ),
        "landings_blank": (
            _blank_in_the_last_year,
            f"The landings of {last} are blank, so the model estimates them",
        ),
        "no_handling_mortality": (
            _without_handling_mortality,
            "These fleets set no handling_mortality, so all their discards die",
        ),
        "sizes_out_of_step": (
            _out_of_step_with_the_classes,
            "No size in the sizes table is a class's edge or midpoint, so check "
            "population.size_breaks",
        ),
    }
    each = (about_cases(code, "doubt", lead, find(stock)) for code, (find, lead) in doubts.items())
    return [one for found in each for one in found]
