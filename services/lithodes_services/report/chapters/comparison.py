"""Runs side by side. The first is the base."""

from collections.abc import Iterator, Sequence

from lithodes.diagnostics.comparison.results import ComparedQuantity, Comparison, RowDifference
from lithodes.results import YearEstimate
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters import notices
from lithodes_services.report.confidential import Confidential
from lithodes_services.report.parts import (
    MASKED,
    Cell,
    Figure,
    Fixed,
    Headlines,
    Item,
    Notice,
    Table,
)
from lithodes_services.report.subject import Subject

_NAMES = {
    **{"ofl": "OFL", "abc": "ABC", "max_abc": "Maximum ABC", "retained_ofl": "Retained OFL"},
    **{"mmb": "MMB", "b_msy": "B_MSY", "msst": "MSST", "status": "MMB / B_MSY"},
    **{"f_msy": "F_MSY", "f_ofl": "F_OFL"},
}
_MOST_BANDS = 4


def advice_of_runs(found: Comparison, subjects: Sequence[Subject]) -> Iterator[Item]:
    runs = {run.label: one for run, one in zip(found.runs, subjects, strict=True)}
    yield Headlines(
        [
            one.scale.headline(f"OFL for {advice.year}: {label}", advice.ofl)
            for label, one in runs.items()
            if (advice := one.result.advice)
        ]
    )
    if failed := [label for label, one in runs.items() if not one.result.converged]:
        yield Notice("bad", "These runs are NOT at a converged fit. Do not use them.", failed)
    else:
        yield Notice("good", "Every run converged.")
    own = [f"{label}: {text}" for label, one in runs.items() for text in one.result.warnings]
    yield from notices.remarks(subjects[0].confidential, [*found.warnings, *own])
    if units := [f"{label}: {one.scale.remark}" for label, one in runs.items() if one.scale.remark]:
        is_doubted = any(one.scale.kilograms is None for one in subjects)
        yield Notice("warning" if is_doubted else "note", "Units", units)
    unit, rows = _unit(subjects), []
    for quantity in found.advice:
        own_unit = unit if quantity.unit == found.biomass_unit else quantity.unit
        name = _NAMES.get(quantity.name, quantity.name) + (f" ({own_unit})" if own_unit else "")
        cells: list[Cell] = [name]
        for at, one in enumerate(quantity.values):
            change = one.relative_difference
            cells += [one.value, *([Fixed(change and 100 * change, 1)] if at else [])]
        rows.append(cells)
    base, *others = runs
    headers = [
        "Quantity",
        base,
        *(one for label in others for one in (label, f"{label}, change (%)")),
    ]
    tiers = [one.result.advice.tier if one.result.advice else "" for one in subjects]
    rows.insert(0, ["Tier", tiers[0], *(cell for tier in tiers[1:] for cell in (tier, None))])
    yield Table(
        "reference points", "Advice and reference points by run.", headers, rows, mixed=True
    )
    yield from _mmb(found, unit)
    yield from _advice_figure(found, unit)


def _unit(subjects: Sequence[Subject]) -> str:
    """One doubtful label spoils the unit that they are all brought to."""
    doubted = [one for one in subjects if one.scale.kilograms is None]
    return (doubted or subjects)[0].scale.biomass


def _mmb(found: Comparison, unit: str) -> Iterator[Item]:
    if not found.mmb:
        return
    canvas, axes = plot.panel()
    has_bands, seen = len(found.runs) <= _MOST_BANDS, []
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
    names = [one for run in found.runs for one in (f"{run.label} ({unit})", f"{run.label}, SE")]
    rows = [
        (y.year, *(cell for one in y.values for cell in (one.value, one.se))) for y in found.mmb
    ]
    yield Table("mmb by run", "MMB by run.", ("Year", *names), rows)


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
        axes.set(xlabel=f"{_NAMES[quantity.name]} ({unit})", ylim=(len(places) - 0.5, -0.5))
        axes.set_xlim(0, 1.05 * axes.dataLim.x1 or 1.0)
    yield Figure("advice by run", "The advice by run, with 95% intervals.", canvas)


def likelihoods(found: Comparison) -> Iterator[Table]:
    labels = [run.label for run in found.runs]

    def table(name: str, caption: str, each: Sequence[ComparedQuantity], decimals: int) -> Table:
        rows: list[Sequence[Cell]] = [
            (
                one.name,
                *(Fixed(own.value, decimals) for own in one.values),
                *(Fixed(own.difference, decimals) for own in one.values[1:]),
            )
            for one in each
        ]
        changes = [f"{label} less the base" for label in labels[1:]]
        return Table(name, caption, ("Name", *labels, *changes), rows)

    caption = "Weighted negative log-likelihoods by component."
    if unlike := [run.label for run in found.runs if not run.likelihood_comparable]:
        caption += f" Not known to be comparable with the base: {', '.join(unlike)}."
    yield table("likelihood", caption, found.likelihood, 3)
    yield table(
        "likelihood terms", "The same by data series and penalty.", found.likelihood_terms, 3
    )
    yield table("parameter counts", "Estimated parameters.", found.parameter_counts, 0)


def differences(found: Comparison, confidential: Confidential) -> Iterator[Item]:
    others = found.runs[1:]
    if same := [r.label for r in others if r.inputs_compared and not (r.settings or r.data)]:
        yield Notice("note", "These runs have the base's settings and data.", same)
    yield Table(
        "settings that differ",
        "Settings that differ from the base's.",
        ("Run", "Setting", "In the base", "In this run"),
        [
            (
                *(run.label, one.setting),
                *(
                    [MASKED] * 2
                    if confidential.is_in(f"{one.setting} {one.base} {one.value}")
                    else (one.base or "not set", one.value or "not set")
                ),
            )
            for run in others
            for one in run.settings
        ],
    )
    yield Table(
        "data that differ",
        "Rows of data that differ from the base's.",
        ("Run", "Table", "Series", "Added", "Removed", "Changed", "Unchanged"),
        [
            (run.label, one.table, one.series, one.added, one.removed, one.changed, one.unchanged)
            for run in others
            for one in run.data
        ],
    )
    yield Table(
        "rows that differ",
        "Those rows, up to 200 for each series.",
        ("Run", "Table", "Series", "Change", "Row", "Cells"),
        [
            (run.label, table.table, table.series, row.change, row.row, _cells(row, confidential))
            for run in others
            for table in run.data
            for row in table.rows
        ],
        on_page=False,
    )


def _cells(row: RowDifference, confidential: Confidential) -> str:
    if row.columns and confidential.is_in(f"catch {row.row}"):
        return MASKED
    return "; ".join(f"{one.setting}: {one.base} to {one.value}" for one in row.columns)
