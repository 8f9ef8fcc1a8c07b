"""The --report option. Its path is checked before the work, and written after the result is out."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import lithodes
from lithodes.errors import InputError
from lithodes_services.cli.output import ExitCode, working
from lithodes_services.cli.remote import if_here, read_if_here

if TYPE_CHECKING:
    from lithodes.kinds.model import AssessmentModel, Stock

ReportFile = Annotated[
    Path | None,
    typer.Option(
        "--report",
        metavar="FILE.html",
        help="Also write a page, with its tables and figures in a folder beside it.",
    ),
]


@dataclass(frozen=True)
class PlannedReport:
    path: Path | None
    options: dict[str, Any] = field(default_factory=dict)

    def write(
        self, *results: object, base: Callable[[], object] | None = None, **more: Any
    ) -> None:
        """`base` gives the assessment, for a result that does not hold its own."""
        if self.path is None:
            return
        sys.stdout.flush()
        try:
            with working("Writing the report"):
                from lithodes_services.report import write_report

                each = (base(), *results) if base else results
                written = write_report(self.path, *each, **self.options, **more)
        except InputError as failure:
            print(f"lithodes: the result stands, but has no report: {failure}", file=sys.stderr)
            raise typer.Exit(ExitCode.FAILED) from None
        for problem in written.problems:
            print(f"Warning: in the report, {problem}", file=sys.stderr)
        print(f"Wrote {written.page} and {written.files[0].parent}", file=sys.stderr)


def _planned(path: Path, inputs: Sequence[Path], **options: Any) -> PlannedReport:
    from lithodes_services.report.destination import require_writable

    require_writable(path, inputs)
    return PlannedReport(path, options)


def _folders(*stocks: "Stock[AssessmentModel] | None") -> list[Path]:
    from lithodes_services.report.destination import folders_of

    return [folder for stock in stocks if stock for folder in folders_of(stock)]


def report_on_stock(
    path: Path | None,
    stock: str,
    data: Path | None,
    gmacs_version: str | None,
    biomass_unit: str | None,
    server: str | None = None,
) -> PlannedReport:
    if path is None:
        return PlannedReport(None)
    read = read_if_here(server, stock, data, gmacs_version, biomass_unit)
    named = [one for one in (Path(stock), data) if one and one.is_dir()]
    return _planned(path, [*named, *_folders(read)], stock=read, unit_confirmed=bool(biomass_unit))


def report_on_runs(
    path: Path | None,
    runs: Sequence[str],
    gmacs_version: str | None,
    biomass_unit: str | None,
    server: str | None = None,
) -> PlannedReport:
    if path is None:
        return PlannedReport(None)
    from lithodes.diagnostics.comparison.api import read_run

    read = [if_here(server, read_run, run, gmacs_version, biomass_unit) for run in runs]
    stocks = [None if isinstance(one, lithodes.Assessment) else one for one in read]
    return _planned(
        path,
        [*map(Path, runs), *_folders(*stocks)],
        stock=stocks,
        unit_confirmed=bool(biomass_unit),
    )


def report_on_table(path: Path | None, table: Path) -> PlannedReport:
    return _planned(path, [table], table=table) if path else PlannedReport(None)
