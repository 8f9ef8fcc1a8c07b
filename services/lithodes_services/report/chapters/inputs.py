"""The data of the simple tiers: surveys by stratum, and the catches that Tier 5 averages."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean, stdev

from matplotlib.axes import Axes

from lithodes.kinds.yearly_inputs import YearlyInput
from lithodes.results import Advice
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters.population import surveys, yearly_table
from lithodes_services.report.parts import Cell, Figure, Item, Table
from lithodes_services.report.subject import Subject


def inputs(subject: Subject) -> Iterator[Item]:
    each = [one for one in subject.inputs if one.values]
    if catches := [one for one in each if one.is_catch]:
        yield from _catches(subject, catches)
    if strata := [one for one in each if not one.is_catch]:
        yield from _surveys(subject, strata)
    if (advice := subject.result.advice) and advice.ofl_quantiles:
        yield from _ofl_distribution(advice, subject.scale.biomass)


def _unit(subject: Subject, series: YearlyInput) -> str:
    return subject.scale.biomass if series.is_biomass else "ratio"


def _surveys(subject: Subject, strata: Sequence[YearlyInput]) -> Iterator[Item]:
    # A single series is drawn with the biomass.
    for page in plot.pages(strata if len(strata) > 1 else ()):
        canvas, every = plot.panels(len(page))
        for axes, one in zip(every, page, strict=True):
            plot.from_zero(axes, f"Biomass ({_unit(subject, one)})", surveys(axes, one.values))
            plot.title(axes, one.name)
            plot.whole_numbers(axes)
        yield Figure("surveys", "Survey estimates by stratum, with 95% intervals.", canvas)
    yield Table(
        "surveys",
        "The survey estimates that are smoothed.",
        ("Series", "Year", f"Biomass ({subject.scale.biomass})", "CV"),
        [
            (series.name, one.year, one.value, one.se / one.value if one.se and one.value else None)
            for series in strata
            for one in series.values
        ],
    )


def _catches(subject: Subject, catches: Sequence[YearlyInput]) -> Iterator[Item]:
    for page in plot.pages(catches):
        canvas, every = plot.panels(len(page))
        for axes, one in zip(every, page, strict=True):
            years, values, _ = plot.every_year(subject.confidential.shown(one.values))
            axes.bar(years, values, color=plot.SKY, label="Yearly value")
            plot.level(axes, fmean(year.value for year in one.values), "Mean", plot.INK)
            plot.title(axes, one.name)
            plot.whole_numbers(axes)
            plot.from_zero(axes, f"Catch ({_unit(subject, one)})" if one.is_biomass else "Ratio")
        plot.legend(canvas)
        yield Figure("average catch", "The yearly values that the OFL averages.", canvas)
    columns = {(one.name, _unit(subject, one)): one.values for one in catches}
    table = yearly_table("", "", columns, subject.confidential)
    # These data have no standard errors, which are every other column.
    rows: list[Sequence[Cell]] = [(row[0], *row[1::2]) for row in table.rows]
    summaries = zip(
        *([*_summary([year.value for year in one.values])] for one in catches), strict=True
    )
    rows += [
        (name, *cells) for name, cells in zip(("N", "Mean", "SE", "CV"), summaries, strict=True)
    ]
    caption = "The yearly inputs to the OFL, with each mean's standard error and CV."
    yield Table("average catch", caption, ("Year", *table.headers[1::2]), rows, mixed=True)


def _summary(values: Sequence[float]) -> tuple[Cell, ...]:
    mean = fmean(values)
    se = stdev(values) / math.sqrt(len(values)) if len(values) > 1 else None
    return len(values), mean, se, se / mean if se is not None and mean else None


def marks_of_advice(axes: Axes, ofl: float | None, abc: float | None, name: str = "OFL") -> None:
    for value, label, colour, dashes in ((ofl, name, plot.INK, "--"), (abc, "ABC", plot.RED, ":")):
        if value is not None:
            axes.axvline(value, color=colour, linestyle=dashes, label=label)


def _ofl_distribution(advice: Advice, unit: str) -> Iterator[Item]:
    points = [(one.probability, one.value) for one in advice.ofl_quantiles]
    chances, values = zip(*points, strict=True)
    canvas, axes = plot.panel()
    axes.plot(values, chances, "o-", color=plot.BLUE, label="Bootstrap quantiles")
    marks_of_advice(axes, advice.ofl, advice.abc)
    axes.set(xlabel=f"OFL ({unit})", ylabel="Cumulative probability", ylim=(0, 1))
    axes.set_xlim(0, 1.05 * axes.dataLim.x1)
    plot.legend(canvas)
    yield Figure("ofl distribution", "The OFL's distribution, from resampling the years.", canvas)
    yield Table("ofl quantiles", "Quantiles of the OFL.", ("Probability", f"OFL ({unit})"), points)
