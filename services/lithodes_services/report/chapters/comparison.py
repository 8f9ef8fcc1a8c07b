"""Runs side by side. The first is the base."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from lithodes.diagnostics.columns import LABELS, with_unit
from lithodes.diagnostics.comparison.results import Comparison
from lithodes.results import Column, YearEstimate, listed
from lithodes.results.tables import Row
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters import notices
from lithodes_services.report.chapters.compared_rates import MOST_BANDS
from lithodes_services.report.confidential import Confidential
from lithodes_services.report.overlay import Overlay
from lithodes_services.report.parts import (
    MASKED,
    Exhibit,
    Figure,
    Headlines,
    Item,
    Notice,
)
from lithodes_services.report.subject import Subject


def advice_of_runs(found: Comparison, subjects: Sequence[Subject]) -> Iterator[Item]:
    runs = {run.label: one for run, one in zip(found.runs, subjects, strict=True)}
    yield Headlines(
        [
            one.scale.headline(f"OFL for {one.season(advice.year)}: {label}", advice.ofl)
            for label, one in runs.items()
            if (advice := one.result.advice)
        ]
    )
    if failed := [label for label, one in runs.items() if not one.result.converged]:
        yield Notice("bad", "These runs are NOT at a converged fit. Do not use them.", failed)
    else:
        yield Notice("good", "Every run converged.")
    own = [each.about(label) for label, one in runs.items() for each in one.result.findings]
    yield from notices.remarks(subjects[0].confidential, [*found.findings, *own])
    if units := [f"{label}: {one.scale.remark}" for label, one in runs.items() if one.scale.remark]:
        is_doubted = any(one.scale.kilograms is None for one in subjects)
        yield Notice("warning" if is_doubted else "note", "Units", units)
    unit = _unit(subjects)
    yield _reference_points(found, unit)
    yield from _mmb(found, unit)
    yield from _advice_figure(found, unit)


def _reference_points(found: Comparison, unit: str) -> Exhibit:
    def percent(row: Row) -> float | None:
        return (share := row.get("relative_difference")) and 100 * share

    advice = found.table("advice").reworded(quantity=lambda name: with_unit(name, unit))
    tiers = (
        {"quantity": "Tier", "run": one["run"], "value": one["tier"]}
        for one in found.table("runs").rows
    )
    both = replace(advice.select("quantity", "run", "value"), rows=(*tiers, *advice.rows))
    both = both.with_columns(change=Column("change", "%", ".1f", percent))
    wide = both.wide("run", "value", "change").without(f"change:{found.runs[0].label}")
    return Exhibit(wide, "reference points", mixed=True)


def reference_points_by_run(overlay: Overlay) -> Iterator[Exhibit]:
    points = overlay.table("reference_points").without_units("f_msy", "f_ofl")
    caption = (
        "Reference points by run. MMB is that of the year of the advice, and Fs are per year. In "
        "Tier 3, B_MSY and F_MSY are their proxies, such as B35% and F35%."
    )
    averaged = points.where(lambda row: row["mean_recruitment"])
    periods = (
        f"{years} in {listed(own.cells('run'), len(own.rows))}"
        for years, own in averaged.groups("recruitment_years").items()
    )
    if averaged.rows:
        caption += f" Recruits are the mean of {'; '.join(periods)}."
    units = set(averaged.cells("recruitment_unit"))
    mean = Column("Recruits", *(units if len(units) == 1 else ()))
    left_out = ("recruitment_unit",) * (len(units) < 2) + ("mean_recruitment",) * (not units)
    points = points.with_columns(mean_recruitment=mean).reworded(year=lambda year: str(year or ""))
    shown = points.without("abc", "recruitment_years", *left_out)
    yield Exhibit(shown, "reference points by run", caption)


def _unit(subjects: Sequence[Subject]) -> str:
    """One doubtful label spoils the unit that they are all brought to."""
    doubted = [one for one in subjects if one.scale.kilograms is None]
    return (doubted or subjects)[0].scale.biomass


def _mmb(found: Comparison, unit: str) -> Iterator[Item]:
    if not found.mmb:
        return
    canvas, axes = plot.panel()
    has_bands, seen = len(found.runs) <= MOST_BANDS, []
    for at, run in enumerate(found.runs):
        series = [
            YearEstimate(year.year, one.value, one.se if has_bands or not at else None)
            for year in found.mmb
            if (one := year.values[at]).value is not None
        ]
        plot.band(axes, series, plot.named(run.label) * bool(series), **plot.line_style(at))
        seen += [one.value for one in series]
    plot.whole_numbers(axes)
    plot.from_zero(axes, f"Mature male biomass ({unit})", seen)
    plot.legend(canvas)
    caption = f"MMB by run, with 95% intervals{'' if has_bands else ' for the base'}."
    yield Figure("mmb by run", caption, canvas)
    tidy = found.table("mmb").select("year", "run", "value", "se").without_units("se")
    wide = tidy.wide("run", "value", "se")
    yield Exhibit(wide.with_units({found.biomass_unit: unit}), "mmb by run")


def _advice_figure(found: Comparison, unit: str) -> Iterator[Figure]:
    shown = [one for one in found.advice if one.name in ("ofl", "b_msy")]
    if not shown:
        return
    canvas, every = plot.panels(len(shown))
    canvas.set_figheight(1.0 + 0.35 * len(found.runs))
    places = range(len(found.runs))
    for axes, quantity in zip(every, shown, strict=True):
        values = plot.floats([one.value for one in quantity.values])
        limits = plot.lognormal_limits(values, plot.floats([one.se for one in quantity.values]))
        axes.hlines(places, *limits, color=plot.BLUE)
        axes.plot(values, places, "o", color=plot.BLUE, markersize=5)
        labels = [plot.named(run.label, 30) * (axes is every[0]) for run in found.runs]
        axes.set_yticks(places, labels)
        axes.set(xlabel=f"{LABELS[quantity.name]} ({unit})", ylim=(len(places) - 0.5, -0.5))
        axes.set_xlim(0, 1.05 * axes.dataLim.x1 or 1.0)
    yield Figure("advice by run", "The advice by run, with 95% intervals.", canvas)


def likelihoods(found: Comparison) -> Iterator[Exhibit]:
    labels = [run.label for run in found.runs]
    changes = {f"difference:{label}": f"{label} less the base" for label in labels[1:]}
    unlike = ", ".join(run.label for run in found.runs if not run.likelihood_comparable)
    caveat = f" Not known to be comparable with the base: {unlike}." if unlike else ""
    for tidy in map(found.table, ("likelihood", "likelihood_terms", "parameter_counts")):
        if tidy.rows:
            wide = tidy.wide("run", "value", "difference").labelled(**changes)
            names = (next(iter(tidy.columns)), *(f"value:{label}" for label in labels), *changes)
            caption = tidy.about + (caveat if tidy.name == "likelihood" else "")
            yield Exhibit(wide.select(*names), caption=caption)


def differences(found: Comparison, confidential: Confidential) -> Iterator[Item]:
    others = found.runs[1:]
    if same := [r.label for r in others if r.inputs_compared and not (r.settings or r.data)]:
        yield Notice("note", "These runs have the base's settings and data.", same)

    def setting(side: str, row: Row) -> str:
        is_secret = confidential.is_in("{setting} {base} {value}".format_map(row))
        return MASKED if is_secret else row[side] or "not set"

    def cells(row: Row) -> str:
        return (
            MASKED if row["cells"] and confidential.is_in(f"catch {row['row']}") else row["cells"]
        )

    settings = found.table("setting_differences")
    sides = {
        one: replace(settings.columns[one], of=partial(setting, one)) for one in ("base", "value")
    }
    yield Exhibit(settings.with_columns(**sides), "settings that differ")
    yield Exhibit(found.table("data_differences"), "data that differ")
    rows = found.table("row_differences").with_columns(cells=Column("Cells", of=cells))
    yield Exhibit(rows, "rows that differ", on_page=False)
