"""Firings and the current advice, through a real server."""

import json
import os
import subprocess
import sys
from itertools import islice
from pathlib import Path

import pytest
from tests.support.processes import lithodes
from tests.support.service import (
    KINKED,
    advice_of,
    contents,
    fire,
    land,
    new_id,
    refused,
    run_of,
    schedule,
    store_stock,
    unruly,
)

from lithodes_services.rpc.v1 import runs_pb2, service_pb2, stocks_pb2
from lithodes_services.rpc.v1 import schedules_pb2 as pb

pytestmark = pytest.mark.slow


def update(client, stock, changes):
    request = stocks_pb2.UpdateStockRequest(name=stock.name, contents=contents(changes))
    return client.call(client.stocks.UpdateStock, request)


def test_a_firing_takes_the_latest_data_and_gives_the_change(writer):
    stock = land(writer, store_stock(writer), "2003-10-20", a=200_000)
    made = schedule(writer, stock)
    first = fire(writer, made)
    # The landings pass the TAC, so the model is given a larger catch.
    land(writer, stock, "2003-10-27", a=700_000)
    second = fire(writer, made)
    by_hand = writer.unfinished_season(stock.name).tac
    advice, change = second.advice, second.advice.change
    assert (advice.ofl, advice.abc, advice.tac) == pytest.approx(
        (by_hand.ofl, by_hand.abc, by_hand.tac), rel=1e-6
    )
    assert (advice.year, advice.landed_lb, second.stock) == (2004, 900_000, f"{stock.name}@3")
    assert not first.advice.HasField("change")
    assert (change.since, change.landed_lb) == (first.name, 700_000)
    assert change.ofl == advice.ofl - first.advice.ofl != 0

    earlier, run = (run_of(writer, o.run) for o in (first, second))
    request = runs_pb2.ReadFileRequest(sha256=run.calculation.assess_season.start.sha256)
    starts = json.loads(next(writer.runs.ReadFile(request)).content)["parameters"]
    assert [one["value"] for one in starts] == [
        one.value for one in earlier.season.assessment.parameters
    ]
    again = service_pb2.RepeatRunRequest(name=run.name)
    assert writer.calculate(writer.assessments.RepeatRun, again).season == run.season
    assert writer.tac(run.name).tac == pytest.approx(advice.tac, rel=1e-12)


def test_a_failed_or_unconverged_firing_is_seen_and_is_not_the_advice(service, writer):
    stock = store_stock(writer)
    made = schedule(writer, stock)
    too_early = fire(writer, made)
    assert (too_early.state, too_early.error.file) == (pb.FIRING_STATE_FAILED, "landings.csv")
    assert not advice_of(writer, made).HasField("current")
    land(writer, stock, "2003-10-20", a=200_000)
    good = fire(writer, made)
    update(writer, stock, KINKED)
    bad = fire(writer, made)
    assert (bad.state, bad.HasField("advice")) == (pb.FIRING_STATE_NOT_CONVERGED, False)
    assert advice_of(writer, made) == pb.GetAdviceResponse(
        current=good, latest=bad, latest_stock=bad.stock
    )
    pages = writer.pages(
        writer.schedules.ListFirings, pb.ListFiringsRequest(parent=made.name, page_size=2)
    )
    assert [one for page in pages for one in page.firings] == [bad, good, too_early]
    token = {"LITHODES_TOKEN": service.tokens["writer"]}
    shown = lithodes("advice", made.name, "--server", service.address, env=os.environ | token)
    assert shown.returncode == 3
    assert all(words in shown.stdout for words in ("200,000", f"{bad.run} did not converge"))


def test_old_estimates_outside_new_bounds_do_not_block_the_schedule(writer):
    stock = land(writer, store_stock(writer), "2003-10-20", a=200_000)
    made = schedule(writer, stock)
    fire(writer, made)
    update(writer, stock, {"recruitment": {"log_mean": {"start": 1, "bounds": [0, 2]}}})
    assert fire(writer, made).state == pb.FIRING_STATE_SUCCEEDED


def test_the_clock_fires_a_schedule_and_a_stream_misses_nothing(writer, reader):
    stock = land(writer, store_stock(writer), "2003-10-20", a=200_000)
    made = schedule(writer, stock, "* * * * * *")
    stream = reader.schedules.WatchAdvice(pb.WatchAdviceRequest(name=made.name), timeout=120)
    seen = list(islice(stream, 2))
    paused = writer.schedules.UpdateSchedule(pb.UpdateScheduleRequest(name=made.name, paused=True))
    stream.cancel()
    assert (paused.HasField("next_time"), paused.cron) == (False, made.cron)
    assert seen[1].advice.change.since == seen[0].name
    assert seen[0].due_time.seconds < seen[1].due_time.seconds
    request = pb.WatchAdviceRequest(name=made.name, after=seen[0].name)
    resumed = reader.schedules.WatchAdvice(request, timeout=120)
    assert next(resumed) == seen[1]
    resumed.cancel()
    writer.wait(advice_of(writer, made).latest.operation)


def test_one_firing_runs_at_a_time_and_a_retry_is_the_same_one(writer, gate):
    stock = land(writer, store_stock(writer, unruly(waits_for=gate)), "2003-10-20", a=9)
    made = schedule(writer, stock)
    request = pb.FireScheduleRequest(name=made.name, request_id=new_id())
    firing = writer.call(writer.schedules.FireSchedule, request)
    assert writer.call(writer.schedules.FireSchedule, request) == firing
    with refused("FIRING_IN_PROGRESS"):
        fire(writer, made)
    gate.touch()
    writer.wait(firing.operation)


def test_the_example_replays_a_season(service):
    script = Path(__file__).parents[3] / "examples/replay_season.py"
    command = [sys.executable, script, "--server", service.address, "--weeks", "2"]
    environment = os.environ | {"LITHODES_TOKEN": service.tokens["writer"]}
    printed = subprocess.check_output(command, text=True, env=environment, timeout=300)
    heading, _, *weeks = printed.splitlines()
    assert "DEMONSTRATION, NOT ADVICE" in heading
    landed = [float(week.split()[1].replace(",", "")) for week in weeks]
    assert len(landed) == 2
    assert 0 < landed[0] < landed[1]
