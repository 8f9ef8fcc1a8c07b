"""RunService."""

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import BinaryIO

from grpc import ServicerContext

from lithodes.errors import InputError
from lithodes.spelling import did_you_mean
from lithodes_services.access.caller import current_caller
from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations.workers import Worker
from lithodes_services.records import names
from lithodes_services.records.audit import record_reads
from lithodes_services.records.figures import differences
from lithodes_services.records.files import files_in
from lithodes_services.records.masking import ROUNDED
from lithodes_services.records.runs import Runs
from lithodes_services.rpc.messages import chosen, copy_of
from lithodes_services.rpc.v1 import runs_pb2 as pb
from lithodes_services.rpc.v1.calculations_pb2 import Calculation
from lithodes_services.rpc.v1.runs_pb2_grpc import RunServiceServicer
from lithodes_services.server.servicers.paging import Page
from lithodes_services.server.servicers.places import Places
from lithodes_services.server.servicers.reports import Reports
from lithodes_storage import Store, backup, export, files, runs

_PIECE_BYTES = 2**20
_COPIES_AT_ONCE = 4


def _pieces(file: BinaryIO) -> Iterator[bytes]:
    with file:
        yield from iter(partial(file.read, _PIECE_BYTES), b"")


def _inputs(run: pb.Run) -> dict[str, object]:
    """Each file's hash, each other field of the request, and each version."""
    found: dict[str, object] = {file.name: file.sha256 for file in run.inputs}
    if request := chosen(copy_of(run.calculation), "kind"):
        with_files = {re.split(r"[.\[]", path)[0] for path, _ in files_in(request)}
        for field, value in request.ListFields():
            if field.name not in ("request_id", "timeout", *with_files):
                found[field.name] = value
    return found | {f"versions/{name}": number for name, number in run.versions.items()}


class RunService(RunServiceServicer):
    def __init__(self, store: Store, runs: Runs, drawer: Worker) -> None:
        self._store, self._runs, self._reports = store, runs, Reports(store, drawer)
        self._exports = Places(_COPIES_AT_ONCE, "exporting")
        self._backups = Places(1, "backing up")

    def _audit(self, *resources: str, detail: str = "") -> None:
        if current_caller().may_write:
            record_reads(self._store, current_caller(), resources, detail)

    def GetRun(self, request: pb.GetRunRequest, _: ServicerContext) -> pb.Run:
        return self._runs.get(request.name, current_caller().may_write)

    def ListRuns(self, request: pb.ListRunsRequest, _: ServicerContext) -> pb.ListRunsResponse:
        page, kinds = Page(request), Calculation.DESCRIPTOR.fields_by_name
        if request.kind and request.kind not in kinds:
            hint = did_you_mean(request.kind, kinds)
            raise InputError(f"choose from {', '.join(kinds)}{hint}", field="kind")
        stock = request.stock and names.id_in("stocks", request.stock, "stock")
        found = self._runs.newest(page.count, page.before, request.kind, stock)
        listed, token = page.cut(found, lambda run: names.last_number(run.name))
        return pb.ListRunsResponse(runs=listed, next_page_token=token)

    def CompareRuns(
        self, request: pb.CompareRunsRequest, _: ServicerContext
    ) -> pb.CompareRunsResponse:
        base = self._runs.get(request.base, current_caller().may_write, "base")
        other = self._runs.get(request.other, current_caller().may_write, "other")
        self._audit(*(one.name for one in (base, other) if one.confidential))
        before, after = _inputs(base), _inputs(other)
        changed = (name for name in before | after if before.get(name) != after.get(name))
        return pb.CompareRunsResponse(
            differences=differences(base, other),
            changed_inputs=sorted(changed),
            simulated=base.simulated or other.simulated,
            masked=not current_caller().may_write,
            rounded=any(one.masked and one.disclosure == ROUNDED for one in (base, other)),
        )

    def ReadFile(
        self, request: pb.ReadFileRequest, _: ServicerContext
    ) -> Iterator[pb.ReadFileResponse]:
        with self._exports.taken():
            with self._store.reading() as session:
                content = files.content_of(session, request.sha256)
                use = runs.first_use(session, request.sha256)
            if content is None:
                raise ServiceError.not_found("file", "stored file with this hash", "sha256")
            detail = f"{use[1]} of runs/{use[0]}" if use else ""
            self._audit(f"files/{request.sha256}", detail=detail)
            yield from (pb.ReadFileResponse(content=one) for one in _pieces(io.BytesIO(content)))

    def WriteReport(
        self, request: pb.WriteReportRequest, context: ServicerContext
    ) -> Iterator[pb.WriteReportResponse]:
        if (run := self._runs.get(request.name, True)).confidential:
            self._audit(f"{run.name}/report")
        yield from self._reports.write(request, context.is_active)

    def ExportTable(
        self, request: pb.ExportTableRequest, _: ServicerContext
    ) -> Iterator[pb.ExportTableResponse]:
        may_see_all = current_caller().may_write
        if request.table not in export.TABLES:
            hint = did_you_mean(request.table, export.TABLES)
            raise InputError(f"choose from {', '.join(export.TABLES)}{hint}", field="table")
        if request.format not in pb.TableFormat.values():
            raise InputError("choose CSV or Parquet", field="format")
        if request.table == "inputs" and not may_see_all:
            problem = "the inputs are for writers"
            raise ServiceError(Code.PERMISSION_DENIED, "WRITER_REQUIRED", problem, "table")
        run = self._runs.get(request.run, may_see_all, "run") if request.run else None
        number = names.last_number(run.name) if run else None
        self._audit(f"{run.name}/{request.table}" if run else f"tables/{request.table}")
        is_parquet = request.format == pb.TABLE_FORMAT_PARQUET
        with self._exports.taken(), self._store.scratch_file() as path:
            with self._store.reading() as session:
                export.export(session, request.table, path, is_parquet, number, may_see_all)
            yield from (pb.ExportTableResponse(content=one) for one in _pieces(path.open("rb")))

    def BackUpStore(
        self, _: pb.BackUpStoreRequest, __: ServicerContext
    ) -> Iterator[pb.BackUpStoreResponse]:
        self._audit("store")
        with self._backups.taken(), self._store.scratch_file() as path:
            with self._store.reading() as session:
                backup.back_up(session, path)
            yield from (pb.BackUpStoreResponse(content=one) for one in _pieces(path.open("rb")))
