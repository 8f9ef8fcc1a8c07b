"""Tickets, the catch against the TAC and held advice, through a real server."""

import json
import os

import pytest
from tests.support.processes import lithodes
from tests.support.service import (
    SEASON,
    advice_of,
    as_role,
    fire,
    land,
    landing,
    new_id,
    refused,
    schedule,
    store_stock,
)

from lithodes_services.rpc.v1 import schedules_pb2
from lithodes_services.rpc.v1 import stocks_pb2 as pb
from lithodes_services.rpc.v1.inputs_pb2 import File

pytestmark = pytest.mark.slow

HEADER = "ticket,date,vessel,pot_lifts,retained,retained_lb,void\n"
A = "A1,2003-10-01,Ann,1000,16500,66000,\n"
B = "B2,2003-10-05,Bea,2000,27000,108000,\n"
C = "C3,2003-10-10,Cat,2500,35000,142500,\n"
VOID_B = "B2,,,,,,yes\n"


def table(text, name="landings.csv", header=HEADER):
    return File(name=name, content=(header + text).encode())


def send(client, stock, text, **fields):
    request = pb.SendRecordsRequest(name=stock.name, landings=table(text), **fields)
    return client.call(client.stocks.SendRecords, request)


def counts(receipt):
    return receipt.added, receipt.unchanged, receipt.corrected, receipt.voided, receipt.retained_lb


def codes(message):
    return {one.code for one in message.findings}


def stored(client, bundled, *files):
    request = pb.CreateStockRequest(
        stock_id=new_id(), contents={"bundled_stock": bundled}, season=files
    )
    return client.call(client.stocks.CreateStock, request)


def test_a_ticket_counts_once_and_its_history_is_kept(writer, reader):
    stock = store_stock(writer)
    assert counts(send(writer, stock, A + B + C)) == (3, 0, 0, 0, 316_500)
    again = send(writer, stock, A)
    assert (counts(again), again.stock) == ((0, 1, 0, 0, 316_500), f"{stock.name}@2")
    assert counts(send(writer, stock, A.replace("66000", "66500") + VOID_B)) == (
        0,
        0,
        1,
        1,
        209_000,
    )
    old_file = send(writer, stock, A + B + C)
    assert (counts(old_file), codes(old_file)) == ((1, 1, 1, 0, 316_500), {"correction_undone"})

    request = pb.ListRecordChangesRequest(parent=stock.name, number="a1", page_size=2)
    pages = writer.pages(writer.stocks.ListRecordChanges, request)
    assert [
        (one.stock[-1], one.caller, one.effect, one.before.get("retained_lb"))
        for page in pages
        for one in page.changes
    ] == [
        ("4", "the-writer", "corrected", "66500"),
        ("3", "the-writer", "corrected", "66000"),
        ("2", "the-writer", "added", None),
    ]
    with refused("WRITER_REQUIRED"):
        reader.call(reader.stocks.ListRecordChanges, request)


def test_a_late_retry_does_not_undo_a_correction(writer):
    stock, request_id = store_stock(writer), new_id()
    send(writer, stock, A)
    first = send(writer, stock, A, request_id=request_id)
    send(writer, stock, A.replace("66000", "66500"))
    assert counts(send(writer, stock, A, request_id=request_id)) == counts(first)
    assert writer.standing(stock.name).fisheries[0].landed_lb == 66_500


def test_messages_and_tables_name_the_same_tickets_and_samples(writer):
    stock = store_stock(writer)
    send(writer, stock, A + B)
    sample = {"sample": "7", "pot_lifts": 9, "legal": 90, "legal_lb": 400, "sublegal": 0}
    request = pb.AppendRecordsRequest(
        name=stock.name,
        landings=[{"ticket": "b2", "void": True}, landing("2003-10-02", 400, ticket="D4")],
        observer=[sample | {"sublegal_lb": 0}],
    )
    receipts = [writer.call(writer.stocks.AppendRecords, request).receipt for _ in range(2)]
    assert list(map(counts, receipts)) == [(2, 0, 0, 1, 66_400), (0, 3, 0, 0, 66_400)]


