"""Retrospective peels and jitters."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from lithodes.diagnostics.jitter.results import Jitter
from lithodes.diagnostics.retro.results import Peel, Retrospective
from lithodes.results import YearEstimate
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Figure, Fixed, Item, Table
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
    yield Table(
        "peels",
        f"The peels. Mohn's rho, the mean relative difference in MMB, is {_rho(found.mohns_rho)}.",
        (
            *("Peel", "Last year", "Converged", f"MMB ({scale.biomass})", "Relative difference"),
            *(f"B_MSY ({scale.biomass})", f"OFL ({scale.biomass})", "Remarks"),
        ),
        [
            (
                *(one.peel, one.last_year, one.converged, one.mmb[-1].value if one.mmb else None),
                Fixed(one.relative_difference),
                *((one.advice.b_msy, one.advice.ofl) if one.advice else (None, None)),
                " ".join(subject.confidential.remarks(_remarks(one))),
            )
            for one in found.peels
        ],
    )
    yield Table(
        "peels by year",
        "Each peel's MMB.",
        ("Peel", "Year", f"MMB ({scale.biomass})", "SE"),
        [(one.peel, y.year, y.value, y.se) for one in found.peels for y in one.mmb],
        on_page=False,
    )


def _remarks(peel: Peel) -> list[str]:
    dropped = f"Without {', '.join(peel.dropped)}." if peel.dropped else ""
    return [one for one in (peel.failure, dropped, *peel.warnings) if one]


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
    yield Table(
        "minima",
        f"The minima that {len(found.runs)} jittered starts reached (SD {found.sd:g}, seed "
        f"{found.seed}). Runs that did not converge: {len(found.runs) - len(settled)}.",
        (
            *("Minimum", "Objective", "Above the base", "Runs", "Base fit"),
            *(f"{one} ({unit})" for one in ("MMB", "B_MSY", "OFL")),
            "Differs most in",
        ),
        [
            (
                *(at, Fixed(one.objective), Fixed(one.above_base), one.count, one.is_base),
                *(one.mmb, one.b_msy, one.ofl, ", ".join(one.differs_most)),
            )
            for at, one in enumerate(found.minima, start=1)
        ],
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
    yield Table(
        "jitter runs",
        "Each jittered run.",
        (
            *("Run", "Converged", "Objective", "Largest gradient", "Minimum"),
            *(f"MMB ({unit})", f"B_MSY ({unit})", f"OFL ({unit})", "Failure"),
        ),
        [
            (
                r.run,
                r.converged,
                r.objective,
                r.max_gradient,
                r.minimum,
                r.mmb,
                r.b_msy,
                r.ofl,
                r.failure,
            )
            for r in found.runs
        ],
        on_page=False,
    )
