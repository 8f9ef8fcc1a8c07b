"""What each role may do, and what an admin does."""

import csv
import json
import tarfile

import duckdb
import grpc
import pytest
from tests.services.released import make_store as made
from tests.support.processes import serving
from tests.support.readers import ask, everything, planted_in, served_methods
from tests.support.service import (
    SEASON,
    advice_of,
    as_role,
    contents,
    fire,
    land,
    look,
    new_id,
    refused,
    run_of,
    schedule,
    store_stock,
)

from lithodes_services.access.accounts import issue_token
from lithodes_services.calculations import CALCULATIONS
from lithodes_services.records import marks
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1 import admin_pb2 as pb
from lithodes_services.rpc.v1 import runs_pb2, service_pb2, stocks_pb2
from lithodes_services.rpc.v1.calculations_pb2 import (
    AssessSeasonRequest,
    ComputeTacRequest,
    FitRequest,
)
from lithodes_services.rpc.v1.schedules_pb2 import Schedule
from lithodes_storage import backup

pytestmark = pytest.mark.slow

STARTS = {one.method for one in CALCULATIONS}


def mask(admin, name, **fields):
    return admin.call(admin.admin.Mask, pb.MaskRequest(name=name, **fields))


def test_a_sender_only_sends_and_a_writer_does_all_but_an_admins_work(sender, writer, admin):
    def denied(client):
        # Each of these is empty, so that none changes anything. A backup needs no fields.
        methods = [one for one in served_methods(client) if one.name != "BackUpStore"]
        replies = {one.name: ask(client, one)[-1] for one in methods if one.name not in STARTS}
        refusals = {name: one for name, one in replies.items() if isinstance(one, grpc.RpcError)}
        names = {
            n for n, one in refusals.items() if one.code() == grpc.StatusCode.PERMISSION_DENIED
        }
        return names, {*replies} - names

    assert denied(sender)[1] == {"AppendRecords", "SendRecords"}
    assert denied(writer)[0] == {"Mask", "RemoveUploads", "ListAuditEntries"}
    assert denied(admin)[0] == set()
    with refused("WRITER_REQUIRED"):
        sender.call(sender.assessments.Fit, FitRequest())
    stock = land(sender, store_stock(writer), "2003-10-20", aurora=700_000)
    assert (stock.receipt.added, stock.caller) == (1, "the-sender")
    assert not any((stock.season, stock.receipt.HasField("retained_lb"), stock.receipt.findings))


def test_masking_a_stock_reaches_all_that_was_and_will_be_made_of_it(admin, writer, reader):
    other = land(writer, store_stock(writer), "2003-10-20", a=1000, b=2000, c=4000)
    stock = land(writer, store_stock(writer), "2003-10-20", a=100_003, b=200_003, c=100_003)
    weekly = schedule(writer, stock)
    firing = fire(writer, weekly)
    tac = writer.calculate(
        writer.assessments.ComputeTac, ComputeTacRequest(stock={"run": firing.run})
    )
    names = [stock.name, weekly.name, firing.run, firing.operation, tac.name, ""]
    amounts = {"landed": 400_009, "ofl": firing.advice.ofl, "tac": tac.tac.tac}
    assert planted_in(str(everything(reader, names)), amounts) == {*amounts}

    tried = mask(admin, stock.name, dry_run=True)
    assert not run_of(reader, firing.run).masked
    assert mask(admin, stock.name) == tried
    assert tried == pb.MaskResponse(
        revisions=[f"{stock.name}@1", f"{stock.name}@2"], runs=[firing.run, tac.name]
    )
    assert mask(admin, stock.name) == pb.MaskResponse()
    later = fire(writer, weekly)
    assert planted_in(str(everything(reader, [*names, later.run])), amounts) == set()
    assert advice_of(reader, weekly).current.advice.ofl == float(f"{later.advice.ofl:.2g}")
    assert run_of(writer, tac.name).tac == tac.tac
    export = reader.runs.ExportTable(runs_pb2.ExportTableRequest(table="advice", run=tac.name))
    (row,) = csv.DictReader(b"".join(one.content for one in export).decode().splitlines())
    assert (float(row["tac"]), row["rounded"]) == (float(f"{tac.tac.tac:.2g}"), "true")
    assert planted_in(str(everything(reader, [other.name])), {"landed": 7000})


