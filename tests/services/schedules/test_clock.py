"""The scheduler on a real store, with a clock that the test turns."""

from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
from tests.support.service import contents

from lithodes import InputError
from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations.queue import Queue
from lithodes_services.records.stocks import add_revision
from lithodes_services.rpc.v1.schedules_pb2 import Schedule
from lithodes_services.rpc.v1.stocks_pb2 import Stock
from lithodes_services.schedules.scheduler import Scheduler, save_schedule
from lithodes_services.schedules.times import next_time
from lithodes_storage import Store, operations

ALASKA = "America/Anchorage"


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def every_ten_minutes(first, hours):
    return [utc(first) + timedelta(minutes=minutes) for minutes in range(0, 60 * hours, 10)]


def firings(path, cron, *lives, finishing=True):
    """When each firing was due. Each life of the server is the moments at which it looks."""
    with closing(Store(path)) as store, store.writing() as session:
        add_revision(session, Stock(name="stocks/a", revision=1, contents=contents()))
        schedule = Schedule(name="schedules/a", stock="stocks/a", cron=cron, time_zone=ALASKA)
        save_schedule(session, schedule, next_time(cron, ALASKA, lives[0][0]))
    for moments in lives:
        with closing(Store(path)) as store:
            queue = Queue(store, 1)
            scheduler = Scheduler(store, queue)
            for now in moments:
                scheduler.tend(now)
                with store.reading() as session:
                    owed = operations.unfinished(session) if finishing else []
                for one in owed:
                    queue.end(one.id, ServiceError(Code.CANCELLED, "CANCELLED", ""))
    with closing(Store(path)) as store, store.reading() as session:
        return [f"{due:%m-%d %H:%M}" for (due,) in session.rows("SELECT due_utc FROM firings")]


# Alaska is 8 hours behind UTC in summer and 9 in winter. In 2026 its clocks went from 02:00 to
# 03:00 on 8 March (11:00 UTC), and from 02:00 back to 01:00 on 1 November (10:00 UTC).
@pytest.mark.parametrize(
    ("cron", "first", "hours", "expected"),
    [
        ("30 2 * * *", "2026-03-07", 72, ["03-07 11:30", "03-08 11:00", "03-09 10:30"]),
        ("30 1 * * *", "2026-10-31", 72, ["10-31 09:30", "11-01 09:30", "11-02 10:30"]),
        ("0 * * * *", "2026-11-01T08:30", 3, ["11-01 09:00", "11-01 10:00", "11-01 11:00"]),
    ],
)
def test_clock_changes_neither_skip_nor_double_a_firing(cron, first, hours, expected, tmp_path):
    assert firings(tmp_path / "s.duckdb", cron, every_ten_minutes(first, hours)) == expected


def test_a_return_in_the_repeated_hour_fires_once(tmp_path):
    before, after = [utc("2026-11-01T09:00")], every_ten_minutes("2026-11-01T10:10", 3)
    assert firings(tmp_path / "s.duckdb", "30 1 * * *", before, after) == ["11-01 09:30"]


def test_many_missed_times_fire_once_and_a_clock_set_back_fires_none(tmp_path):
    lives = (["2026-01-01"], ["2026-01-20", "2026-01-20T01:00"], ["2026-01-10", "2026-01-20T15:00"])
    due = firings(tmp_path / "s.duckdb", "0 6 * * *", *([*map(utc, life)] for life in lives))
    assert due == ["01-01 15:00", "01-20 15:00"]


def test_a_schedule_waits_for_its_last_firing(tmp_path):
    moments = every_ten_minutes("2026-01-01", 4)
    assert firings(tmp_path / "s.duckdb", "0 * * * *", moments, finishing=False) == ["01-01 01:00"]


@pytest.mark.parametrize(
    ("cron", "zone", "field"),
    [
        ("weekly", ALASKA, "cron"),
        ("", ALASKA, "cron"),
        ("0 6 30 2 *", ALASKA, "cron"),
        ("0 30 1 * * *", ALASKA, "cron"),
        ("0 6 * * *", "Alaska", "time_zone"),
        ("0 6 * * *", "", "time_zone"),
    ],
)
def test_bad_times_are_refused(cron, zone, field):
    with pytest.raises(InputError) as caught:
        next_time(cron, zone, utc("2026-01-01"))
    assert caught.value.field == field


@pytest.mark.parametrize(
    ("wrapped", "listed"),
    [
        ("0 6 * * SAT-SUN", "0 6 * * 0,6"),
        ("0 6 * * fri-mon", "0 6 * * 0,1,5,6"),
        ("0 6 1 10-4 *", "0 6 1 1-4,10-12 *"),
        ("0 22-4/2 * NOV-FEB,7 *", "0 0,2,4,22 * 1,2,7,11,12 *"),
    ],
)
def test_a_range_may_run_past_the_end_of_the_week_or_year(wrapped, listed):
    moment = utc("2025-02-27T00:00")
    for _ in range(20):
        expected = next_time(listed, ALASKA, moment)
        moment = next_time(wrapped, ALASKA, moment)
        assert moment == expected