def test_no_upload_drops_a_record_or_undoes_a_correction_unannounced(writer):
    stock = store_stock(writer)
    send(writer, stock, A + B)
    land(writer, stock, "2003-10-06", Dot=4000)
    settings = File(name="season.toml", content=SEASON)
    as_long = table(A + B + C)
    update = pb.UpdateStockRequest(name=stock.name, season=[settings, as_long])
    upload = pb.UploadTableRequest(name=stock.name, table=as_long, in_season=True)
    last_year = File(name="season.toml", content=SEASON.replace(b"2003", b"2002"))
    for method, request, named in (
        (writer.stocks.UpdateStock, update, "4,000 lb on 2003-10-06 by Dot"),
        (writer.stocks.UploadTable, upload, "4,000 lb on 2003-10-06 by Dot"),
        (
            writer.stocks.UpdateStock,
            pb.UpdateStockRequest(name=stock.name, season=[last_year]),
            "2003 season",
        ),
    ):
        with refused("DATA_LEFT_OUT", "replace") as caught:
            writer.call(method, request)
        assert named in str(caught.value)
    upload.revision = 3
    receipt = writer.call(writer.stocks.UploadTable, upload).receipt
    assert (receipt.added, receipt.dropped, codes(receipt)) == (1, 1, {"records_dropped"})
    send(writer, stock, VOID_B)
    with refused("DATA_LEFT_OUT") as caught:
        writer.call(writer.stocks.UpdateStock, update)
    assert "undo the correction or void of ticket B2" in str(caught.value)
    shorter = table("landed,2002,100\n", "catch.csv", "series,year,observed\n")
    upload = pb.UploadTableRequest(name=stock.name, table=shorter)
    assert codes(writer.call(writer.stocks.UploadTable, upload).receipt) == {"table_shortened"}


def test_a_tier_5_stock_has_its_catch_from_dates_and_pounds(writer):
    """The last 7 days have 70,000 lb, so the other 430,000 take 43."""
    stock = stored(writer, "pigkc-tier5", File(name="season.toml", content=SEASON))
    (before,) = writer.standing(stock.name).fisheries
    assert (before.HasField("landed_lb"), before.remaining_lb, before.as_of) == (True, 600_000, "")
    text = "2003-10-01,100000\n2003-10-10,30000\n2003-10-10,40000\n"
    request = pb.SendRecordsRequest(
        name=stock.name,
        landings=table(text, header="date,Whole pounds\n"),
        columns={"landings.retained_lb": "Whole pounds"},
    )
    writer.call(writer.stocks.SendRecords, request)
    made = schedule(writer, stock)
    fire(writer, made)
    standing = writer.standing(stock.name)
    (catch,) = standing.fisheries
    assert (catch.lb_per_day, catch.finishing_date) == (10_000, "2003-11-22")
    assert [(one.date, one.landed_lb) for one in catch.cumulative] == [
        ("2003-10-01", 100_000),
        ("2003-10-10", 170_000),
    ]
    assert standing.schedules[0].reason == "no_season_model"


def test_a_failed_firing_hides_neither_the_catch_nor_that_it_is_over_the_tac(writer):
    settings = b"format = 1\nyear = 2023\ntac_lb = 300_000\n"
    stock = stored(
        writer,
        "aigkc",
        *(File(name=f"{part}/season.toml", content=settings) for part in ("east", "west")),
    )
    with refused("NO_SEASON", "part") as caught:
        send(writer, stock, A)
    assert "east or west" in str(caught.value)
    receipt = send(writer, stock, (A + B + C).replace("2003", "2023"), part="east")
    fire(writer, schedule(writer, stock))
    standing = writer.standing(stock.name)
    assert [one.share_of_tac for one in standing.fisheries] == [1.055, 0]
    assert codes(receipt) == codes(standing.fisheries[0]) == {"catch_over_tac"}
    assert (standing.schedules[0].stale, standing.schedules[0].reason) == (True, "observer_samples")


