"""The commands for catch per unit effort."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lithodes.errors import InputError, Place
from lithodes_services.cli.cpue_options import Count, Effort, Periods, Rows, with_row_options
from lithodes_services.cli.output import AsJson, ExitCode, print_json, working
from lithodes_services.cli.remote import Server, run_on
from lithodes_services.cli.report import ReportFile, report_on_table
from lithodes_services.cli.views import cpue as view

if TYPE_CHECKING:
    from lithodes.files.columns import Columns


def _write(path: Path, rows: list[dict[str, Any]]) -> None:
    from lithodes.files.table import table_text

    try:
        with path.open("x", encoding="utf-8", newline="") as file:
            file.write(table_text(rows))
    except OSError as failure:
        raise InputError(f"cannot be written: {failure.strerror}", Place(str(path))) from None


def _with_few_vessels(rows: Rows, table: "Columns", settings: dict[str, Any]) -> set[int]:
    from lithodes_services.report.vessels import years_with_few_vessels

    chosen = {key: one for key, one in settings.items() if key in ("year", "years", "cleaning")}
    return years_with_few_vessels(table, rows.vessel, chosen)


@with_row_options
def cpue(
    rows: Rows,
    count: Count,
    effort: Effort = None,
    family: Annotated[str, typer.Option(metavar="NAME", help="negbin or lognormal.")] = "negbin",
    terms: Annotated[
        str, typer.Option(help='To choose among, as in "month, ns(soak, 4), ns(depth, 2:8)".')
    ] = "",
    force: Annotated[str, typer.Option(metavar="TERMS", help="Terms that must stay in.")] = "",
    blocks: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Each block and its weight, for the Year:Block index."),
    ] = None,
    block: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The blocks, if not in `block`.")
    ] = None,
    least_decrease: Annotated[
        float | None, typer.Option(metavar="CAIC", help="For a step of negbin's first stage: 0.")
    ] = None,
    least_gain: Annotated[
        float | None, typer.Option(metavar="R2", help="For a term of its second stage: 0.01.")
    ] = None,
    residuals: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A new CSV file for each row's residual.")
    ] = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Standardize catch per unit effort into a yearly index."""
    from lithodes.records.cpue.api import standardize
    from lithodes.records.cpue.lookups import block_weights

    if block and not blocks:
        raise InputError("give the blocks' weights with --blocks", field="--block")
    planned = report_on_table(report, rows.table)
    limits = {"least_decrease": least_decrease, "least_gain": least_gain}
    with working("Fitting"):
        table, settings = rows.read(count=count, effort=effort)
        result = run_on(
            server,
            standardize,
            table,
            **settings,
            family={"type": family} | {key: one for key, one in limits.items() if one is not None},
            terms=terms,
            force=force,
            index=block_weights(blocks, block or "block") if blocks else "canonical",
            row_residuals=residuals is not None,
        )
    if residuals:
        _write(residuals, [vars(row) for row in result.residuals.rows])
        result = replace(result, residuals=replace(result.residuals, rows=()))
    if as_json:
        print_json(asdict(result))
    else:
        view.show_index(result)
    if report:
        planned.write(result, confidential_years=_with_few_vessels(rows, table, settings))
    if not result.converged:
        raise typer.Exit(ExitCode.NOT_CONVERGED)


@with_row_options
def clean_cpue(
    rows: Rows,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A new CSV file for the rows that are left.")
    ] = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Clean fish tickets or pot records, and say what was dropped."""
    import lithodes

    table, settings = rows.read()
    result = run_on(server, lithodes.clean_cpue, table, **settings)
    if out and not result.rows_kept:
        raise InputError("no rows are left to write", Place(table.file))
    if out:
        cells = zip(*result.columns.values(), strict=True)
        _write(out, [dict(zip(result.columns, row, strict=True)) for row in cells])
    if as_json:
        fields = asdict(replace(result, columns={}))
        print_json({name: value for name, value in fields.items() if name != "columns"})
    else:
        view.show_cleaned(result)


@with_row_options
def soak_curve(
    rows: Rows,
    count: Count,
    soak: Annotated[str, typer.Option(metavar="COLUMN", help="Soak time in days.")],
    standard_days: Annotated[
        float, typer.Option(metavar="DAYS", help="The soak time to bring every pot to.")
    ],
    effort: Effort = None,
    period: Periods = None,
    report: ReportFile = None,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Fit CPUE against soak time, and give each year's CPUE at one soak time."""
    from lithodes.records.cpue.api import standardize_soak

    planned = report_on_table(report, rows.table)
    table, settings = rows.read(period, count=count, effort=effort)
    result = run_on(
        server, standardize_soak, table, **settings, soak=soak, standard_days=standard_days
    )
    if as_json:
        print_json(asdict(result))
    else:
        view.show_soak(result)
    if report:
        planned.write(result, confidential_years=_with_few_vessels(rows, table, settings))


@with_row_options
def leslie(
    rows: Rows,
    count: Count,
    time: Annotated[
        str, typer.Option(metavar="COLUMN", help="Numbers that rise through a season, or dates.")
    ],
    effort: Effort = None,
    interval_days: Annotated[
        int | None, typer.Option(metavar="DAYS", help="Read dates, and pool this many days.")
    ] = None,
    period: Periods = None,
    significance: Annotated[
        float, typer.Option(metavar="P", help="A period's mean takes seasons with a smaller P.")
    ] = 0.05,
    server: Server = None,
    as_json: AsJson = False,
) -> None:
    """Estimate catchability by Leslie depletion, and its ratio between periods."""
    from lithodes.records.cpue.api import estimate_depletion

    table, settings = rows.read(period, count=count, effort=effort)
    result = run_on(
        server,
        estimate_depletion,
        table,
        **settings,
        time=time,
        interval_days=interval_days,
        significance=significance,
    )
    if as_json:
        print_json(asdict(result))
    else:
        view.show_depletion(result)


COMMANDS = (cpue, clean_cpue, soak_curve, leslie)
