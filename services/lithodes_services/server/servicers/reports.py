"""Writes a run's report for a caller who cannot read its stock, as when that needs a plugin."""

import threading
from collections.abc import Callable, Iterator
from typing import Any

from lithodes.errors import InputError
from lithodes.results.earlier import Earlier
from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations.workers import Abandoned, Worker
from lithodes_services.records.files import fetch
from lithodes_services.records.runs import read_run
from lithodes_services.rpc.messages import snapshots_in, to_result
from lithodes_services.rpc.v1.runs_pb2 import Run, WriteReportRequest, WriteReportResponse
from lithodes_services.server.servicers.places import Places
from lithodes_storage import Store

_REPORTS_AT_ONCE = 8
_LONGEST_NAME = 255


def _stocks_of(run: Run) -> list[Any]:
    """One for each fit that the page shows. A saved result has none."""
    from lithodes.stocks.snapshot import read_snapshot

    snapshots = (one.content for one in snapshots_in(run))
    return [read_snapshot(one).validated() if one else None for one in snapshots]


def _written(run: Run, request: WriteReportRequest) -> list[WriteReportResponse]:
    """Within the worker, which alone loads matplotlib."""
    from lithodes_services.report.drawers import Drawers
    from lithodes_services.report.earlier import led_by_earlier
    from lithodes_services.report.pages import page_of
    from lithodes_services.report.provenance import Origin
    from lithodes_services.report.rendering import Rendering
    from lithodes_services.report.stored_run import years_marked_in
    from lithodes_services.rpc.results import result_of

    result, stocks = result_of(run), _stocks_of(run)
    results = [one for one in (getattr(result, "rests_on", None), result) if one]
    results = led_by_earlier(results, [to_result(Earlier, one) for one in request.earlier])
    masked = years_marked_in(run, stocks)
    origin = Origin(request.command, dict(request.checksums), run)
    page = page_of(results, stocks, None, masked, False, request.unit_confirmed, origin)
    with Drawers(1, for_print=request.word) as drawers:
        rendering = Rendering(request.folder, drawers)
        document = rendering.word(page) if request.word else rendering.html(page)
    files = (WriteReportResponse(file=name, content=one) for name, one in rendering.files.items())
    return [WriteReportResponse(content=document, problems=rendering.problems), *files]


class Reports:
    def __init__(self, store: Store, worker: Worker) -> None:
        self._store, self._worker = store, worker
        self._one_at_a_time = threading.Lock()
        self._places = Places(_REPORTS_AT_ONCE, "writing reports")

    def write(
        self, request: WriteReportRequest, is_wanted: Callable[[], bool]
    ) -> Iterator[WriteReportResponse]:
        if not 0 < len(request.folder) <= _LONGEST_NAME:
            raise InputError("give the name of the folder beside the page", field="folder")
        with self._places.taken():
            with self._store.reading() as session:
                run = read_run(session, request.name)
                if not (run.HasField("fitted_stock") or run.HasField("comparison")):
                    raise InputError(f"{run.name} is from {run.kind}, with no stock", field="name")
                fetch(session, run)
            with self._one_at_a_time:
                try:
                    files = self._worker.run(_written, run, request, is_wanted=is_wanted)
                except Abandoned:
                    raise ServiceError(Code.CANCELLED, "CANCELLED", "the call has ended") from None
                finally:
                    # Reports are few, and an idle worker would hold its memory.
                    self._worker.stop()
            yield from files