def test_advice_with_a_serious_finding_is_held_until_it_is_accepted_or_mended(writer):
    def reason():
        return writer.standing(stock.name).schedules[0].reason

    def accept(firing):
        request = schedules_pb2.AcceptAdviceRequest(name=firing.name)
        return writer.call(writer.schedules.AcceptAdvice, request)

    stock = store_stock(writer)
    made = schedule(writer, stock)
    assert reason() == "not_fired"
    send(writer, stock, A + B)
    good = fire(writer, made)
    send(writer, stock, A)
    assert reason() == ""
    send(writer, stock, C.replace("142500", "1425000"))
    assert reason() == "newer_data"
    held = fire(writer, made)
    assert (held.state, held.HasField("advice")) == (schedules_pb2.FIRING_STATE_HELD, False)
    assert (advice_of(writer, made).current, reason()) == (good, "held")
    kept = writer.standing(stock.name).schedules[0].latest.advice
    assert "impossible_mean_weight" in codes(kept)

    accepted = accept(held)
    assert (accepted.accepted_by, accepted.advice) == ("the-writer", kept)
    assert (advice_of(writer, made).current, reason()) == (accepted, "")
    with refused("ADVICE_NOT_HELD"):
        accept(held)
    assert fire(writer, made).accepted_by == "the-writer"
    send(writer, stock, C.replace("142500", "14250"))
    assert fire(writer, made).state == schedules_pb2.FIRING_STATE_HELD
    send(writer, stock, C)
    mended = fire(writer, made)
    assert (mended.advice.landed_lb, mended.accepted_by, reason()) == (316_500, "", "")


def test_the_command_sends_a_file_and_shows_the_catch(service, writer, tmp_path):
    def landings(*arguments):
        token = {"LITHODES_TOKEN": service.tokens["writer"]}
        at = ("--server", service.address)
        return lithodes("landings", stock.name, *arguments, *at, env=os.environ | token)

    stock, file = store_stock(writer), tmp_path / "week 1.csv"
    file.write_text(HEADER + A + B + C.replace("142500", "lots"))
    bad = landings(file)
    assert (bad.returncode, "week 1.csv, line 4, retained_lb" in bad.stderr) == (2, True)
    file.write_text((HEADER + A + B + C).replace(",", ";"), encoding="utf-16")
    sent = json.loads(landings(file, "--json").stdout)
    names = ("added", "unchanged", "corrected", "voided", "retained_lb")
    assert [sent[name] for name in names] == [3, 0, 0, 0, 316_500]
    assert "316,500 lb landed, 52.8% of the TAC" in landings().stdout
    assert "retained_lb 108000" in landings("--ticket", "B2").stdout


def test_a_new_tac_keeps_the_tickets(service, writer, tmp_path):
    stock, settings = store_stock(writer), tmp_path / "amended.toml"
    send(writer, stock, A + B)
    settings.write_bytes(SEASON.replace(b"600_000", b"348_000"))
    sent = as_role(service, "writer", "landings", stock.name, "--settings", settings, "--json")
    (catch,) = json.loads(sent.stdout)["fisheries"]
    assert (catch["landed_lb"], catch["share_of_tac"]) == (174_000, 0.5)
    later = File(name="season.toml", content=SEASON.replace(b"2003", b"2004"))
    request = pb.UploadTableRequest(name=stock.name, table=later, in_season=True)
    with refused("INVALID_INPUT", "year"):
        writer.call(writer.stocks.UploadTable, request)


def test_a_correction_that_leaves_out_values_says_so(writer):
    stock = store_stock(writer)
    send(writer, stock, A)
    assert "correction_blanks_values" in codes(send(writer, stock, A.replace(",1000,", ",,")))
    assert "correction_blanks_values" not in codes(send(writer, stock, A))
