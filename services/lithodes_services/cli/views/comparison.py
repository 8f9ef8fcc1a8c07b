"""A comparison as a person reads it: the advice first, then what lies behind the differences."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from lithodes.results.tables import figure
from lithodes_services.cli.output import print_table
from lithodes_services.cli.views.assessment import show_heading, show_remarks

if TYPE_CHECKING:
    from lithodes.diagnostics.comparison.results import (
        ComparedRun,
        ComparedValue,
        Comparison,
        RowDifference,
    )

_RECENT_YEARS, _SETTINGS_SHOWN, _ROWS_SHOWN, _WIDTH = 10, 40, 2, 60
_ADVICE = {
    "ofl": "OFL",
    "abc": "ABC",
    "max_abc": "Maximum ABC (P*)",
    "retained_ofl": "Retained OFL",
    "mmb": "MMB",
    "b_msy": "B_MSY",
    "msst": "MSST",
    "status": "MMB / B_MSY",
    "f_msy": "F_MSY",
    "f_ofl": "F_OFL",
}


def _with_share(one: "ComparedValue") -> str:
    share = one.relative_difference
    return figure(one.value) + ("" if share is None else f" ({share:+z.1%})")


def _with_difference(decimals: int) -> Callable[["ComparedValue"], str]:
    def cell(one: "ComparedValue") -> str:
        change = "" if one.difference is None else f" ({one.difference:+z,.{decimals}f})"
        return "" if one.value is None else f"{one.value:,.{decimals}f}{change}"

    return cell


def show_comparison(result: "Comparison") -> None:
    labels = [run.label for run in result.runs]
    show_heading(f"Differences are from {labels[0]}.", result.simulated)
    print()

    def table(title: str, rows: Sequence[Sequence[str]]) -> None:
        if rows:
            print_table((title, *labels), rows, numeric=range(1, len(labels) + 1))

    advice = [run.assessment.advice for run in result.runs]
    rows = [("Year, tier", *(f"{one.year}, {one.tier}" if one else "" for one in advice))]
    for one in result.advice:
        name = _ADVICE[one.name] + (f" ({one.unit})" if one.unit else "")
        rows.append((name, *map(_with_share, one.values)))
    table("Advice", rows)
    recent = result.mmb[-_RECENT_YEARS:]
    table(
        f"MMB ({result.biomass_unit})", [(str(o.year), *map(_with_share, o.values)) for o in recent]
    )
    for title, quantities, decimals in (
        ("Negative log-likelihood", result.likelihood, 3),
        ("By term", result.likelihood_terms, 3),
        ("Parameters", result.parameter_counts, 0),
    ):
        table(title, [(o.name, *map(_with_difference(decimals), o.values)) for o in quantities])
    for run in result.runs[1:]:
        if run.inputs_compared:
            _show_inputs(labels[0], run)
    show_remarks(result.warnings, ())


def _short(text: str | None) -> str:
    if text is None:
        return "(none)"
    return text if len(text) <= _WIDTH else f"{text[: _WIDTH - 3]}..."


def _row(row: "RowDifference") -> str:
    cells = ", ".join(f"{one.setting} {one.base} to {one.value}" for one in row.columns)
    return f"{row.change} {row.row}" + (f": {_short(cells)}" if cells else "")


def _show_inputs(base: str, run: "ComparedRun") -> None:
    if not run.settings and not run.data:
        print(f"{run.label} has the same settings and data as {base}.\n")
    if run.settings:
        shown = run.settings[:_SETTINGS_SHOWN]
        rows = [(one.setting, _short(one.base), _short(one.value)) for one in shown]
        print_table(("Setting", base, run.label), rows)
        if more := len(run.settings) - len(shown):
            print(f"--json lists {more} more settings.\n")
    if run.data:
        print_table(
            (f"Data of {run.label}", "Series", "Added", "Removed", "Changed", "Same", "First rows"),
            [
                (
                    *(one.table, one.series),
                    *map(str, (one.added, one.removed, one.changed, one.unchanged)),
                    "\n".join(map(_row, one.rows[:_ROWS_SHOWN])),
                )
                for one in run.data
            ],
            numeric=range(2, 6),
        )
