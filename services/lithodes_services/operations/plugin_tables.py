"""Keeps a fit's detailed tables with its run where they need a plugin, which a caller may lack."""

import logging
from collections.abc import Iterator
from functools import cache

from lithodes.kinds import registry
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.settings import walk
from lithodes.results import Assessment, Result, Table
from lithodes.stocks.snapshot import read_snapshot
from lithodes_services.operations.workers import report_event
from lithodes_services.rpc.details import FitPath, fits_in, tables_file
from lithodes_services.rpc.v1.runs_pb2 import Run

_BUILT_IN = ("lithodes", "lithodes_plugins")


@cache
def _has_plugins() -> bool:
    return any(one.source.partition(" ")[0] != "lithodes" for one in registry.installed().listing())


def _needs_plugin(stock: Stock[AssessmentModel]) -> bool:
    packages = (type(one).__module__.partition(".")[0] for _, one in walk(stock.settings))
    return any(one not in _BUILT_IN for one in packages) or any(
        map(_needs_plugin, stock.parts.values())
    )


def _tables(fit: Assessment, *path: int | None) -> Iterator[tuple[FitPath, list[Table]]]:
    yield path, list(detail(fit)) if (detail := vars(fit)["detail"]) else []
    for at, part in enumerate(fit.parts):
        yield from _tables(part, *path, at)
    if fit.fallback:
        yield from _tables(fit.fallback, *path, None)


def keep_plugin_tables(run: Run, result: Result) -> None:
    if not _has_plugins():
        return
    from lithodes.assessment.details.tables import with_details

    tables: dict[FitPath, list[Table]] = {}
    try:
        for at, (fit, snapshot) in fits_in(run, result).items():
            if _needs_plugin(stock := read_snapshot(snapshot.content).validated()):
                tables.update(_tables(with_details(fit, stock), at))
    except Exception as failure:
        # Nobody has asked for them yet, so a plugin's fault here must not cost the result.
        about = {"operation": run.operation, "problem": type(failure).__name__}
        report_event("tables_not_kept", level=logging.WARNING, **about)
    if tables:
        run.detailed_tables.CopyFrom(tables_file(tables))