def test_a_mask_on_a_revision_holds_from_there_on_and_reaches_no_other_stock(admin, writer):
    def store(name, **fields):
        season = [{"name": "season.toml", "content": SEASON}]
        request = stocks_pb2.CreateStockRequest(stock_id=name, season=season, **fields)
        return writer.call(writer.stocks.CreateStock, request)

    files = contents({"title": new_id()})
    store(new_id(), contents=files)
    files.confidential_catch = True
    store(new_id(), contents=files)
    _, stock = (store(new_id(), contents={"bundled_stock": "pigkc-tier5"}) for _ in range(2))
    for vessel in "ab":
        land(writer, stock, "2003-10-20", **{vessel: 1000})
    assert mask(admin, f"{stock.name}@2") == pb.MaskResponse(
        revisions=[f"{stock.name}@2", f"{stock.name}@3"]
    )
    assert land(writer, stock, "2003-10-20", c=1000).contents.confidential_catch


def test_a_masked_run_stays_masked_when_it_is_repeated_or_sent_again(service, writer, reader):
    request = FitRequest(stock={"contents": contents({"title": new_id()})}, no_fit=True)
    first = writer.calculate(writer.assessments.Fit, request)
    assert as_role(service, "admin", "mask", first.name).stdout == f"Masked {first.name}.\n"
    request.request_id = new_id()
    later = (
        writer.calculate(
            writer.assessments.RepeatRun, service_pb2.RepeatRunRequest(name=first.name)
        ),
        writer.calculate(writer.assessments.Fit, request),
    )
    assert all(run_of(reader, one.name).masked for one in (first, *later))
    denied = as_role(service, "writer", "mask", first.name)
    assert (denied.returncode, "needs an admin" in denied.stderr) == (1, True)


def test_a_mask_reaches_the_same_season_of_a_bundled_stock(admin, writer):
    def landed(pounds):
        request = stocks_pb2.CreateStockRequest(
            stock_id=new_id(),
            contents={"bundled_stock": "pigkc-tier5"},
            season=[{"name": "season.toml", "content": SEASON}],
        )
        return land(writer, writer.call(writer.stocks.CreateStock, request), "2003-10-20", a=pounds)

    first, same, _ = map(landed, (1234, 1234, 4321))
    assert {*mask(admin, f"{first.name}@2").revisions} == {f"{first.name}@2", f"{same.name}@2"}
    assert landed(1234).contents.confidential_catch
    request = AssessSeasonRequest(stock={"contents": first.contents}, season=first.season)
    run = runs_pb2.Run(calculation={"assess_season": request})
    assert marks.data_keys(run) & marks.keys_of_revision(first)


def test_a_runs_own_stock_outlives_a_refused_request_that_named_it(admin, writer):
    stock = land(writer, store_stock(writer), "2003-10-20", a=1000, b=2000, c=4000)
    run = fire(writer, schedule(writer, stock)).run
    request = ComputeTacRequest(stock={"run": run}, strategy={"type": "none_such"})
    failed = writer.call(writer.assessments.ComputeTac, request)
    with refused("INVALID_INPUT"):
        writer.wait(failed)
    admin.call(admin.admin.RemoveUploads, pb.RemoveUploadsRequest(operations=[failed.name]))
    assert writer.tac(run).ofl == pytest.approx(run_of(writer, run).season.tac.ofl)


