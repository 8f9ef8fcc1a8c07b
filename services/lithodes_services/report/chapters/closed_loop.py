"""How harvest strategies did in a closed loop."""

from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from lithodes.management.closed_loop.results import ClosedLoop
from lithodes.results import Table
from lithodes.results.stacking import by_title
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters.population import reference_lines
from lithodes_services.report.parts import Figure, Item, Notice
from lithodes_services.report.subject import Subject

_MOST_WITH_BANDS = 3
_REPLICATES_DRAWN = 3
_OF_CATCH = ("catch", "catch_q05", "catch_q95", "catch_gain", "catch_gain_se", "catch_variability")
_COMPARED = {
    "catch_variability": "Change in catch from year to year",
    "p_closed": "Years closed",
    "p_overfishing": "Years over the true OFL",
    "p_over_ofl_set": "Years over the OFL that was set",
    "p_below_msst": "Years under MSST",
}


def closed_loop(found: ClosedLoop, subject: Subject) -> Iterator[Item]:
    lead = "All of this test comes from a SIMULATED stock and its simulated data."
    yield Notice("note", lead, [*found.described(), *subject.news(found.notes)])
    yield from _tables(found, subject, "")
    yield _compared(found, subject)
    yield _through_time(found, subject)
    yield _some_replicates(found, subject)
    yield _risks(found)
    for name, part in by_title(found.parts).items():
        yield from _tables(part, subject, name)
    if (failed := found.table("failed_refits")).rows:
        yield subject.table(failed, "failed refits")
    years = found.table("years").without_units("mmb_q05", "mmb_q95")
    yield subject.table(years, "closed loop years", on_page=False)


def _tables(found: ClosedLoop, subject: Subject, part: str) -> Iterator[Item]:
    table, of = found.table("strategies"), f" in {part}" if part else ""
    caption = (
        f"Yearly retained catch{of}: its mean, the 90% interval of the replicates' means, the gain "
        "on the first strategy, and the mean change from year to year."
    )
    yield subject.table(table.select("strategy", *_OF_CATCH), f"catch by strategy {part}", caption)
    caption = (
        f"Shares of all simulated years{of}, the share of replicates ever under MSST, and the "
        "median status at the end. Overfishing is dead catch over the true OFL."
    )
    yield subject.table(table.without(*_OF_CATCH), f"risk by strategy {part}", caption)
    if found.sampling:
        yield subject.table(found.table("sampling"), f"future sampling {part}")


def _compared(found: ClosedLoop, subject: Subject) -> Figure:
    table = found.table("strategies")
    rows = range(len(table.rows))
    colours = [plot.line_style(at)["color"] for at in rows]
    canvas, (first, *others) = plot.panels(1 + len(_COMPARED), height=0.6 + 0.3 * len(rows))
    catch, lower, upper = plot.arrays(table, "catch", "catch_q05", "catch_q95")
    first.barh(rows, catch, color=colours)
    first.hlines(rows, lower, upper, color=plot.INK, linewidth=1)
    first.set_xlim(0, 1.05 * upper.max() or 1.0)
    plot.title(first, f"Mean catch ({subject.scale.biomass})")
    for axes, (name, title) in zip(others, _COMPARED.items(), strict=True):
        shares = [one or 0.0 for one in table.cells(name)]
        labels = [table.columns[name].shown(one) for one in table.cells(name)]
        axes.bar_label(axes.barh(rows, shares, color=colours), labels, padding=3, fontsize=8)
        axes.set_xlim(0, 1.25 * max(*shares, 0.08))
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        plot.title(axes, title)
    names = [plot.named(one, 24) for one in table.cells("strategy")]
    for at, axes in enumerate((first, *others)):
        axes.set_yticks(rows, [""] * len(rows) if at % 2 else names)
        axes.invert_yaxis()
    caption = "The strategies on the same random draws. Lines hold 90% of the replicates' means."
    return Figure("strategies compared", caption, canvas)


def _lines(axes: Axes, table: Table, middle: str, *limits: str) -> None:
    """One for each strategy, with a band if there are few enough to tell apart."""
    each = table.groups("strategy")
    for at, (name, own) in enumerate(each.items()):
        years, values, *band = plot.arrays(own, "year", middle, *limits)
        style = plot.line_style(at)
        if band and len(each) <= _MOST_WITH_BANDS:
            axes.fill_between(years, band[0], band[1], color=style["color"], alpha=0.14, lw=0)
        marker = "o" if len(years) == 1 else ""
        axes.plot(years, values, marker=marker, label=plot.named(name), clip_on=False, **style)
    plot.whole_numbers(axes)


def _bands_hold(found: ClosedLoop) -> str:
    return " Bands hold 90% of the replicates." if len(found.strategies) <= _MOST_WITH_BANDS else ""


def _through_time(found: ClosedLoop, subject: Subject) -> Figure:
    unit, spreads = subject.scale.biomass, found.table("spreads")
    canvas, (mmb, catch) = plot.panels(2, height=2.6)
    _lines(mmb, spreads.where(quantity="mmb"), "median", "q05", "q95")
    reference_lines(mmb, found.b_msy, found.msst)
    plot.from_zero(mmb, f"True MMB ({unit})")
    _lines(catch, spreads.where(quantity="retained"), "median", "q05", "q95")
    plot.from_zero(catch, f"Retained catch ({unit})")
    plot.legend(canvas)
    caption = f"The true stock and its catch: medians of the replicates.{_bands_hold(found)}"
    return Figure("closed loop mmb and catch", caption, canvas)


def _some_replicates(found: ClosedLoop, subject: Subject) -> Figure:
    count, table = min(found.replicates, _REPLICATES_DRAWN), found.table("replicates")
    canvas, every = plot.panels(count, _REPLICATES_DRAWN)
    top = max(table.where(lambda row: row["replicate"] <= count).cells("retained"))
    for replicate, axes in enumerate(every, start=1):
        own = table.where(replicate=replicate)
        _lines(axes, own, "retained")
        if (failed := own.where(lambda row: row["failure"])).rows:
            years, catch = plot.arrays(failed, "year", "retained")
            axes.plot(years, catch, "x", color=plot.INK, markersize=6, label="Failed refit")
        axes.set_ylim(0, 1.06 * top or 1.0)
        plot.title(axes, f"Replicate {replicate}")
    every[0].set_ylabel(f"Retained catch ({subject.scale.biomass})")
    plot.legend(canvas)
    caption = "Catch in the first replicates, which shows the changes that a median smooths away."
    return Figure("closed loop replicates", caption, canvas)


def _risks(found: ClosedLoop) -> Figure:
    years = found.table("years")
    canvas, every = plot.panels(4 if found.refit else 3, 2 if found.refit else 3)
    for axes, name in zip(every, ("p_closed", "p_overfishing", "p_below_msst"), strict=False):
        _lines(axes, years, name)
        axes.set_ylim(0, min(1.1 * max(*years.cells(name), 0.1), 1.0))
        plot.title(axes, years.columns[name].label)
    caption = "The share of replicates in each state, by year."
    if found.refit:
        _lines(every[3], years, "mmb_error", "mmb_error_q05", "mmb_error_q95")
        every[3].axhline(0, color=plot.GREY, linewidth=0.8)
        plot.title(every[3], "Error in the assessment's MMB")
        caption += f" The error is the median, for the year just ended.{_bands_hold(found)}"
    for axes in every:
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    plot.legend(canvas)
    return Figure("closed loop risks", caption, canvas)
