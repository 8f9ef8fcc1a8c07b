"""Makes this version's store, for later ones to open. `make baseline` runs it at a release.

VERSION.tar.xz holds the store and what the service answered from it. All its data are bundled
or simulated. Keep the files of earlier versions.
"""

import csv
import json
import tarfile
import tempfile
from importlib.metadata import version
from pathlib import Path

from tests.support.processes import eventually, serving
from tests.support.receivers import SECRET, webhook

from lithodes_services.rpc.client import Client
from lithodes_services.rpc.messages import to_json
from lithodes_services.rpc.sending import season_at
from lithodes_services.rpc.v1 import admin_pb2, operations_pb2, runs_pb2, schedules_pb2, stocks_pb2
from lithodes_services.rpc.v1.calculations_pb2 import FitRequest
from lithodes_services.rpc.v1.diagnostics_pb2 import RetroRequest

HERE = Path(__file__).parent
STORE, ANSWERS = "store.duckdb", "answers.json"
STOCK, SCHEDULE = "stocks/east", "schedules/weekly"
SEASON_RUN, TIER_5_RUN = "runs/1", "runs/2"
TIER_5 = FitRequest(request_id="tier-5", stock={"contents": {"bundled_stock": "pigkc-tier5"}})
FINISHED_RUNS, FINISHED_OPERATIONS = 4, 5
UNFINISHED = f"operations/{FINISHED_OPERATIONS + 1}"

# A stock with no model of its season. Its tickets have a history, and a notice of them is owed.
TICKETED = "stocks/ticketed"
_TICKETS = (
    "1,2023-09-01,A,30000,\n2,2023-09-02,B,20000,\n3,2023-09-03,C,10000,\n4,2023-09-04,D,5000,\n",
    "2,2023-09-02,B,21000,\n4,,,,yes\n",
)


def notify_file(folder, hook):
    (file := folder / "notify.toml").write_text(
        f'[destinations.desk]\nurl = "{hook.url}"\nsecret = "{SECRET}"\n'
        f'stocks = ["{TICKETED}"]\nshares = [0.5]\n'
    )
    return file


def fill_tickets(client, folder):
    (season := folder / "season").mkdir()
    (season / "season.toml").write_text(
        "format = 1\nsimulated = true\nyear = 2023\ntac_lb = 100_000\n"
    )
    stock = stocks_pb2.CreateStockRequest(
        stock_id=TICKETED.removeprefix("stocks/"),
        contents={"bundled_stock": "aigkc-tier5"},
        season=season_at(season),
    )
    client.call(client.stocks.CreateStock, stock)
    for rows in _TICKETS:
        (file := folder / "tickets.csv").write_text(f"ticket,date,vessel,retained_lb,void\n{rows}")
        client.send_landings(TICKETED, file)


def fill(client):
    stock = stocks_pb2.CreateStockRequest(
        stock_id="east",
        contents={"bundled_stock": "aigkc-east"},
        season=season_at(HERE.parents[2] / "examples/season"),
    )
    client.call(client.stocks.CreateStock, stock)
    # Paused, or it would fire whenever the store was opened.
    times = {"cron": "0 6 * * MON", "time_zone": "America/Anchorage", "paused": True}
    schedule = schedules_pb2.CreateScheduleRequest(
        schedule_id="weekly", schedule={"stock": STOCK, **times}
    )
    client.call(client.schedules.CreateSchedule, schedule)
    firing = schedules_pb2.FireScheduleRequest(name=SCHEDULE)
    client.wait(client.call(client.schedules.FireSchedule, firing).operation)
    client.calculate(client.assessments.Fit, TIER_5)
    client.call(client.assessments.Fit, FitRequest(stock={"contents": {"bundled_stock": "lost"}}))
    client.admin.Mask(admin_pb2.MaskRequest(name=TIER_5_RUN, reason="two vessels"))
    client.tac(SEASON_RUN)
    client.retro(SEASON_RUN, peels=1)
    unfinished = RetroRequest(stock={"run": SEASON_RUN}, settings={"peels": 1})
    assert client.call(client.assessments.Retro, unfinished).name == UNFINISHED


def answers(client):
    """All that is finished, by the calls that every version has."""
    replies = {
        STOCK: client.stocks.GetStock(stocks_pb2.GetStockRequest(name=STOCK)),
        SCHEDULE: client.schedules.GetSchedule(schedules_pb2.GetScheduleRequest(name=SCHEDULE)),
        "firings": client.schedules.ListFirings(schedules_pb2.ListFiringsRequest(parent=SCHEDULE)),
        "advice": client.schedules.GetAdvice(schedules_pb2.GetAdviceRequest(name=SCHEDULE)),
    }
    for name in (f"runs/{number + 1}" for number in range(FINISHED_RUNS)):
        replies[name] = client.runs.GetRun(runs_pb2.GetRunRequest(name=name))
    for name in (f"operations/{number + 1}" for number in range(FINISHED_OPERATIONS)):
        request = operations_pb2.GetOperationRequest(name=name)
        replies[name] = client.operations.GetOperation(request)
    export = client.runs.ExportTable(runs_pb2.ExportTableRequest(table="advice", run=SEASON_RUN))
    table = b"".join(piece.content for piece in export).decode()
    return {name: to_json(one) for name, one in replies.items()} | {
        "table": list(csv.DictReader(table.splitlines()))
    }


def answers_on_tickets(client):
    """By the calls that came with 0.2.0. Readings add to the audit trail, so they are left out."""
    changes = client.stocks.ListRecordChanges(stocks_pb2.ListRecordChangesRequest(parent=TICKETED))
    trail = client.admin.ListAuditEntries(admin_pb2.ListAuditEntriesRequest())
    return {
        TICKETED: to_json(client.stocks.GetStock(stocks_pb2.GetStockRequest(name=TICKETED))),
        "changes": to_json(changes),
        "standing": to_json(client.standing(TICKETED)),
        "audit": [to_json(one) for one in trail.entries if one.action != "read"],
    }


def _anonymous(entry):
    entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
    return entry


def main():
    with tempfile.TemporaryDirectory() as scratch, webhook() as hook:
        folder, hook.answer = Path(scratch), lambda notice: 503
        served = serving(folder / "served.duckdb", "--notify", notify_file(folder, hook))
        with served as (_, address), Client(address) as client:
            fill_tickets(client, folder)
            eventually(lambda: hook.tried)
            fill(client)
            pieces = client.runs.BackUpStore(runs_pb2.BackUpStoreRequest())
            (folder / STORE).write_bytes(b"".join(piece.content for piece in pieces))
            request = operations_pb2.GetOperationRequest(name=UNFINISHED)
            assert not client.operations.GetOperation(request).done, "too slow; try again"
            (folder / ANSWERS).write_text(
                json.dumps(answers(client) | {"owed": hook.tried[0]} | answers_on_tickets(client))
            )
        with tarfile.open(HERE / f"{version('lithodes')}.tar.xz", "x:xz") as archive:
            for name in (STORE, ANSWERS):
                archive.add(folder / name, name, filter=_anonymous)


if __name__ == "__main__":
    main()
