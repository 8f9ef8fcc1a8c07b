"""What fishing took, and how that stands against the control rule and the state's cap."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from lithodes.assessment.details.results import Details
from lithodes.errors import InputError
from lithodes.management.choice import choose_strategy
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters.population import yearly_table
from lithodes_services.report.parts import Figure, Item, Table
from lithodes_services.report.subject import Subject

_HATCHES = ("", "////", "....")


def fishery(subject: Subject) -> Iterator[Item]:
    details, confidential = subject.details, subject.confidential
    if details is None or not details.f:
        return
    has_public_years = any(confidential.shown(one.values) for one in details.f)
    for item in _items(subject, details):
        if has_public_years or isinstance(item, Table):
            yield item


def _items(subject: Subject, details: Details) -> Iterator[Item]:
    confidential = subject.confidential
    yield from _removals(subject, details)
    yield from _f(subject, details)
    columns = {(f"{one.fleet}, {one.crab}", "per year"): one.values for one in details.f}
    yield yearly_table("f", "Fully selected fishing mortality.", columns, confidential)
    yield from _kobe(subject, details)
    if details.exploitation:
        yield _exploitation(subject, details)
        rates = {(one.crab.capitalize(), "share"): one.values for one in details.exploitation}
        yield yearly_table("exploitation", "Exploitation rates.", rates, confidential)


def _removals(subject: Subject, details: Details) -> Iterator[Item]:
    assert subject.stock
    unit, confidential = subject.scale.biomass, subject.confidential
    kinds = {"retained": details.retained, "dead discards": details.dead_discards}
    columns = {
        f"{one.fleet}, {kind}": {year.year: year.value for year in one.values}
        for kind, series in kinds.items()
        for one in series
    }
    fished = sorted({year for by_year in columns.values() for year in by_year})
    years = [year for year in fished if year not in confidential.years]
    management = subject.stock.settings.management
    canvas, axes = plot.panel()
    below = np.zeros(len(years))
    for at, (name, by_year) in enumerate(columns.items()):
        heights = np.array([by_year.get(year, 0.0) for year in years])
        turn, colour = divmod(at, len(plot.COLOURS) - 1)
        # One polygon for each bar draws far faster than a patch for each.
        edges = np.add.outer(years, [-0.4, 0.4, np.nan]).ravel()
        axes.fill_between(
            *(edges, np.repeat(below, 3), np.repeat(below + heights, 3)),
            facecolor=plot.COLOURS[colour],
            hatch=_HATCHES[turn % len(_HATCHES)],
            linewidth=0,
            label=plot.named(name),
        )
        below = below + heights
    if ofl := management.previous_ofl:
        axes.plot(list(ofl), list(ofl.values()), "v", color=plot.INK, label="OFL as it was set")
    plot.whole_numbers(axes)
    plot.from_zero(axes, f"Dead catch ({unit})")
    plot.legend(canvas)
    yield Figure("catch history", "Catch history by fleet, as the model estimates it.", canvas)
    vessels = [management.vessels] if management.vessels else []
    rows = []
    for year in fished:
        cells = [by_year.get(year) for by_year in columns.values()]
        shown = confidential.cells(year, *cells, sum(filter(None, cells), 0.0))
        rows.append((year, *(one.get(year) for one in vessels), *shown))
    yield Table(
        "fishery history",
        "Fishery history, as the model estimates it. The observed catches are with their fits.",
        ("Year", *["Vessels"] * len(vessels), *(f"{one} ({unit})" for one in (*columns, "Total"))),
        rows,
    )


def _f(subject: Subject, details: Details) -> Iterator[Figure]:
    first = min(one.values[0].year for one in details.f)
    for fleets in plot.pages(list(dict.fromkeys(one.fleet for one in details.f))):
        canvas, every = plot.panels(len(fleets))
        for axes, fleet in zip(every, fleets, strict=True):
            seen = []
            for one in (one for one in details.f if one.fleet == fleet):
                shown = subject.confidential.shown(one.values)
                style = plot.line_style(one.crab == "female")
                plot.band(axes, shown, f"{one.crab.capitalize()}s", **style)
                seen += [year.value for year in shown]
            plot.title(axes, fleet)
            plot.whole_numbers(axes)
            axes.set_xlim(first - 1, details.years[-1] + 1)
            plot.from_zero(axes, "F (per year)", seen)
        if any(one.crab == "female" for one in details.f):
            plot.legend(canvas)
        caption = "Fully selected fishing mortality (F) by fleet, with 95% intervals."
        yield Figure("f by fleet", caption, canvas)


def _kobe(subject: Subject, details: Details) -> Iterator[Figure]:
    advice = subject.result.advice
    if not (advice and advice.b_msy and advice.f_msy and advice.status is not None):
        return
    mmb = {one.year: one for one in subject.result.mmb}
    fished = [one.year for one in details.directed_f if one.value]
    path = [
        one
        for one in subject.confidential.shown(details.directed_f)
        if one.year >= min(fished, default=0)
    ]
    status = [mmb[one.year].value / advice.b_msy for one in path]
    f = [one.value / advice.f_msy for one in path]
    canvas, axes = plot.panel()
    canvas.set_figheight(4.2)
    right, rule = 1.05 * max(*status, advice.status, 1.5), details.control_rule
    shares = [one.share_of_f_msy for one in rule]
    statuses = [*(one.status for one in rule), max(right, rule[-1].status)]
    axes.plot(statuses, [*shares, shares[-1]], color=plot.INK, label="Control rule")
    if advice.msst:
        axes.axvline(advice.msst / advice.b_msy, color=plot.RED, linestyle=":", label="MSST")
    axes.axvline(1, color=plot.GREY, linestyle="--", linewidth=1, label="B_MSY")
    if path:
        axes.plot(status, f, color=plot.PALE, linewidth=0.8)
        dots = axes.scatter(status, f, 22, [one.year for one in path], zorder=3, clip_on=False)
        canvas.colorbar(dots, label="Year", format="{x:.0f}")
        last, newest = str(path[-1].year), (mmb[path[-1].year], path[-1])
        low, high = plot.lognormal_limits(
            plot.floats([one.value for one in newest]), plot.floats([one.se for one in newest])
        )
        axes.hlines(f[-1], low[0] / advice.b_msy, high[0] / advice.b_msy, plot.INK, linewidth=0.8)
        axes.vlines(status[-1], low[1] / advice.f_msy, high[1] / advice.f_msy, plot.INK, lw=0.8)
        axes.plot(status[-1], f[-1], "o", color=plot.INK, ms=10, fillstyle="none", label=last)
    at_ofl = (advice.f_ofl or 0.0) / advice.f_msy
    axes.plot(
        advice.status, at_ofl, "D", color=plot.RED, ms=6, zorder=4, label=f"{advice.year} at F_OFL"
    )
    axes.set(xlim=(0, right), xlabel="MMB / B_MSY")
    plot.from_zero(axes, "Directed F / F_MSY", [*f, 1.0])
    plot.legend(canvas)
    caption = "Kobe plot: each year's directed F and MMB against today's reference points and rule."
    caption += " The cross holds the 95% intervals of the last year's MMB and F."
    if subject.result.empirical_f:
        caption += " F is the one that each year's catch implies."
    yield Figure("kobe", caption, canvas)


def _exploitation(subject: Subject, details: Details) -> Figure:
    assert subject.stock
    canvas, axes = plot.panel()
    first = min(year.year for one in details.retained for year in one.values)
    seen = []
    for at, one in enumerate(details.exploitation):
        shown = [year for year in subject.confidential.shown(one.values) if year.year >= first]
        plot.band(axes, shown, f"Of {one.crab}", **plot.line_style(at))
        seen += [year.value for year in shown]
    caption = "Exploitation: males landed over those present as the year opens, with 95% intervals."
    with suppress(InputError):
        strategy, _ = choose_strategy(subject.stock, {})
        if isinstance(cap := getattr(strategy, "legal_cap", None), float):
            plot.level(axes, cap, "State cap on legal males", plot.INK, ":")
            caption += f" The cap is that of the strategy {strategy.name}, as it stands today."
            seen.append(cap)
    plot.whole_numbers(axes)
    plot.from_zero(axes, "Share landed (by number)", seen)
    plot.legend(canvas)
    return Figure("exploitation", caption, canvas)
