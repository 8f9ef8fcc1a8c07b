"""What a reader gets, by every route, when a writer has stored confidential records."""

import csv
import io
import re

import grpc
import pytest
from tests.support.service import (
    advice_of,
    as_role,
    contents,
    fire,
    land,
    new_id,
    run_of,
    schedule,
    store_stock,
)
from tests.support.stocks import small_draft

from lithodes.stocks.stock_folder import write_folder
from lithodes_services.rpc.messages import to_json
from lithodes_services.rpc.v1 import (
    calculations_pb2,
    operations_pb2,
    runs_pb2,
    schedules_pb2,
    service_pb2,
    stocks_pb2,
)
from lithodes_services.rpc.v1.inputs_pb2 import File

pytestmark = pytest.mark.slow


def exported(client, table, run):
    pieces = client.runs.ExportTable(runs_pb2.ExportTableRequest(table=table, run=run))
    return b"".join(piece.content for piece in pieces).decode()


def everything_about(client, made, firing):
    """Each answer that a reader may ask for, as text."""
    replies = [
        advice_of(client, made),
        client.schedules.ListFirings(schedules_pb2.ListFiringsRequest(parent=made.name)),
        run_of(client, firing.run),
        client.runs.CompareRuns(runs_pb2.CompareRunsRequest(base=firing.run, other=firing.run)),
        client.operations.GetOperation(operations_pb2.GetOperationRequest(name=firing.operation)),
    ]
    tables = [exported(client, table, firing.run) for table in ("figures", "firings")]
    return [*(str(to_json(reply)) for reply in replies), *tables]


def test_the_catch_of_two_vessels_reaches_writers_and_no_reader(writer, reader):
    stock = land(writer, store_stock(writer), "2003-10-20", aurora=123_000, borealis=457.25)
    made = schedule(writer, stock)
    firing = fire(writer, made)
    assert all("123457.25" in text for text in everything_about(writer, made, firing))
    # The catch, what it leaves of the TAC, and its share of the TAC.
    secrets = ("123457.25", "476542.75", "0.20576208", "aurora")
    assert not any(s in text for text in everything_about(reader, made, firing) for s in secrets)
    advice = advice_of(reader, made).current.advice
    assert (advice.masked, advice.tac) == (True, firing.advice.tac)
    pair = runs_pb2.CompareRunsRequest(base=firing.run, other=firing.run)
    assert reader.runs.CompareRuns(pair).masked


def test_a_reader_cannot_get_one_vessels_catch_by_subtraction(writer, reader):
    stock = store_stock(writer)
    made, seen = schedule(writer, stock), []
    for pounds in (
        {"a": 4, "b": 8, "c": 16},
        {"a": 32},
        {"b": 64, "c": 128},
        {"a": 4, "b": 4, "c": 4},
    ):
        land(writer, stock, "2003-10-20", **pounds)
        fire(writer, made)
        advice = to_json(advice_of(reader, made).current.advice)
        seen.append((advice["landed_lb"], (advice["change"] or {}).get("landed_lb")))
    assert seen == [(28, None), (None, None), (252, None), (264, 12)]


def test_a_stock_with_confidential_catch_gives_readers_rounded_limits_alone(writer, reader):
    request = calculations_pb2.FitRequest(stock={"contents": contents(confidential_catch=True)})
    full = writer.calculate(writer.assessments.Fit, request)
    shown = run_of(reader, full.name)
    assert (shown.masked, list(shown.assessment.mmb)) == (True, [])
    assert shown.assessment.advice.ofl == round(full.assessment.advice.ofl, -1)
    for client, has_it in ((writer, True), (reader, False)):
        rows = csv.DictReader(io.StringIO(exported(client, "figures", full.name)))
        assert any(row["quantity"] == "total_catch" for row in rows) == has_it


def test_a_stock_with_raw_records_is_confidential_without_being_told(writer, reader):
    raw = {"landed": {"type": "landings", "tables": {"tickets": "raw/tickets.csv"}}}
    stock = contents({"raw": raw})
    stock.files.add(name="raw/tickets.csv", content=b"year,retained_lb\n2002,500000\n")
    full = writer.calculate(
        writer.assessments.Fit, calculations_pb2.FitRequest(stock={"contents": stock})
    )
    again = writer.calculate(
        writer.assessments.RepeatRun, service_pb2.RepeatRunRequest(name=full.name)
    )
    assert again.assessment == full.assessment
    for run in (full, again):
        assert run_of(reader, run.name).masked