def test_a_refused_upload_is_removed_and_nothing_else(admin, writer, tmp_path):
    kept = contents({"title": new_id()})
    good = writer.calculate(
        writer.assessments.Fit, FitRequest(stock={"contents": kept}, no_fit=True)
    )
    kept.data.add(name="catch.csv", content=b"series,year,observed\nlanded,2000,a-secret-cell\n")
    failed = writer.call(writer.assessments.Fit, FitRequest(stock={"contents": kept}))
    with refused("INVALID_INPUT"):
        writer.wait(failed)
    with refused("UPLOADS_IN_USE"):
        admin.call(
            admin.admin.RemoveUploads,
            pb.RemoveUploadsRequest(operations=[failed.name, good.operation]),
        )
    assert "a-secret-cell" in look(writer, failed).error.message
    request = pb.RemoveUploadsRequest(operations=[failed.name])
    assert admin.call(admin.admin.RemoveUploads, request) == pb.RemoveUploadsResponse(
        operations=[failed.name], files_removed=1, files_kept=3
    )
    assert not admin.call(admin.admin.RemoveUploads, request).operations
    assert look(writer, failed).error.reason == "INVALID_INPUT"
    admin.call(admin.admin.RemoveUploads, pb.RemoveUploadsRequest(all_refused=True))
    writer.calculate(writer.assessments.RepeatRun, service_pb2.RepeatRunRequest(name=good.name))

    copy = tmp_path / "copy.duckdb"
    pieces = writer.runs.BackUpStore(runs_pb2.BackUpStoreRequest())
    copy.write_bytes(b"".join(one.content for one in pieces))
    assert backup.verify(copy)
    with duckdb.connect(copy, read_only=True) as store:
        blobs = store.sql("SELECT content FROM file_pieces UNION ALL SELECT error FROM operations")
        assert not any(b"a-secret-cell" in (one or b"") for (one,) in blobs.fetchall())


def test_the_audit_trail_says_who_changed_and_read_what(service, admin, writer, reader, sender):
    stock = store_stock(writer)
    land(sender, stock, "2003-10-20", aurora=123_457)
    firing = fire(writer, schedule(writer, stock))
    for client in (admin, admin, reader):
        run_of(client, firing.run)
    writer.stocks.ListRecordChanges(stocks_pb2.ListRecordChangesRequest(parent=stock.name))
    mask(admin, f"{stock.name}@2", reason="one vessel")

    def trail(resource):
        entries = json.loads(as_role(service, "admin", "audit", resource, "--json").stdout)[
            "entries"
        ]
        return [(o["caller"], o["action"], o["resource"], o["detail"]) for o in entries[::-1]]

    assert trail(stock.name) == [
        ("the-writer", "changed", f"{stock.name}@1", ""),
        ("the-sender", "changed", f"{stock.name}@2", "1 added"),
        ("the-writer", "read", f"{stock.name}/records", ""),
        ("the-admin", "masked", f"{stock.name}@2", "one vessel"),
        ("the-admin", "masked", f"{stock.name}@1", f"with {stock.name}@2"),
    ]
    assert [one[:2] for one in trail(firing.run)] == [
        ("the-writer", "computed"),
        ("the-writer", "read"),
        ("the-admin", "read"),
        ("the-admin", "masked"),
    ]


def test_the_first_releases_runs_are_masked_by_todays_rules(tmp_path):
    store, accounts = tmp_path / made.STORE, tmp_path / "accounts.toml"
    with tarfile.open(made.HERE / "0.1.0.tar.xz") as packed:
        store.write_bytes(packed.extractfile(made.STORE).read())
    tokens = {role: issue_token(accounts, role, role) for role in ("admin", "reader")}
    with (
        serving(store, "--accounts", accounts, "--workers", 1) as (_, address),
        Client(address, token=tokens["admin"]) as admin,
        Client(address, token=tokens["reader"]) as reader,
    ):
        season, tier_5 = run_of(admin, made.SEASON_RUN).season, run_of(admin, made.TIER_5_RUN)
        amounts = {
            "landed": season.fisheries[0].progress.landed_lb,
            "mmb": season.assessment.mmb[-1].value,
            "ofl": season.tac.ofl,
            "tier 5": tier_5.assessment.advice.ofl,
        }
        names = [
            made.STOCK,
            made.SCHEDULE,
            *(f"runs/{n + 1}" for n in range(made.FINISHED_RUNS)),
            "",
        ]
        # Its landings name no vessels. That release gave readers its biomass and exact limits.
        assert planted_in(str(everything(reader, names)), amounts) == {"tier 5"}
        assert advice_of(reader, Schedule(name=made.SCHEDULE)).current.advice.ofl == float(
            f"{season.tac.ofl:.2g}"
        )
        assert mask(admin, made.TIER_5_RUN).runs == [made.TIER_5_RUN]
        assert planted_in(str(everything(reader, names)), amounts) == set()
        assert planted_in(str(everything(admin, names)), amounts) == {*amounts}
