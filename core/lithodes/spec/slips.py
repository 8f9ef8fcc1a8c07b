"""Data that are valid, and that a forgotten row or a cell in the wrong unit would also give."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from lithodes.spec.length_based import LengthBasedStock
from lithodes.spec.lookups import by_series, fishing_seasons
from lithodes.spec.tables import CatchRow, CompositionRow, HandlingRow, IndexRow, SizeRow

_MOST_NAMED = 8
# The usual slips, such as pounds for tonnes, are a thousandfold or more.
_TIMES_THE_REST = 200.0
_LEAST_TO_COMPARE = 4
_LARGEST_CV = 5.0
# Classes of whole millimetres are often named by their first or last.
_MM_FROM_LANDMARK = 1.0


def _far_from_the_rest(stock: LengthBasedStock) -> Iterator[str]:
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
                yield f"{table}.{series} in {year} ({value:,.6g})"


def _like_percentages(stock: LengthBasedStock) -> Iterator[str]:
    for row in stock.rows(IndexRow):
        if row.cv >= _LARGEST_CV:
            yield f"indices.{row.series}"
    # A year's few crab of bycatch can truly be that uncertain.
    for series, rows in by_series(stock.rows(CatchRow)).items():
        if all(row.cv and row.cv >= _LARGEST_CV for row in rows):
            yield f"catch.{series}"


def _sampled_while_closed(stock: LengthBasedStock) -> Iterator[str]:
    years = {name: {year for year, _ in when} for name, when in fishing_seasons(stock).items()}
    for row in stock.rows(CompositionRow):
        fished = years.get(row.fleet)
        # Records of sizes often begin before those of catch.
        if fished and row.sample_size and row.year > min(fished) and row.year not in fished:
            yield f"{row.fleet} in {row.year}"


def _stopped_in_the_last_year(stock: LengthBasedStock) -> Iterator[str]:
    last = stock.settings.years[-1]
    for name, when in fishing_seasons(stock).items():
        if when[-1][0] == last - 1:
            yield name


def _blank_in_the_last_year(stock: LengthBasedStock) -> Iterator[str]:
    for row in stock.rows(CatchRow):
        is_landed = row.component == "retained" and row.year == stock.settings.years[-1]
        if is_landed and row.observed is None and not row.effort:
            yield row.series


def _without_handling_mortality(stock: LengthBasedStock) -> Iterator[str]:
    tabled = {row.fleet for row in stock.rows(HandlingRow)}
    for name in fishing_seasons(stock):
        fleet = stock.settings.fleets[name]
        is_given = name in tabled or "handling_mortality" in fleet.model_fields_set
        if fleet.curve("retention", "male") and not is_given:
            yield name


def _out_of_step_with_the_classes(stock: LengthBasedStock) -> Iterator[str]:
    sizes = stock.settings.sizes
    landmarks = np.append(sizes.breaks, sizes.midpoints)
    given = [row.size for row in stock.rows(SizeRow)]
    if all(np.abs(landmarks - size).min() > _MM_FROM_LANDMARK for size in given):
        yield from (f"{size:g}" for size in given)


def doubts_about_data(stock: LengthBasedStock) -> list[str]:
    last = stock.settings.years[-1]
    doubts = {
        f"These differ over {_TIMES_THE_REST:g}-fold from the rest of their series, "
        "so check their units": _far_from_the_rest,
        f"A CV is a share, 0.1 for 10%, and these have one of {_LARGEST_CV:g} or more": (
            _like_percentages
        ),
        "These fleets have size samples but no row of catch, so they are taken as closed": (
            _sampled_while_closed
        ),
        f"These fleets fished in {last - 1} and have no row of catch in {last}, so they are taken "
        "as closed, in the advice too unless advice.f_years reaches back": (
            _stopped_in_the_last_year
        ),
        f"The landings of {last} are blank, so the model estimates them": _blank_in_the_last_year,
        "These fleets set no handling_mortality, so all their discards die": (
            _without_handling_mortality
        ),
        "No size in the sizes table is a class's edge or midpoint, so check "
        "population.size_breaks": _out_of_step_with_the_classes,
    }
    found = {doubt: list(dict.fromkeys(find(stock))) for doubt, find in doubts.items()}
    return [
        f"{doubt}: {', '.join(cases[:_MOST_NAMED])}." for doubt, cases in found.items() if cases
    ]
