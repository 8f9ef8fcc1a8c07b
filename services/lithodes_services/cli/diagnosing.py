"""Runs a diagnostic's command: its progress, result, report and exit code."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import typer

from lithodes_services.cli.output import ExitCode, print_json, progress_bar
from lithodes_services.cli.remote import run_on_stock
from lithodes_services.cli.report import report_on_stock


def _found_better(result: Any) -> bool:
    """In the result itself or, for a review, in one of its parts."""
    searches = (result, getattr(result, "jitter", None), *getattr(result, "profiles", ()))
    return any(getattr(one, "found_better", False) for one in searches)


def run_diagnostic(
    command: str,
    source: tuple[str, Path | None, str | None, str | None],
    show: Callable[[Any], None],
    report: Path | None,
    server: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    planned = report_on_stock(report, *source, server)
    with progress_bar() as progress:
        result = run_on_stock(server, command, *source, progress=progress, **options)
    print_json(asdict(result)) if as_json else show(result)
    if as_json and _found_better(result):
        # JSON usually goes to a file, and this must not wait there to be noticed.
        typer.echo(f"lithodes: {result.warnings[0]}", err=True)
    planned.write(result)
    if options.get("fit", True) and not result.base.converged:
        raise typer.Exit(ExitCode.NOT_CONVERGED)
