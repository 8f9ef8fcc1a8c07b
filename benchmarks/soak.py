"""Kills a loaded server at random moments, and checks that nothing acknowledged is lost.

python benchmarks/soak.py --kills 50
"""

import argparse
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

from serving import serving

from lithodes_services.errors import Code, ServiceError
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1 import operations_pb2, runs_pb2, schedules_pb2, stocks_pb2
from lithodes_services.rpc.v1.calculations_pb2 import FitRequest
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents, StockSource

STOCK, SCHEDULE = "stocks/east", "schedules/east"
SEASON = {
    "season.toml": "format = 1\nsimulated = true\nyear = 2023\ntac_lb = 3_700_000\n",
    "landings.csv": "date,vessel,pot_lifts,retained,retained_lb\n2023-08-20,0,10,380,1670\n",
    "observer.csv": "pot_lifts,legal,legal_lb,sublegal,sublegal_lb\n110,4180,18310,1150,2760\n",
}
LONGEST_LIFE_SECONDS = 6.0
MOST_CALLS_IN_A_LIFE = 500


class Load:
    """Three callers. Each sends an unanswered request again, with its id, to the next server."""

    def __init__(self) -> None:
        self.operations: list[str] = []
        self.revisions: list[int] = []
        self.runs: list[runs_pb2.Run] = []

    def fit(self, client: Client) -> None:
        stock = StockSource(contents=StockContents(bundled_stock="pigkc-tier5"))
        request = FitRequest(request_id=f"fit-{len(self.operations)}", stock=stock)
        self.operations.append(client.call(client.assessments.Fit, request).name)

    def land(self, client: Client) -> None:
        vessel = str(len(self.revisions) + 1)
        request = stocks_pb2.AppendRecordsRequest(request_id=f"landing-{vessel}", name=STOCK)
        request.landings.add(
            date="2023-08-21", vessel=vessel, pot_lifts=10, retained=380, retained_lb=1670
        )
        self.revisions.append(client.call(client.stocks.AppendRecords, request).revision)

    def read(self, client: Client) -> None:
        if len(self.runs) < len(self.operations):
            self.runs.append(client.wait(self.operations[len(self.runs)]))


def keep_calling(call: Callable[[Client], None], address: str) -> None:
    with Client(address, patience=0) as client:
        for _ in range(MOST_CALLS_IN_A_LIFE):
            try:
                call(client)
            except ServiceError as failure:
                if failure.code == Code.UNAVAILABLE and not failure.reason:
                    return
                if failure.reason != "QUEUE_FULL":
                    raise
            time.sleep(0.02)


def open_season(client: Client) -> None:
    files = [File(name=name, content=text.encode()) for name, text in SEASON.items()]
    contents = StockContents(bundled_stock="aigkc-east")
    stock = stocks_pb2.CreateStockRequest(stock_id="east", contents=contents, season=files)
    client.call(client.stocks.CreateStock, stock)
    times = schedules_pb2.Schedule(stock=STOCK, cron="*/2 * * * * *", time_zone="America/Anchorage")
    schedule = schedules_pb2.CreateScheduleRequest(schedule_id="east", schedule=times)
    client.call(client.schedules.CreateSchedule, schedule)


def settle(client: Client, load: Load) -> list[operations_pb2.Operation]:
    """Stop the schedule, get an answer to each caller's last request, and let all work finish."""

    def listed(unfinished: bool) -> list[operations_pb2.Operation]:
        request = operations_pb2.ListOperationsRequest(unfinished=unfinished)
        pages = client.pages(client.operations.ListOperations, request)
        return [one for page in pages for one in page.operations]

    pause = schedules_pb2.UpdateScheduleRequest(name=SCHEDULE, paused=True)
    client.call(client.schedules.UpdateSchedule, pause)
    for operation in listed(unfinished=True):
        client.wait(operation)
    load.land(client)
    load.fit(client)
    client.wait(load.operations[-1])
    return listed(unfinished=False)


def checks(client: Client, load: Load) -> Iterator[tuple[str, bool]]:
    operations = settle(client, load)
    pages = client.pages(client.runs.ListRuns, runs_pb2.ListRunsRequest())
    runs = [run for page in pages for run in page.runs]
    fits = [one.name for one in operations if one.metadata.kind == "fit"]
    yield f"{len(fits)} fits were each accepted once", fits[::-1] == load.operations
    yield (
        f"{len(operations)} operations each finished with one run",
        sorted(one.name for one in operations) == sorted(run.operation for run in runs),
    )
    again = [client.runs.GetRun(runs_pb2.GetRunRequest(name=run.name)) for run in load.runs]
    yield f"{len(again)} runs that were read before a kill are unchanged", again == load.runs

    stock = client.stocks.GetStock(stocks_pb2.GetStockRequest(name=STOCK))
    (table,) = (file for file in stock.season if file.name == "landings.csv")
    pieces = client.runs.ReadFile(runs_pb2.ReadFileRequest(sha256=table.sha256))
    rows = b"".join(piece.content for piece in pieces).decode().splitlines()[1:]
    yield (
        f"{len(load.revisions)} landings are each there once",
        [int(row.split(",")[1]) for row in rows] == list(range(len(load.revisions) + 1))
        and load.revisions == list(range(2, stock.revision + 1)),
    )

    request = schedules_pb2.ListFiringsRequest(parent=SCHEDULE)
    firings = [
        o for page in client.pages(client.schedules.ListFirings, request) for o in page.firings
    ]
    yield (
        f"{len(firings)} firings gave advice, and no two were for the same time",
        all(one.HasField("advice") for one in firings)
        and all(new.due_time.seconds > old.due_time.seconds for new, old in pairwise(firings))
        and len(firings) == len(operations) - len(fits),
    )


def soak(store: Path, kills: int, draw: random.Random) -> bool:
    load, options = Load(), ("--workers", "2", "--queue", "20")
    for life in range(kills):
        with ThreadPoolExecutor() as threads, serving(store, *options) as (process, address):
            if not life:
                with Client(address) as client:
                    open_season(client)
            calls = (load.fit, load.land, load.read)
            callers = [threads.submit(keep_calling, call, address) for call in calls]
            time.sleep(draw.uniform(0, LONGEST_LIFE_SECONDS))
            process.kill()
            for caller in callers:
                caller.result()
    with serving(store, *options) as (_, address), Client(address) as client:
        found = dict(checks(client, load))
    for claim, holds in found.items():
        print(f"{'ok' if holds else 'FAILED':8}{claim}")
    return all(found.values())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.kills < 1:
        parser.error("--kills must be at least 1")
    with tempfile.TemporaryDirectory() as folder:
        if not soak(Path(folder, "soak.duckdb"), arguments.kills, random.Random(arguments.seed)):
            raise SystemExit(1)
    print(f"Nothing was lost in {arguments.kills} kills.")
