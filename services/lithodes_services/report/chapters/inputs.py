"""The data of the simple tiers: surveys by stratum, and the catches that Tier 5 averages."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean, stdev

from matplotlib.axes import Axes

from lithodes.results import Advice, Column, Table
from lithodes.results.stacking import stacked
from lithodes.results.tables import Cell
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters.population import by_year, surveys
from lithodes_services.report.parts import Exhibit, Figure, Item
from lithodes_services.report.subject import Subject


def inputs(subject: Subject) -> Iterator[Item]:
    each = subject.inputs.values()
    if catches := [one for one in each if one.rows[0]["kind"] == "catch"]:
        yield from _catches(subject, catches)
    if strata := [one for one in each if one.rows[0]["kind"] == "survey"]:
        yield from _surveys(subject, strata)
    if (advice := subject.result.advice) and advice.ofl_quantiles:
        yield from _ofl_distribution(subject, advice)


def _named(subject: Subject, series: Table) -> tuple[str, str]:
    name, unit = series.rows[0]["series"], series.rows[0]["unit"]
    return name, unit if unit == "ratio" else subject.scale.biomass


def _surveys(subject: Subject, strata: Sequence[Table]) -> Iterator[Item]:
    # A single series is drawn with the biomass.
    for page in plot.pages(strata if len(strata) > 1 else ()):
        canvas, every = plot.panels(len(page))
        for axes, one in zip(every, page, strict=True):
            name, unit = _named(subject, one)
            plot.from_zero(axes, f"Biomass ({unit})", surveys(axes, plot.estimates_in(one)))
            plot.title(axes, name)
            plot.whole_numbers(axes)
        yield Figure("surveys", "Survey estimates by stratum, with 95% intervals.", canvas)
    tidy = stacked(strata).select("series", "year", "value", "cv")
    tidy = tidy.labelled(value=f"Biomass ({subject.scale.biomass})")
    yield Exhibit(tidy, "surveys", "The survey estimates that are smoothed.")


def _catches(subject: Subject, catches: Sequence[Table]) -> Iterator[Item]:
    for page in plot.pages(catches):
        canvas, every = plot.panels(len(page))
        for axes, one in zip(every, page, strict=True):
            (name, unit), series = _named(subject, one), plot.estimates_in(one)
            years, values, _ = plot.every_year(subject.confidential.shown(series))
            axes.bar(years, values, color=plot.SKY, label="Yearly value")
            plot.level(axes, fmean(year.value for year in series), "Mean", plot.INK)
            plot.title(axes, name)
            plot.whole_numbers(axes)
            plot.from_zero(axes, "Ratio" if unit == "ratio" else f"Catch ({unit})")
        plot.legend(canvas)
        yield Figure("average catch", "The yearly values that the OFL averages.", canvas)
    each = {}
    for one in catches:
        name, unit = _named(subject, one)
        each[name] = one.with_columns(value=Column(name, unit))
    # These data have no standard errors.
    table = subject.confidential.table(by_year(each).without(*(f"se:{name}" for name in each)))
    summaries = (_summary(one.cells("value")) for one in catches)
    for cells in zip(("N", "Mean", "SE", "CV"), *summaries, strict=True):
        table = table.with_row(**dict(zip(table.columns, cells, strict=True)))
    caption = "The yearly inputs to the OFL, with each mean's standard error and CV."
    yield subject.by_season(Exhibit(table, "average catch", caption, mixed=True))


def _summary(values: Sequence[float]) -> tuple[Cell, ...]:
    mean = fmean(values)
    se = stdev(values) / math.sqrt(len(values)) if len(values) > 1 else None
    return len(values), mean, se, se / mean if se is not None and mean else None


def marks_of_advice(axes: Axes, ofl: float | None, abc: float | None, name: str = "OFL") -> None:
    for value, label, colour, dashes in ((ofl, name, plot.INK, "--"), (abc, "ABC", plot.RED, ":")):
        if value is not None:
            axes.axvline(value, color=colour, linestyle=dashes, label=label)


def _ofl_distribution(subject: Subject, advice: Advice) -> Iterator[Item]:
    quantiles, unit = subject.result.table("ofl_quantiles"), subject.scale.biomass
    chances, values = plot.arrays(quantiles, "probability", "value")
    canvas, axes = plot.panel()
    axes.plot(values, chances, "o-", color=plot.BLUE, label="Bootstrap quantiles")
    marks_of_advice(axes, advice.ofl, advice.abc)
    axes.set(xlabel=f"OFL ({unit})", ylabel="Cumulative probability", ylim=(0, 1))
    axes.set_xlim(0, 1.05 * axes.dataLim.x1)
    plot.legend(canvas)
    yield Figure("ofl distribution", "The OFL's distribution, from resampling the years.", canvas)
    yield subject.table(quantiles)
