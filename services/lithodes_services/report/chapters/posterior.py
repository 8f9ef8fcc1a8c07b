"""MCMC: whether the chains mixed, and the distributions of the advice."""

from collections.abc import Iterator, Sequence

import numpy as np

from lithodes.diagnostics.posterior.results import Marginal, Posterior, PosteriorAdvice
from lithodes.kinds.advice import MSST_SHARE_OF_B_MSY
from lithodes_services.report import plotting as plot
from lithodes_services.report.cells import number
from lithodes_services.report.chapters.inputs import marks_of_advice
from lithodes_services.report.chapters.management import projected
from lithodes_services.report.parts import Figure, Fixed, Item, Notice, Table
from lithodes_services.report.subject import Subject

_MOST_TRACED = 1000


def posterior(subject: Subject, found: Posterior) -> Iterator[Item]:
    unit = subject.scale.biomass
    yield Notice(
        "good" if found.mixed else "bad",
        "The chains mixed."
        if found.mixed
        else "The chains did NOT mix. Use nothing in this chapter.",
        [
            f"{found.draws:,} draws after {found.warmup:,} of warm-up in each chain, with seed "
            f"{found.seed}. Divergences: {found.divergences:,}.",
            f"Largest R-hat: {number(found.max_r_hat) or 'unknown'}. Least effective size: "
            f"{number(found.min_ess_bulk, 1) or 'unknown'} in the bulk, and "
            f"{number(found.min_ess_tail, 1) or 'unknown'} in the tails.",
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
        rows = [(str(one.year), one.distribution) for one in found.mmb]
        yield _table("posterior mmb", "Posterior MMB by year.", rows, f"MMB ({unit}) in")
    yield Table(
        "chains",
        "The chains.",
        (
            "Chain",
            "Draws",
            "Divergences",
            "At the depth limit",
            "Step size",
            "Gradients",
            "Failure",
        ),
        [
            (c.chain, c.draws, c.divergences, c.at_max_depth, c.step_size, c.gradients, c.failure)
            for c in found.chains
        ],
    )
    rows = [(one.name, one) for one in found.parameters if not subject.confidential.is_in(one.name)]
    yield _table("posterior parameters", "Each parameter's posterior distribution.", rows)
    if found.projection:
        yield from projected(found.projection, subject)


def _table(
    name: str, caption: str, rows: Sequence[tuple[str, Marginal]], first: str = "Quantity"
) -> Table:
    return Table(
        name,
        caption,
        (first, "Base fit", "Median", "2.5%", "97.5%", "SD", "R-hat", "Bulk ESS", "Tail ESS"),
        [
            (
                *(label, one.estimate, one.median, one.q025, one.q975, one.sd),
                *(Fixed(one.r_hat), Fixed(one.ess_bulk, 0), Fixed(one.ess_tail, 0)),
            )
            for label, one in rows
        ],
        mixed=True,
    )


def _advice(subject: Subject, found: Posterior, advice: PosteriorAdvice) -> Iterator[Item]:
    scale, unit = subject.scale, subject.scale.biomass
    each = {
        f"OFL ({unit})": advice.ofl,
        f"MMB ({unit})": advice.mmb,
        f"B_MSY ({unit})": advice.b_msy,
        "MMB / B_MSY": advice.status,
        "F_OFL (per year)": advice.f_ofl,
    }
    yield _table(
        "posterior advice", f"The advice for {advice.year} over the draws.", [*each.items()]
    )
    star = f", with P* = {advice.p_star:g}" if advice.p_star else ""
    catches = {
        "Median OFL": advice.ofl.median,
        f"Maximum ABC{star}": advice.max_abc,
        "ABC": advice.abc,
    }
    yield Table(
        "posterior abc",
        f"The ABC from the draws. The chance that MMB was under MSST in {advice.year - 1} is "
        f"{advice.p_overfished:.1%}, and for {advice.year} it is {advice.p_below_msst:.1%}.",
        ("Quantity", *scale.headers("Catch")),
        [(name, *scale.each(value)) for name, value in catches.items() if value is not None],
        remark=scale.basis,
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
    caption = f"The distribution of the OFL, and the cumulative one of status, for {advice.year}."
    yield Figure("ofl and status", caption, canvas)
    canvas, every = plot.panels(2, columns=1, height=1.7)
    chains = [one for one in found.chains if one.draws]
    for axes, name in zip(every, (f"OFL ({unit})", "MMB / B_MSY"), strict=True):
        split = np.split(np.array(each[name].draws), np.cumsum([one.draws for one in chains])[:-1])
        for at, (chain, draws) in enumerate(zip(chains, split, strict=True)):
            kept = np.arange(0, len(draws), 1 + (len(draws) - 1) // _MOST_TRACED)
            colour, label = plot.line_style(at)["color"], f"Chain {chain.chain}"
            axes.plot(kept + 1, draws[kept], color=colour, lw=0.5, label=label, rasterized=True)
        plot.whole_numbers(axes, "Draw" if axes is every[-1] else "")
        plot.from_zero(axes, name)
    plot.legend(canvas)
    yield Figure(
        "traces", "Traces of the OFL and status. Chains that have mixed look alike.", canvas
    )
