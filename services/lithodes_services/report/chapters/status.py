"""The Council's status table, and what goes with it: past catch, buffers, risk and earlier MMB."""

import math
from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter
from statistics import median

from lithodes.assessment.status import tables
from lithodes.assessment.status.earlier import earlier_in
from lithodes.assessment.status.seasons import HISTORY, THIS_FIT, Seasons
from lithodes.kinds.history import AMOUNTS, CATCHES
from lithodes.management.results import Tac
from lithodes.results import Column, Table
from lithodes.results.findings import listed
from lithodes.results.tables import decimals_for
from lithodes_services.report import plotting as plot
from lithodes_services.report.confidential import masked_rows
from lithodes_services.report.parts import Exhibit, Figure, Item, Notice
from lithodes_services.report.subject import Subject

TO_FILL_IN = "[author to fill in]"

_MOST_DECIMALS = 5
_CONCERNS = {
    "assessment": "Assessment",
    "population_dynamics": "Population dynamics",
    "ecosystem": "Ecosystem",
    "fishery": "Fishery performance",
}
_HOW_TO_SUPPLY = (
    "Put them in history.csv beside stock.toml or, for a GMACS folder, in a folder that --data "
    "names. Its columns are season, msst_t, mmb_t, tac_t, retained_catch_t, total_catch_t, ofl_t "
    "and abc_t, with any unit in place of t. Or give earlier results with --earlier."
)


def _seasons(subject: Subject, tac: Tac | None = None) -> Seasons | None:
    """A fallback set nothing, so it has no past."""
    result, stock = subject.result, None if subject.is_fallback else subject.stock
    return (
        Seasons(result, result.advice, stock, tac.tac if tac else None) if result.advice else None
    )


def recorded(subject: Subject, name: str, year: int) -> float | None:
    seasons = _seasons(subject)
    return seasons.value(name, year) if seasons else None


def _masked(subject: Subject, table: Table, *names: str) -> Table:
    return masked_rows(table, lambda row: row["year"] in subject.confidential.years, *names)


def _cited(seasons: Seasons, years: range | list[int]) -> str:
    stocks = [seasons.stock, *seasons.stock.parts.values()] if seasons.stock else []
    rows = [row for one in stocks for row in one.history.seasons if row.season in years]
    sources = dict.fromkeys(row.source.rstrip(".") for row in rows if row.source)
    return f" The history table is from: {'; '.join(sources)}." if sources else ""


def _one_rounding(table: Table) -> str:
    """The columns are read against each other, so they have the same decimals."""
    sizes = [
        one for name in AMOUNTS for one in table.cells(name) if one and math.isfinite(one)
    ] or [1]
    decimals = max(decimals_for(median(sizes), 3), decimals_for(min(sizes), 3))
    return f",.{min(decimals, _MOST_DECIMALS)}f"


def status_tables(subject: Subject, tac: Tac | None) -> Iterator[Exhibit]:
    if not (seasons := _seasons(subject, tac)):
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
    caption += _cited(seasons, seasons.past)
    for unit, factor in subject.scale.units.items():
        table = tables.status(seasons, {unit: factor}).without("season", "unit")
        form = _one_rounding(table)
        table = table.with_columns(
            **{k: replace(table.columns[k], unit=unit, form=form) for k in AMOUNTS}
        )
        shown = _masked(subject, table, *CATCHES)
        about = f"Status and catch specifications ({unit}).{caption}"
        yield subject.by_season(
            Exhibit(shown, f"status in {unit}", about, remark=subject.scale.basis)
        )


def what_is_missing(subject: Subject) -> Iterator[Notice]:
    if not (seasons := _seasons(subject)):
        return
    # Tier 5 has no biomass.
    names = [n for n in AMOUNTS if n not in ("msst", "mmb") or seasons.value("mmb", seasons.now)]
    gaps: dict[tuple[int, ...], list[str]] = {}
    for name in names:
        masked = subject.confidential.years if name in CATCHES else ()
        years = tuple(y for y in seasons.past if seasons.value(name, y) is None and y not in masked)
        if years:
            gaps.setdefault(years, []).append(AMOUNTS[name])
    if gaps:
        lines = [f"{listed(own)}: {listed(map(seasons.name, y))}." for y, own in gaps.items()]
        heading = "The status table lacks these figures of past seasons, which no fit can supply."
        yield Notice("note", heading, [*lines, _HOW_TO_SUPPLY])


def past_fishery(subject: Subject) -> Iterator[Item]:
    seasons = _seasons(subject)
    if not (
        seasons
        and any(
            one.source == HISTORY or name == "tac"
            for name, own in seasons.figures.items()
            for one in own.values()
        )
    ):
        return
    table = tables.past_fishery(seasons).without("season")
    table = table.without(*(k for k in table.columns if set(table.cells(k)) <= {None}))
    if not table.rows:
        return
    public = table.where(lambda row: row["year"] not in subject.confidential.years)
    if "tac" in table.columns:
        yield _catch_and_tac(subject, seasons, table, public)
    table = _masked(subject, table, *(k for k in (*CATCHES, "pot_lifts") if k in table.columns))
    caption = table.about + _cited(seasons, table.cells("year"))
    yield subject.by_season(subject.table(table, "past fishery", caption))


