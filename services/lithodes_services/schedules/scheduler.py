"""Fires schedules. A firing and the schedule's next time are stored together or not at all."""

import logging
import threading
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache

from lithodes.errors import InputError
from lithodes_services.errors import Code, ServiceError
from lithodes_services.observability import logs, metrics
from lithodes_services.operations.plans import estimates_of, plan_of
from lithodes_services.operations.queue import Queue
from lithodes_services.records import names
from lithodes_services.records.runs import read_run
from lithodes_services.rpc.messages import moment, stamp
from lithodes_services.rpc.v1.calculations_pb2 import AssessSeasonRequest, Calculation
from lithodes_services.rpc.v1.inputs_pb2 import Error, StockSource
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.schedules_pb2 import (
    FIRING_STATE_HELD,
    FIRING_STATE_PENDING,
    FIRING_STATE_SUCCEEDED,
    Firing,
    Schedule,
)
from lithodes_services.schedules.firings import conclude, outcome_of
from lithodes_services.schedules.times import next_time
from lithodes_storage import Session, Store, schedules

_SCHEDULES_KEPT = 64


def read_schedule(session: Session, name: str, field: str = "name") -> Schedule:
    record = schedules.record_of(session, names.id_in("schedules", name, field))
    if record is None:
        raise ServiceError.not_found("schedule", name, field)
    return Schedule.FromString(record)


def save_schedule(session: Session, schedule: Schedule, due: datetime) -> None:
    schedule.ClearField("next_time")
    if not schedule.paused:
        schedule.next_time.FromDatetime(due)
    key, record = names.id_in("schedules", schedule.name), schedule.SerializeToString()
    schedules.save(session, key, None if schedule.paused else due, record)


def last_firing(
    session: Session, schedule: str, state: str | None = None, before: int | None = None
) -> Firing | None:
    found = schedules.newest_firings(session, names.id_in("schedules", schedule), 1, before, state)
    return Firing.FromString(found[0]) if found else None


def schedule_of(firing: str) -> str:
    return firing.partition("/firings/")[0]


def read_firing(session: Session, name: str) -> Firing:
    """By a name that we made."""
    firing = last_firing(session, schedule_of(name), before=names.last_number(name) + 1)
    assert firing is not None
    return firing


class Scheduler:
    def __init__(self, store: Store, queue: Queue) -> None:
        self._store, self._queue = store, queue
        self.news = threading.Event()
        """Set, and replaced, whenever a firing ends."""
        self._standing = lru_cache(_SCHEDULES_KEPT)(self._read_standing)
        self.on_firing: list[Callable[[Session, Firing], object]] = []
        """Called as each firing ends or is accepted, in the transaction that stores it."""
        queue.on_end.append(self._conclude)

    def tend(self, now: datetime) -> None:
        """However many times a schedule has missed, it fires once."""
        with self._store.reading() as session:
            due = schedules.due(session, now)
        for key in due:
            try:
                self._fire_if_due(key, now)
            except (InputError, ServiceError) as failure:
                logs.event("schedule_stuck", level=logging.ERROR, schedule=key, problem=failure)

    def standing(self, name: str) -> tuple[Firing | None, Firing | None]:
        """A schedule's last firing, and its last that gave advice."""
        return self._standing(name, self._store.changes)

    def _read_standing(self, name: str, _as_of: object) -> tuple[Firing | None, Firing | None]:
        with self._store.reading() as session:
            read_schedule(session, name)
            # In this order, the last firing is never older than the advice.
            current = last_firing(session, name, schedules.SUCCEEDED)
            return last_firing(session, name), current

    def _fire_if_due(self, key: str, now: datetime) -> None:
        with self._store.writing() as session:
            if key in schedules.due(session, now):
                schedule = read_schedule(session, f"schedules/{key}")
                self.fire(session, schedule, moment(schedule.next_time), schedule.name)
                save_schedule(session, schedule, next_time(schedule.cron, schedule.time_zone, now))

    def fire(self, session: Session, schedule: Schedule, due: datetime, caller: str) -> Firing:
        last = last_firing(session, schedule.name)
        if last and last.state == FIRING_STATE_PENDING:
            problem = f"{last.name} is not done yet; wait for {last.operation}"
            raise ServiceError(Code.FAILED_PRECONDITION, "FIRING_IN_PROGRESS", problem, "name")
        request = AssessSeasonRequest(
            stock=StockSource(stock=schedule.stock), strategy=schedule.strategy
        )
        if current := last_firing(session, schedule.name, schedules.SUCCEEDED):
            estimates = read_run(session, current.run).season.assessment
            if estimates.parameters:
                request.start.CopyFrom(estimates_of(estimates))
        plan = plan_of(session, Calculation(assess_season=request))
        plan.source_run = current.run if current else ""
        operation = self._queue.accept(session, plan, caller)
        number = names.last_number(last.name) + 1 if last else 1
        firing = Firing(
            name=f"{schedule.name}/firings/{number}",
            state=FIRING_STATE_PENDING,
            due_time=stamp(due),
            operation=plan.operation,
            stock=plan.stock,
        )
        key = names.id_in("schedules", schedule.name)
        schedules.add_firing(session, key, number, due, operation, firing.SerializeToString())
        return firing

    def _conclude(self, session: Session, operation: int, result: Run | Error) -> None:
        if (record := schedules.firing_of(session, operation)) is None:
            return
        firing = Firing.FromString(record)
        schedule = schedule_of(firing.name)
        conclude(firing, result, last_firing(session, schedule, schedules.SUCCEEDED))
        self._end(session, firing, operation)

    def accept(self, session: Session, name: str, caller: str) -> Firing:
        """A firing never changes once it has ended, so held advice becomes current as the next."""
        schedule = schedule_of(name)
        number = names.number_in(f"{read_schedule(session, schedule).name}/firings", name)
        firing = last_firing(session, schedule)
        if not firing or firing.name != name or firing.state != FIRING_STATE_HELD:
            problem = f"{name} is not held, or is not the schedule's last firing"
            raise ServiceError(Code.FAILED_PRECONDITION, "ADVICE_NOT_HELD", problem, "name")
        firing.name, firing.state = f"{schedule}/firings/{number + 1}", FIRING_STATE_SUCCEEDED
        firing.accepted_by = caller
        firing.due_time.GetCurrentTime()
        firing.end_time.CopyFrom(firing.due_time)
        key, operation = names.id_in("schedules", schedule), names.last_number(firing.operation)
        schedules.add_firing(session, key, number + 1, moment(firing.due_time), operation, b"")
        self._end(session, firing, operation)
        return firing

    def _end(self, session: Session, firing: Firing, operation: int) -> None:
        outcome = outcome_of(firing)
        schedules.end_firing(session, operation, outcome)
        for listener in self.on_firing:
            listener(session, firing)
        session.after_commit.append(lambda: self._announce(firing.name, outcome.state))

    def _announce(self, firing: str, state: str) -> None:
        metrics.FIRINGS.labels(state).inc()
        level = logging.INFO if state == schedules.SUCCEEDED else logging.ERROR
        logs.event("firing_ended", level=level, firing=firing, outcome=state)
        told, self.news = self.news, threading.Event()
        told.set()
