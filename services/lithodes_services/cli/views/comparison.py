"""A comparison as a person reads it: the advice first, then what lies behind the differences."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from lithodes.diagnostics.columns import with_unit
from lithodes.results import Column, Table
from lithodes.results.tables import Row
from lithodes_services.cli.output import print_table
from lithodes_services.cli.views.layout import show_heading, show_remarks, show_table

if TYPE_CHECKING:
    from lithodes.diagnostics.comparison.results import Comparison

_RECENT_YEARS, _SETTINGS_SHOWN, _ROWS_SHOWN, _WIDTH = 10, 40, 2, 60


def _by_run(table: Table, key: str, name: Callable[[str], str] = str) -> list[list[str]]:
    """Each run's value, with its change from the base's."""
    change = "relative_difference" if "relative_difference" in table.columns else "difference"

    def cell(row: Row) -> str:
        value, moved = (table.columns[one].shown(row[one]) for one in ("value", change))
        return f"{value} ({moved})" if moved else value

    return [[name(own), *map(cell, runs.rows)] for own, runs in table.groups(key).items()]


def show_comparison(result: "Comparison") -> None:
    show_heading(result.title, result.is_simulated, result.findings)
    print()
    runs, unit = result.table("runs"), result.biomass_unit
    tiers = [f"{row['year']}, {row['tier']}" if row["tier"] else "" for row in runs.rows]
    advice = _by_run(result.table("advice"), "quantity", lambda name: with_unit(name, unit))
    for title, rows in {
        "Advice": [["Year, tier", *tiers], *advice],
        f"MMB ({unit})": _by_run(result.table("mmb"), "year")[-_RECENT_YEARS:],
        "Negative log-likelihood": _by_run(result.table("likelihood"), "component"),
        "By term": _by_run(result.table("likelihood_terms"), "term"),
        "Parameters": _by_run(result.table("parameter_counts"), "section"),
    }.items():
        if rows:
            print_table((title, *runs.cells("run")), rows, numeric=range(1, len(runs.rows) + 1))
    for run in result.runs[1:]:
        if run.inputs_compared:
            _show_inputs(result, run.label)
    show_remarks(result.findings)


def _short(text: str | None) -> str:
    if text is None:
        return "(none)"
    return text if len(text) <= _WIDTH else f"{text[: _WIDTH - 3]}..."


def _show_inputs(result: "Comparison", run: str) -> None:
    base = result.runs[0].label
    settings, data, rows = (
        result.table(f"{name}_differences").where(run=run).without("run")
        for name in ("setting", "data", "row")
    )
    if not settings.rows and not data.rows:
        print(f"{run} has the same settings and data as {base}.\n")
    show_table(
        settings.first(_SETTINGS_SHOWN).with_columns(
            base=Column(base, of=lambda row: _short(row["base"])),
            value=Column(run, of=lambda row: _short(row["value"])),
        )
    )
    if (more := len(settings.rows) - _SETTINGS_SHOWN) > 0:
        print(f"--json lists {more} more settings.\n")

    def first_rows(series: Row) -> str:
        own = rows.where(table=series["table"], series=series["series"]).rows[:_ROWS_SHOWN]
        lines = (f"{one['change']} {one['row']}: {_short(one['cells'])}" for one in own)
        return "\n".join(line.removesuffix(": ") for line in lines)

    data = data.with_columns(first=Column("First rows", of=first_rows))
    show_table(data.labelled(table=f"Data of {run}"))
