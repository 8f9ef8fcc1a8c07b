"""Retrospective peels and jitters."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from lithodes.diagnostics.jitter.results import Jitter
from lithodes.diagnostics.retro.results import Peel, Retrospective
from lithodes.results import Column, Finding, YearEstimate
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Figure, Item
from lithodes_services.report.subject import Subject

_YEARS_BEFORE_PEELS = 15
# A minimum further above the best than this has no support from the data.
_NEAR_THE_BEST = 10.0


def _rho(value: float | None) -> str:
    return "unknown" if value is None else f"{value:z.3f}"


def retrospective(subject: Subject, found: Retrospective) -> Iterator[Item]:
    scale, base = subject.scale, found.base
    peels = [one for one in found.peels if one.mmb]
    first = min(one.last_year for one in found.peels) - _YEARS_BEFORE_PEELS
    canvas, (mmb, change, recruits) = plot.panels(3, columns=1, height=2.1)
    for axes, field, label in (
        (mmb, "mmb", f"MMB ({scale.biomass})"),
        (recruits, "recruitment", f"Recruits ({scale.numbers})"),
    ):
        own = [one for one in getattr(base, field) if one.year >= first]
        plot.band(axes, own, "Base fit", color=plot.INK)
        drawn = _peels(axes, peels, [getattr(one, field) for one in peels], first)
        plot.from_zero(axes, label, [*drawn, *(one.value for one in own)])
    whole = {one.year: one.value for one in base.mmb}
    changes = [
        [YearEstimate(y.year, 100 * (y.value / whole[y.year] - 1)) for y in one.mmb]
        for one in peels
    ]
    change.axhline(0, color=plot.INK, linewidth=1)
    _peels(change, peels, changes, first)
    change.set_ylabel("MMB from the base (%)")
    plot.title(mmb, f"MMB: Mohn's rho = {_rho(found.mohns_rho)}")
    plot.title(recruits, f"Recruitment: Mohn's rho = {_rho(found.recruitment_rho)}")
    for axes in (mmb, change, recruits):
        plot.whole_numbers(axes, "Year" if axes is recruits else "")
        axes.set_xlim(max(first, base.mmb[0].year) - 0.5, base.mmb[-1].year + 0.5)
    plot.legend(canvas)
    caption = (
        "Retrospective peels, each ending at a dot in its last year, and the base fit with its 95% "
        "interval. Lighter lines have lost more years."
    )
    yield Figure("retrospective", caption, canvas)
    remarks = {
        one.peel: " ".join(subject.confidential.remarks(_remarks(one, base.findings)))
        for one in found.peels
    }
    shown = ("peel", "last_year", "converged", "mmb", "relative_difference", "b_msy", "ofl")
    remarked = Column("Remarks", of=lambda row: remarks[row["peel"]])
    yield subject.table(
        found.table("peels").select(*shown).with_columns(remarks=remarked),
        "peels",
        f"The peels. Mohn's rho, the mean relative difference in MMB, is {_rho(found.mohns_rho)}.",
    )
    by_year = found.table("peel_mmb").without("converged").without_units("se")
    yield subject.table(by_year, "peels by year", on_page=False)


def _remarks(peel: Peel, of_base: Sequence[Finding]) -> list[Finding | str]:
    """A doubt about an observation is not repeated from the base fit."""
    place = attrgetter("code", "table", "series", "year")
    said = {place(one) for one in of_base if one.year is not None}
    own = (one for one in peel.findings if one.is_serious or place(one) not in said)
    dropped = f"Without {', '.join(peel.dropped)}." if peel.dropped else ""
    return [*filter(None, (peel.failure, dropped)), *own]


def _peels(
    axes: Axes, peels: Sequence[Peel], each: Sequence[Sequence[YearEstimate]], first: int
) -> list[float]:
    colours, drawn = colormaps["viridis"](np.linspace(0.15, 0.88, len(peels))), []
    for peel, series, colour in zip(peels, each, colours, strict=True):
        years, values, _ = plot.every_year([one for one in series if one.year >= first])
        label = "Peel that did not converge" if not peel.converged else "Peels" * (peel is peels[0])
        style = "o-" if peel.converged else "x:"
        axes.plot(years, values, style, color=colour, linewidth=1, markevery=[-1], label=label)
        drawn += values.tolist()
    return drawn


def jitters(subject: Subject, found: Jitter) -> Iterator[Item]:
    unit, base = subject.scale.biomass, found.base
    settled = [one for one in found.runs if one.converged and one.objective is not None]
    yield subject.table(
        found.table("minima").without("status"),
        "minima",
        f"The minima that {len(found.runs)} jittered starts reached ({found.starts}). Runs that "
        f"did not converge: {len(found.runs) - len(settled)}. {found.caution}".rstrip(),
    )
    best = min(one.above_base for one in found.minima)
    near = [one for one in found.minima if one.above_base <= best + _NEAR_THE_BEST or one.is_base]
    fields = {"mmb": "MMB", "b_msy": "B_MSY", "ofl": "OFL"} if base.advice else {"mmb": "MMB"}
    canvas, (ranked, *every) = plot.panels(1 + len(fields))
    above = sorted((one.objective or 0.0) - base.objective for one in settled)
    ranked.plot(range(1, len(above) + 1), above, "o", color=plot.BLUE, clip_on=False)
    ranked.set_yscale("symlog", linthresh=1)
    ranked.yaxis.set_major_formatter("{x:,g}")
    ranked.set_ylim(1.5 * min([*above, 0]) - 0.2, 1.5 * max([*above, 1]))
    ranked.set_ylabel("Objective above the base")
    plot.whole_numbers(ranked, "Converged runs, best first")
    for axes, (field, name) in zip(every, fields.items(), strict=True):
        for one in near:
            if (value := getattr(one, field)) is not None:
                marker, colour = ("D", plot.RED) if one.is_base else ("o", plot.BLUE)
                size, label = 4 + 8 * (one.count / len(found.runs)) ** 0.5, "Other minimum"
                label = "The base fit's minimum" if one.is_base else label
                axes.plot(
                    one.above_base, value, marker, color=colour, ms=size, alpha=0.8, label=label
                )
        right = max(1.0, *(one.above_base for one in near))
        axes.set_xlim(best - 0.08 * (right - best), right + 0.08 * (right - best))
        axes.set_xlabel("Objective above the base")
        axes.set(ylim=(0, 1.2 * max(axes.dataLim.y1, 0) or 1.0), ylabel=f"{name} ({unit})")
    plot.legend(canvas)
    caption = (
        f"Jitters: every converged run, and the minima within {_NEAR_THE_BEST:g} of the best. A "
        "larger mark was reached more often."
    )
    yield Figure("jitters", caption, canvas)
    yield subject.table(found.table("runs").without("flat_in"), "jitter runs", on_page=False)
