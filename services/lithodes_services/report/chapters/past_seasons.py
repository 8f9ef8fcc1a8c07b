"""What goes with the status table: past catch, buffers, the risk table and earlier MMB."""

from collections.abc import Iterator
from operator import itemgetter

from lithodes.assessment.status import tables
from lithodes.assessment.status.seasons import HISTORY, Seasons
from lithodes.kinds.history import AMOUNTS, CATCHES
from lithodes.results import Column, Table
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters.status import cited, masked, seasons_of
from lithodes_services.report.parts import TO_FILL_IN, Exhibit, Figure, Item
from lithodes_services.report.subject import Subject

_CONCERNS = {
    "assessment": "Assessment",
    "population_dynamics": "Population dynamics",
    "ecosystem": "Ecosystem",
    "fishery": "Fishery performance",
}


def past_fishery(subject: Subject) -> Iterator[Item]:
    seasons = seasons_of(subject)
    if not (
        seasons
        and any(
            one.source == HISTORY or name == "tac" or (name == "retained_catch" and one.value)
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
    table = masked(subject, table, *(k for k in (*CATCHES, "pot_lifts") if k in table.columns))
    has_blanks = any(None in row.values() for row in table.rows)
    caption = table.about + " A blank is a figure that was not supplied." * has_blanks
    caption += cited(seasons, table.cells("year"))
    yield subject.by_season(subject.table(table, "past fishery", caption), in_file=True)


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
    if not (subject.stock and (seasons := seasons_of(subject))):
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
    stated = seasons.figures["buffer"]
    if any(seasons.buffer(year) is not None and year not in stated for year in seasons.past):
        caption += " One that was not stated is 1 - ABC / OFL, and is out if those were rounded."
    if TO_FILL_IN in table.cells("reason") + table.cells("buffer"):
        caption += " The blanks can be given in history.csv, as 'buffer' and 'buffer_reason'."
    yield subject.by_season(Exhibit(table.without("season"), "buffers", caption), in_file=True)


def risk(subject: Subject) -> Iterator[Item]:
    if not (subject.stock and (seasons := seasons_of(subject))):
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
    result, seasons = subject.result, seasons_of(subject)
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
