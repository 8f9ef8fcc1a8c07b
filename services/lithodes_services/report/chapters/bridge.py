"""From one assessment to the next, one change at a time."""

from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes

from lithodes.diagnostics.bridge.results import NEW, OLD, QUANTITIES, Bridge, BridgeStep
from lithodes.diagnostics.columns import LABELS
from lithodes.results.tables import figure
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters import notices
from lithodes_services.report.confidential import masked_rows
from lithodes_services.report.parts import Figure, Headlines, Item, Notice
from lithodes_services.report.subject import Subject

_MOST_LINES = 6


def steps(found: Bridge, old: Subject, new: Subject) -> Iterator[Item]:
    yield Headlines(
        [
            one.scale.headline(f"OFL for {one.season(advice.year)}: {label}", advice.ofl)
            for label, one in ((OLD, old), (NEW, new))
            if (advice := one.result.advice)
        ]
    )
    if found.converged:
        yield Notice("good", f"The fits of {OLD} and {NEW} both converged.")
    else:
        yield notices.convergence(False)
    yield from notices.remarks(new.confidential, found.serious_findings)
    shown = [name for name in QUANTITIES if any(getattr(one, name) for one in found.steps)]
    waterfalls = [_waterfall(found.steps, name, new.scale.biomass) for name in shown]
    yield from waterfalls[:1]
    yield new.table(found.table("steps").without("failure"))
    yield from notices.remarks(new.confidential, (o for o in found.findings if not o.is_serious))
    yield from notices.about_units_and_masks(new.scale, new.confidential)
    yield from waterfalls[1:]
    yield from _mmb(found, new)


def changes(found: Bridge, new: Subject) -> Iterator[Item]:
    table = found.table("changes")
    yield new.table(masked_rows(table, lambda row: new.confidential.is_in(row["detail"]), "detail"))


def _waterfall(every: Sequence[BridgeStep], name: str, unit: str) -> Figure:
    canvas, axes = plot.panel()
    canvas.set_figheight(0.8 + 0.28 * len(every))
    before = None
    for at, step in enumerate(every):
        value = getattr(step, name)
        if value is None or not step.converged:
            words = "none" if step.converged else "not fitted" if step.failure else "not converged"
            axes.text(
                0.01, at, words, color=plot.RED, va="center", transform=axes.get_yaxis_transform()
            )
            continue
        if before is not None:
            axes.vlines(before[1], before[0], at, color=plot.GREY, linewidth=0.6)
        start = value if before is None else before[1]
        _bar(axes, at, start, value, getattr(step, f"{name}_change"), at in (0, len(every) - 1))
        before = at, value
    axes.set_yticks(range(len(every)), [plot.named(one.change, 52) for one in every])
    low, high = (axes.dataLim.x0, axes.dataLim.x1) if before else (0.0, 1.0)
    room = max(high - low, 0.02 * high) or 1.0
    axes.set_xlim(max(low - 0.08 * room, -0.02 * room), high + 0.25 * room)
    axes.set(xlabel=f"{LABELS[name]} ({unit})", ylim=(len(every) - 0.4, -0.6))
    axes.locator_params(axis="x", nbins=5)
    caption = f"The {LABELS[name]} from {OLD} to {NEW}. Each bar runs from the step before."
    return Figure(f"waterfall of {name}", caption, canvas)


def _bar(
    axes: Axes, at: int, start: float, end: float, share: float | None, is_total: bool
) -> None:
    """The totals are points, since the axis does not start at zero."""
    colour = plot.BLUE if end >= start else plot.ORANGE
    axes.barh(at, end - start, 0.62, left=start, color=colour, zorder=2)
    if is_total:
        axes.plot(end, at, "D", color=plot.INK, markersize=6, zorder=3)
    words = figure(end, 4) if is_total or share is None else f"{share:+z.1%}"
    place, weight = (max(start, end), at), "bold" if is_total else "normal"
    axes.annotate(words, place, (7, 0), textcoords="offset points", va="center", weight=weight)


def _mmb(found: Bridge, new: Subject) -> Iterator[Item]:
    first, *between, last = found.steps
    if not last.mmb_by_year:
        return
    moved = [one for one in between if one.converged and abs(one.mmb_change or 0) >= 0.01]
    most = sorted(moved, key=lambda one: -abs(one.mmb_change or 0))[: _MOST_LINES - 2]
    canvas, axes = plot.panel()
    for at, step in enumerate((last, first, *(one for one in moved if one in most))):
        years, values, _ = plot.every_year(step.mmb_by_year)
        axes.plot(years, values, label=plot.named(step.change, 46), **plot.line_style(at))
    plot.whole_numbers(axes)
    plot.from_zero(axes, f"Mature male biomass ({new.scale.biomass})")
    plot.legend(canvas)
    caption = f"MMB in {OLD}, in {NEW} and after the steps that move it most."
    yield Figure("mmb by step", caption, canvas)
    yield new.table(found.table("mmb"), "mmb by step", on_page=False)
