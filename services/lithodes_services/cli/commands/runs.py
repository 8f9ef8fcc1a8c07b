"""The commands that read what a service has."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lithodes.errors import InputError, Place
from lithodes_services.calculations import serious_in
from lithodes_services.cli.options import (
    RunOptions,
    with_groups,
)
from lithodes_services.cli.output import (
    AsJson,
    echo_serious,
    print_json,
    print_table,
    progress_bar,
)
from lithodes_services.cli.remote import USUAL_ADDRESS, Service, connected, stock_name
from lithodes_services.cli.runner import Runner, has_converged
from lithodes_services.errors import Code, ServiceError

if TYPE_CHECKING:
    from lithodes.results import Result
    from lithodes_services.rpc.client import Client
    from lithodes_services.rpc.v1.runs_pb2 import Run

_NEWEST = 20

RunName = Annotated[str, typer.Argument(help="Such as runs/1.")]


def _list(client: "Client", listed: list["Run"]) -> None:
    from lithodes_services.briefing.asking import through
    from lithodes_services.briefing.runs import entries_of
    from lithodes_services.briefing.times import schedules_of
    from lithodes_services.cli.views.briefing import show_runs

    ask = through(client)
    show_runs(entries_of(ask, listed, schedules_of(ask)))


def _show(run: "Run", result: "Result | None") -> None:
    from lithodes.management.season.results import Season
    from lithodes.results import Assessment
    from lithodes.results.tables import figure
    from lithodes_services.cli.views.assessment import show_assessment
    from lithodes_services.cli.views.layout import show_heading, show_remarks
    from lithodes_services.cli.views.management import show_season
    from lithodes_services.records.figures import figures_of

    print(f"Computed by Lithodes {run.lithodes_version}.")
    is_masked = run.masked and run.confidential
    if isinstance(result, Assessment) and not is_masked:
        show_assessment(result)
        return
    if isinstance(result, Season) and not run.masked:
        show_season(result)
        return
    show_heading(run.title, run.simulated, serious_in(result) if result else ())
    if result is None:
        print("Its result is confidential, so only a writer sees it.")
        return
    rows = [
        (one.part, one.quantity, one.label, str(one.year or ""), figure(one.value), one.unit)
        for one in figures_of(run)
    ]
    # Only its limits are left, and the line above has them as they are rounded.
    if not is_masked:
        print_table(("Part", "Quantity", "", "Year", "Value", "Unit"), rows, numeric=(4,))
    show_remarks(result.findings)


def _finish(runner: Runner, client: "Client", run: "Run", is_judged: bool) -> None:
    """`is_judged` says whether a fit that did not converge is a failure of the command."""
    from lithodes_services.rpc.messages import to_json

    result = client.result(run) if run.WhichOneof("result") else None
    try:
        if runner.options.as_json:
            print_json(to_json(run))
            echo_serious(serious_in(result) if result else ())
        else:
            _list(client, [run])
            _show(run, result)
    finally:
        if result:
            runner.write(result)
    if runner.options.tables and not result:
        problem = f"{run.name} is confidential, so only a writer gets its tables"
        raise ServiceError(Code.PERMISSION_DENIED, "WRITER_REQUIRED", problem)
    was_to_fit = not getattr(getattr(run.calculation, run.kind), "no_fit", False)
    runner.exit(not is_judged or has_converged(result, was_to_fit), bool(run.serious_codes))


@with_groups("report", "server", "confidential_catch")
def runs(
    options: RunOptions,
    name: Annotated[str | None, typer.Argument(help="A run to show, such as runs/1.")] = None,
    kind: Annotated[str, typer.Option(help="List only these, such as fit.")] = "",
    stock: Annotated[str, typer.Option(metavar="stocks/ID", help="List only this stock's.")] = "",
    every: Annotated[
        bool, typer.Option("--all", help=f"List every run, and not only the newest {_NEWEST}.")
    ] = False,
    server: Service = USUAL_ADDRESS,
) -> None:
    """List a service's stored runs, or show one."""
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.v1.runs_pb2 import GetRunRequest, ListRunsRequest

    if not name and (options.tables or options.strict):
        raise InputError("--tables and --strict need one run, such as runs/1")
    runner = Runner(options)
    with connected(server) as client:
        if name:
            run = client.call(client.runs.GetRun, GetRunRequest(name=name))
            _finish(runner, client, run, is_judged=options.strict)
            return
        stock = stock and stock_name(stock)
        request = ListRunsRequest(kind=kind, stock=stock, page_size=1000)
        listed = [run for page in client.pages(client.runs.ListRuns, request) for run in page.runs]
        if options.as_json:
            print_json({"runs": list(map(to_json, listed))})
            return
        _list(client, listed if every else listed[:_NEWEST])
    if not every and len(listed) > _NEWEST:
        print(f"These are the newest {_NEWEST} of {len(listed):,} runs; --all lists them all.")


