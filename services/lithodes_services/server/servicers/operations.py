"""OperationService."""

from dataclasses import replace

from grpc import ServicerContext

from lithodes_services.access.caller import current_caller
from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations.queue import Queue
from lithodes_services.operations.workers import Stage
from lithodes_services.records import names
from lithodes_services.records.runs import Runs
from lithodes_services.rpc.messages import stamp
from lithodes_services.rpc.v1 import operations_pb2 as pb
from lithodes_services.rpc.v1.inputs_pb2 import Error
from lithodes_services.rpc.v1.operations_pb2_grpc import OperationServiceServicer
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.server.servicers.paging import Page
from lithodes_services.server.servicers.places import Places
from lithodes_storage import Store, operations, runs

_LONGEST_WAIT = 60.0
_WAITING_AT_ONCE = 64


class OperationService(OperationServiceServicer):
    def __init__(self, store: Store, queue: Queue, kept_runs: Runs) -> None:
        self._store, self._queue, self._runs = store, queue, kept_runs
        self._places = Places(_WAITING_AT_ONCE, "waiting")

    def operation(self, number: int) -> pb.Operation:
        if work := self._queue.work(number):
            return self._message(work.operation)
        with self._store.reading() as session:
            stored = operations.get(session, number)
        if stored is None:
            raise ServiceError.not_found("operation", f"operations/{number}")
        message = self._message(stored)
        if stored.run_id:
            run = self._runs.get(f"runs/{stored.run_id}", current_caller().may_write)
            message.response.CopyFrom(run)
        return message

    def _message(self, stored: operations.Operation) -> pb.Operation:
        """Without its run."""
        work = None if stored.ended else self._queue.work(stored.id)
        stored = replace(stored, started=work.operation.started) if work else stored
        error = Error.FromString(stored.error) if stored.error else None
        if error:
            is_cancelled = error.code == Code.CANCELLED
            state = pb.OPERATION_STATE_CANCELLED if is_cancelled else pb.OPERATION_STATE_FAILED
        elif stored.ended:
            state = pb.OPERATION_STATE_SUCCEEDED
        else:
            state = pb.OPERATION_STATE_RUNNING if stored.started else pb.OPERATION_STATE_QUEUED
        stage = work.stage if work else Stage()
        metadata = pb.OperationMetadata(
            kind=stored.kind,
            caller=stored.caller,
            state=state,
            stage=stage.name,
            steps_done=stage.done,
            steps_total=stage.total,
            queue_position=self._queue.position(stored.id) if work else 0,
            create_time=stamp(stored.accepted),
            start_time=stamp(stored.started),
            end_time=stamp(stored.ended),
            deadline=stamp(stored.deadline),
        )
        name = f"operations/{stored.id}"
        return pb.Operation(name=name, metadata=metadata, done=bool(stored.ended), error=error)

    def GetOperation(self, request: pb.GetOperationRequest, _: ServicerContext) -> pb.Operation:
        return self.operation(names.number_in("operations", request.name))

    def WaitOperation(
        self, request: pb.WaitOperationRequest, context: ServicerContext
    ) -> pb.Operation:
        number = names.number_in("operations", request.name)
        asked = request.timeout.seconds + request.timeout.nanos / 1e9
        seconds = min(asked if request.HasField("timeout") else _LONGEST_WAIT, _LONGEST_WAIT)
        with self._places.if_free() as may_wait:
            if may_wait and (work := self._queue.work(number)):
                # Leave time for the answer to arrive before the call's own deadline.
                left: float | None = context.time_remaining()
                work.over.wait(seconds if left is None else min(seconds, 0.9 * left))
        return self.operation(number)

    def ListOperations(
        self, request: pb.ListOperationsRequest, _: ServicerContext
    ) -> pb.ListOperationsResponse:
        page = Page(request)
        with self._store.reading() as session:
            found = operations.newest(session, page.count, page.before, request.unfinished)
            listed, token = page.cut(found, lambda one: one.id)
            summaries = runs.summaries_of(session, [one.run_id for one in listed if one.run_id])
        messages = list(map(self._message, listed))
        for message, stored in zip(messages, listed, strict=True):
            if stored.run_id:
                message.response.CopyFrom(Run.FromString(summaries[stored.run_id]))
        return pb.ListOperationsResponse(operations=messages, next_page_token=token)

    def CancelOperation(
        self, request: pb.CancelOperationRequest, _: ServicerContext
    ) -> pb.Operation:
        number = names.number_in("operations", request.name)
        problem = f"{current_caller().name} cancelled the operation"
        self._queue.end(number, ServiceError(Code.CANCELLED, "CANCELLED", problem))
        return self.operation(number)
