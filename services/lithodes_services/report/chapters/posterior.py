"""MCMC: whether the chains mixed, and the distributions of the advice."""

from collections.abc import Iterator

import numpy as np

from lithodes.diagnostics.columns import MARGINAL_SHOWN, with_unit
from lithodes.diagnostics.posterior.results import Posterior, PosteriorAdvice
from lithodes.kinds.advice import MSST_SHARE_OF_B_MSY
from lithodes.results import Column, Table
from lithodes.results.tables import figure
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters.inputs import marks_of_advice
from lithodes_services.report.chapters.management import projected
from lithodes_services.report.parts import Exhibit, Figure, Item, Notice
from lithodes_services.report.subject import Subject

_MOST_TRACED = 1000


def posterior(subject: Subject, found: Posterior) -> Iterator[Item]:
    unit = subject.scale.biomass
    yield Notice(
        "good" if found.mixed else "bad",
        "The chains mixed."
        if found.mixed
        else "The chains did NOT mix. Use nothing that comes from their draws.",
        [
            f"{found.draws:,} draws after {found.warmup:,} of warm-up in each chain, with seed "
            f"{found.seed}. Divergences: {found.divergences:,}.",
            f"Largest R-hat: {figure(found.max_r_hat, 4) or 'unknown'}. Least effective size: "
            f"{figure(found.min_ess_bulk, 1) or 'unknown'} in the bulk, and "
            f"{figure(found.min_ess_tail, 1) or 'unknown'} in the tails.",
            *found.notes,
        ],
    )
    if found.advice:
        yield from _advice(subject, found, found.advice)
    if found.mmb:
        canvas, axes = plot.panel()
        years, each = [one.year for one in found.mmb], [one.distribution for one in found.mmb]
        limits = [one.q025 for one in each], [one.q975 for one in each]
        axes.fill_between(years, *limits, color=plot.BLUE, alpha=0.2, lw=0, label="95% of draws")
        axes.plot(years, [one.median for one in each], color=plot.BLUE, label="Median")
        estimates = plot.floats([one.estimate for one in each])
        axes.plot(years, estimates, "--", color=plot.INK, label="Base fit")
        plot.whole_numbers(axes)
        plot.from_zero(axes, f"Mature male biomass ({unit})")
        plot.legend(canvas)
        yield Figure("posterior mmb", "The posterior distribution of MMB.", canvas)
        by_year = found.table("mmb").labelled(year=f"MMB ({unit}) in")
        yield _table(by_year, "year", "posterior mmb")
    yield subject.table(found.table("chains"))
    shown = found.table("parameters").labelled(parameter="Quantity")
    shown = shown.where(lambda row: not subject.confidential.is_in(row["parameter"]))
    yield _table(shown, "parameter", "posterior parameters")
    if found.projection:
        yield from projected(found.projection, subject)


def _table(tidy: Table, key: str, name: str, caption: str = "") -> Exhibit:
    shown = tidy.select(key, *MARGINAL_SHOWN).without_units(*MARGINAL_SHOWN)
    return Exhibit(shown, name, caption, mixed=True)


def _advice(subject: Subject, found: Posterior, advice: PosteriorAdvice) -> Iterator[Item]:
    unit = subject.scale.biomass
    last, now = subject.season(advice.year - 1), subject.season(advice.year)
    named = found.table("advice").reworded(quantity=lambda name: with_unit(name, unit))
    caption = f"The advice for {now} over the MCMC draws."
    yield _table(named, "quantity", "posterior advice", caption)
    star = f", with P* = {advice.p_star:g}" if advice.p_star else ""
    catches = found.table("abc").labelled(max_abc=f"Maximum ABC{star}")
    catches = catches.with_column("ofl", Column("Median OFL"), advice.ofl.median)
    yield subject.converted(
        catches.long("ofl", "max_abc", "abc").select("quantity", "value").labelled(value="Catch"),
        "posterior abc",
        f"The ABC from the MCMC draws. The chance that MMB was under MSST in {last} is "
        f"{advice.p_overfished:.1%}, and for {now} it is {advice.p_below_msst:.1%}.",
        "value",
    )
    canvas, (ofl, status) = plot.panels(2, height=2.6)
    ofl.hist(advice.ofl.draws, bins=40, histtype="stepfilled", color=plot.SKY)
    marks_of_advice(ofl, advice.ofl.median, advice.abc, "Median OFL")
    ofl.set(xlabel=f"OFL ({unit})", ylabel="Draws")
    ofl.set_xlim(left=0)
    chances = np.linspace(0, 1, 201)
    status.plot(np.quantile(advice.status.draws, chances), chances, color=plot.BLUE)
    status.axvline(1, color=plot.GREY, linestyle="-.", label="B_MSY")
    status.axvline(MSST_SHARE_OF_B_MSY, color=plot.PINK, linewidth=1.1, label="MSST")
    status.set(xlabel="MMB / B_MSY", ylabel="Cumulative probability", ylim=(0, 1))
    status.set_xlim(left=0)
    plot.legend(canvas)
    caption = f"The distribution of the OFL, and the cumulative one of status, for {now}."
    yield Figure("ofl and status", caption, canvas)
    canvas, every = plot.panels(2, columns=1, height=1.7)
    chains = [one for one in found.chains if one.draws]
    for axes, name in zip(every, ("ofl", "status"), strict=True):
        every_draw = np.array(getattr(advice, name).draws)
        split = np.split(every_draw, np.cumsum([one.draws for one in chains])[:-1])
        for at, (chain, draws) in enumerate(zip(chains, split, strict=True)):
            kept = np.arange(0, len(draws), 1 + (len(draws) - 1) // _MOST_TRACED)
            colour, label = plot.line_style(at)["color"], f"Chain {chain.chain}"
            axes.plot(kept + 1, draws[kept], color=colour, lw=0.5, label=label, rasterized=True)
        plot.whole_numbers(axes, "Draw" if axes is every[-1] else "")
        plot.from_zero(axes, with_unit(name, unit))
    plot.legend(canvas)
    yield Figure(
        "traces", "Traces of the OFL and status. Chains that have mixed look alike.", canvas
    )
