"""AdminService."""

from contextlib import suppress

from grpc import ServicerContext

from lithodes.errors import InputError
from lithodes_services.access.caller import current_caller
from lithodes_services.records import remasking, uploads
from lithodes_services.records.runs import Runs
from lithodes_services.rpc.messages import moment
from lithodes_services.rpc.v1 import admin_pb2 as pb
from lithodes_services.rpc.v1.admin_pb2_grpc import AdminServiceServicer
from lithodes_services.server.servicers.paging import Page
from lithodes_storage import Store, audit

_LONGEST_REASON = 500


class _OnlyTrying(Exception):
    """Undoes the transaction."""


class AdminService(AdminServiceServicer):
    def __init__(self, store: Store, runs: Runs) -> None:
        self._store, self._runs = store, runs

    def Mask(self, request: pb.MaskRequest, _: ServicerContext) -> pb.MaskResponse:
        if len(request.reason) > _LONGEST_REASON:
            raise InputError(f"is over {_LONGEST_REASON} characters", field="reason")
        try:
            with suppress(_OnlyTrying), self._store.writing() as session:
                caller = current_caller().name
                masked = remasking.mask(session, caller, request.name, request.reason)
                if request.dry_run:
                    raise _OnlyTrying
        finally:
            # A write that failed may still have reached the disk.
            self._runs.forget()
        return masked

    def RemoveUploads(
        self, request: pb.RemoveUploadsRequest, _: ServicerContext
    ) -> pb.RemoveUploadsResponse:
        if bool(request.operations) == request.all_refused:
            problem = "name some operations, or ask for all that were refused, but not both"
            raise InputError(problem, field="operations")
        with self._store.writing() as session:
            named = [uploads.failed_operation(session, one) for one in request.operations]
            numbers = named or uploads.refused_operations(session)
            return uploads.remove_uploads(session, current_caller().name, numbers)

    def ListAuditEntries(
        self, request: pb.ListAuditEntriesRequest, _: ServicerContext
    ) -> pb.ListAuditEntriesResponse:
        page = Page(request)
        try:
            which = (request.caller, request.resource, moment(request.since))
        except ValueError:
            raise InputError("is not a time", field="since") from None
        with self._store.reading() as session:
            found = audit.newest(session, page.count, page.before, *which)
        listed, token = page.cut(found, lambda one: one.number)
        entries = (pb.AuditEntry(**one._asdict()) for one in listed)
        return pb.ListAuditEntriesResponse(entries=entries, next_page_token=token)
