"""The TAC and projections."""

from collections.abc import Iterator

from matplotlib.axes import Axes

from lithodes.management.projection.by_f import projections_by_f
from lithodes.management.projection.results import Projection
from lithodes.management.results import Tac
from lithodes.results import Column, Table
from lithodes.results.stacking import by_title, stacked
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters import notices
from lithodes_services.report.chapters.advice import steps_table
from lithodes_services.report.chapters.population import reference_lines
from lithodes_services.report.parts import Figure, Item, Notice
from lithodes_services.report.subject import Subject

_YEARS_OF_HISTORY = 20
_LIMITS = ("ofl", "abc", "uncapped_tac", "tac")
_POLICIES = {
    "ofl": "fishing at F_OFL",
    "f": "a constant F",
    "catch": "a constant catch",
    "strategy": "the state harvest strategy",
}


def allowable_catch(tac: Tac, subject: Subject) -> Iterator[Item]:
    scale = subject.scale
    yield from notices.remarks(subject.confidential, (), subject.news(tac.notes))
    catches = tac.table("summary").select(*_LIMITS)
    limits = {catches.columns[key].label: one for key, one in catches.rows[0].items()}
    each = [
        *limits.items(),
        *((f"TAC of {name}", one.tac) for name, one in by_title(tac.parts).items()),
    ]
    each += [(f"Allocation to {one.holder}", one.catch) for one in tac.allocation]
    rows = ({"quantity": name, "catch": catch} for name, catch in each)
    tidy = Table.of("", "", rows, quantity=Column("Quantity"), catch=Column("Catch"))
    season = subject.season(tac.year)
    caption = f"The TAC for {season} by {tac.strategy}, with its limits and its allocation."
    yield subject.converted(tidy, "tac", caption, "catch")
    canvas, axes = plot.panel()
    canvas.set_figheight(2.2)
    known = {name: value for name, value in limits.items() if value is not None}
    colours = [plot.BLUE if name == "TAC" else plot.PALE for name in known]
    axes.barh(range(len(known)), list(known.values()), color=colours)
    axes.set_yticks(range(len(known)), list(known))
    axes.invert_yaxis()
    axes.set(xlabel=f"Catch ({scale.biomass})", xlim=(0, 1.05 * max(known.values()) or 1.0))
    caption = (
        "The TAC, which is retained catch, beside the OFL and ABC, which count all dead catch."
    )
    yield Figure("tac", caption, canvas)
    yield steps_table("tac steps", tac.table("steps"), subject)


def projected(found: Projection, subject: Subject) -> Iterator[Item]:
    unit, policy = subject.scale.biomass, _POLICIES.get(found.policy, found.policy)
    lines = [
        f"{found.paths:,} paths, with seed {found.seed} and {found.recruitment} recruitment.",
        *subject.news(found.notes),
        f"Half of the paths reach B_MSY by {found.rebuild_year or 'no projected year'}.",
    ]
    verdict = {
        True: "the stock is APPROACHING an overfished condition",
        False: "the stock is not approaching an overfished condition",
        None: "one year cannot show whether the stock is approaching an overfished condition",
    }[found.approaching_overfished]
    yield Notice(
        "bad" if found.approaching_overfished else "note", f"Under {policy}, {verdict}.", lines
    )
    years, spreads = found.table("years"), found.table("spreads")
    canvas, axes = plot.panel()
    plot.band(axes, subject.result.mmb[-_YEARS_OF_HISTORY:], "Fitted", color=plot.GREY)
    _fan(axes, spreads.where(quantity="mmb"))
    reference_lines(axes, found.b_msy, found.msst)
    plot.from_zero(axes, f"Mature male biomass ({unit})")
    plot.legend(canvas)
    yield Figure("projected mmb", f"MMB projected under {policy}.", canvas)
    canvas, (catch, risk) = plot.panels(2, height=2.5)
    _fan(catch, spreads.where(quantity="retained"))
    plot.from_zero(catch, f"Retained catch ({unit})")
    chances = {
        "Under MSST": (years.cells("p_below_msst"), "o-", plot.RED),
        "Has reached B_MSY": (years.cells("p_rebuilt"), "s--", plot.GREEN),
    }
    for label, (values, style, colour) in chances.items():
        risk.plot(years.cells("year"), values, style, color=colour, label=label, clip_on=False)
    risk.set(ylim=(0, 1), ylabel="Probability")
    plot.whole_numbers(risk)
    plot.legend(canvas)
    yield Figure("projected catch and risk", f"Catch and risk under {policy}.", canvas)
    if found.parts:
        each = ((one.stock, one.table("years")) for one in (found, *found.parts))
        years = stacked(
            [one.with_column("stock", Column("Stock"), name, first=True) for name, one in each]
        )
    caption = f"Medians and 90% intervals of the paths under {policy}."
    years = years.without_units("mmb_q05", "mmb_q95")
    yield subject.by_season(subject.table(years, "projection", caption, looks_ahead=True))


def _fan(axes: Axes, spreads: Table) -> None:
    x = spreads.cells("year")
    if len(x) == 1:
        # A single year is widened, or its intervals would have no area.
        x, spreads = [x[0] - 0.3, x[0] + 0.3], stacked([spreads, spreads])
    for label, low, high, alpha in (("90%", "q05", "q95", 0.18), ("50%", "q25", "q75", 0.35)):
        lower, upper = plot.arrays(spreads, low, high)
        axes.fill_between(
            x, lower, upper, color=plot.BLUE, alpha=alpha, lw=0, label=f"{label} of paths"
        )
    axes.plot(x, spreads.cells("median"), color=plot.BLUE, label="Median")
    plot.whole_numbers(axes)


def under_several_f(subject: Subject) -> Iterator[Item]:
    advice, unit = subject.result.advice, subject.scale.biomass
    if not (subject.fitted and advice and subject.result.converged):
        return
    futures = projections_by_f(subject.fitted)
    if not futures.rows:
        return
    canvas, axes = plot.panel()
    plot.band(axes, subject.result.mmb[-_YEARS_OF_HISTORY:], "Fitted", color=plot.GREY)
    for at, (f, found) in enumerate(futures.groups("f").items()):
        years, mmb, lower, upper = plot.arrays(found, "year", "mmb", "mmb_q05", "mmb_q95")
        style = plot.line_style(at)
        axes.fill_between(years, lower, upper, color=style["color"], alpha=0.14, linewidth=0)
        axes.plot(years, mmb, label=f"F = {f:.3g}", **style)
    reference_lines(axes, advice.b_msy, advice.msst)
    plot.whole_numbers(axes)
    plot.from_zero(axes, f"Mature male biomass ({unit})")
    plot.legend(canvas)
    caption = (
        "MMB projected with no directed fishing, at half of F_MSY and at F_MSY: medians and 90% "
        "intervals. Recruitment is resampled and the parameters are held at their estimates, so "
        "the intervals leave out their uncertainty."
    )
    yield Figure("mmb under several f", caption, canvas)
    caption = "MMB projected under several values of F: medians and 90% intervals."
    yield subject.table(futures.without_units("mmb_q05", "mmb_q95"), caption=caption, on_page=False)
