"""ScheduleService."""

import threading
from collections.abc import Iterator
from datetime import UTC, datetime

from grpc import ServicerContext

from lithodes.errors import InputError
from lithodes.kinds import registry
from lithodes_services.access.caller import current_caller
from lithodes_services.errors import Code, ServiceError
from lithodes_services.records import audit, names
from lithodes_services.records.retries import Attempt
from lithodes_services.records.stocks import read_stock, revision_name
from lithodes_services.rpc.messages import copy_of, moment
from lithodes_services.rpc.settings import to_options
from lithodes_services.rpc.v1 import schedules_pb2 as pb
from lithodes_services.rpc.v1.inputs_pb2 import Method
from lithodes_services.rpc.v1.schedules_pb2_grpc import ScheduleServiceServicer
from lithodes_services.schedules.scheduler import (
    Scheduler,
    read_firing,
    read_schedule,
    save_schedule,
)
from lithodes_services.schedules.standing import standing_of
from lithodes_services.schedules.times import next_time
from lithodes_services.server.servicers.paging import Page
from lithodes_services.server.servicers.places import Places
from lithodes_storage import Store, schedules

_STREAMS_AT_ONCE = 64
_FIRINGS_AT_ONCE = 100
_SECONDS_BETWEEN_LOOKS = 1.0


def _without_held_advice(firing: pb.Firing) -> pb.Firing:
    """Programs take any firing that has advice for the current one. GetStanding has it all."""
    if firing.state != pb.FIRING_STATE_HELD:
        return firing
    bare = copy_of(firing)
    bare.ClearField("advice")
    return bare


def _check_strategy(strategy: Method) -> None:
    """A misspelt name would otherwise show only at the first firing, which may be days away."""
    to_options(strategy)
    try:
        if strategy.type:
            registry.installed().method("harvest_strategy", strategy.type)
    except ValueError as failure:
        raise InputError(str(failure), field="strategy") from None


