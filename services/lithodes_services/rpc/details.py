"""Gives a served fit the tables that need its stock, from the snapshot that its run keeps.

The snapshot is fetched with the result, so that the result outlives its connection and can be
pickled. It is read, and the engine imported, only when those tables are asked for. Where the stock
needs a plugin, the run keeps the tables themselves, and those are fetched instead.
"""

import json
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cache, cached_property, partial
from typing import Any, TypeAlias

from lithodes.errors import InputError
from lithodes.results import Assessment, Column, Table
from lithodes_services.errors import ServiceError, TablesLeftOut
from lithodes_services.rpc.results import result_of
from lithodes_services.rpc.v1.inputs_pb2 import File
from lithodes_services.rpc.v1.runs_pb2 import Run

FitPath: TypeAlias = tuple[int | None, ...]
"""A fit's position in its run, and then on to a part by its position, or to a fallback by None."""

_HOLDERS = ("base", "assessment", "rests_on")


def fits_in(run: Run, result: Any) -> dict[int, tuple[Assessment, File]]:
    """Each whole fit that has a stock, by its position, with that stock's snapshot."""
    for fit in (result, *(getattr(result, name, None) for name in _HOLDERS)):
        if isinstance(fit, Assessment):
            return {0: (fit, run.fitted_stock)}
    return {
        at: (result.runs[at].assessment, one.stock.contents.resolved)
        for at, one in enumerate(run.calculation.compare_fits.fits)
        if one.HasField("stock")
    }


def tables_file(tables: Mapping[FitPath, list[Table]]) -> File:
    fits = [{"path": path, "tables": list(map(_fields, own))} for path, own in tables.items()]
    content = json.dumps(fits, default=lambda number: number.item())
    return File(name="tables.json", content=content.encode())


def _fields(table: Table) -> dict[str, Any]:
    columns = {name: asdict(replace(one, of="")) for name, one in table.columns.items()}
    rows = [[row[name] for name in columns] for row in table.rows]
    return {"name": table.name, "about": table.about, "columns": columns, "rows": rows}


def _table(name: str, about: str, columns: dict[str, Any], rows: list[list[Any]]) -> Table:
    named = tuple(dict(zip(columns, row, strict=True)) for row in rows)
    return Table(name, about, {key: Column(**one) for key, one in columns.items()}, named)


def _tables_in(content: bytes) -> dict[FitPath, list[Table]]:
    fits = json.loads(content)
    return {tuple(fit["path"]): [_table(**one) for one in fit["tables"]] for fit in fits}


@dataclass(frozen=True)
class _Snapshot:
    """A whole fit, with its tables, its stock or the reason why both are missing."""

    fit: Assessment
    content: bytes = b""
    why_none: str = ""
    kept: Mapping[FitPath, list[Table]] | None = None

    @cached_property
    def detailed(self) -> Assessment | str:
        if self.why_none:
            return self.why_none
        from lithodes.assessment.details.tables import with_details
        from lithodes.stocks.snapshot import read_snapshot

        try:
            return with_details(self.fit, read_snapshot(self.content).validated())
        except InputError as failure:
            return f"it cannot be read here: {failure}"

    def tables(self, path: FitPath, fit: Assessment) -> Iterable[Table]:
        if self.kept:
            return self.kept[path]
        own: Any = self.detailed
        if isinstance(own, str):
            return _left_out(own)
        for step in path[1:]:
            own = own.fallback if step is None else own.parts[step]
        return own.detail(fit) if own.detail else ()

    def given_to(self, fit: Assessment, *path: int | None) -> Assessment:
        return replace(
            fit,
            parts=tuple(self.given_to(one, *path, at) for at, one in enumerate(fit.parts)),
            fallback=fit.fallback and self.given_to(fit.fallback, *path, None),
            detail=partial(self.tables, path),
        )


def _left_out(why: str) -> tuple[()]:
    message = f"A fit's detailed tables are left out. They need its stock, and {why}."
    warnings.warn(message, TablesLeftOut, stacklevel=2)
    return ()


def detailed_result(run: Run, read: Callable[[str], bytes]) -> Any:
    """`read` gives the content of the server's file with a hash."""

    @cache
    def kept() -> dict[FitPath, list[Table]]:
        return _tables_in(read(sha256)) if (sha256 := run.detailed_tables.sha256) else {}

    def source(at: int, fit: Assessment, snapshot: File) -> _Snapshot:
        if not snapshot.sha256:
            return _Snapshot(fit, why_none="only a writer may read that")
        try:
            if (at,) in kept():
                return _Snapshot(fit, kept=kept())
            return _Snapshot(fit, read(snapshot.sha256))
        except (InputError, ServiceError) as failure:
            return _Snapshot(fit, why_none=f"the server did not send it: {failure}")

    result: Any = result_of(run)
    fits = {
        at: source(at, fit, snapshot).given_to(fit, at)
        for at, (fit, snapshot) in fits_in(run, result).items()
    }
    if not fits:
        return result
    if isinstance(result, Assessment):
        return fits[0]
    for name in _HOLDERS:
        if isinstance(getattr(result, name, None), Assessment):
            return replace(result, **{name: fits[0]})
    each = (
        replace(one, assessment=fits.get(at, one.assessment)) for at, one in enumerate(result.runs)
    )
    return replace(result, runs=tuple(each))
