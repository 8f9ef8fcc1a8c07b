"""Biomass, recruitment and abundance through the years."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from lithodes.kinds.settings import each_year
from lithodes.results import Column, Table, YearEstimate
from lithodes.results.intervals import Z_95
from lithodes.results.stacking import joined
from lithodes.results.tables import year_spans
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Exhibit, Figure, Item, Notice
from lithodes_services.report.subject import Subject


def population(subject: Subject) -> Iterator[Item]:
    result, details = subject.result, subject.details
    if not result.mmb:
        return
    if any(one.se is None for one in result.mmb):
        yield Notice("warning", "Where this fit gives no standard error, figures have no interval.")
    yield _mmb(subject)
    if result.recruitment:
        yield _recruitment(subject)
    both = {"MMB": result.table("mmb"), "Recruits": result.table("recruitment")}
    caption = f"MMB{' and recruitment' * bool(result.recruitment)} by year, with standard errors."
    yield subject.table(by_year(both), "mmb and recruitment", caption)
    if not details:
        return
    if (deviations := details["recruitment_deviations"]).rows:
        yield _deviations(subject, plot.estimates_in(deviations))
        caption = "Recruitment deviations, with standard errors."
        yield Exhibit(deviations.without_units("se").labelled(se="Deviation, SE"), caption=caption)
    yield _abundance(subject, plot.series(details["abundance"], "crab"))
    yield subject.table(by_year(details["abundance"].reworded(crab=str.capitalize).groups("crab")))
    yield from _numbers_at_size(subject)


def by_year(series: Mapping[str, Table]) -> Table:
    """Yearly estimates and their errors side by side, under these names."""
    each = (
        one.select("year", "value", "se").without_units("se").with_column("of", Column(""), name)
        for name, one in series.items()
    )
    return joined("year", *(one.wide("of", "value", "se") for one in each)).sorted_by("year")


def reference_lines(axes: Axes, b_msy: float | None, msst: float | None) -> None:
    plot.level(axes, b_msy, "B_MSY", plot.INK)
    plot.level(axes, msst, "MSST", plot.RED, ":")


def _mmb(subject: Subject) -> Figure:
    result, advice = subject.result, subject.result.advice
    canvas, axes = plot.panel()
    plot.band(axes, result.mmb, "Whole stock" if subject.parts else "Estimate")
    for at, (name, part) in enumerate(subject.parts.items(), start=1):
        plot.band(axes, part.result.mmb, plot.named(name), **plot.line_style(at))
    seen = [one.value for one in result.mmb]
    if len(subject.inputs) == 1:
        seen += surveys(axes, plot.estimates_in(*subject.inputs.values()))
    if advice and advice.mmb is not None and advice.b_msy is not None:
        label = f"For the OFL of {subject.season(advice.year)}"
        axes.plot(advice.year, advice.mmb, "D", color=plot.RED, markersize=5, label=label)
        reference_lines(axes, advice.b_msy, advice.msst)
        seen.append(advice.b_msy)
    plot.whole_numbers(axes)
    plot.from_zero(axes, f"Mature male biomass ({subject.scale.biomass})", seen)
    plot.legend(canvas)
    whole = " The reference points are those of the whole stock." if subject.parts else ""
    return Figure("mmb", f"Mature male biomass (MMB), with 95% intervals.{whole}", canvas)


def surveys(axes: Axes, observed: Sequence[YearEstimate]) -> list[float]:
    """Draws survey estimates with their lognormal intervals, and returns their values."""
    years, values, errors = plot.every_year(observed)
    with np.errstate(all="ignore"):
        log_se = np.sqrt(np.log1p((errors / values) ** 2))
    plot.whiskers(
        axes, years, values, *plot.lognormal_limits(values, log_se * values), label="Survey"
    )
    return [one.value for one in observed]


def _reference_years(subject: Subject) -> range | None:
    settings = subject.settings
    if not (settings and settings.advice):
        return None
    return each_year(settings.advice.recruitment_years or settings.population.years)


def _recruitment(subject: Subject) -> Figure:
    canvas, axes = plot.panel()
    years, values, errors = plot.every_year(subject.result.recruitment)
    plot.whiskers(
        axes, years, values, *plot.lognormal_limits(values, errors), plot.BLUE, "Estimate"
    )
    axes.plot(years, values, color=plot.BLUE, linewidth=0.6, alpha=0.5)
    if reference := _reference_years(subject):
        mean, label = values[np.isin(years, reference)].mean(), f"Mean of {year_spans(reference)}"
        axes.plot([reference[0], reference[-1]], [mean, mean], "--", color=plot.INK, label=label)
    plot.whole_numbers(axes)
    plot.from_zero(axes, f"Recruits ({subject.scale.numbers})", values.tolist())
    plot.legend(canvas)
    caption = "Recruitment, with 95% intervals, by the year in which the recruits join the model."
    return Figure("recruitment", caption, canvas)


def _deviations(subject: Subject, deviations: Sequence[YearEstimate]) -> Figure:
    canvas, (top, bottom) = plot.panels(2, columns=1, height=1.8)
    years, values, errors = plot.every_year(deviations)
    reach = Z_95 * errors
    top.axhline(0, color=plot.GREY, linewidth=0.8)
    plot.whiskers(top, years, values, values - reach, values + reach, plot.BLUE)
    top.set_ylabel("Deviation (log scale)")
    bottom.plot(years, errors, "o-", color=plot.BLUE)
    plot.from_zero(bottom, "Standard error (log scale)")
    bottom.sharex(top)
    for axes in (top, bottom):
        if reference := _reference_years(subject):
            ends, label = (reference[0] - 0.5, reference[-1] + 0.5), "Years of mean recruitment"
            axes.axvspan(*ends, color="#EEEEEE", zorder=0, label=label)
        plot.whole_numbers(axes, "Year" if axes is bottom else "")
    plot.legend(canvas)
    caption = (
        "Recruitment deviations with 95% intervals, and their standard errors. The errors are "
        "smallest in the years that the data inform."
    )
    return Figure("recruitment deviations", caption, canvas)


def _abundance(subject: Subject, abundance: Mapping[str, Sequence[YearEstimate]]) -> Figure:
    canvas, axes = plot.panel()
    for at, (crab, one) in enumerate(abundance.items()):
        plot.band(axes, one, crab.capitalize(), **plot.line_style(at))
    plot.whole_numbers(axes)
    every = [year.value for one in abundance.values() for year in one]
    plot.from_zero(axes, f"Abundance ({subject.scale.numbers})", every)
    plot.legend(canvas)
    return Figure("abundance", "Abundance as each year opens, with 95% intervals.", canvas)


def size_breaks(subject: Subject) -> list[float]:
    classes = subject.details["size_classes"]
    return [*classes.cells("size_from"), classes.rows[-1]["size_to"]]


def _numbers_at_size(subject: Subject) -> Iterator[Item]:
    numbers, breaks = subject.details["numbers_at_size"], size_breaks(subject)
    groups = {crab: one for crab, one in numbers.groups("crab").items() if any(one.cells("value"))}
    years, unit = list(numbers.groups("year")), subject.scale.numbers
    # Crab that molt every year leave an old shell class of rounding errors.
    least = 1e-12 * max(numbers.cells("value"))
    drawn = {crab: one for crab, one in groups.items() if not max(one.cells("value")) < least}
    canvas, every = plot.panels(len(drawn))
    edges = np.append(years, years[-1] + 1) - 0.5
    for axes, (crab, one) in zip(every, drawn.items(), strict=True):
        by_size = np.reshape(one.cells("value"), (len(years), -1)).T
        mesh = axes.pcolormesh(edges, breaks, by_size, vmin=0, rasterized=True)
        canvas.colorbar(mesh, label=unit.capitalize(), format="{x:,.10g}")
        plot.title(axes, crab.capitalize())
        plot.whole_numbers(axes)
        axes.set_ylabel("Size (mm)")
    yield Figure("numbers at size", numbers.about, canvas)
    shown = numbers.where(lambda row: row["crab"] in groups).select("crab", "year", "size", "value")
    caption = f"Numbers at size as each year opens ({unit})."
    wide = shown.wide("size", "value")
    heads = zip(wide.without("crab", "year").columns, breaks, strict=False)
    wide = wide.labelled(**{name: f"From {size:g} mm" for name, size in heads})
    yield subject.table(wide, caption=caption, on_page=False)
