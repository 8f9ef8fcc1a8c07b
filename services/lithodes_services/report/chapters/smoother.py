"""A smoothed survey."""

from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes

from lithodes.results import Column, YearEstimate
from lithodes.results.stacking import stacked
from lithodes.results.tables import figure
from lithodes.survey.smoother import Smoothed, SmoothedYear
from lithodes.units import kilograms_in
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters import notices
from lithodes_services.report.chapters.population import surveys
from lithodes_services.report.confidential import Confidential
from lithodes_services.report.parts import Exhibit, Figure, Headline, Headlines, Item
from lithodes_services.report.scale import Scale

_ALL = "All strata"


def smoothed(found: Smoothed) -> Iterator[Item]:
    unit, last = found.biomass_unit, found.biomass[-1]
    scale = Scale(unit, "", kilograms_in(unit))
    error = f"SE {figure(found.sigma_se, 3)}" if found.sigma_se else ""
    sigmas = found.table("sigmas")
    error = "geometric mean of the strata's" if sigmas.rows else error
    yield Headlines(
        [
            scale.headline(f"Smoothed biomass in {last.year}", last.value),
            Headline("95% interval", f"{figure(last.lower, 3)} to {figure(last.upper, 3)} {unit}"),
            Headline("Process error, sigma", figure(found.sigma, 3), error),
        ]
    )
    yield notices.convergence(found.converged, f"Largest gradient: {found.max_gradient:.1e}.")
    yield from notices.remarks(Confidential(), found.findings, found.notes)
    strata = {one.stratum: one.biomass for one in found.strata} if len(found.strata) > 1 else {}
    canvas, axes = plot.panel()
    _draw(axes, found.biomass, unit)
    plot.legend(canvas)
    caption = "Survey biomass smoothed by a random walk, with 95% intervals."
    yield Figure("smoothed biomass", caption, canvas)
    for page in plot.pages(list(strata), 8):
        canvas, every = plot.panels(len(page))
        for axes, name in zip(every, page, strict=True):
            _draw(axes, strata[name], unit)
            plot.title(axes, name)
        plot.legend(canvas)
        yield Figure(
            "smoothed strata", "The smoothed biomass of each stratum, with 95% intervals.", canvas
        )
    whole = found.table("biomass").with_column("stratum", Column("Stratum"), _ALL, first=True)
    every_stratum = stacked([whole, found.table("strata")]) if strata else whole
    shown = every_stratum.without("log_se").without_units("se", "lower", "upper")
    yield Exhibit(shown, "smoothed biomass")
    if sigmas.rows:
        yield Exhibit(sigmas, "process error")
    yield from _relative_index(found)


def _relative_index(found: Smoothed) -> Iterator[Item]:
    strata = list(dict.fromkeys(one.stratum for one in found.relative_index))
    for page in plot.pages(strata, 8):
        canvas, every = plot.panels(len(page))
        for axes, name in zip(every, page, strict=True):
            own = [one for one in found.relative_index if one.stratum == name]
            seen = [YearEstimate(one.year, one.observed, one.observed * one.cv) for one in own]
            fitted = [one.predicted for one in own]
            axes.plot([one.year for one in own], fitted, color=plot.BLUE, label="Fitted")
            plot.whole_numbers(axes)
            plot.from_zero(axes, "Relative index", [*surveys(axes, seen), *fitted])
            plot.title(axes, name)
        plot.legend(canvas)
        caption = "The relative index with 95% intervals, and the smoothed biomass on its scale."
        yield Figure("relative index", caption, canvas)
    if strata:
        yield Exhibit(found.table("relative_index"), "relative index")


def _draw(axes: Axes, years: Sequence[SmoothedYear], unit: str) -> None:
    plot.band(axes, [YearEstimate(one.year, one.value, one.se) for one in years], "Smoothed")
    seen = [YearEstimate(y.year, y.survey, y.survey_se) for y in years if y.survey is not None]
    values = [*surveys(axes, seen), *(one.value for one in years)]
    plot.whole_numbers(axes)
    plot.from_zero(axes, f"Biomass ({unit})", values)
