"""What fishing took, and how that stands against the control rule and the state's cap."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from lithodes.errors import InputError
from lithodes.management.choice import choose_strategy
from lithodes.results import Column
from lithodes.stocks.history.as_set import from_history, management_of
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters.population import by_year
from lithodes_services.report.parts import Exhibit, Figure, Item
from lithodes_services.report.subject import Subject

_HATCHES = ("", "////", "....")


def fishery(subject: Subject) -> Iterator[Item]:
    if not (subject.details and (years := subject.details["f"].cells("year"))):
        return
    has_public_years = not subject.confidential.years.issuperset(years)
    for one in _items(subject):
        if isinstance(one, Exhibit):
            yield subject.by_season(one)
        elif has_public_years:
            yield one


def _items(subject: Subject) -> Iterator[Item]:
    details, confidential = subject.details, subject.confidential
    yield from _removals(subject)
    yield from _f(subject)
    f = {", ".join(key): one for key, one in details["f"].groups("fleet", "sex").items()}
    yield Exhibit(confidential.table(by_year(f)), caption="Fully selected fishing mortality.")
    yield from _kobe(subject)
    if rates := details["exploitation"].reworded(crab=str.capitalize).groups("crab"):
        yield _exploitation(subject)
        yield Exhibit(confidential.table(by_year(rates)), caption="Exploitation rates.")


def legal_males(subject: Subject) -> Iterator[Item]:
    names = ("legal_biomass", "exploited_legal_biomass", "harvest_rate")
    each = (subject.details[name] for name in names) if subject.details else ()
    if legal := {one.columns["value"].label: one for one in each if one.rows}:
        caption = " ".join(f"{label}: {one.about}" for label, one in legal.items())
        table = subject.confidential.table(by_year(legal))
        yield subject.by_season(subject.table(table, "legal males", caption))


def _removals(subject: Subject) -> Iterator[Item]:
    assert subject.stock
    unit, confidential = subject.scale.biomass, subject.confidential
    named = Column("", of=lambda row: f"{row['fleet']}, {row['fate']}")
    removals = subject.details["removals"].with_columns(fleet=named)
    dead = removals.select("year", "fleet", "value").wide("fleet", "value").sorted_by("year")
    fleets = dead.without("year").columns
    public = dead.where(lambda row: row["year"] not in confidential.years)
    years = public.cells("year")
    management = management_of(subject.stock)
    vessels = {y: int(one) for y, one in from_history(subject.stock, "vessels").items()}
    vessels |= management.vessels
    lifts = from_history(subject.stock, "pot_lifts")
    canvas, axes = plot.panel()
    below = np.zeros(len(years))
    for at, (name, column) in enumerate(fleets.items()):
        heights = np.nan_to_num(plot.floats(public.cells(name)))
        turn, colour = divmod(at, len(plot.COLOURS) - 1)
        # One polygon for each bar draws far faster than a patch for each.
        edges = np.add.outer(years, [-0.4, 0.4, np.nan]).ravel()
        axes.fill_between(
            *(edges, np.repeat(below, 3), np.repeat(below + heights, 3)),
            facecolor=plot.COLOURS[colour],
            hatch=_HATCHES[turn % len(_HATCHES)],
            linewidth=0,
            label=plot.named(column.label),
        )
        below = below + heights
    if ofl := management.previous_ofl:
        axes.plot(list(ofl), list(ofl.values()), "v", color=plot.INK, label="OFL as it was set")
    plot.whole_numbers(axes)
    plot.from_zero(axes, f"Dead catch ({unit})")
    plot.legend(canvas)
    yield Figure("catch history", "Catch history by fleet, as the model estimates it.", canvas)
    history = dead.with_columns(
        vessels=Column("Vessels", of=lambda row: vessels.get(row["year"])),
        pot_lifts=Column("Pot lifts", of=lambda row: lifts.get(row["year"])),
        total=Column("Total", unit, of=lambda row: sum(row[one] or 0.0 for one in fleets)),
    )
    history = confidential.table(history, "vessels")
    yield subject.table(
        history.select(
            "year", *["vessels"] * bool(vessels), *["pot_lifts"] * bool(lifts), *fleets, "total"
        ),
        "fishery history",
        "Fishery history, as the model estimates it. The observed catches are with their fits.",
    )


def _f(subject: Subject) -> Iterator[Figure]:
    f, last = subject.details["f"], subject.result.mmb[-1].year
    for fleets in plot.pages(list(f.groups("fleet").items())):
        canvas, every = plot.panels(len(fleets))
        for axes, (fleet, own) in zip(every, fleets, strict=True):
            seen = []
            for sex, one in plot.series(own, "sex").items():
                shown = subject.confidential.shown(one)
                plot.band(axes, shown, f"{sex.capitalize()}s", **plot.line_style(sex == "female"))
                seen += [year.value for year in shown]
            plot.title(axes, fleet)
            plot.whole_numbers(axes)
            axes.set_xlim(min(f.cells("year")) - 1, last + 1)
            plot.from_zero(axes, "F (per year)", seen)
        if "female" in f.cells("sex"):
            plot.legend(canvas)
        caption = "Fully selected fishing mortality (F) by fleet, with 95% intervals."
        yield Figure("f by fleet", caption, canvas)


def _kobe(subject: Subject) -> Iterator[Figure]:
    advice = subject.result.advice
    if not (advice and advice.b_msy and advice.f_msy and advice.status is not None):
        return
    mmb = {one.year: one for one in subject.result.mmb}
    directed = plot.estimates_in(subject.details["directed_f"])
    first = min((one.year for one in directed if one.value), default=0)
    path = [one for one in subject.confidential.shown(directed) if one.year >= first]
    status = [mmb[one.year].value / advice.b_msy for one in path]
    f = [one.value / advice.f_msy for one in path]
    canvas, axes = plot.panel()
    canvas.set_figheight(4.2)
    right, rule = 1.05 * max(*status, advice.status, 1.5), subject.details["control_rule"]
    statuses, shares = rule.cells("status"), rule.cells("share_of_f_msy")
    statuses.append(max(right, statuses[-1]))
    axes.plot(statuses, [*shares, shares[-1]], color=plot.INK, label="Control rule")
    if advice.msst:
        axes.axvline(advice.msst / advice.b_msy, color=plot.RED, linestyle=":", label="MSST")
    axes.axvline(1, color=plot.GREY, linestyle="--", linewidth=1, label="B_MSY")
    if path:
        axes.plot(status, f, color=plot.PALE, linewidth=0.8)
        dots = axes.scatter(status, f, 22, [one.year for one in path], zorder=3, clip_on=False)
        canvas.colorbar(dots, label="Year", format="{x:.0f}")
        last, newest = subject.season(path[-1].year), (mmb[path[-1].year], path[-1])
        low, high = plot.lognormal_limits(
            plot.floats([one.value for one in newest]), plot.floats([one.se for one in newest])
        )
        axes.hlines(f[-1], low[0] / advice.b_msy, high[0] / advice.b_msy, plot.INK, linewidth=0.8)
        axes.vlines(status[-1], low[1] / advice.f_msy, high[1] / advice.f_msy, plot.INK, lw=0.8)
        axes.plot(status[-1], f[-1], "o", color=plot.INK, ms=10, fillstyle="none", label=last)
    at_ofl = (advice.f_ofl or 0.0) / advice.f_msy
    label = f"{subject.season(advice.year)} at F_OFL"
    axes.plot(advice.status, at_ofl, "D", color=plot.RED, ms=6, zorder=4, label=label)
    axes.set(xlim=(0, right), xlabel="MMB / B_MSY")
    plot.from_zero(axes, "Directed F / F_MSY", [*f, 1.0])
    plot.legend(canvas)
    caption = "Kobe plot: each year's directed F and MMB against today's reference points and rule."
    caption += " The cross holds the 95% intervals of the last year's MMB and F."
    if subject.result.empirical_f:
        caption += " F is the one that each year's catch implies."
    yield Figure("kobe", caption, canvas)


def _exploitation(subject: Subject) -> Figure:
    assert subject.stock
    canvas, axes = plot.panel()
    first = min(subject.details["removals"].where(fate="retained").cells("year"))
    seen = []
    for at, (crab, one) in enumerate(plot.series(subject.details["exploitation"], "crab").items()):
        shown = [year for year in subject.confidential.shown(one) if year.year >= first]
        plot.band(axes, shown, f"Of {crab}", **plot.line_style(at))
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