def _catch_and_tac(subject: Subject, seasons: Seasons, whole: Table, public: Table) -> Figure:
    canvas, axes = plot.panel()
    for name, colour in (("total_catch", plot.PALE), ("retained_catch", plot.BLUE)):
        if name in public.columns:
            years, catch = plot.arrays(public.where(itemgetter(name)), "year", name)
            axes.bar(years, catch, color=colour, label=AMOUNTS[name])
    years, tac = plot.arrays(whole, "year", "tac")
    axes.hlines(tac, years - 0.5, years + 0.5, plot.INK, linewidth=1.6, label="TAC")
    for name, mark, colour in (("ofl", "v", plot.RED), ("abc", "o", plot.ORANGE)):
        if past := {y: one.value for y, one in seasons.figures[name].items() if y < seasons.now}:
            axes.plot([*past], [*past.values()], mark, color=colour, ms=5, label=AMOUNTS[name])
    plot.whole_numbers(
        axes, "Year" if seasons.calendar_years else "Year in which the season opened"
    )
    plot.from_zero(axes, f"Catch ({subject.scale.biomass})")
    plot.legend(canvas)
    caption = "Catch as it was recorded, against the total allowable catch (TAC)."
    return Figure("catch and tac", caption, canvas)


def buffers(subject: Subject) -> Iterator[Item]:
    if not (seasons := _seasons(subject)):
        return
    table = tables.buffers(seasons).with_columns(
        buffer=Column(
            "Buffer", of=lambda row: TO_FILL_IN if row["buffer"] is None else f"{row['buffer']:.0%}"
        ),
        reason=Column("Reason", of=lambda row: row["reason"] or TO_FILL_IN),
    )
    caption = (
        "The buffer between the OFL and the ABC in past seasons, and the one recommended for "
        f"{seasons.name(seasons.now)}."
    )
    if TO_FILL_IN in table.cells("reason") + table.cells("buffer"):
        caption += " The blanks can be given in history.csv, as buffer and buffer_reason."
    yield subject.by_season(Exhibit(table.without("season"), "buffers", caption))


def risk(subject: Subject) -> Iterator[Item]:
    if not (seasons := _seasons(subject)):
        return
    given = tables.risk(seasons).rows
    rows = [
        {row["concern"]: row["reason"] or TO_FILL_IN for row in given},
        {row["concern"]: f"Level {row['level'] or TO_FILL_IN}" for row in given},
    ]
    caption = f"Risk table for {seasons.name(seasons.now)}: the evidence, and the level of concern."
    if not all(row["reason"] and row["level"] for row in given):
        caption += " The blanks can be given in risk.csv, as season, concern, level and reason."
    columns = {name: Column(label) for name, label in _CONCERNS.items()}
    yield Exhibit(Table.of("risk table", caption, rows, **columns))


def earlier_assessments(subject: Subject) -> Iterator[Item]:
    result, seasons = subject.result, _seasons(subject)
    each = tables.earlier_mmb(result)
    known = seasons.figures["mmb"] if seasons else {}
    reported = {year: one.value for year, one in known.items() if one.source == HISTORY}
    if not (seasons and result.mmb and (each.rows or reported)):
        return
    canvas, axes = plot.panel()
    plot.band(axes, result.mmb, "This assessment", color=plot.INK, linewidth=2)
    for at, ((year, label), one) in enumerate(each.groups("advice_year", "assessment").items()):
        name = plot.named(f"For {seasons.name(year)} ({label})")
        # Black and solid are this assessment's.
        colour, dashes = plot.COLOURS[at % (len(plot.COLOURS) - 1)], plot.DASHES[1 + at % 3]
        years, mmb = plot.arrays(one, "year", "value")
        axes.plot(years, mmb, label=name, color=colour, ls=dashes, marker="o", markevery=[-1])
    if reported:
        label = "As reported at the time"
        axes.plot([*reported], [*reported.values()], "s", color=plot.RED, ms=5, label=label)
    plot.whole_numbers(axes)
    seen = [*(one.value for one in result.mmb), *each.cells("value"), *reported.values()]
    plot.from_zero(axes, f"Mature male biomass ({subject.scale.biomass})", seen)
    plot.legend(canvas)
    caption = "Mature male biomass by this assessment, with 95% intervals, and by earlier ones."
    yield Figure("earlier mmb", caption, canvas)
    if each.rows:
        named = Column("", of=lambda row: f"For {seasons.name(row['advice_year'])}")
        table = each.with_columns(assessment=named).without("advice_year")
        for now in result.mmb:
            table = table.with_row(assessment="This assessment", year=now.year, value=now.value)
        wide = table.wide("assessment", "value").sorted_by("year")
        yield subject.table(wide, "mmb by assessment", "MMB by this assessment and earlier ones.")
