"""The operations that are owed. The store has the truth; this is its copy of the unfinished."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta

from lithodes_services.calculations import BATCH, CALCULATIONS
from lithodes_services.errors import Code, ServiceError
from lithodes_services.observability import logs, metrics
from lithodes_services.operations.workers import Stage
from lithodes_services.records import names
from lithodes_services.records.files import put_away
from lithodes_services.records.published import Landings
from lithodes_services.records.retries import Attempt
from lithodes_services.records.runs import add_run
from lithodes_services.rpc.messages import chosen, copy_of, to_error
from lithodes_services.rpc.v1.inputs_pb2 import Error
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_storage import Session, Store, operations
from lithodes_storage.operations import Operation

_BATCHES = {one.kind for one in CALCULATIONS if BATCH in one.traits}

Outcome = ServiceError | tuple[Run, Mapping[str, Landings]]


@dataclass
class Work:
    operation: Operation
    stage: Stage = field(default_factory=Stage)
    cores: int = 0
    """Its share of the server's workers, once it has started."""
    over: threading.Event = field(default_factory=threading.Event)
    """Set when it has ended, or when the server stops without it."""


class Queue:
    def __init__(self, store: Store, most_waiting: int) -> None:
        self._store, self._most_waiting = store, most_waiting
        self._changed = threading.Condition()
        self._owed: dict[int, Work] = {}
        self._failures_seen = -1
        self._is_closed = False
        self.on_end: list[Callable[[Session, int, Run | Error], None]] = []
        """Called within the transaction that ends an operation."""

    def submit(
        self, attempt: Attempt, plan: Callable[[Session], Run], timeout: timedelta | None
    ) -> int:
        """The operation is on disk when this returns."""
        with self._store.writing() as session:
            if earlier := attempt.earlier_answer(session):
                return names.last_number(earlier)
            if len(self._waiting()) >= self._most_waiting:
                problem = f"{self._most_waiting} operations are waiting already; try again later"
                raise ServiceError(Code.RESOURCE_EXHAUSTED, "QUEUE_FULL", problem)
            number = self.accept(session, plan(session), attempt.caller, timeout)
            attempt.remember(session, f"operations/{number}")
        return number

    def accept(
        self, session: Session, plan: Run, caller: str, timeout: timedelta | None = None
    ) -> int:
        """As part of a transaction, and however long the queue is."""
        number, now = operations.next_id(session), datetime.now(UTC)
        plan.caller, plan.operation = caller, f"operations/{number}"
        put_away(session, chosen(plan.calculation, "kind"))
        deadline = None if timeout is None else now + timeout
        operation = Operation(number, plan.kind, caller, now, deadline)
        operations.add(session, operation, plan.SerializeToString())
        session.after_commit.append(lambda: self._admit(operation))
        return number

    def end(self, number: int, outcome: Outcome) -> None:
        """The first outcome stands, whether it is a result, a cancellation or a deadline."""
        with self._store.writing() as session:
            session.after_commit.append(lambda: self._forget(number))
            stored = operations.get(session, number)
            if stored is None or stored.ended:
                return
            work, now = self.work(number), datetime.now(UTC)
            ended = replace(stored, started=work.operation.started if work else None, ended=now)
            result: Run | Error
            if isinstance(outcome, ServiceError):
                result, word = to_error(outcome), outcome.reason.lower()
                ended = replace(ended, error=result.SerializeToString())
            else:
                result, word = copy_of(outcome[0]), "succeeded"
                result.create_time.FromDatetime(now)
                add_run(session, result, outcome[1])
                ended = replace(ended, run_id=names.last_number(result.name))
            operations.end(session, ended)
            for listener in self.on_end:
                listener(session, number, result)
        metrics.OPERATIONS.labels(stored.kind, word).inc()
        logs.event("operation_ended", operation=number, kind=stored.kind, outcome=word)

    def tend(self, now: datetime) -> None:
        """Take up what is owed, at the start or after a failed write, and end what is overdue."""
        if self._failures_seen != (failures := self._store.failures):
            with self._store.writing() as session:
                unfinished = operations.unfinished(session)
                for number in self._owed.keys() - {one.id for one in unfinished}:
                    self._forget(number)
                for operation in unfinished:
                    self._admit(operation)
            self._failures_seen = failures
        with self._changed:
            owed = [work.operation for work in self._owed.values()]
        for operation in owed:
            if operation.deadline and operation.deadline <= now:
                problem = "the operation was not done within its timeout"
                late = ServiceError(Code.DEADLINE_EXCEEDED, "TIMEOUT", problem, "timeout")
                self.end(operation.id, late)

    def take(self, cores: int, most_for_a_batch: int) -> Work | None:
        """Wait for the next in line, and for one of the cores. None once the queue is closed."""

        def free() -> int:
            return cores - sum(work.cores for work in self._owed.values())

        with self._changed:
            self._changed.wait_for(lambda: self._is_closed or (self._waiting() and free() > 0))
            if self._is_closed:
                return None
            first, *behind = self._waiting()
            work = self._owed[first]
            spare = max(free() - len(behind), 1)
            work.cores = min(spare, most_for_a_batch) if work.operation.kind in _BATCHES else 1
            work.operation = replace(work.operation, started=datetime.now(UTC))
            self._note_change()
            return work

    def close(self) -> None:
        """Start nothing more. What is waiting stays in the store for the next server."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()

    def abandon(self) -> None:
        with self._changed:
            for work in self._owed.values():
                work.over.set()

    def work(self, number: int) -> Work | None:
        return self._owed.get(number)

    def position(self, number: int) -> int:
        """From one, or zero if it is not waiting."""
        waiting = self._waiting()
        return waiting.index(number) + 1 if number in waiting else 0

    def _waiting(self) -> list[int]:
        with self._changed:
            return [number for number, work in self._owed.items() if not work.operation.started]

    def _admit(self, operation: Operation) -> None:
        with self._changed:
            self._owed.setdefault(operation.id, Work(operation))
            self._note_change()

    def _forget(self, number: int) -> None:
        with self._changed:
            if work := self._owed.pop(number, None):
                work.over.set()
            self._note_change()

    def _note_change(self) -> None:
        metrics.QUEUE_DEPTH.set(len(self._waiting()))
        self._changed.notify_all()
