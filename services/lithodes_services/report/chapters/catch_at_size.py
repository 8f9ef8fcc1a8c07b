"""Catch at size, and what its samples are worth. The catch itself may be confidential."""

from collections.abc import Iterator

from lithodes.records.catch_at_size.results import CatchAtSize
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters import notices
from lithodes_services.report.confidential import Confidential
from lithodes_services.report.parts import Exhibit, Figure, Item


def catch_at_size(found: CatchAtSize, confidential: Confidential) -> Iterator[Item]:
    yield from notices.remarks(confidential, found.findings, found.notes)
    canvas, (input_sizes, measured) = plot.panels(2)
    for axes, label, values in (
        (input_sizes, "Input sample size", [one.sample_size for one in found.years]),
        (measured, "Crab measured", [one.crab_measured for one in found.years]),
    ):
        axes.bar([one.year for one in found.years], values, color=plot.BLUE)
        plot.whole_numbers(axes)
        plot.from_zero(axes, label, values)
    caption = "The sample size that each year takes into a model, and the crab behind it."
    yield Figure("sample sizes", caption, canvas)
    yield Exhibit(found.table("samples").without("total"), "samples")
    highest = [max(one.proportions) for one in found.years]
    for page in plot.pages(found.years):
        canvas, every = plot.panels(len(page), columns=3, height=1.6)
        for axes, one in zip(every, page, strict=True):
            axes.stairs(one.proportions, found.size_breaks, fill=True, color=plot.BLUE)
            plot.whole_numbers(axes, "Size (mm)")
            plot.from_zero(axes, "Proportion", highest)
            plot.title(axes, str(one.year))
        yield Figure("catch at size", "Each year's catch, by size class.", canvas)
    yield Exhibit(found.table("catch_at_size").without("number"), "catch at size")
