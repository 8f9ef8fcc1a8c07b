"""What a reader gets, by every route, when a writer has stored confidential records."""

import csv
import io

import grpc
import pytest
from tests.support.service import advice_of, contents, fire, land, schedule, store_stock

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
        client.runs.GetRun(runs_pb2.GetRunRequest(name=firing.run)),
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
    shown = reader.runs.GetRun(runs_pb2.GetRunRequest(name=full.name))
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
        assert reader.runs.GetRun(runs_pb2.GetRunRequest(name=run.name)).masked


def test_records_and_their_results_are_for_writers(writer, reader):
    table = File(name="tickets.csv", content=b"year,vessel,crab\n2012,aurora,5\n")
    request = calculations_pb2.CleanRecordsRequest(table=table)
    full = writer.calculate(writer.assessments.CleanRecords, request)
    shown = reader.runs.GetRun(runs_pb2.GetRunRequest(name=full.name))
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
    assert reader.runs.GetRun(runs_pb2.GetRunRequest(name=fire(writer, made).run)).masked
