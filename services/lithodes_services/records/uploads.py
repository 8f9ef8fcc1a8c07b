"""Removes what was sent for work that gave no run. It may be the wrong file, and confidential."""

from collections.abc import Iterator, Sequence

from lithodes_services.errors import Code, ServiceError
from lithodes_services.records import audit, names
from lithodes_services.records.files import files_in
from lithodes_services.rpc.v1.admin_pb2 import RemoveUploadsResponse
from lithodes_services.rpc.v1.inputs_pb2 import Error
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.stocks_pb2 import Stock
from lithodes_storage import Session, files, operations, runs, stocks, uploads

_REMOVED = "its uploads and the text of its error were removed by an admin"


def refused_operations(session: Session) -> list[int]:
    """A firing uploads nothing."""
    errors = uploads.errors_of_those_kept(session).items()
    refused = {key for key, one in errors if Error.FromString(one).code == Code.INVALID_ARGUMENT}
    return sorted(refused - uploads.of_firings(session))


def failed_operation(session: Session, name: str) -> int:
    number = names.number_in("operations", name, "operations")
    if (operation := operations.get(session, number)) is None:
        raise ServiceError.not_found("operation", name, "operations")
    if not operation.error:
        why = f"it made runs/{operation.run_id}" if operation.ended else "it is not done; cancel it"
        problem = f"{name} needs its uploads, since {why}"
        raise ServiceError(Code.FAILED_PRECONDITION, "UPLOADS_IN_USE", problem, "operations")
    return number


def remove_uploads(session: Session, caller: str, numbers: Sequence[int]) -> RemoveUploadsResponse:
    errors, removed, sent = uploads.errors_of_those_kept(session), [], set[str]()
    for number in sorted(errors.keys() & {*numbers}):
        sent |= {*_hashes(Run.FromString(operations.record_of(session, number)))}
        was = Error.FromString(errors[number])
        error = Error(code=was.code, reason=was.reason, message=_REMOVED)
        uploads.forget_request(session, number, error.SerializeToString())
        removed.append(f"operations/{number}")
        audit.record(session, caller, "removed", removed[-1], "its uploads")
    unused = sent - {*_in_use(session)} if sent else sent
    for sha256 in unused:
        files.remove(session, sha256)
    return RemoveUploadsResponse(
        operations=removed, files_removed=len(unused), files_kept=len(sent - unused)
    )


def _hashes(message: Run | Stock) -> Iterator[str]:
    return (file.sha256 for _, file in files_in(message))


def _in_use(session: Session) -> Iterator[str]:
    """A run has files beside its inputs, such as a season's completed stock."""
    yield from uploads.hashes_of_records(session)
    for record in runs.every_record(session):
        yield from _hashes(Run.FromString(record))
    for number in uploads.without_run(session):
        yield from _hashes(Run.FromString(operations.record_of(session, number)))
    for record in stocks.every_revision(session):
        yield from _hashes(Stock.FromString(record))
