"""The commands for discards and catch at size."""

import sys
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from lithodes.errors import InputError
from lithodes_services.cli.options import (
    ColumnNames,
    RunOptions,
    column_names,
    those_given,
    with_groups,
)
from lithodes_services.cli.runner import run

_MOST_STEPS = 10_000


def _table(text: str) -> Any:
    return typer.Option(metavar="TABLE", help=text)


def _word(text: str, metavar: str = "NAME") -> Any:
    return typer.Option(metavar=metavar, help=text)


def _listed(text: str | None) -> list[str] | None:
    return None if text is None else [one.strip() for one in text.split(",") if one.strip()]


def _pairs(given: list[str] | None, option: str) -> dict[str, str]:
    pairs = {}
    for one in given or ():
        name, equals, value = (part.strip() for part in one.partition("="))
        if not equals or name in pairs:
            raise InputError(f"give NAME=VALUE, once for each name, not {one!r}", field=option)
        pairs[name] = value
    return pairs


def _breaks(text: str) -> list[float]:
    try:
        if ":" not in text:
            return [float(one) for one in text.split(",")]
        first, last, width = map(float, text.split(":"))
        steps = round((last - first) / width)
        if 0 < steps <= _MOST_STEPS and abs(first + steps * width - last) < 1e-9:
            return [round(first + step * width, 9) for step in range(steps + 1)]
    except (ValueError, ArithmeticError):
        pass
    problem = f"give a list, or FIRST:LAST:WIDTH with a whole number of classes, not {text!r}"
    raise InputError(problem, field="--breaks")


@with_groups("report")
def discards(
    options: RunOptions,
    observer: Annotated[Path, typer.Argument(help="Observed catch, a row for each year or pot.")],
    tickets: Annotated[Path, typer.Argument(help="The fleet's effort and catch by year.")],
    methods: Annotated[str | None, _word("Such as LNR2,Sub.lb. Default: all ten.", "LIST")] = None,
    handling_mortality: Annotated[float | None, _word("Default: 0.2.", "SHARE")] = None,
    unobserved: Annotated[
        Path | None, _table("Effort and catch in years with no observers.")
    ] = None,
    approaches: Annotated[
        str | None, _word("For such years: average, average_lb, regression, trawl.", "LIST")
    ] = None,
    size_classes: Annotated[
        Path | None, _table("Weight, selectivity and retention by size.")
    ] = None,
    discard_sizes: Annotated[Path | None, _table("The size composition of discards.")] = None,
    trawl_sizes: Annotated[Path | None, _table("The trawl survey's size composition.")] = None,
    mean_weight: Annotated[str | None, _word("observed (default) or size_composition.")] = None,
    replicates: Annotated[int | None, _word("Of the bootstrap. Default: 2000.", "N")] = None,
    level: Annotated[float | None, _word("Of its intervals. Default: 0.95.", "SHARE")] = None,
    seed: Annotated[int | None, _word("Of its draws. Default: 1.", "N")] = None,
    resample: Annotated[str | None, _word("Draw whole trips, say, not pots.", "COLUMN")] = None,
    column: ColumnNames = None,
) -> None:
    """Estimate discards and their mortality from observers and fish tickets."""
    from lithodes_services.cli.views.discards import show_discards

    settings = those_given(
        methods=_listed(methods),
        handling_mortality=handling_mortality,
        approaches=_listed(approaches),
        mean_weight=mean_weight,
        bootstrap=those_given(replicates=replicates, level=level, seed=seed, resample=resample),
        columns=column_names(column),
    )
    tables = those_given(
        unobserved=unobserved,
        discard_sizes=discard_sizes,
        trawl_sizes=trawl_sizes,
        size_classes=size_classes,
    )
    run("estimate_discards", show_discards, options, observer, tickets, **tables, **settings)


@with_groups()
def catch_at_size(
    options: RunOptions,
    samples: Annotated[
        Path, typer.Argument(help="Measured crab: year, vessel, date, size, count.")
    ],
    breaks: Annotated[str, _word("Size breaks in mm: 100.5:185.5:5, or a list.", "SIZES")],
    catches: Annotated[
        Path | None, typer.Argument(help="Crab caught: year, vessel, catch.", show_default=False)
    ] = None,
    pots: Annotated[Path | None, _table("Observed pots, for total catch: year, crab.")] = None,
    effort: Annotated[Path | None, _table("The fleet's effort: year, pot_lifts.")] = None,
    weighting: Annotated[str | None, _word("vessel_catch (default) or pooled.")] = None,
    below: Annotated[str | None, _word("pool (default) or drop smaller crab.")] = None,
    above: Annotated[str | None, _word("pool (default) or drop larger crab.")] = None,
    sample_size: Annotated[
        str, _word("vessel_days, trips, crab_measured or bootstrap.")
    ] = "vessel_days",
    resample: Annotated[str | None, _word("What a bootstrap draws: trip (default) or pot.")] = None,
    replicates: Annotated[int | None, _word("How many times, 500 unless given.", "N")] = None,
    seed: Annotated[int | None, _word("The seed of its draws.", "N")] = None,
    sample_size_factor: Annotated[float | None, _word("Multiply sample sizes.", "X")] = None,
    max_sample_size: Annotated[float | None, _word("Then cap them.", "N")] = None,
    keep: Annotated[list[str] | None, _word("Such as sex=male.", "COLUMN=VALUES")] = None,
    column: ColumnNames = None,
    csv: Annotated[str | None, _word("Print a stock's compositions table.", "SERIES")] = None,
) -> None:
    """Turn dockside or observer samples into catch at size."""
    from lithodes_services.cli.views.discards import show_catch_at_size

    if csv and options.as_json:
        raise InputError("choose one of --csv and --json")
    settings = those_given(
        size_breaks=_breaks(breaks),
        weighting=weighting,
        below=below,
        above=above,
        sample_size=those_given(
            type=sample_size,
            factor=sample_size_factor,
            at_most=max_sample_size,
            resample=resample,
            replicates=replicates,
            seed=seed,
        ),
        keep={name: _listed(values) for name, values in _pairs(keep, "--keep").items()},
        columns=column_names(column),
    )
    show = partial(_print_compositions, csv) if csv else show_catch_at_size
    tables = those_given(catches=catches, pots=pots, effort=effort)
    run("estimate_catch_at_size", show, options, samples, **tables, **settings)


def _print_compositions(series: str, result: Any) -> None:
    from lithodes.files.table import table_text
    from lithodes_services.cli.views.layout import show_remarks, show_serious

    print(table_text(result.composition_rows(series)), end="")
    with redirect_stdout(sys.stderr):
        show_serious(result.findings)
        show_remarks(result.findings, result.notes)


COMMANDS = (discards, catch_at_size)