class ScheduleService(ScheduleServiceServicer):
    def __init__(self, store: Store, scheduler: Scheduler, stopping: threading.Event) -> None:
        self._store, self._scheduler, self._stopping = store, scheduler, stopping
        self._streams = Places(_STREAMS_AT_ONCE, "watching")

    def CreateSchedule(self, request: pb.CreateScheduleRequest, _: ServicerContext) -> pb.Schedule:
        attempt, schedule = Attempt.of(current_caller().name, request), copy_of(request.schedule)
        schedule.name = f"schedules/{names.new_id(request.schedule_id, 'schedule_id')}"
        schedule.caller = attempt.caller
        names.id_in("stocks", schedule.stock, "schedule.stock")
        _check_strategy(schedule.strategy)
        due = next_time(schedule.cron, schedule.time_zone, datetime.now(UTC))
        with self._store.writing() as session:
            if attempt.earlier_answer(session):
                return read_schedule(session, schedule.name)
            if schedules.record_of(session, request.schedule_id):
                problem = f"{schedule.name} exists; change it with UpdateSchedule or reschedule"
                raise ServiceError(Code.ALREADY_EXISTS, "SCHEDULE_EXISTS", problem, "schedule_id")
            if not read_stock(session, schedule.stock, "schedule.stock").season:
                problem = (
                    f"{schedule.stock} has no season to assess; "
                    "open one with UpdateStock, or store-stock --season"
                )
                raise ServiceError(Code.FAILED_PRECONDITION, "NO_SEASON", problem, "schedule.stock")
            save_schedule(session, schedule, due)
            attempt.remember(session, schedule.name)
            audit.record(session, schedule.caller, "changed", schedule.name)
        return schedule

    def GetSchedule(self, request: pb.GetScheduleRequest, _: ServicerContext) -> pb.Schedule:
        with self._store.reading() as session:
            return read_schedule(session, request.name)

    def ListSchedules(
        self, request: pb.ListSchedulesRequest, _: ServicerContext
    ) -> pb.ListSchedulesResponse:
        page = Page(request)
        with self._store.reading() as session:
            found = map(pb.Schedule.FromString, schedules.by_name(session, page.count, page.after))
        listed, token = page.cut(list(found), lambda one: names.id_in("schedules", one.name))
        return pb.ListSchedulesResponse(schedules=listed, next_page_token=token)

    def UpdateSchedule(self, request: pb.UpdateScheduleRequest, _: ServicerContext) -> pb.Schedule:
        _check_strategy(request.strategy)
        with self._store.writing() as session:
            before = read_schedule(session, request.name)
            schedule = copy_of(before)
            schedule.caller = current_caller().name
            for field, value in request.ListFields():
                if field.name == "strategy":
                    schedule.strategy.CopyFrom(value)
                else:
                    setattr(schedule, field.name, value)
            due = next_time(schedule.cron, schedule.time_zone, datetime.now(UTC))
            is_as_timed = (schedule.cron, schedule.time_zone) == (before.cron, before.time_zone)
            if is_as_timed and not before.paused:
                due = moment(before.next_time)
            save_schedule(session, schedule, due)
            audit.record(session, schedule.caller, "changed", schedule.name)
        return schedule

    def FireSchedule(self, request: pb.FireScheduleRequest, _: ServicerContext) -> pb.Firing:
        attempt = Attempt.of(current_caller().name, request)
        with self._store.writing() as session:
            schedule = read_schedule(session, request.name)
            if earlier := attempt.earlier_answer(session):
                return _without_held_advice(read_firing(session, earlier))
            firing = self._scheduler.fire(session, schedule, datetime.now(UTC), attempt.caller)
            attempt.remember(session, firing.name)
        return firing

    def AcceptAdvice(self, request: pb.AcceptAdviceRequest, _: ServicerContext) -> pb.Firing:
        attempt = Attempt.of(current_caller().name, request)
        with self._store.writing() as session:
            if earlier := attempt.earlier_answer(session):
                return read_firing(session, earlier)
            firing = self._scheduler.accept(session, request.name, attempt.caller)
            audit.record(session, attempt.caller, "accepted", request.name)
            attempt.remember(session, firing.name)
        return firing

    def GetStanding(self, request: pb.GetStandingRequest, _: ServicerContext) -> pb.Standing:
        with self._store.reading() as session:
            return standing_of(session, request.name)

    def ListFirings(
        self, request: pb.ListFiringsRequest, _: ServicerContext
    ) -> pb.ListFiringsResponse:
        page, key = Page(request), names.id_in("schedules", request.parent, "parent")
        with self._store.reading() as session:
            read_schedule(session, request.parent, "parent")
            found = schedules.newest_firings(session, key, page.count, page.before)
        firings = list(map(pb.Firing.FromString, found))
        listed, token = page.cut(firings, lambda one: names.last_number(one.name))
        return pb.ListFiringsResponse(
            firings=map(_without_held_advice, listed), next_page_token=token
        )

    def GetAdvice(self, request: pb.GetAdviceRequest, _: ServicerContext) -> pb.GetAdviceResponse:
        latest, current = self._scheduler.standing(request.name)
        with self._store.reading() as session:
            schedule = read_schedule(session, request.name)
            stock = read_stock(session, schedule.stock)
        return pb.GetAdviceResponse(
            current=current,
            latest=latest and _without_held_advice(latest),
            latest_stock=revision_name(stock),
            paused=schedule.paused,
        )

    def WatchAdvice(
        self, request: pb.WatchAdviceRequest, context: ServicerContext
    ) -> Iterator[pb.Firing]:
        key, current = (
            names.id_in("schedules", request.name),
            self._scheduler.standing(request.name)[1],
        )
        seen = names.last_number(current.name) - 1 if current else 0
        if request.after:
            seen = names.number_in(f"{request.name}/firings", request.after, "after")
        with self._streams.taken():
            while context.is_active():
                if self._stopping.is_set():
                    problem = "the server is stopping; watch again with `after`"
                    raise ServiceError(Code.UNAVAILABLE, "SERVER_STOPPING", problem)
                news = self._scheduler.news
                with self._store.reading() as session:
                    found = schedules.ended_firings(session, key, _FIRINGS_AT_ONCE, seen)
                for firing in map(pb.Firing.FromString, found):
                    seen = names.last_number(firing.name)
                    yield _without_held_advice(firing)
                if not found:
                    news.wait(_SECONDS_BETWEEN_LOOKS)
