"""Gives a served fit the tables that need its stock, from the snapshot that its run keeps.

The snapshot is fetched with the result, so that the result outlives its connection and can be
pickled. It is read, and the engine imported, only when those tables are asked for.
"""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from lithodes.errors import InputError
from lithodes.results import Assessment, Table
from lithodes_services.errors import ServiceError, TablesLeftOut
from lithodes_services.rpc.results import result_of
from lithodes_services.rpc.v1.inputs_pb2 import File
from lithodes_services.rpc.v1.runs_pb2 import Run


@dataclass(frozen=True)
class _Snapshot:
    """A whole fit, with its stock or the reason why that is missing."""

    fit: Assessment
    content: bytes = b""
    why_none: str = ""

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

    def tables(self, path: tuple[int | None, ...], fit: Assessment) -> Iterable[Table]:
        own: Any = self.detailed
        if isinstance(own, str):
            return _left_out(own)
        for step in path:
            own = own.fallback if step is None else own.parts[step]
        return own.detail(fit) if own.detail else ()

    def given_to(self, fit: Assessment, *path: int | None) -> Assessment:
        """`path` leads from the whole to this fit: a part's position, or None for a fallback."""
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

    def detailed(fit: Assessment, snapshot: File) -> Assessment:
        if not snapshot.sha256:
            return _Snapshot(fit, why_none="only a writer may read that").given_to(fit)
        try:
            return _Snapshot(fit, read(snapshot.sha256)).given_to(fit)
        except (InputError, ServiceError) as failure:
            return _Snapshot(fit, why_none=f"the server did not send it: {failure}").given_to(fit)

    result: Any = result_of(run)
    if isinstance(result, Assessment):
        return detailed(result, run.fitted_stock)
    for name in ("base", "assessment"):
        if isinstance(fit := getattr(result, name, None), Assessment):
            return replace(result, **{name: detailed(fit, run.fitted_stock)})
    if sent := run.calculation.compare_fits.fits:
        runs = tuple(
            replace(one, assessment=detailed(one.assessment, own.stock.contents.resolved))
            if own.HasField("stock")
            else one
            for one, own in zip(result.runs, sent, strict=True)
        )
        return replace(result, runs=runs)
    return result
