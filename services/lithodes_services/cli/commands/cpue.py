"""The commands for catch per unit effort."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from lithodes.errors import InputError, Place
from lithodes_services.cli.commands.cpue_options import Count, Effort, Knots, Periods, Rows
from lithodes_services.cli.options import RunOptions, those_given, with_groups
from lithodes_services.cli.runner import Runner


def _write(path: Path, rows: list[dict[str, Any]]) -> None:
    from lithodes.files.table import table_text

    try:
        with path.open("x", encoding="utf-8", newline="") as file:
            file.write(table_text(rows))
    except OSError as failure:
        raise InputError(f"cannot be written: {failure.strerror}", Place(str(path))) from None


@with_groups()
def cpue(
    options: RunOptions,
    count: Count,
    rows: Rows,
    effort: Effort = None,
    family: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="negbin, tweedie, lognormal, delta_lognormal or delta_gamma."
        ),
    ] = "negbin",
    terms: Annotated[
        str,
        typer.Option(
            help="""To choose among, as in "month, ns(soak, 4), s(x, y), s(vessel, bs = 're')"."""
        ),
    ] = "",
    force: Annotated[str, typer.Option(metavar="TERMS", help="Terms that must stay in.")] = "",
    knots: Knots = None,
    blocks: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Each block and its weight, for the Year:Block index."),
    ] = None,
    block: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The blocks, if not in `block`.")
    ] = None,
    least_decrease: Annotated[
        float | None, typer.Option(metavar="CAIC", help="For a step of negbin or tweedie: 0.")
    ] = None,
    least_gain: Annotated[
        float | None, typer.Option(metavar="R2", help="What a term of theirs must explain: 0.01.")
    ] = None,
    residuals: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A new CSV file for each row's residual.")
    ] = None,
) -> None:
    """Standardize catch per unit effort into a yearly index."""
    from lithodes.records.cpue.lookups import block_weights, smooth_knots
    from lithodes_services.cli.views import cpue as view

    if block and not blocks:
        raise InputError("give the blocks' weights with --blocks", field="--block")
    runner = Runner(options, *rows.files, blocks, knots)
    table, settings = rows.read(count=count, effort=effort)
    result = runner.calculate(
        "standardize",
        table,
        **settings,
        family=those_given(type=family, least_decrease=least_decrease, least_gain=least_gain),
        terms=terms,
        force=force,
        knots=smooth_knots(knots) if knots else {},
        index=block_weights(blocks, block or "block") if blocks else "canonical",
        row_residuals=residuals is not None,
    )
    if residuals:
        _write(residuals, [vars(row) for row in result.residuals.rows])
    printed = replace(result, residuals=replace(result.residuals, rows=()))
    masked = rows.years_with_few_vessels(table, settings) if options.report else ()
    runner.finish(result, view.show_index, printed=printed, confidential_years=masked)


@with_groups("report")
def clean_cpue(
    options: RunOptions,
    rows: Rows,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A new CSV file for the rows that are left.")
    ] = None,
) -> None:
    """Clean fish tickets or pot records, and say what was dropped."""
    from lithodes_services.cli.views import cpue as view

    runner = Runner(options, *rows.files)
    table, settings = rows.read()
    result = runner.calculate("clean_cpue", table, **settings)
    if out and not result.rows_kept:
        raise InputError("no rows are left to write", Place(table.file))
    if out:
        cells = zip(*result.columns.values(), strict=True)
        _write(out, [dict(zip(result.columns, row, strict=True)) for row in cells])
    printed = replace(result, columns={})
    runner.finish(result, view.show_cleaned, printed=printed, left_out=["columns"])


@with_groups()
def soak_curve(
    options: RunOptions,
    count: Count,
    soak: Annotated[str, typer.Option(metavar="COLUMN", help="Soak time in days.")],
    standard_days: Annotated[
        float, typer.Option(metavar="DAYS", help="The soak time to bring every pot to.")
    ],
    rows: Rows,
    effort: Effort = None,
    period: Periods = None,
) -> None:
    """Fit CPUE against soak time, and give each year's CPUE at one soak time."""
    from lithodes_services.cli.views import cpue as view

    runner = Runner(options, *rows.files)
    table, settings = rows.read(period, count=count, effort=effort)
    asked = {"soak": soak, "standard_days": standard_days}
    result = runner.calculate("standardize_soak", table, **settings, **asked)
    masked = rows.years_with_few_vessels(table, settings) if options.report else ()
    runner.finish(result, view.show_soak, confidential_years=masked)


@with_groups("report")
def leslie(
    options: RunOptions,
    count: Count,
    time: Annotated[
        str, typer.Option(metavar="COLUMN", help="Numbers that rise through a season, or dates.")
    ],
    rows: Rows,
    effort: Effort = None,
    interval_days: Annotated[
        int | None, typer.Option(metavar="DAYS", help="Read dates, and pool this many days.")
    ] = None,
    period: Periods = None,
    significance: Annotated[
        float, typer.Option(metavar="P", help="A period's mean takes seasons with a smaller P.")
    ] = 0.05,
) -> None:
    """Estimate catchability by Leslie depletion, and its ratio between periods."""
    from lithodes_services.cli.views import cpue as view

    runner = Runner(options, *rows.files)
    table, settings = rows.read(period, count=count, effort=effort)
    asked = {"time": time, "interval_days": interval_days, "significance": significance}
    result = runner.calculate("estimate_depletion", table, **settings, **asked)
    runner.finish(result, view.show_depletion)


COMMANDS = (cpue, clean_cpue, soak_curve, leslie)
