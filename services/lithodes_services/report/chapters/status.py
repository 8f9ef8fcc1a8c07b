"""The Council's status table, and what it lacks."""

import math
from collections.abc import Iterator
from dataclasses import replace

from lithodes.assessment.status import tables
from lithodes.assessment.status.earlier import earlier_in
from lithodes.assessment.status.seasons import THIS_FIT, Seasons
from lithodes.kinds.history import AMOUNTS, CATCHES
from lithodes.management.results import Tac
from lithodes.results import Table
from lithodes.results.findings import listed
from lithodes.results.tables import decimals_for
from lithodes_services.report.confidential import masked_rows
from lithodes_services.report.parts import Exhibit, Notice
from lithodes_services.report.subject import Subject

_MOST_DECIMALS = 5
_BIOMASSES = ("msst", "mmb")
_HOW_TO_SUPPLY = (
    "Put them in history.csv beside stock.toml or, for a GMACS folder, in a folder that --data "
    "names. Its columns are season, msst_t, mmb_t, tac_t, retained_catch_t, total_catch_t, ofl_t "
    "and abc_t, with any unit in place of t. Or give earlier results with --earlier."
)


def seasons_of(subject: Subject, tac: Tac | None = None) -> Seasons | None:
    """A fallback set nothing, so it has no past."""
    result, stock = subject.result, None if subject.is_fallback else subject.stock
    return (
        Seasons(result, result.advice, stock, tac.tac if tac else None) if result.advice else None
    )


def recorded(subject: Subject, name: str, year: int) -> float | None:
    seasons = seasons_of(subject)
    return seasons.value(name, year) if seasons else None


def masked(subject: Subject, table: Table, *names: str) -> Table:
    return masked_rows(table, lambda row: row["year"] in subject.confidential.years, *names)


def cited(seasons: Seasons, years: range | list[int]) -> str:
    stocks = [seasons.stock, *seasons.stock.parts.values()] if seasons.stock else []
    rows = [row for one in stocks for row in one.history.seasons if row.season in years]
    sources = dict.fromkeys(row.source.rstrip(".") for row in rows if row.source)
    return f" The history table is from: {'; '.join(sources)}." if sources else ""


def _rounding(table: Table, column: str) -> str:
    """Biomasses are read against each other, as catches and limits are, so they share decimals."""
    alike = (name for name in AMOUNTS if (name in _BIOMASSES) == (column in _BIOMASSES))
    sizes = [one for name in alike for one in table.cells(name) if one and math.isfinite(one)] or [
        1
    ]
    decimals = max(decimals_for(max(sizes), 4), decimals_for(min(sizes), 2))
    return f",.{min(decimals, _MOST_DECIMALS)}f"


def status_tables(subject: Subject, tac: Tac | None) -> Iterator[Exhibit]:
    if not (seasons := seasons_of(subject, tac)):
        return
    sources = {
        one.source
        for own in seasons.figures.values()
        for y, one in own.items()
        if y in seasons.past
    }
    caption = f" The row for {seasons.name(seasons.now)} is this fit's recommendation"
    caption += ", with its projected MMB." if seasons.value("mmb", seasons.now) else "."
    if tac:
        caption += " Its TAC is the harvest strategy's figure, and not an announced one."
    if THIS_FIT in sources:
        caption += " As is the Council's custom, this fit also judges the season just ended."
    if sources - {THIS_FIT}:
        caption += " Catches are as they were recorded, and never predicted."
    if earlier_in(subject.result):
        caption += (
            " A figure from an earlier run is as that run gave it, so check that it was adopted."
        )
    if _gaps(subject, seasons):
        caption += " A blank in a past season is a figure that was not supplied."
    caption += cited(seasons, seasons.past)
    for unit, factor in subject.scale.units.items():
        table = tables.status(seasons, {unit: factor}).without("season", "unit")
        table = table.with_columns(
            **{k: replace(table.columns[k], unit=unit, form=_rounding(table, k)) for k in AMOUNTS}
        )
        shown = masked(subject, table, *CATCHES)
        about = f"Status and catch specifications ({unit}).{caption}"
        yield subject.by_season(
            Exhibit(shown, f"status in {unit}", about, remark=subject.scale.basis), in_file=True
        )


def _gaps(subject: Subject, seasons: Seasons) -> dict[tuple[int, ...], list[str]]:
    """The columns that lack the same past seasons."""
    # Tier 5 has no biomass.
    names = [n for n in AMOUNTS if n not in _BIOMASSES or seasons.value("mmb", seasons.now)]
    gaps: dict[tuple[int, ...], list[str]] = {}
    for name in names:
        masked = subject.confidential.years if name in CATCHES else ()
        years = tuple(y for y in seasons.past if seasons.value(name, y) is None and y not in masked)
        if years:
            gaps.setdefault(years, []).append(AMOUNTS[name])
    return gaps


def what_is_missing(subject: Subject) -> Iterator[Notice]:
    if not (seasons := seasons_of(subject)):
        return
    if not subject.stock:
        yield Notice(
            "note", "Without the stock's files, the status table has no history.", about="status"
        )
        return
    if gaps := _gaps(subject, seasons):
        lines = [f"{listed(own)}: {listed(map(seasons.name, y))}." for y, own in gaps.items()]
        heading = "The status table lacks these figures of past seasons, which no fit can supply."
        yield Notice("note", heading, [*lines, _HOW_TO_SUPPLY], about="status")