def test_records_and_their_results_are_for_writers(writer, reader):
    table = File(name="tickets.csv", content=b"year,vessel,crab\n2012,aurora,5\n")
    request = calculations_pb2.CleanRecordsRequest(table=table)
    full = writer.calculate(writer.assessments.CleanRecords, request)
    shown = run_of(reader, full.name)
    assert "aurora" in full.cleaned.csv
    assert (shown.masked, shown.WhichOneof("result"), list(shown.inputs)) == (True, None, [])
    stock = reader.stocks.GetStock(stocks_pb2.GetStockRequest(name=store_stock(writer).name))
    assert (list(stock.season), stock.HasField("contents")) == ([], False)
    for stream in (
        reader.runs.ReadFile(runs_pb2.ReadFileRequest(sha256=full.inputs[0].sha256)),
        reader.runs.BackUpStore(runs_pb2.BackUpStoreRequest()),
        reader.runs.ExportTable(runs_pb2.ExportTableRequest(table="inputs")),
    ):
        with pytest.raises(grpc.RpcError) as caught:
            next(stream)
        assert caught.value.code() == grpc.StatusCode.PERMISSION_DENIED


def test_the_pace_does_not_give_away_the_catch_before_it(writer, reader):
    stock = land(writer, store_stock(writer), "2003-08-20", a=123_457)
    land(writer, stock, "2003-10-20", a=1000, b=2000, c=4000)
    made = schedule(writer, stock)
    assert run_of(reader, fire(writer, made).run).masked


def standing(client, stock):
    request = schedules_pb2.GetStandingRequest(name=stock.name)
    return client.schedules.GetStanding(request).fisheries[0]


def test_a_reader_who_asks_after_each_ticket_sees_the_catch_move_by_three_vessels(writer, reader):
    stock, seen = store_stock(writer), []
    assert (standing(reader, stock).landed_lb, standing(reader, stock).masked) == (0, False)
    vessels = ("1234", "01234", "1234.0", "b", "c", "b", "b", "d", "1234")
    for day, vessel in enumerate(vessels):
        land(writer, stock, f"2003-10-{day + 11}", **{vessel: 1000 * 2**day})
        seen.append(to_json(standing(reader, stock)))
    assert [one["landed_lb"] for one in seen] == [*[None] * 4, *[31_000] * 4, 511_000]
    assert [one["masked"] for one in seen] == [*[True] * 4, False, *[True] * 3, False]
    assert seen[-2]["findings"][0]["code"] == "catch_is_earlier"
    assert seen[-2]["as_of"] == "2003-10-15"
    assert [one["landed_lb"] for one in seen[-1]["cumulative"]] == [31_000, 511_000]
    # Over all nine days, since the catch of the last seven would give away the first two.
    assert seen[-1]["lb_per_day"] == pytest.approx(511_000 / 9)
    land(writer, stock, "2003-10-20", b=100_000)
    over = standing(reader, stock)
    assert (over.landed_lb, over.warnings[-1]) == (511_000, "The catch is over the TAC.")
    assert (over.finishing_date, over.HasField("lb_per_day")) == ("", False)


def test_with_many_vessels_a_reader_has_the_writers_catch_and_pace(writer, reader):
    rows = "".join(
        f"2003-10-{day},{vessel},{1000 + day}\n" for day in range(10, 25, 2) for vessel in "abc"
    )
    table = File(name="landings.csv", content=f"date,vessel,retained_lb\n{rows}".encode())
    stock = store_stock(writer)
    writer.call(
        writer.stocks.SendRecords, stocks_pb2.SendRecordsRequest(name=stock.name, landings=table)
    )
    whole, shown = standing(writer, stock), standing(reader, stock)
    for name in ("as_of", "landed_lb", "lb_per_day", "finishing_date", "masked"):
        assert getattr(shown, name) == getattr(whole, name)
    assert all(one in shown.cumulative for one in whole.cumulative)


def test_a_new_title_does_not_start_the_totals_afresh(writer, reader):
    stock = land(writer, store_stock(writer), "2003-10-20", a=1000, b=2000, c=4000)
    renamed = stocks_pb2.UpdateStockRequest(name=stock.name, contents=contents({"title": new_id()}))
    writer.call(writer.stocks.UpdateStock, renamed)
    land(writer, stock, "2003-10-20", a=8000)
    assert standing(reader, stock).landed_lb == 7000


def test_the_mark_may_be_on_the_request_or_on_the_same_files_in_the_store(
    service, writer, reader, tmp_path
):
    def is_masked(run):
        return run_of(reader, run).masked

    def fit(*options):
        finished = as_role(service, "writer", "assess", tmp_path, "--no-fit", *options)
        return re.search(r"runs/\d+", finished.stderr)[0]

    write_folder(small_draft({"title": new_id()}), tmp_path)
    marked = fit("--confidential-catch")
    again = writer.calculate(
        writer.assessments.RepeatRun, service_pb2.RepeatRunRequest(name=marked)
    )
    assert list(map(is_masked, (marked, again.name, fit()))) == [True, True, False]
    as_role(service, "writer", "store-stock", new_id(), tmp_path, "--confidential-catch")
    assert is_masked(fit())
