"""The status table and those that go with it, as tidy tables."""

from collections.abc import Iterator, Mapping
from typing import get_args

from lithodes.assessment.status.earlier import earlier_in
from lithodes.assessment.status.seasons import Seasons
from lithodes.kinds.history import AMOUNTS, Concern
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.results import YEAR, Assessment, Column, Table
from lithodes.results.tables import Cell
from lithodes.units import TONNES_PER_MILLION_LB

_SEASON = Column("Season", type="text", about="As the Council writes it: 2025/26, or a year.")
_MEANINGS = {
    "msst": "The minimum stock size threshold that the season was judged against.",
    "mmb": "Mature male biomass at mating, as it was reported. The new season's is projected.",
    "tac": "The total allowable catch.",
    "retained_catch": "The catch that was landed.",
    "total_catch": "Retained catch, dead discards and dead bycatch, as they were recorded.",
    "ofl": "The overfishing level.",
    "abc": "The acceptable biological catch.",
}
_OF_THE_FISHERY = ("tac", "retained_catch", "total_catch")


def status_tables(stock: Stock[AssessmentModel], result: Assessment) -> Iterator[Table]:
    if result.advice:
        seasons, tonnes = Seasons(result, result.advice, stock), result.tonnes_per_unit
        both = tonnes and {"t": tonnes, "million lb": tonnes / TONNES_PER_MILLION_LB}
        yield status(seasons, both or {result.biomass_unit: 1.0})
        yield from (past_fishery(seasons), buffers(seasons), risk(seasons))
    yield earlier_mmb(result)


def _when(seasons: Seasons, year: int) -> dict[str, Cell]:
    return {"year": year, "season": seasons.name(year)}


def status(seasons: Seasons, units: Mapping[str, float]) -> Table:
    """`units` has the factor of each."""

    def amounts(year: int, factor: float) -> dict[str, Cell]:
        values = {name: seasons.value(name, year) for name in AMOUNTS}
        return {name: None if one is None else one * factor for name, one in values.items()}

    return Table.of(
        "status",
        "Status and catch specifications: five past seasons as they were set, and the new one "
        "from this fit. Each season has a row for tonnes and one for million pounds.",
        (
            {
                **_when(seasons, year),
                **amounts(year, factor),
                "unit": unit,
                "source": seasons.sources(year),
            }
            for unit, factor in units.items()
            for year in (*seasons.past, seasons.now)
        ),
        year=YEAR,
        season=_SEASON,
        **{name: Column(label, about=_MEANINGS[name]) for name, label in AMOUNTS.items()},
        unit=Column("Unit"),
        source=Column("Source", type="text", about="Where the row's figures come from."),
    )


def past_fishery(seasons: Seasons) -> Table:
    names, unit = ("vessels", "pot_lifts", *_OF_THE_FISHERY), seasons.result.biomass_unit
    known = {year for name in names for year in seasons.figures[name] if year < seasons.now}
    # A season that is passed over would look like a closed one.
    years = range(min(known), max(known) + 1) if known else ()
    return Table.of(
        "past_fishery",
        "The fishery of each past season as it was recorded. Nothing here is predicted.",
        (
            _when(seasons, year) | {name: seasons.value(name, year) for name in names}
            for year in years
        ),
        year=YEAR,
        season=_SEASON,
        vessels=Column("Vessels", form="d", type="integer", about="How many vessels fished."),
        pot_lifts=Column("Pot lifts", form=",.0f", about="The directed fishery's effort."),
        **{name: Column(AMOUNTS[name], unit, about=_MEANINGS[name]) for name in _OF_THE_FISHERY},
    )


def buffers(seasons: Seasons) -> Table:
    rows = seasons.stock.history.seasons if seasons.stock else ()
    reasons = {row.season: row.buffer_reason for row in rows}
    return Table.of(
        "buffers",
        "The buffer between the OFL and the ABC in five past seasons and the new one.",
        (
            {
                **_when(seasons, year),
                "buffer": seasons.buffer(year),
                "reason": reasons.get(year, ""),
            }
            for year in (*seasons.past, seasons.now)
        ),
        year=YEAR,
        season=_SEASON,
        buffer=Column("Buffer", "share of the OFL", 3, about="What was taken off for the ABC."),
        reason=Column("Reason", type="text", about="As the history table gives it."),
    )


def risk(seasons: Seasons) -> Table:
    rows = seasons.stock.history.risks if seasons.stock else ()
    given = {row.concern: row for row in rows if row.season == seasons.now}
    return Table.of(
        "risk",
        "The author's risk table for the new season. A concern that the stock leaves out is blank.",
        (
            {**_when(seasons, seasons.now), "concern": one, "row": given.get(one)}
            for one in get_args(Concern)
        ),
        year=YEAR,
        season=_SEASON,
        concern=Column("Concern", type="text", about="One of the Council's four."),
        level=Column(
            "Level", form="d", of="row.level", type="integer", about="The level of concern, from 1."
        ),
        reason=Column("Reason", of="row.reason", type="text", about="The author's evidence."),
    )


def earlier_mmb(result: Assessment) -> Table:
    latest = {one.year: one for one in earlier_in(result) if one.mmb}
    return Table.of(
        "earlier_mmb",
        "MMB as each earlier assessment estimated it.",
        ({"earlier": one, **vars(mmb)} for one in latest.values() for mmb in one.mmb),
        assessment=Column(
            "Assessment", of="earlier.label", type="text", about="Its file or stored run."
        ),
        advice_year=Column(
            "Year of its advice",
            form="d",
            of="earlier.year",
            type="integer",
            about="The season that it advised on.",
        ),
        year=YEAR,
        value=Column("MMB", result.biomass_unit, about="Mature male biomass in that year."),
    )