@with_groups("report", "server", "confidential_catch")
def repeat(options: RunOptions, name: RunName, server: Service = USUAL_ADDRESS) -> None:
    """Compute a stored run again from its stored inputs."""
    from lithodes_services.rpc.v1.service_pb2 import RepeatRunRequest

    runner, request = Runner(options), RepeatRunRequest(name=name)
    with connected(server) as client:
        with progress_bar("Repeating") as progress:
            run = client.calculate(client.assessments.RepeatRun, request, progress)
        _finish(runner, client, run, is_judged=True)


def compare_figures(base: str, other: str, server: str, as_json: bool) -> None:
    """Show how two stored runs differ."""
    from lithodes.results.tables import figure
    from lithodes_services.cli.views.layout import show_heading
    from lithodes_services.rpc.messages import optional, to_json
    from lithodes_services.rpc.v1.runs_pb2 import CompareRunsRequest

    with connected(server) as client:
        found = client.call(client.runs.CompareRuns, CompareRunsRequest(base=base, other=other))
    if as_json:
        print_json(to_json(found))
        return
    if found.simulated:
        show_heading(f"{base} and {other}", simulated=True)
    rows = [
        (
            *(one.part, one.quantity, one.label, str(one.year or "")),
            *(figure(optional(one, name)) for name in ("base", "other", "change")),
            one.unit,
        )
        for one in found.differences
        if one.change or one.only_in
    ]
    if rows:
        print_table(
            ("Part", "Quantity", "", "Year", base, other, "Change", "Unit"), rows, (4, 5, 6)
        )
    print(f"{len(found.differences) - len(rows)} figures are the same.")
    if found.masked:
        print("Only a writer can compare files, settings and confidential figures.")
        if found.rounded:
            print("A confidential run's limits are ROUNDED to two figures.")
    else:
        print(f"Inputs that differ: {', '.join(found.changed_inputs) or 'none'}.")


def export(
    table: Annotated[str, typer.Argument(help="runs, figures, advice, firings or inputs.")],
    file: Annotated[Path, typer.Argument(help="A new .csv or .parquet file.")],
    run: Annotated[str, typer.Option(metavar="NAME", help="Only this run's rows.")] = "",
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Write one of a running service's tidy tables."""
    from lithodes_services.rpc.v1 import runs_pb2 as pb
    from lithodes_storage.backup import new_file

    formats = {".csv": pb.TABLE_FORMAT_CSV, ".parquet": pb.TABLE_FORMAT_PARQUET}
    if file.suffix.lower() not in formats:
        raise InputError("should end in .csv or .parquet", Place(str(file)))
    request = pb.ExportTableRequest(table=table, format=formats[file.suffix.lower()], run=run)
    with (
        new_file(file, is_private=False) as partial,
        connected(server) as client,
        partial.open("wb") as written,
    ):
        written.writelines(piece.content for piece in client.runs.ExportTable(request))
    print_json({"file": str(file)}) if as_json else print(f"Wrote {file}")


COMMANDS = (runs, repeat, export)
